"""A table whose every row must be readable: the ground that data sheets and warranty counts share."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from analysis.messages import InputError, Message, gettext_noop
from fleet.logs.files.grid import Grid
from fleet.logs.files.source import Source, check_sheet_names, encoding_doubt, open_document
from fleet.logs.layout.header_rows import is_row_of_units, listed_headers
from fleet.logs.layout.headers import Vocabulary
from fleet.logs.layout.time_columns import TimeColumns
from fleet.logs.layout.totals import is_total_label
from fleet.logs.options import ReadOptions
from fleet.logs.results import Problem, Severity
from fleet.logs.rows.conventions import decide_decimal_mark, decimal_mark_question
from fleet.logs.rows.excel_marks import ROW_MARKS, fault_message
from fleet.logs.values.amounts import (
    decimal_mark_shown,
    from_hours_and_minutes,
    is_clock_time,
    parse_amount,
    parse_count,
    reads_either_way,
    says_hours_and_minutes,
)
from fleet.logs.values.cells import Cell, column_letter, is_blank, quoted, squash, text_of
from fleet.logs.values.units import unit_in_header

_ROWS_SEARCHED = 100


@dataclass
class PlainTable:
    grid: Grid
    columns: dict[str, int]
    header_index: int | None
    options: ReadOptions
    indices: list[int] = field(default_factory=list)
    passed_over: list[int] = field(default_factory=list)  # indices of totals and remarks
    of_file: list[Message] = field(default_factory=list)  # warnings
    marked: list[tuple[int, Message]] = field(default_factory=list)  # warnings of struck and hidden rows
    name: str = ""  # of one among several side by side
    also_used: set[int] = field(default_factory=set)  # columns that the others have, or that tell states

    def __len__(self) -> int:
        return len(self.indices)

    def number(self, place: int) -> int:
        return self.grid.numbers[self.indices[place]]

    def cells(self, name: str) -> list[Cell]:
        return self.cells_at(self.columns[name])

    def cells_at(self, index: int) -> list[Cell]:
        return list(map(self.grid.columns[index].__getitem__, self.indices))

    def header(self, name: str) -> str:
        return self.header_at(self.columns[name])

    def header_at(self, index: int) -> str:
        return "" if self.header_index is None else text_of(self.grid.columns[index][self.header_index])

    def unused_columns(self) -> list[int]:
        return [
            index
            for index, column in enumerate(self.grid.columns)
            if index not in {*self.columns.values(), *self.also_used}
            and any(column[each] != "" for each in self.indices)
        ]

    def refuse_if_empty(self) -> None:
        if not self.indices:
            raise InputError(
                Message("no-rows", gettext_noop("The file has no rows of data under its header."))
            )

    def error(self, place: int, name: str, code: str, template: str) -> InputError:
        cell = self.grid.columns[self.columns[name]][self.indices[place]]
        values = {"row": self.number(place), "column": self.header(name) or name, "value": quoted(cell)}
        return InputError(Message(code, template, values))

    def warnings(self) -> list[Problem]:
        template = gettext_noop("The column “%(column)s” is not used.")
        names = [self.header_at(index) or column_letter(index) for index in self.unused_columns()]
        found = [(None, name, Message("unused-column", template, {"column": name})) for name in names]
        remark = Message("not-data", gettext_noop("The row holds a total or a remark, and is not used."))
        rows = [(self.grid.numbers[index], None, remark) for index in self.passed_over]
        rows += [(number, None, message) for number, message in self.marked]
        whole = [(None, None, message) for message in self.of_file]
        return [Problem(self.grid.name, *each, Severity.WARNING) for each in (*whole, *found, *rows)]

    def counts(self, name: str, blank: int | None) -> list[int]:
        cells = self.cells(name)
        parsed = {cell: blank if is_blank(cell) else parse_count(cell) for cell in set(cells)}
        for place, cell in enumerate(cells):
            if parsed[cell] is None:
                template = gettext_noop(
                    "Row %(row)s: “%(value)s” in “%(column)s” is not a count. Enter a whole number."
                )
                raise self.error(place, name, "bad-count", template)
        return [parsed[cell] or 0 for cell in cells]

    def ages(self, *names: str) -> tuple[dict[str, list[float]], str]:
        """Those of the columns that are present, with NaN for a blank, and their one unit if any."""
        columns = {name: self.cells(name) for name in names if name in self.columns}
        mark = self._decimal_mark(columns)
        unit = unit_in_header(self.header(names[0]))
        answer = self.options.answers.get("age_format")
        is_clock = answer == "hours-minutes" if answer else says_hours_and_minutes(self.header(names[0]))
        ages = {}
        for name, cells in columns.items():
            values: dict[Cell, float] = {}
            for cell in dict.fromkeys(cells):
                amount = parse_amount(cell, mark)
                if amount and is_clock and not is_clock_time(cell):
                    amount = from_hours_and_minutes(amount)
                if amount is None and not is_blank(cell):
                    template = gettext_noop(
                        "Row %(row)s: “%(value)s” in “%(column)s” cannot be read as an age. "
                        "Enter a number of 0 or more."
                    )
                    raise self.error(cells.index(cell), name, "bad-age", template)
                unit = unit or (amount and amount.unit)
                if amount and amount.unit and unit and amount.unit[:2] != unit[:2]:
                    template = gettext_noop(
                        "Row %(row)s: “%(value)s” is in another unit than the rest. Use one unit."
                    )
                    raise self.error(cells.index(cell), name, "mixed-units", template)
                values[cell] = amount.value if amount else math.nan
            ages[name] = [values[cell] for cell in cells]
        # The times stay as typed, so years and weeks, which a log would convert, go unnamed.
        return ages, unit.name if unit and unit.factor == 1 else ""

    def _decimal_mark(self, columns: dict[str, list[Cell]]) -> str:
        distinct = {cell for cells in columns.values() for cell in cells}
        shown = {mark for cell in distinct if (mark := decimal_mark_shown(cell))}
        mark = self.options.decimal_mark or decide_decimal_mark(shown, set(), self.grid.delimiter)
        for cells in () if mark else columns.values():
            for place, cell in enumerate(cells):
                if reads_either_way(cell):
                    raise InputError(decimal_mark_question(cell, self.number(place), self.grid.name).message)
        return mark or "point"


def open_tables(
    source: Source,
    options: ReadOptions,
    vocabulary: Vocabulary[str],
    needed: Sequence[str],
    without_header: Callable[[Grid], dict[str, int]],
    by_cells: Callable[[Grid], list[TimeColumns]] = lambda grid: [],
) -> list[PlainTable]:
    """The table that has the needed columns, or those side by side. The first tells data from remarks."""
    document = open_document(source, options.encoding, lambda fraction: None)
    check_sheet_names(document, options.sheets)
    grids = [
        grid for grid in document.grids if grid and (not options.sheets or grid.name in ("", *options.sheets))
    ]
    found = [
        [
            PlainTable(grid, each.columns, each.header_index, options, name=each.name)
            for each in by_cells(grid)
        ]
        for grid in grids
    ]
    headed = [
        _headed_table(grid, options, vocabulary, needed)
        for grid, own in zip(grids, found, strict=True)
        if not own
    ]
    tables = [table for table in headed if table is not None] or [own[0] for own in found if own]
    if not tables:
        bare = [grid for grid in grids if any(parse_amount(cell, "point") for cell in grid.cells(0))]
        tables = [
            PlainTable(grid, columns, None, options) for grid in bare if (columns := without_header(grid))
        ]
    if not tables:
        template = gettext_noop(
            "No header row names these columns: %(needed)s. The first row is: %(headers)s. "
            "Add or correct the header."
        )
        headers = listed_headers(grids[0].texts(0)) if grids else ""
        raise InputError(Message("no-header", template, {"needed": ", ".join(needed), "headers": headers}))
    tables = [table for table in tables if not table.grid.hidden] or tables
    if any(table.grid.columns != tables[0].grid.columns for table in tables[1:]):
        template = gettext_noop("More than one sheet holds data: %(sheets)s. Choose one.")
        raise InputError(
            Message("several-data-sheets", template, {"sheets": ", ".join(each.grid.name for each in tables)})
        )
    tables = next((own for own in found if own and own[0] is tables[0]), tables[:1])
    for table in tables:
        table.also_used = {index for other in tables for index in other.columns.values()}
        _refuse_faulty_cells(table)
        _pick_rows(table, needed[0])
        _heed_marks(table, table.columns[needed[0]])
    if doubt := encoding_doubt(document):
        tables[0].of_file.append(doubt.message)
    return tables


def _refuse_faulty_cells(table: PlainTable) -> None:
    grid = table.grid
    header_row = 0 if table.header_index is None else grid.numbers[table.header_index]
    for index in table.columns.values():
        for number, fault in grid.marks.faults.get(index, {}).items():
            is_total = number in grid.numbers and is_total_label(grid.columns[0][grid.numbers.index(number)])
            if number > header_row and not is_total:
                cause = fault_message(fault)
                values = {"cell": f"{column_letter(index)}{number}", "cause": cause}
                raise InputError(Message(cause.code, "%(cell)s: %(cause)s", values))


def _heed_marks(table: PlainTable, column: int) -> None:
    marks, numbers = table.grid.marks, table.grid.numbers
    struck = {number for number, columns in marks.struck.items() if column in columns}
    for key, marked, usual in (("struck_rows", struck, "list"), ("hidden_rows", marks.hidden_rows, "use")):
        answer = table.options.answers.get(key, usual)
        message = Message(key.replace("_rows", "-row"), ROW_MARKS[key, answer])
        table.marked += [(numbers[index], message) for index in table.indices if numbers[index] in marked]
        if answer == "list":
            table.indices = [index for index in table.indices if numbers[index] not in marked]
    template = gettext_noop("The column “%(column)s” is hidden in Excel. It is read all the same.")
    for index in marks.hidden_columns.intersection(table.columns.values()):
        table.of_file.append(
            Message("hidden-column", template, {"column": table.header_at(index) or column_letter(index)})
        )
    table.refuse_if_empty()


def _headed_table(
    grid: Grid, options: ReadOptions, vocabulary: Vocabulary[str], needed: Sequence[str]
) -> PlainTable | None:
    """Of the rows above the numbers, the one that names most columns: a title may say "Life" too."""
    best: PlainTable | None = None
    doubled: list[str] = []
    for index in range(min(len(grid), _ROWS_SEARCHED)):
        if best is not None and parse_amount(grid.columns[best.columns[needed[0]]][index], "point"):
            break
        matches = [
            (match, column)
            for column, text in enumerate(grid.texts(index))
            if (match := vocabulary.match(text)) and f"column:{squash(text)}" not in options.answers
        ]
        columns = {match.name: column for match, column in sorted(matches, reverse=True)}
        if all(name in columns for name in needed) and (best is None or len(columns) >= len(best.columns)):
            best = PlainTable(grid, columns, index, options)
            rivals = [each for each, count in Counter(match for match, _ in matches).items() if count > 1]
            doubled = [each.name for each in rivals if (each, columns[each.name]) in matches]
    if best is not None and doubled:
        template = gettext_noop(
            "More than one column is headed “%(column)s”. Keep one, and rename the others."
        )
        raise InputError(Message("doubled-column", template, {"column": best.header(doubled[0])}))
    return best


def _pick_rows(table: PlainTable, key: str) -> None:
    grid, header = table.grid, table.header_index
    column = grid.columns[table.columns[key]]
    used = [grid.columns[index] for index in table.columns.values()]
    own_header = squash(table.header(key))
    rows = range(0 if header is None else header + 1, len(grid))
    if header is not None and rows and is_row_of_units(grid.texts(rows[0])):
        rows = rows[1:]
    numeric = {cell for cell in set(column) if any(map(str.isdigit, text_of(cell)[:2]))}
    last_number = next((index for index in reversed(rows) if column[index] in numeric), len(grid))
    totals = {cell for cell in set(grid.columns[0]) if isinstance(cell, str) and is_total_label(cell)}
    for index in rows:
        if grid.columns[0][index] in totals:
            table.passed_over.append(index)
        elif column[index] in numeric:
            table.indices.append(index)
        elif (own_header and squash(text_of(column[index])) == own_header) or all(
            each[index] == "" for each in used
        ):
            continue
        elif index > last_number and _is_remark(grid.texts(index), text_of(column[index])):
            table.passed_over.append(index)
        else:
            table.indices.append(index)
    table.refuse_if_empty()
    if header is not None and grid.delimiter == ",":
        _refuse_split_numbers(table, grid.lengths[header])


def _is_remark(texts: tuple[str, ...], key_text: str) -> bool:
    """A lone sentence. A lone word may be a mistyped number, which must not be passed over."""
    return sum(map(bool, texts)) == 1 and (
        key_text.count(" ") > 1 or (not any(map(str.isdigit, key_text)) and len(key_text) > 8)
    )


def _refuse_split_numbers(table: PlainTable, width: int) -> None:
    for place, index in enumerate(table.indices):
        if table.grid.lengths[index] > width and any(table.grid.texts(index)[width:]):
            template = gettext_noop(
                "Row %(row)s has more cells than the header. Remove the commas from its "
                "numbers, or add the missing header."
            )
            raise InputError(Message("shifted-row", template, {"row": table.number(place)}))
