"""Reading a whole file: which sheets count, and what they hold together."""

from dataclasses import replace

from analysis.messages import InputError, Message, gettext_noop
from fleet.logs.copies import find_overlaps
from fleet.logs.export_layout import SHEETS_PROPERTY, sheets_named_by
from fleet.logs.fields import Field, SheetKind
from fleet.logs.files.grid import Document, Progress
from fleet.logs.files.source import Source, check_sheet_names, encoding_doubt, open_document
from fleet.logs.flags import flags_of
from fleet.logs.layout.columns import mapped_layout
from fleet.logs.layout.title import aircraft_type_in, names_a_summary, squadron_in, wing_in
from fleet.logs.options import EVERY_SHEET, ReadOptions
from fleet.logs.results import Log, Problem, Question, Severity
from fleet.logs.sheets import SheetReading, read_sheet, survey, why_unreadable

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
_RECORD_FIELDS = {Field.SERIAL, Field.AIRCRAFT, Field.INSTALL_DATE, Field.REMOVAL_DATE}


def read_log(source: Source, options: ReadOptions | None = None, progress: Progress | None = None) -> Log:
    """Read a file's content, or the file at a path. `progress` is told the fraction done.

    Raises InputError for a file that cannot be opened as a table. Anything that the user can settle
    comes back in the Log instead: look at `Log.refusal` before using its rows.
    """
    options = options or ReadOptions()
    report = progress or (lambda fraction: None)
    document = open_document(source, options.encoding, lambda fraction: report(_OPENING_SHARE * fraction))
    _check_names(document, options)
    readings = [survey(grid, options) for grid in document.grids if grid]
    _skip_unwanted(readings, document, options)
    _skip_unreadable(readings)
    _skip_beside_a_log(readings)
    for done, reading in enumerate(readings, 1):
        if reading.is_read:
            read_sheet(reading, options)
        report(_OPENING_SHARE + _READING_SHARE * done / len(readings))
    for grid in document.grids:
        grid.columns.clear()  # the rows have what they need, and a large file needs the room
    _name_squadrons(readings)
    _set_aside_copies(readings)
    log = _assemble(readings, document)
    report(1)
    return log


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


def _skip_unwanted(readings: list[SheetReading], document: Document, options: ReadOptions) -> None:
    exported = sheets_named_by(document.properties.get(SHEETS_PROPERTY, ""))
    is_export = any(reading.sheet.name in exported for reading in readings)
    for reading in readings:
        name = reading.sheet.name
        if not reading.is_read or (options.sheets and name and name not in options.sheets):
            reading.skip(_NOT_CHOSEN)
        elif is_export and name in exported:
            reading.chosen = True
        elif is_export and not reading.chosen:
            reading.skip(_NOT_RECORDS)


def _skip_unreadable(readings: list[SheetReading]) -> None:
    """A sheet that needs mapping holds the file up only if it is wanted, or nothing else can be read."""
    reasons = [(reading, why_unreadable(reading.layout)) for reading in readings if reading.is_read]
    unreadable = [(reading, reason) for reading, reason in reasons if reason]
    likeliest = max(
        unreadable, key=lambda each: (len(each[0].layout.columns), len(each[0].grid)), default=None
    )
    for reading, reason in unreadable:
        only_hope = len(unreadable) == len(reasons) and likeliest is not None and reading is likeliest[0]
        required = reading.chosen or only_hope
        if not required and _is_summary(reading):
            reading.skip(_SUMMARY)
            continue
        reading.skip(reason)
        if (
            required
            or len(reading.layout.columns) > 1
            or (len(reading.grid) > 10 and len(reading.grid.columns) > 2)
        ):
            template = gettext_noop("The sheet “%(sheet)s” is not read. %(reason)s")
            values = {"sheet": reading.sheet.name, "reason": reason}
            message = Message(reason.code, template, values) if len(readings) > 1 else reason
            reading.questions.append(Question("columns", message, (), reading.sheet.name, required))


def _is_summary(reading: SheetReading) -> bool:
    named = names_a_summary(f"{reading.sheet.name} {reading.sheet.title}")
    return reading.layout.kind == SheetKind.REPORTED or (
        named and _RECORD_FIELDS.isdisjoint(reading.layout.columns)
    )


