"""The exercise in Excel: a sheet to fill in, and reading what the trainee has put in its cells."""

import io
from typing import NamedTuple

import xlsxwriter
from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_rowcol_to_cell

from analysis.messages import InputError, Message, gettext_noop
from fleet.logs.files.grid import Grid
from fleet.logs.files.source import open_document
from fleet.logs.values.cells import squash
from fleet.ui.marking import mark_workbook
from fleet.workshops.marking.problems import Problem
from fleet.workshops.marking.questions import COLUMNS

# In English in either language, as in the DAE's template, so that a sheet is read whatever the page's is.
_AGE, _STATE = "Age", "F/S"
RESULTS = {"beta": "Beta (slope)", "intercept": "c (intercept)", "alpha": "Alpha"}
_NOT_THE_SHEET = Message(
    "not-the-exercise-sheet",
    gettext_noop("This is not the exercise's sheet, or its headings were changed. Download it again."),
)
_AGE_MISSING = gettext_noop(
    "The sheet has no row with your age of %(age)s. Use your own sheet, and leave its ages as they are."
)


class Cell(NamedTuple):
    address: str
    text: str


def blank_sheet(problem: Problem) -> bytes:
    steps = [
        _("Sort the rows by age, and fill in the yellow cells. A suspension gets only a rank."),
        "Reverse Rank = n+1-Rank",
        "Adjusted Rank = (Reverse Rank*i₀+n+1)/(Reverse Rank+1)",
        "Median Rank = (Adjusted Rank-0.3)/(n+0.4);  x = LN(Age);  y = LN(LN(1/(1-Median Rank)))",
        "Beta = SLOPE(y, x);  c = INTERCEPT(y, x);  Alpha = EXP(-c/Beta)",
        _("i₀ is the adjusted rank of the failure before, or 0. The ages are simulated, in hours."),
        _("For the ToolPak's Regression, first copy the failures' x and y together, with no empty rows."),
    ]
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        sheet = workbook.add_worksheet("Weibull")
        bold = workbook.add_format({"bold": True})
        heading = workbook.add_format({"bold": True, "bottom": 1, "align": "right"})
        plain = workbook.add_format({"align": "right"})
        to_fill = workbook.add_format({"bg_color": "#FFF7D6", "border": 1, "border_color": "#C9C2A0"})
        sheet.set_column(0, len(COLUMNS) + 1, 15)
        sheet.write_column(0, 0, steps)
        top = len(steps) + 1
        sheet.write_row(top, 0, [_AGE, _STATE, *COLUMNS.values()], heading)
        for row, unit in enumerate(problem.units, top + 1):
            sheet.write_row(row, 0, [unit.age, "F" if unit.failed else "S"], plain)
            sheet.write_row(row, 2, [None] * (len(COLUMNS) if unit.failed else 1), to_fill)
        for row, label in enumerate(RESULTS.values(), top + len(problem.units) + 2):
            sheet.write(row, 0, label, bold)
            sheet.write_blank(row, 1, None, to_fill)
        mark_workbook(workbook)
    return content.getvalue()


def filled_cells(content: bytes, problem: Problem) -> dict[str, Cell]:
    """By box. Rows are known by their age and columns by their heading, so they may be sorted or moved."""
    for grid in open_document(content, None, lambda fraction: None).grids:
        for index in range(len(grid)):
            headings = [squash(text) for text in grid.texts(index)]
            if all(squash(name) in headings for name in (_AGE, *COLUMNS.values())):
                return _table(grid, index, headings, problem) | _results(grid)
    raise InputError(_NOT_THE_SHEET)


def _table(grid: Grid, header: int, headings: list[str], problem: Problem) -> dict[str, Cell]:
    ages = grid.columns[headings.index(squash(_AGE))]
    row_of_age = {
        grid.texts(index)[headings.index(squash(_AGE))]: index
        for index in reversed(range(header + 1, len(ages)))
    }
    cells = {}
    for place, unit in enumerate(problem.units):
        if (age := f"{unit.age:g}") not in row_of_age:
            raise InputError(Message("age-missing", _AGE_MISSING, {"age": age}))
        for key, name in COLUMNS.items():
            cells[f"{key}-{place}"] = _cell(grid, row_of_age[age], headings.index(squash(name)))
    return cells


def _results(grid: Grid) -> dict[str, Cell]:
    """Each stands to the right of its label."""
    labels = {squash(label): key for key, label in RESULTS.items()}
    return {
        labels[squash(text)]: _cell(grid, index, column + 1)
        for index in range(len(grid))
        for column, text in enumerate(grid.texts(index)[:-1])
        if squash(text) in labels
    }


def _cell(grid: Grid, index: int, column: int) -> Cell:
    value = grid.cells(index)[column]
    text = f"{value:.10g}" if isinstance(value, float) else grid.texts(index)[column]
    return Cell(xl_rowcol_to_cell(grid.numbers[index] - 1, column), text)
