"""One part's sheet: its result, then items 5 to 10."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from analysis import Fit
from fleet.ranking.notes import action
from fleet.reports.workbook.book import BookPart
from fleet.reports.workbook.charts import ROWS_HIGH
from fleet.reports.workbook.curves import Curves
from fleet.reports.workbook.regression import MOST_LIVE_ROWS, AgeAddress, Regression, can_be_live
from fleet.reports.workbook.sheets import Formula, Styled, Worksheet, Worksheets
from fleet.ui.formats import number, say, unit_label

_WIDTHS = (29, 15, 15, 15, 15, 15, 15, 15, 15, 15, 9, 7, 3, 13, 6, 10, 7)
_PRINTED_COLUMNS = 11


@dataclass(frozen=True)
class PartSheet:
    name: str
    items: dict[int, int]
    """The row at which each item starts."""
    cells: dict[str, str]
    """The address, for other sheets, of each parameter, and of R² if it is live."""


def write_part_sheet(
    sheets: Worksheets, name: str, part: BookPart, fit: Fit, age_address: AgeAddress
) -> PartSheet:
    sheet = sheets.add(name, _WIDTHS)
    sheet.line(" · ".join([part.name, *part.marks]), style="title")
    sheet.paragraph(" · ".join(filter(None, [", ".join(part.part_numbers), part.method])), _PRINTED_COLUMNS)
    if part.ranked:
        sheet.line(say(action(part.ranked)), style="label")
    for note in part.notes:
        sheet.paragraph(note, _PRINTED_COLUMNS)
    sheet.line()
    top = sheet.next_row
    regression = Regression(fit, top + ROWS_HIGH + 2) if can_be_live(fit) else None
    rows = _write_result(sheet, part, fit, regression.results if regression else {})
    items = {}
    if regression:
        regression.add_plot(sheet, (top, 4))
        sheet.next_row = items[5] = regression.start - 1
        regression.write_ranks(sheet, age_address)
        items[6] = sheet.next_row
        regression.write_summary(sheet)
    else:
        sheet.line()
        reason = _(
            "The parameters above are FleetLife's values, and the curves follow them. The ranks and the "
            "regression are live formulas only for the DAE method, with 3 plotted failures and "
            "at most %(limit)s rows."
        )
        sheet.paragraph(reason % {"limit": number(MOST_LIVE_ROWS)}, _PRINTED_COLUMNS)
        sheet.line()
    cells = {name: f"$B${row + 1}" for name, row in rows.items()}
    items |= Curves(sheet, fit.model, cells, part.unit, part.interval).write()
    sheet.native.print_area(0, 0, sheet.next_row, _PRINTED_COLUMNS - 1)
    sheet.native.set_h_pagebreaks([items[item] for item in range(6 if regression else 8, 11)])
    return PartSheet(sheet.name, items, {name: sheet.address(row, 1) for name, row in rows.items()})


def _write_result(sheet: Worksheet, part: BookPart, fit: Fit, live: dict[str, str]) -> dict[str, int]:
    """Returns the row of each figure."""
    unit = unit_label(part.unit)
    rows = {}
    for name, value in (fit.parameters | {"r_squared": fit.r_squared}).items():
        if value is not None:
            cell = Formula(f"={live[name]}", value) if name in live else value
            term = fit.model.terms.get(name)
            in_unit = unit if term and term.kind == "age" else None
            rows[name] = sheet.line(
                Styled(term.symbol if term else "R²", "label"), Styled(cell, "result"), in_unit
            )
    if part.interval:
        rows["tbo"] = sheet.line(Styled("TBO", "label"), Styled(part.interval, "input"), unit)
        if fit.model.name == "weibull":
            delta = Formula(
                f"=B{rows['alpha'] + 1}-B{rows['tbo'] + 1}", fit.parameters["alpha"] - part.interval
            )
            rows["delta"] = sheet.line(Styled("Δ = α − TBO", "label"), delta, unit)
    sheet.line(Styled(_("Failures"), "label"), fit.failures)
    sheet.line(Styled(_("Suspensions"), "label"), fit.suspensions)
    return rows
