"""Reading one sheet, without regard to the others."""

from dataclasses import dataclass, field, replace

from analysis.messages import InputError, Message, gettext_noop
from fleet.logs.fields import RECORD_KINDS, Field, SheetKind
from fleet.logs.files.grid import Grid
from fleet.logs.layout.columns import Layout, listed_headers, mapped_layout
from fleet.logs.layout.table import Table, tables_of
from fleet.logs.options import EVERY_SHEET, ReadOptions, SheetMapping
from fleet.logs.results import (
    FlyingRow,
    ListedPart,
    ListedRow,
    Problem,
    Question,
    ReportedResult,
    Row,
    Severity,
    Sheet,
)
from fleet.logs.rows.flying import flying_tables, read_flying
from fleet.logs.rows.parts_list import read_parts_list
from fleet.logs.rows.records import read_rows
from fleet.logs.rows.reported import read_reported
from fleet.logs.rows.table_reader import TableReader
from fleet.logs.values.cells import column_letter

_SAMPLE_ROWS = 10
_MISSING = {
    Field.AGE: gettext_noop(
        "No TSO (age) column was found. The headers are: %(headers)s. Choose the column that holds the age."
    ),
    Field.PART_NUMBER: gettext_noop(
        "No part number or part name column was found. The headers are: %(headers)s. "
        "Choose the column that holds the part."
    ),
    Field.FLYING_HOURS: gettext_noop(
        "No column of flying hours was found. The headers are: %(headers)s. Choose their column."
    ),
    Field.BETA: gettext_noop(
        "No β column was found. The headers are: %(headers)s. Choose the column that holds β."
    ),
    Field.ALPHA: gettext_noop(
        "No α column was found. The headers are: %(headers)s. Choose the column that holds α."
    ),
}
_COUNTED_AS = {
    SheetKind.SUSPENSIONS: gettext_noop(
        "By its title or name, this table holds units that did not fail. From row %(row)s "
        "they count as suspensions."
    ),
    SheetKind.INSTALLED: gettext_noop(
        "By its title, name or headers, this table holds installed units. From row %(row)s "
        "they count as suspensions."
    ),
}


@dataclass
class SheetDraft:
    grid: Grid
    layout: Layout
    sheet: Sheet
    chosen: bool  # the user has asked for this sheet, by name or by mapping it
    kind_chosen: bool
    rows: list[Row] = field(default_factory=list)
    reported: list[ReportedResult] = field(default_factory=list)
    flying: list[FlyingRow] = field(default_factory=list)
    parts_list: list[ListedPart] = field(default_factory=list)
    duplicates: list[Row] = field(default_factory=list)
    listed: list[ListedRow] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    @property
    def is_read(self) -> bool:
        return self.sheet.kind != SheetKind.SKIPPED

    def skip(self, reason: Message) -> None:
        self.sheet.kind, self.sheet.skipped, self.sheet.rows_read = SheetKind.SKIPPED, reason, 0
        self.sheet.decisions = []
        self.rows, self.reported, self.duplicates = [], [], []
        self.flying, self.parts_list = [], []
        self.listed, self.problems, self.questions = [], [], []

    def warn(self, message: Message, row: int | None = None) -> None:
        self.problems.append(Problem(self.sheet.name, row, None, message, Severity.WARNING))


def draft_of(grid: Grid, options: ReadOptions) -> SheetDraft:
    """The sheet's layout and sample, with no row read yet."""
    layout, mapping, chosen = _layout_for(grid, options)
    start = layout.header_indices.stop
    header_row = grid.numbers[layout.header_indices.start] if layout.header_indices else 0
    columns = {name: layout.columns[name] for name in Field if name in layout.columns}

    def rows_from(first: int) -> list[tuple[int, tuple[str, ...]]]:
        return [
            (grid.numbers[index], grid.texts(index))
            for index in range(first, min(first + _SAMPLE_ROWS, len(grid)))
        ]

    used = SheetMapping(columns, header_row, layout.kind, layout.unit)
    sheet = Sheet(
        grid.name,
        layout.kind,
        layout.headers,
        used,
        layout.signature,
        rows_from(start),
        rows_from(0),
        layout.title,
    )
    return SheetDraft(grid, layout, sheet, chosen or grid.name in options.sheets, mapping.kind is not None)


