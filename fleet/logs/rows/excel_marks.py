"""What Excel shows and the values do not: struck and hidden rows, errors, and formulas with no value."""

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import AGE_SUM_FIELDS, USAGE_FIELDS, Field
from fleet.logs.files.grid import NO_VALUE
from fleet.logs.options import ReadOptions
from fleet.logs.results import Choice, Question, Severity
from fleet.logs.rows.table_reader import TableReader
from fleet.logs.values.cells import EXCEL_ERRORS, indices_of

_CHOICES = (
    Choice("use", Message("use", gettext_noop("Count these rows"))),
    Choice("list", Message("list", gettext_noop("Leave these rows out"))),
)
ROW_MARKS = {
    ("struck_rows", "list"): gettext_noop("The row is struck through, so it is not used."),
    ("struck_rows", "use"): gettext_noop("The row is struck through, but is counted as you chose."),
    ("hidden_rows", "use"): gettext_noop("The row is hidden in Excel. It is counted."),
    ("hidden_rows", "list"): gettext_noop("The row is hidden in Excel, and is left out as you chose."),
}
_QUESTIONS = {
    "struck_rows": gettext_noop("Rows that are struck through are left out: %(count)s, from row %(row)s."),
    "hidden_rows": gettext_noop(
        "Rows that are hidden or filtered out in Excel are counted: %(count)s, from row %(row)s."
    ),
}
_DECIDING = {
    Field.STATE,
    Field.KIND,
    Field.QUANTITY,
    Field.BETA,
    Field.ALPHA,
    Field.PER_AIRCRAFT,
    *USAGE_FIELDS,
}


def read_marks(reader: TableReader, options: ReadOptions) -> None:
    table, marks = reader.table, reader.table.grid.marks
    telling = {
        table.layout.columns.get(name) for name in (table.figure, Field.PART_NUMBER, Field.NAME, Field.SERIAL)
    }
    telling |= {each.column for each in table.layout.across}
    struck = {number for number, columns in marks.struck.items() if not telling.isdisjoint(columns)}
    _mark_rows(reader, options, "struck_rows", struck, "list")
    _mark_rows(reader, options, "hidden_rows", marks.hidden_rows, "use")
    _name_faulty_cells(reader)


def _places(reader: TableReader, numbers: set[int]) -> list[int]:
    table = reader.table
    return indices_of(map(table.grid.numbers.__getitem__, table.indices), numbers)


def _mark_rows(reader: TableReader, options: ReadOptions, key: str, numbers: set[int], usual: str) -> None:
    table = reader.table
    places = _places(reader, numbers - table.corrected)
    answer = options.answers.get(key, usual)
    message = Message(key.replace("_rows", "-row"), ROW_MARKS[key, answer])
    for place in places:
        reader.add(place, table.figure, message, Severity.LISTED if answer == "list" else Severity.FLAG)
    if places and key not in options.answers:
        asked = Message(
            key.replace("_", "-"), _QUESTIONS[key], {"count": len(places), "row": table.number(places[0])}
        )
        reader.questions.append(Question(key, asked, _CHOICES, table.grid.name, False, usual))


def fault_message(fault: str) -> Message:
    if fault == NO_VALUE:
        template = gettext_noop(
            "The cell is a formula with no saved value. Open the file in Excel and "
            "save it, or enter the value."
        )
        return Message("formula-without-value", template)
    template = gettext_noop("The cell holds the Excel error %(error)s. Mend its formula, or enter the value.")
    return Message("excel-error", template, {"error": fault})


def _name_faulty_cells(reader: TableReader) -> None:
    table, layout = reader.table, reader.table.layout
    deciding = {*_DECIDING, table.figure, *AGE_SUM_FIELDS[layout.age_sum]} - {Field.INSTALL_DATE}
    if layout.age_sum != "column":
        deciding.add(Field.AGE_AT_INSTALL)
    ignored = {
        Field.USAGE_AT_INSTALL,
        Field.USAGE_AT_REMOVAL,
        Field.AGE_AT_INSTALL,
        Field.REMAINING,
        Field.AGE_SINCE_NEW,
    }
    columns = [*layout.columns.items(), *((Field.STATE, index) for index in layout.state_columns)]
    for name, index in columns:
        if name in ignored - deciding or name not in table.cells:
            continue
        cells, faults = table.cells_at(index), table.grid.marks.faults.get(index, {})
        found = {place: faults[table.number(place)] for place in _places(reader, set(faults))}
        written = EXCEL_ERRORS.intersection(cells)
        found |= {place: str(cells[place]) for place in indices_of(cells, written)}
        for place, fault in found.items():
            if (table.number(place), name) not in table.corrected_cells:
                # With no number the row would fall back on its name, and might leave its part.
                decides = name in deciding or (name == Field.PART_NUMBER and fault != "#N/A")
                reader.add(
                    place, name, fault_message(fault), Severity.LISTED if decides else Severity.WARNING
                )
