"""Reading one sheet, without regard to the others."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from analysis.messages import InputError, Message, gettext_noop
from fleet.logs.fields import FIELD_LABELS, RECORD_KINDS, AgeSum, Field, SheetKind
from fleet.logs.files.grid import Grid
from fleet.logs.kind_questions import kind_question
from fleet.logs.layout.columns import mapped_layout
from fleet.logs.layout.header_rows import listed_headers
from fleet.logs.layout.kinds import kind_titled
from fleet.logs.layout.layout import Layout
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
from fleet.logs.rows.excel_marks import read_marks
from fleet.logs.rows.flying import flying_tables, read_flying
from fleet.logs.rows.other_columns import ask_about_columns, unused_columns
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
_NOT_UNITS = (SheetKind.REPORTED, SheetKind.FLYING, SheetKind.PARTS_LIST)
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
    options: ReadOptions  # with the answers that are remembered for its layout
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
    header_row = 0 if layout.anchor is None else grid.numbers[layout.anchor]
    columns = {name: layout.columns[name] for name in Field if name in layout.columns}

    def rows_from(first: int) -> list[tuple[int, tuple[str, ...]]]:
        return [
            (grid.numbers[index], grid.texts(index))
            for index in range(first, min(first + _SAMPLE_ROWS, len(grid)))
        ]

    answers = _answers_to_remember(layout, mapping.answers)
    is_kind_answered = f"kind:{grid.name}" in options.answers
    if is_kind_answered:
        answers["kind"] = layout.kind.value
    age_sum = mapping.age_sum or (None if layout.age_sum == AgeSum.COLUMN else layout.age_sum)
    used = SheetMapping(columns, header_row, layout.kind, layout.unit, age_sum=age_sum, answers=answers)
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
    is_mapped = chosen and bool(mapping.columns or mapping.age_sum)
    sheet.answered = (
        is_mapped
        or bool(answers.items() & options.answers.items())
        or is_kind_answered
        or f"age:{grid.name}" in options.answers
    )
    chosen = chosen or is_kind_answered or grid.name in options.sheets
    own_answers = {
        **mapping.answers,
        **({f"age:{grid.name}": mapping.age_sum.value} if mapping.age_sum else {}),
    }
    return SheetDraft(
        grid, layout, sheet, chosen, mapping.kind is not None, replace(options, answers=own_answers)
    )


def _answers_to_remember(layout: Layout, answers: Mapping[str, str]) -> dict[str, str]:
    """Those about this sheet's columns. What is struck, hidden or coloured differs from file to file."""
    keys = {layout.key_of(index) for index in range(len(layout.headers))} if answers else set()
    topics = {key: key.split(":") for key in answers}
    return {
        key: answers[key]
        for key, (topic, *about) in topics.items()
        if (topic in ("column", "state", "age_format") and about[:1] and about[0] in keys)
        or key in ("age_unit", "blank_ages", "kind")
    }


def _layout_for(grid: Grid, options: ReadOptions) -> tuple[Layout, SheetMapping, bool]:
    """With the mapping behind it, and whether that is this very sheet's."""

    def laid_out(mapping: SheetMapping) -> tuple[Layout, SheetMapping]:
        kind, age_sum = (options.answers.get(f"{topic}:{grid.name}") for topic in ("kind", "age"))
        mapping = replace(
            mapping,
            kind=SheetKind(kind) if kind else mapping.kind,
            age_sum=AgeSum(age_sum) if age_sum else mapping.age_sum,
            answers={**mapping.answers, **options.answers},
        )
        return mapped_layout(grid, mapping, options.survivors), mapping

    if mapping := options.mappings.get(grid.name):
        return *laid_out(mapping), True
    layout, plain = laid_out(SheetMapping())
    if mapping := options.mappings.get(EVERY_SHEET):
        try:
            return *laid_out(mapping), False
        except InputError:
            if not grid.name:
                raise
            return layout, plain, False  # the mapping is meant for another sheet
    if layout.signature and (mapping := options.remembered.get(layout.signature)):
        return *laid_out(_as_remembered(grid, layout, mapping, options)), False
    return layout, plain, False


def _as_remembered(grid: Grid, layout: Layout, mapping: SheetMapping, options: ReadOptions) -> SheetMapping:
    """The title may have grown by a row since, and the same headers serve for every kind of sheet."""
    is_plain = (
        options.survivors
        or kind_titled(grid, layout)
        or (layout.kind in _COUNTED_AS and not layout.kind_doubt)
    )
    is_default = mapping.kind == SheetKind.REMOVALS and "kind" not in mapping.answers
    holds = not (is_plain or is_default or mapping.kind == SheetKind.SKIPPED) or mapping.kind in _NOT_UNITS
    columns = {
        name: index
        for name, index in mapping.columns.items()
        if not isinstance(index, int) or index < len(layout.headers)
    }
    return replace(mapping, columns=columns, header_row=None, kind=mapping.kind if holds else None)


