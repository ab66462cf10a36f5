"""Reading a whole file: which sheets count, and what they hold together."""

from dataclasses import replace
from datetime import date
from itertools import chain

from analysis.messages import InputError, Message, gettext_noop
from fleet.logs.copies import find_overlaps
from fleet.logs.export_layout import SHEETS_PROPERTY, sheets_named_by
from fleet.logs.fields import RECORD_KINDS, Field, SheetKind
from fleet.logs.files.grid import Document, Grid, Progress
from fleet.logs.files.source import Source, check_sheet_names, encoding_doubt, open_document
from fleet.logs.flags import flags_of, outside_period
from fleet.logs.flying_checks import check_flying
from fleet.logs.kind_questions import ask_if_installed
from fleet.logs.layout.columns import mapped_layout
from fleet.logs.layout.side_by_side import tables_side_by_side
from fleet.logs.layout.title import aircraft_type_in, names_a_summary, period_in, squadron_in, wing_in
from fleet.logs.options import EVERY_SHEET, ReadOptions
from fleet.logs.results import ListedRow, Log, Problem, Question, Severity
from fleet.logs.sheets import SheetDraft, draft_of, read_sheet, why_unreadable
from fleet.logs.values.cells import column_letter
from fleet.logs.values.periods import unbroken

_OPENING_SHARE = 0.6  # of the time, for the progress bar
_READING_SHARE = 0.3
_NOT_CHOSEN = Message("not-chosen", gettext_noop("The sheet was not chosen."))
_NOT_RECORDS = Message(
    "not-records", gettext_noop("The sheet is part of an exported report, not its records.")
)
_SUMMARY = Message("summary", gettext_noop("The sheet is a summary, not a log."))
_BAD_BYTES = Message(
    "bad-bytes",
    gettext_noop("Some characters are damaged, and are shown as �. Check the cells that have them."),
)
_MARKS_UNREAD = Message(
    "marks-unread",
    gettext_noop(
        "The workbook's formats could not be read, so rows that are struck through or hidden count too."
    ),
)
_RECORD_FIELDS = {Field.SERIAL, Field.AIRCRAFT, Field.INSTALL_DATE, Field.REMOVAL_DATE}


def read_log(source: Source, options: ReadOptions | None = None, progress: Progress | None = None) -> Log:
    """Read a file's content, or the file at a path. `progress` is told the fraction done.

    Raises InputError for a file that cannot be opened as a table. Anything that the user can settle
    comes back in the Log instead: look at `Log.refusal` before using its rows.
    """
    options = options or ReadOptions()
    report = progress or (lambda fraction: None)
    document = open_document(source, options.encoding, lambda fraction: report(_OPENING_SHARE * fraction))
    document.grids = [part for grid in document.grids for part in _tables_on(grid, options)]
    _check_names(document, options)
    drafts = [draft_of(grid, options) for grid in document.grids if grid]
    _skip_unwanted(drafts, document, options)
    _skip_unreadable(drafts)
    _skip_beside_a_log(drafts)
    for done, draft in enumerate(drafts, 1):
        if draft.is_read:
            read_sheet(draft)
        report(_OPENING_SHARE + _READING_SHARE * done / len(drafts))
    for grid in document.grids:
        grid.columns.clear()  # the rows have what they need, and a large file needs the room
    if len(drafts) == 1 and drafts[0].layout.kind == SheetKind.FLYING:
        _assume_flying_hours(drafts[0])
    _name_squadrons(drafts)
    _set_aside_copies(drafts)
    _reject_hours_given_twice(drafts)
    log = _assemble(drafts, document, options)
    report(1)
    return log


def _tables_on(grid: Grid, options: ReadOptions) -> list[Grid]:
    """A mapping that reaches into the second table has made the two one."""
    parts = tables_side_by_side(grid)
    mapping = options.mappings.get(grid.name) or options.mappings.get(EVERY_SHEET)
    if mapping and len(parts) > 1:
        letters = [column_letter(index) for index in range(len(parts[0].columns), len(grid.columns))]
        for column in mapping.columns.values():
            if column >= len(parts[0].columns) if isinstance(column, int) else str(column).upper() in letters:
                return [grid]
    return parts


def _check_names(document: Document, options: ReadOptions) -> None:
    check_sheet_names(document, {*options.sheets, *options.mappings} - {EVERY_SHEET})
    if mapping := options.mappings.get(EVERY_SHEET):
        errors = []
        grids = [grid for grid in document.grids if grid]
        for grid in grids:
            try:
                mapped_layout(grid, mapping)
            except InputError as error:
                errors.append(error)
        if len(errors) == len(grids):
            raise errors[0]


def _skip_unwanted(drafts: list[SheetDraft], document: Document, options: ReadOptions) -> None:
    exported = sheets_named_by(document.properties.get(SHEETS_PROPERTY, ""))
    is_export = any(draft.sheet.name in exported for draft in drafts)
    for draft in drafts:
        name = draft.sheet.name
        if not draft.is_read or (
            options.sheets and name and not {name, draft.grid.beside} & {*options.sheets, ""}
        ):
            draft.skip(_NOT_CHOSEN)
        elif is_export and name in exported:
            draft.chosen = True
        elif is_export and not draft.chosen:
            draft.skip(_NOT_RECORDS)


