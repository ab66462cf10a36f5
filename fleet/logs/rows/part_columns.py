"""The columns that say which part a row is about."""

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import Field
from fleet.logs.layout.table import rows_without_part
from fleet.logs.options import ReadOptions
from fleet.logs.results import Severity
from fleet.logs.rows.conventions import blank_rows_question
from fleet.logs.rows.table_reader import TableReader
from fleet.logs.values.cells import each_distinct, indices_of, quoted
from fleet.logs.values.identifiers import (
    identifier,
    is_mangled,
    label,
    name_key,
    number_key,
)


def read_identifiers(reader: TableReader, name: Field) -> list[str]:
    parsed = reader.parsed(name, identifier)
    template = gettext_noop(
        "Excel seems to have turned this number into “%(value)s”. Check it against the original."
    )
    mangled = {
        cell: Message("mangled-number", template, {"value": quoted(cell)})
        for cell in parsed
        if is_mangled(cell)
    }
    reader.add_by_cell(name, mangled, Severity.WARNING)
    return reader.spread(name, parsed)


def read_parts(reader: TableReader, options: ReadOptions) -> tuple[list[str], list[str], list[str]]:
    """Each row's part number and name, and a key that rows of one part share."""
    table = reader.table
    numbers = read_identifiers(reader, Field.PART_NUMBER)
    names = reader.column(Field.NAME, label)
    keys = each_distinct(numbers, number_key)
    message = Message(
        "no-part", gettext_noop("The row has neither a part number nor a part name. Enter one.")
    )
    field = Field.PART_NUMBER if Field.PART_NUMBER in table.cells else Field.NAME
    if unnumbered := indices_of(numbers, {""}):
        by_name = each_distinct([names[place] for place in unnumbered], name_key)
        for place, key in zip(unnumbered, by_name, strict=True):
            keys[place] = key
            if not key:
                reader.add(place, field, message, Severity.LISTED)
    blank = [place for place in rows_without_part(table) if place and table.cell(table.figure, place) != ""]
    if blank and options.blank_parts is None:
        reader.questions.append(blank_rows_question(table, blank[0]))
    return numbers, names, keys