def why_unreadable(layout: Layout) -> Message | None:
    if layout.missing:
        name = layout.missing[0]
        template = _MISSING.get(name) or gettext_noop(
            "The age's sum needs this column: %(field)s. The headers are: %(headers)s. Choose it."
        )
        values: dict[str, str | Message] = {"headers": listed_headers(layout.headers)}
        values |= {} if name in _MISSING else {"field": Message(name.value, FIELD_LABELS[name])}
        return Message(f"no-{name.replace('_', '-')}-column", template, values)
    if layout.rival_ages:
        template = gettext_noop("More than one column could be the age: %(columns)s. Choose the one to use.")
        names = ", ".join(f"{column_letter(index)} ({layout.headers[index]})" for index in layout.rival_ages)
        return Message("several-age-columns", template, {"columns": names})
    return None


def read_sheet(draft: SheetDraft) -> None:
    options = draft.options
    _ask_for_kind(draft)
    if draft.layout.kind == SheetKind.FLYING:
        tables = flying_tables(draft.grid, draft.layout, options)
    else:
        tables = tables_of(draft.grid, draft.layout, options)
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
    if draft.sheet.unused:
        template = gettext_noop("These columns are not used: %(columns)s.")
        names = listed_headers([draft.layout.name_of(index) for index in draft.sheet.unused])
        draft.sheet.decisions.append(Message("unused-columns", template, {"columns": names}))
    if passed_over := sorted(number for table in tables for number in table.passed_over):
        template = gettext_noop("These rows hold totals, titles or remarks, and are not data: %(rows)s.")
        numbers = ", ".join(map(str, passed_over[:20])) + (", …" if len(passed_over) > 20 else "")
        draft.sheet.decisions.append(Message("not-data", template, {"rows": numbers}))


def _ask_for_kind(draft: SheetDraft) -> None:
    grid, layout = draft.grid, draft.layout
    doubt = layout.kind_doubt
    is_told = kind_titled(grid, layout) or layout.kind != SheetKind.REMOVALS or Field.STATE in layout.columns
    if grid.beside is not None and not draft.kind_chosen and not (grid.is_apart and is_told):
        template = gettext_noop("A second table stands beside the first, from the header “%(header)s”.")
        doubt = Message("second-table", template, {"header": next(filter(None, layout.headers), "")})
    if doubt:
        kinds = [SheetKind.FLYING] if layout.kind == SheetKind.FLYING else RECORD_KINDS
        draft.questions.append(kind_question(grid.name, doubt, kinds))


def _read_table(draft: SheetDraft, table: Table, options: ReadOptions) -> None:
    reader = TableReader(table)
    kind = table.layout.kind
    rows: list[Row] = []
    read_marks(reader, options)
    if kind == SheetKind.REPORTED:
        draft.reported += read_reported(reader, options)
    elif kind == SheetKind.FLYING:
        draft.flying += read_flying(reader, options, draft.flying)
    elif kind == SheetKind.PARTS_LIST:
        draft.parts_list += read_parts_list(reader, options)
    else:
        rows = read_rows(reader, options)
        ask_about_columns(reader, rows)
        draft.rows += rows
    if table.layout is draft.layout:
        draft.sheet.unused = tuple(unused_columns(reader))
        is_told = f"kind:{draft.grid.name}" in options.answers or (
            draft.kind_chosen and "kind" not in options.answers
        )
        draft.sheet.state_assumed = reader.state_assumed and not is_told
    elif others := [table.layout.name_of(index) for index in unused_columns(reader)]:
        template = gettext_noop("These columns are not used: %(columns)s.")
        if others != [draft.layout.name_of(index) for index in draft.sheet.unused]:
            reader.decisions.append(Message("unused-columns", template, {"columns": listed_headers(others)}))
    if kind in _COUNTED_AS and table and not (draft.kind_chosen and kind == draft.layout.kind):
        message = Message(f"read-as-{kind}", _COUNTED_AS[kind], {"row": table.number(0)})
        reader.decisions.append(message)
        has_reached = all(row.interval and row.age >= row.interval for row in rows)
        is_plain = (
            table.layout.heads_installed_units or options.survivors or has_reached or table.layout.kind_doubt
        )
        if Field.STATE not in table.cells and not is_plain:
            draft.warn(message)
    draft.sheet.rows_read += len(table)
    draft.sheet.decisions += [each for each in reader.decisions if each not in draft.sheet.decisions]
    draft.listed += reader.listed_rows()
    draft.problems += reader.problems()
    draft.questions += reader.questions