def _skip_unreadable(drafts: list[SheetDraft]) -> None:
    """A sheet that needs mapping holds the file up only if it is wanted, or nothing else can be read."""
    reasons = [(draft, why_unreadable(draft.layout)) for draft in drafts if draft.is_read]
    unreadable = [(draft, reason) for draft, reason in reasons if reason]
    likeliest = max(
        unreadable, key=lambda each: (len(each[0].layout.columns), len(each[0].grid)), default=None
    )
    # Flying hours that can be read must not hide a log beside them that cannot.
    has_a_log = any(
        not reason and each.layout.kind in (*RECORD_KINDS, SheetKind.REPORTED) for each, reason in reasons
    )
    for draft, reason in unreadable:
        is_wanted = len(unreadable) == len(reasons) or (not has_a_log and len(draft.layout.columns) > 1)
        only_hope = is_wanted and likeliest is not None and draft is likeliest[0]
        required = draft.chosen or only_hope
        if not required and _is_summary(draft):
            draft.skip(_SUMMARY)
            continue
        draft.skip(reason)
        if (
            required
            or len(draft.layout.columns) > 1
            or (len(draft.grid) > 10 and len(draft.grid.columns) > 2)
        ):
            template = gettext_noop("The sheet “%(sheet)s” is not read. %(reason)s")
            values = {"sheet": draft.sheet.name, "reason": reason}
            message = Message(reason.code, template, values) if len(drafts) > 1 else reason
            draft.questions.append(Question("columns", message, (), draft.sheet.name, required))


def _is_summary(draft: SheetDraft) -> bool:
    named = (
        names_a_summary(f"{draft.sheet.name} {draft.sheet.title}") and draft.layout.kind != SheetKind.FLYING
    )
    return draft.layout.kind == SheetKind.REPORTED or (
        named and _RECORD_FIELDS.isdisjoint(draft.layout.columns)
    )


def _skip_beside_a_log(drafts: list[SheetDraft]) -> None:
    """Summaries and hidden sheets are read only where the workbook has nothing better."""
    candidates = [draft for draft in drafts if draft.is_read]
    logs = [each for each in candidates if each.layout.kind in RECORD_KINDS]
    if not any(each.sheet.sample and not each.grid.hidden and not _is_summary(each) for each in logs):
        return
    for draft in candidates:
        if draft.chosen:
            continue
        if _is_summary(draft):
            draft.skip(_SUMMARY)
        elif draft.grid.hidden:
            template = gettext_noop(
                "The sheet “%(sheet)s” is hidden, so it is not read. Choose it to read it."
            )
            message = Message("hidden-sheet", template, {"sheet": draft.sheet.name})
            draft.skip(message)
            draft.warn(message)


def _assume_flying_hours(draft: SheetDraft) -> None:
    """Beside a log, figures by aircraft and month may count its removals. Sent alone, they are hours."""
    draft.questions = [
        replace(each, required=False, assumed=SheetKind.FLYING.value)
        if each.key.startswith("kind:")
        else each
        for each in draft.questions
    ]


def _name_squadrons(drafts: list[SheetDraft]) -> None:
    """Where the sheets are of different squadrons, the title cannot speak for all: each row says its own."""
    named = [
        (each, squadron_in(f"{each.sheet.name} ; {each.sheet.title}"))
        for each in drafts
        if each.rows or each.flying
    ]
    if len({squadron for _, squadron in named} - {""}) > 1:
        for draft, squadron in named:
            draft.rows = [row._replace(squadron=row.squadron or squadron) for row in draft.rows]
            draft.flying = [row._replace(squadron=row.squadron or squadron) for row in draft.flying]


def _reject_hours_given_twice(drafts: list[SheetDraft]) -> None:
    """Each sheet has been checked by itself. A year's totals may stand on another sheet than its months."""
    drafts = sorted((each for each in drafts if each.flying), key=lambda each: -len(each.flying))
    rows = [
        (
            draft,
            row,
            row._replace(
                aircraft_type=row.aircraft_type
                or aircraft_type_in(draft.sheet.name + " ; " + draft.sheet.title)
            ),
        )
        for draft in drafts
        for row in draft.flying
    ]
    if len({typed.aircraft_type for _, _, typed in rows} - {""}) > 1:
        rows = [(draft, typed, typed) for draft, _, typed in rows]
    faults = check_flying([row for _, row, _ in rows]) if len(drafts) > 1 else []
    rejected = {fault.place: fault for fault in faults if fault.severity == Severity.LISTED}
    for draft in drafts:
        draft.flying = []
    for place, (draft, row, _) in enumerate(rows):
        if fault := rejected.get(place):
            draft.listed.append(ListedRow(row.sheet, row.row, (), fault.field, fault.message))
            draft.problems.append(
                Problem(row.sheet, row.row, None, fault.message, Severity.LISTED, fault.field)
            )
        else:
            draft.flying.append(row)