def _layout_for(grid: Grid, options: ReadOptions) -> tuple[Layout, SheetMapping, bool]:
    if mapping := options.mappings.get(grid.name):
        return mapped_layout(grid, mapping), mapping, True
    layout = mapped_layout(grid, SheetMapping())
    if mapping := options.mappings.get(EVERY_SHEET):
        try:
            return mapped_layout(grid, mapping), mapping, False
        except InputError:
            if not grid.name:
                raise
            return layout, SheetMapping(), False  # the mapping is meant for another sheet
    if layout.signature and (mapping := options.remembered.get(layout.signature)):
        # The title may have grown by a row since, and the same headers serve for every kind of sheet.
        titled = layout.kind in _COUNTED_AS or mapping.kind == SheetKind.SKIPPED
        columns = {
            name: index
            for name, index in mapping.columns.items()
            if not isinstance(index, int) or index < len(layout.headers)
        }
        mapping = replace(mapping, columns=columns, header_row=None, kind=None if titled else mapping.kind)
        return mapped_layout(grid, mapping), mapping, False
    return layout, SheetMapping(), False


def why_unreadable(layout: Layout) -> Message | None:
    if layout.missing:
        name = layout.missing[0]
        return Message(
            f"no-{name.replace('_', '-')}-column", _MISSING[name], {"headers": listed_headers(layout.headers)}
        )
    if layout.rival_ages:
        template = gettext_noop("More than one column could be the age: %(columns)s. Choose the one to use.")
        names = ", ".join(f"{column_letter(index)} ({layout.headers[index]})" for index in layout.rival_ages)
        return Message("several-age-columns", template, {"columns": names})
    return None


def read_sheet(draft: SheetDraft, options: ReadOptions) -> None:
    if draft.layout.kind == SheetKind.FLYING:
        tables = flying_tables(draft.grid, draft.layout, options)
    else:
        tables = tables_of(draft.grid, draft.layout, options.corrections, options.blank_parts == "as-above")
    for table in tables:
        first = table is tables[0]
        if first or not (
            why_unreadable(table.layout) or table.layout.kind not in (*RECORD_KINDS, SheetKind.FLYING)
        ):
            _read_table(draft, table, options)
        elif table:
            template = gettext_noop(
                "The table from row %(row)s has other columns, and is not read as removals."
            )
            draft.warn(Message("other-table", template, {"row": table.number(0)}), table.number(0))
    if len(tables) > 1:
        draft.rows.sort(key=lambda row: row.row)
    if passed_over := sorted(number for table in tables for number in table.passed_over):
        template = gettext_noop("These rows hold totals, titles or remarks, and are not data: %(rows)s.")
        numbers = ", ".join(map(str, passed_over[:20])) + (", …" if len(passed_over) > 20 else "")
        draft.sheet.decisions.append(Message("not-data", template, {"rows": numbers}))


def _read_table(draft: SheetDraft, table: Table, options: ReadOptions) -> None:
    reader = TableReader(table)
    kind = table.layout.kind
    if kind == SheetKind.REPORTED:
        draft.reported += read_reported(reader, options)
    elif kind == SheetKind.FLYING:
        draft.flying += read_flying(reader, options, draft.flying)
    elif kind == SheetKind.PARTS_LIST:
        draft.parts_list += read_parts_list(reader, options)
    else:
        template = gettext_noop("Ages are read from “%(column)s”.")
        reader.decisions.append(
            Message("age-column", template, {"column": table.layout.column_name(Field.AGE)})
        )
        draft.rows += read_rows(reader, options)
    if kind in _COUNTED_AS and table and not (draft.kind_chosen and kind == draft.layout.kind):
        message = Message(f"read-as-{kind}", _COUNTED_AS[kind], {"row": table.number(0)})
        reader.decisions.append(message)
        if Field.STATE not in table.cells and not table.layout.heads_installed_units:
            draft.warn(message)
    draft.sheet.rows_read += len(table)
    draft.sheet.decisions += [each for each in reader.decisions if each not in draft.sheet.decisions]
    draft.listed += reader.listed_rows()
    draft.problems += reader.problems()
    draft.questions += reader.questions
