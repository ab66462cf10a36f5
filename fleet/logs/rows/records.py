"""A table's cells to typed rows. The work goes column by column, and each distinct cell is parsed once."""

import re
from collections.abc import Callable, Iterable
from datetime import date
from itertools import compress, repeat
from typing import Any

from analysis.messages import Message, gettext_noop
from fleet.logs import limits
from fleet.logs.fields import Field, SheetKind
from fleet.logs.layout.title import date_text_in
from fleet.logs.options import ReadOptions
from fleet.logs.results import Row, Severity, rows_from
from fleet.logs.rows.ages import read_ages
from fleet.logs.rows.conventions import read_dates
from fleet.logs.rows.part_columns import read_identifiers, read_parts
from fleet.logs.rows.states import read_states
from fleet.logs.rows.table_reader import TableReader
from fleet.logs.values.amounts import parse_count
from fleet.logs.values.cells import Cell, each_distinct, indices_of, is_placeholder, quoted, text_of
from fleet.logs.values.dates import date_parts, resolve_date
from fleet.logs.values.identifiers import (
    aircraft_number,
    label,
    split_position,
)
from fleet.logs.values.shop_results import shop_result
from fleet.logs.values.states import State, is_yes, is_yes_or_no

# Columns whose cells are read each by itself, into the attribute of Row that has the field's name.
_PLAIN: dict[Field, Callable[[Cell], object]] = {
    Field.AIRCRAFT: aircraft_number,
    Field.MODE: label,
    Field.NOTE: text_of,
    Field.SQUADRON: label,
    Field.AIRCRAFT_TYPE: label,
    Field.SHOP_RESULT: shop_result,
}


def read_rows(reader: TableReader, options: ReadOptions) -> list[Row]:
    table = reader.table
    _list_shifted_rows(reader)
    numbers, names, parts = read_parts(reader, options)
    positions = reader.column(Field.POSITION, label)
    if Field.KIND not in table.cells:  # our own export has the position apart already
        split = each_distinct(names, split_position)
        names = [name for name, _ in split]
        positions = [own or found for own, (_, found) in zip(positions, split, strict=True)]
    states = read_states(reader, options)
    quantities = _read_quantities(reader)
    dates = read_dates(reader, options)
    installed = [state is State.INSTALLED for state in states]
    if table.layout.kind == SheetKind.INSTALLED and Field.AS_OF not in table.cells:
        dates[Field.AS_OF], dates[Field.REMOVAL_DATE] = _date_of_list(dates[Field.REMOVAL_DATE], installed)
    titled = date_parts(date_text_in(table.layout.title))
    order, today = options.date_order or "day-first", options.today or date.today()
    list_date = options.as_of or (titled and resolve_date(titled, order, today))
    as_of = [
        (day or list_date) if still else None
        for day, still in zip(dates[Field.AS_OF], installed, strict=True)
    ]
    ends = [since or until for since, until in zip(as_of, dates[Field.REMOVAL_DATE], strict=True)]
    reached = indices_of(states, {State.REACHED_INTERVAL})
    ages, scales = read_ages(reader, parts, reached, (dates[Field.INSTALL_DATE], ends), options)
    columns: dict[str, Iterable[Any]] = {name: reader.column(name, parse) for name, parse in _PLAIN.items()}
    columns |= {
        "part_number": numbers,
        "name": names,
        "age": ages,
        "unit": [scale.unit for scale in scales],
        "interval": [scale.interval for scale in scales],
        "failed": [state is State.FAILED for state in states],
        "installed": installed,
        "quantity": quantities,
        "serial": read_identifiers(reader, Field.SERIAL),
        "position": positions,
        "install_date": dates[Field.INSTALL_DATE],
        "removal_date": dates[Field.REMOVAL_DATE],
        "as_of": as_of,
        "sheet": repeat(table.grid.name),
        "row": map(table.grid.numbers.__getitem__, table.indices),
        "survivor": _read_survivors(reader, states),
    }
    rows = zip(*(columns[name] for name in Row._fields), strict=False)
    return rows_from(compress(rows, [place not in reader.unusable for place in range(len(table))]))


def _date_of_list(
    dates: list[date | None], installed: list[bool]
) -> tuple[list[date | None], list[date | None]]:
    """A unit still installed has no removal date: its "Date" is the day on which it had its age."""
    return dates, [None if still else day for day, still in zip(dates, installed, strict=True)]


def _list_shifted_rows(reader: TableReader) -> None:
    """In CSV, 4,780.30 without quotation marks is two cells, and would be read as an age of 4."""
    table = reader.table
    grid, layout = table.grid, table.layout
    after_age = layout.columns[table.figure] + 1
    if grid.delimiter != "," or not layout.header_indices or after_age >= len(grid.columns):
        return
    width = max(grid.lengths[index] for index in layout.header_indices)
    template = gettext_noop(
        "The row has more cells than the header, so a comma may have split a number or a name. Enter its age."
    )
    message = Message("shifted-row", template)
    for place, index in enumerate(table.indices):
        if (
            grid.lengths[index] > width
            and re.fullmatch(r"\d[\d.,:]*(?: ?\w+\.?)?", str(grid.columns[after_age][index]))
            and table.number(place) not in table.corrected
        ):
            reader.add(place, Field.AGE, message, Severity.LISTED)


def _read_survivors(reader: TableReader, states: list[State]) -> list[bool | None]:
    parsed = reader.parsed(Field.SURVIVOR, lambda cell: is_yes(cell) if label(cell) else None)
    template = gettext_noop("“%(value)s” is neither yes nor no. The row does not count as a survivor.")
    unread = {
        cell: Message("bad-survivor", template, {"value": quoted(cell)})
        for cell, answer in parsed.items()
        if answer is not None and not is_yes_or_no(cell)
    }
    reader.add_by_cell(Field.SURVIVOR, unread, Severity.WARNING)
    answers = reader.spread(Field.SURVIVOR, parsed)
    template = gettext_noop(
        "The row is called a survivor, but is counted as a failure. If the unit had not failed, give it "
        "an S in an F/S column."
    )
    for place in indices_of(answers, {True}):
        if states[place] is State.FAILED:
            reader.add(place, Field.SURVIVOR, Message("failed-survivor", template), Severity.WARNING)
    for place in reader.cut_short:
        answers[place] = answers[place] or False
    return answers


def _read_quantities(reader: TableReader) -> list[int]:
    parsed = reader.parsed(Field.QUANTITY, parse_count)
    unusable: dict[Cell, Message] = {}
    unread: dict[Cell, Message] = {}
    for cell, count in parsed.items():
        text = text_of(cell)
        values = {"value": quoted(cell), "limit": f"{limits.MAX_QUANTITY:,}"}
        if count is None and (is_placeholder(text) or not re.search(r"\d", text)):
            if text.strip("-"):
                template = gettext_noop(
                    "“%(value)s” cannot be read as a quantity. The row counts as one unit."
                )
                unread[cell] = Message("unread-quantity", template, values)
        elif not count or count > limits.MAX_QUANTITY:
            template = gettext_noop(
                "The quantity “%(value)s” is not a whole number from 1 to %(limit)s. Correct it."
            )
            unusable[cell] = Message("bad-quantity", template, values)
    reader.add_by_cell(Field.QUANTITY, unusable, Severity.LISTED)
    reader.add_by_cell(Field.QUANTITY, unread, Severity.WARNING)
    return reader.spread(Field.QUANTITY, {cell: count or 1 for cell, count in parsed.items()})