def _set_aside_copies(drafts: list[SheetDraft]) -> None:
    with_rows = [draft for draft in drafts if draft.rows]
    overlaps = find_overlaps({each.sheet.name: each.rows for each in with_rows})
    listed = {draft.sheet.name: len(draft.listed) for draft in drafts}
    for draft in with_rows:
        if not (overlap := overlaps.get(draft.sheet.name)):
            continue
        if len(overlap.places) == len(draft.rows) and len(draft.listed) <= listed[overlap.original]:
            template = gettext_noop("The sheet repeats rows of “%(sheet)s”.")
            draft.skip(Message("copy", template, {"sheet": overlap.original}))
            continue
        draft.duplicates = [row for place, row in enumerate(draft.rows) if place in overlap.places]
        draft.rows = [row for place, row in enumerate(draft.rows) if place not in overlap.places]
        repeated = {row.row for row in draft.duplicates}
        draft.problems = [problem for problem in draft.problems if problem.row not in repeated]
        template = gettext_noop(
            "Rows of “%(sheet)s” that “%(original)s” also holds are counted once: %(count)s. Its other rows "
            "are counted as well; leave the sheet out if it is an old copy."
        )
        values = {"sheet": draft.sheet.name, "original": overlap.original, "count": len(repeated)}
        draft.warn(Message("sheets-overlap", template, values))


def _assemble(drafts: list[SheetDraft], document: Document, options: ReadOptions) -> Log:
    log = Log("text" if document.encoding else "workbook", document.encoding)
    for draft in drafts:
        log.sheets.append(draft.sheet)
        log.rows += draft.rows
        log.reported += draft.reported
        log.flying += draft.flying
        log.parts_list += draft.parts_list
        log.duplicates += draft.duplicates
        log.listed += draft.listed
        log.problems += draft.problems
        log.questions += draft.questions
    if document.has_bad_bytes:
        log.problems.append(Problem("", None, None, _BAD_BYTES, Severity.WARNING))
    if document.has_unread_marks:
        log.problems.append(Problem(log.sheets[0].name, None, None, _MARKS_UNREAD, Severity.WARNING))
    ask_if_installed(log, ((row.part_number, row.serial) for row in log.rows if row.installed))
    _set_period(log, options)
    layouts = {draft.sheet.name: draft.layout for draft in drafts}
    log.problems += [
        Problem(row.sheet, row.row, layouts[row.sheet].column_name(name), message, Severity.FLAG, name)
        for row, name, message in chain(flags_of(log.rows), outside_period(log.rows, log.period))
    ]
    order = {name: place for place, name in enumerate(layouts)}
    log.problems.sort(key=lambda problem: (order[problem.sheet], problem.row or 0))
    if doubt := encoding_doubt(document):
        # If nothing can be read, the encoding is the likeliest cause.
        log.questions.insert(0, replace(doubt, required=not log.rows_read))
    log.questions = _one_of_each(log.questions)
    sheets = [each.sheet for each in drafts if each.is_read] or log.sheets
    log.title = next((sheet.title for sheet in sheets if sheet.title), "")
    titles = " ; ".join([*(sheet.title for sheet in sheets), *(sheet.name for sheet in sheets)])
    log.squadron, log.wing, log.aircraft_type = squadron_in(titles), wing_in(titles), aircraft_type_in(titles)
    return log


def _set_period(log: Log, options: ReadOptions) -> None:
    """A list of installed units is of one day, and flying hours have periods of their own."""
    today = options.today or date.today()
    sheets = [sheet for sheet in log.sheets if sheet.kind == SheetKind.REMOVALS]
    sheets = sheets or [sheet for sheet in log.sheets if sheet.kind == SheetKind.SUSPENSIONS]
    titled = [period_in(sheet.title, today) or period_in(sheet.name, today) for sheet in sheets]
    periods = [period for period in titled if period]
    log.titled_period = unbroken(periods)
    chosen = (log.titled_period, options.period)
    log.period = next(filter(None, chosen if options.keep_titled_period else reversed(chosen)), None)
    if periods and not log.period:
        template = gettext_noop(
            "The sheets' periods have a gap between them, so the file has no one period. "
            "Send the sheets one at a time, or give the period."
        )
        log.problems.append(
            Problem(sheets[0].name, None, None, Message("period-gap", template), Severity.WARNING)
        )


def _one_of_each(questions: list[Question]) -> list[Question]:
    """An answer holds for the whole file, so it is asked for once. Required questions come first."""
    distinct: dict[tuple[str, str], Question] = {}
    for question in sorted(questions, key=lambda question: not question.required):
        distinct.setdefault(
            (question.key, "" if question.choices or question.values else question.sheet), question
        )
    return list(distinct.values())
