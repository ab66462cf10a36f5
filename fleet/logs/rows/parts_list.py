"""An aircraft type's parts list."""

import re

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import Field
from fleet.logs.options import ReadOptions
from fleet.logs.results import ListedPart, Severity
from fleet.logs.rows.age_columns import join_interval_columns
from fleet.logs.rows.ages import read_intervals, unit_question
from fleet.logs.rows.conventions import read_numbers
from fleet.logs.rows.part_columns import read_parts
from fleet.logs.rows.table_reader import TableReader
from fleet.logs.values.amounts import parse_count
from fleet.logs.values.cells import Cell, is_blank, quoted
from fleet.logs.values.identifiers import identifier, label
from fleet.logs.values.units import unit_named

_MOST_PER_AIRCRAFT = 10_000
_CURRENCY = re.compile(r"[$€£฿]|\b(?:usd|thb|eur|baht)\b|บาท|\.-$", re.IGNORECASE)


def read_parts_list(reader: TableReader, options: ReadOptions) -> list[ListedPart]:
    table = reader.table
    numbers, names, keys = read_parts(reader, options)
    join_interval_columns(reader)
    intervals = _read_intervals(reader, options)
    quantities, costs = _read_quantities(reader), _read_costs(reader, options)
    chapters, types = reader.column(Field.CHAPTER, identifier), reader.column(Field.AIRCRAFT_TYPE, label)
    parts: dict[tuple[str, str, str], ListedPart] = {}
    for place, (interval, unit) in enumerate(intervals):
        if place in reader.unusable:
            continue
        part = ListedPart(
            part_number=numbers[place],
            name=names[place],
            unit=unit,
            interval=interval,
            quantity_per_aircraft=quantities[place],
            chapter=chapters[place],
            cost=costs[place],
            aircraft_type=types[place],
            sheet=table.grid.name,
            row=table.number(place),
        )
        first = parts.setdefault((part.aircraft_type, keys[place], unit), part)
        if first is not part:
            template = gettext_noop(
                "Row %(row)s already lists this part. Give it one row, with its whole quantity per aircraft."
            )
            message = Message("part-listed-twice", template, {"row": first.row})
            reader.add(place, Field.PART_NUMBER, message, Severity.LISTED)
    return list(parts.values())


def _read_intervals(reader: TableReader, options: ReadOptions) -> list[tuple[float | None, str]]:
    """With their units. A part with no interval may have no unit either."""
    stated = reader.stated_units
    chosen = unit_named(reader.table.layout.unit or options.unit or "")
    intervals: list[tuple[float | None, str]] = []
    for place, amount in enumerate(read_intervals(reader)):
        unit = (amount and amount.unit) or stated[place] or chosen
        intervals.append((amount.value * unit.factor if amount and unit else None, unit.name if unit else ""))
        if amount and not unit:
            template = gettext_noop(
                "The interval has no unit. Write it as 5000 FH or 72 MO, or choose the unit."
            )
            message = Message("no-unit", template)
            reader.add(place, Field.INTERVAL, message, Severity.LISTED)
            reader.questions[:] = reader.questions or [unit_question(reader.table, message, required=True)]
    return intervals


def _read_quantities(reader: TableReader) -> list[int | None]:
    counts = reader.parsed(Field.PER_AIRCRAFT, parse_count)
    template = gettext_noop("“%(value)s” is not a quantity per aircraft. Enter a whole number from 1.")
    unread = {
        cell: Message("bad-quantity", template, {"value": quoted(cell)})
        for cell, count in counts.items()
        if not 0 < (count or 0) <= _MOST_PER_AIRCRAFT and not is_blank(cell)
    }
    reader.add_by_cell(Field.PER_AIRCRAFT, unread, Severity.LISTED)
    return reader.spread(Field.PER_AIRCRAFT, counts)


def _read_costs(reader: TableReader, options: ReadOptions) -> list[float | None]:
    def bare(cell: Cell) -> Cell:
        return _CURRENCY.sub("", cell).strip() if isinstance(cell, str) else cell

    reader.table.cells[Field.COST] = reader.column(Field.COST, bare)
    amounts = read_numbers(reader, Field.COST, options)
    template = gettext_noop("“%(value)s” cannot be read as a cost. The row is used without it.")
    unread = {
        cell: Message("bad-cost", template, {"value": quoted(cell)})
        for cell, amount in amounts.items()
        if amount is None and not is_blank(cell)
    }
    reader.add_by_cell(Field.COST, unread, Severity.WARNING)
    return reader.spread(
        Field.COST, {cell: amount.value if amount else None for cell, amount in amounts.items()}
    )