def _skip_beside_a_log(readings: list[SheetReading]) -> None:
    """Summaries and hidden sheets are read only where the workbook has nothing better."""
    candidates = [reading for reading in readings if reading.is_read]
    if not any(each.sheet.sample and not each.grid.hidden and not _is_summary(each) for each in candidates):
        return
    for reading in candidates:
        if reading.chosen:
            continue
        if _is_summary(reading):
            reading.skip(_SUMMARY)
        elif reading.grid.hidden:
            template = gettext_noop(
                "The sheet “%(sheet)s” is hidden, so it is not read. Choose it to read it."
            )
            message = Message("hidden-sheet", template, {"sheet": reading.sheet.name})
            reading.skip(message)
            reading.warn(message)


def _name_squadrons(readings: list[SheetReading]) -> None:
    """Where the sheets are of different squadrons, the title cannot speak for all: each row says its own."""
    named = [(each, squadron_in(f"{each.sheet.name} ; {each.sheet.title}")) for each in readings if each.rows]
    if len({squadron for _, squadron in named} - {""}) > 1:
        for reading, squadron in named:
            reading.rows = [row._replace(squadron=row.squadron or squadron) for row in reading.rows]


def _set_aside_copies(readings: list[SheetReading]) -> None:
    with_rows = [reading for reading in readings if reading.rows]
    overlaps = find_overlaps({each.sheet.name: each.rows for each in with_rows})
    listed = {reading.sheet.name: len(reading.listed) for reading in readings}
    for reading in with_rows:
        if not (overlap := overlaps.get(reading.sheet.name)):
            continue
        if len(overlap.places) == len(reading.rows) and len(reading.listed) <= listed[overlap.original]:
            template = gettext_noop("The sheet repeats rows of “%(sheet)s”.")
            reading.skip(Message("copy", template, {"sheet": overlap.original}))
            continue
        reading.duplicates = [row for place, row in enumerate(reading.rows) if place in overlap.places]
        reading.rows = [row for place, row in enumerate(reading.rows) if place not in overlap.places]
        repeated = {row.row for row in reading.duplicates}
        reading.problems = [problem for problem in reading.problems if problem.row not in repeated]
        template = gettext_noop(
            "Rows of “%(sheet)s” that “%(original)s” also holds are counted once: %(count)s. Its other rows "
            "are counted as well; leave the sheet out if it is an old copy."
        )
        values = {"sheet": reading.sheet.name, "original": overlap.original, "count": len(repeated)}
        reading.warn(Message("sheets-overlap", template, values))


def _assemble(readings: list[SheetReading], document: Document) -> Log:
    log = Log("text" if document.encoding else "workbook", document.encoding)
    for reading in readings:
        log.sheets.append(reading.sheet)
        log.rows += reading.rows
        log.reported += reading.reported
        log.duplicates += reading.duplicates
        log.listed += reading.listed
        log.problems += reading.problems
        log.questions += reading.questions
    if document.has_bad_bytes:
        log.problems.append(Problem("", None, None, _BAD_BYTES, Severity.WARNING))
    layouts = {reading.sheet.name: reading.layout for reading in readings}
    log.problems += [
        Problem(row.sheet, row.row, layouts[row.sheet].column_name(name), message, Severity.FLAG, name)
        for row, name, message in flags_of(log.rows)
    ]
    order = {name: place for place, name in enumerate(layouts)}
    log.problems.sort(key=lambda problem: (order[problem.sheet], problem.row or 0))
    if doubt := encoding_doubt(document):
        # If nothing can be read, the encoding is the likeliest cause.
        log.questions.insert(0, replace(doubt, required=not (log.rows or log.reported or log.listed)))
    log.questions = _one_of_each(log.questions)
    sheets = [each.sheet for each in readings if each.is_read] or log.sheets
    log.title = next((sheet.title for sheet in sheets if sheet.title), "")
    titles = " ; ".join([*(sheet.title for sheet in sheets), *(sheet.name for sheet in sheets)])
    log.squadron, log.wing, log.aircraft_type = squadron_in(titles), wing_in(titles), aircraft_type_in(titles)
    return log


def _one_of_each(questions: list[Question]) -> list[Question]:
    """An answer holds for the whole file, so it is asked for once. Required questions come first."""
    distinct: dict[tuple[str, str], Question] = {}
    for question in sorted(questions, key=lambda question: not question.required):
        distinct.setdefault((question.key, "" if question.choices else question.sheet), question)
    return list(distinct.values())
