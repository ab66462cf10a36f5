"""Where hours, cycles and days have columns of their own, each row takes those in its interval's unit."""

from fleet.logs.fields import Field
from fleet.logs.layout.headers import SINCE_INSTALL, SINCE_NEW
from fleet.logs.rows.table_reader import TableReader
from fleet.logs.values.amounts import Amount, parse_amount, parse_whole
from fleet.logs.values.cells import Cell, indices_of, is_blank, text_of
from fleet.logs.values.units import CLOCK_HOURS, COUNTED_UNITS, Unit, are_alike, unit_in_header

_MOST_TIMES_THE_INTERVAL = 1.5


def join_interval_columns(reader: TableReader) -> None:
    """A part limited in cycles leaves the column of hours blank."""
    table, layout = reader.table, reader.table.layout
    for index in layout.claimants(Field.INTERVAL) if Field.INTERVAL in layout.columns else ():
        unit = unit_in_header(layout.header_texts[index])
        if index == layout.columns[Field.INTERVAL] or unit is None:
            continue
        cells, others = table.cells[Field.INTERVAL], table.cells_at(index)
        for place in indices_of(cells, {cell for cell in set(cells) if is_blank(cell)}):
            if amount := parse_whole(others[place]):
                is_bare = amount.unit is None
                cells[place] = (
                    f"{amount.value * unit.factor:.10g} {unit.name}" if is_bare else text_of(others[place])
                )
                reader.used.add(index)


def pick_by_unit(reader: TableReader, name: Field, limits: list[Amount | None]) -> list[Unit | None]:
    """Put each row's own cell in the field's column. Gives the unit that each cell's header names."""
    table, layout = reader.table, reader.table.layout
    main = unit_in_header(layout.header_text(name))
    others = _other_units(reader, name, main)
    if not others:
        return [main] * len(table)
    headed = [main] * len(table)
    counts_apart = any(
        unit.name in COUNTED_UNITS and layout.matches[index].rank < SINCE_INSTALL for index, unit in others
    )
    cells = table.cells[name]
    for wanted in {limit.unit for limit in limits if limit and limit.unit}:
        if main and are_alike(main, wanted):
            continue
        places = [place for place, limit in enumerate(limits) if limit and limit.unit == wanted]
        places = [place for place in places if (table.number(place), name) not in table.corrected_cells]
        index, unit = next(
            (
                each
                for each in others
                if are_alike(each[1], wanted) and _fits(reader, name, each[0], places, limits)
            ),
            (None, None),
        )
        if index is not None:
            reader.used.add(index)
            column = table.cells_at(index)
            for place in places:
                cells[place], headed[place] = column[place], unit
        elif main is None and counts_apart and wanted.name in COUNTED_UNITS:
            for place in places:
                headed[place] = CLOCK_HOURS  # beside a column of cycles, a bare TSO is hours
    return headed


def _other_units(reader: TableReader, name: Field, main: Unit | None) -> list[tuple[int, Unit]]:
    layout = reader.table.layout
    claimants = layout.claimants(Field.AGE if name == Field.AGE_SINCE_NEW else name)
    if layout.columns.get(name) not in claimants:
        return []  # the user's own column
    found = []
    for index in claimants:
        unit = unit_in_header(layout.header_texts[index])
        rank = layout.matches[index].rank
        if index in layout.columns.values() or (name == Field.AGE_SINCE_NEW and rank != SINCE_NEW):
            continue
        # A bare TSO is already hours, and TSN is no stand-in for it.
        is_as_sure = name != Field.AGE or rank < SINCE_INSTALL or rank <= layout.rank(name)
        if unit is None and main and is_as_sure:
            unit = CLOCK_HOURS
        if unit and (not are_alike(unit, CLOCK_HOURS) or (main and is_as_sure)):
            found.append((index, unit))
    return found


def _fits(
    reader: TableReader, name: Field, index: int, places: list[int], limits: list[Amount | None]
) -> bool:
    """A column headed only "Landings" may be the aircraft's, and is then far past the intervals."""
    cells = reader.table.cells_at(index)
    if all(cells[place] == "" for place in places):
        return False
    if name != Field.AGE or reader.table.layout.matches[index].rank < SINCE_INSTALL:
        return True
    return not mostly_past([cells[place] for place in places], [limits[place] for place in places])


def mostly_past(cells: list[Cell], limits: list[Amount | None]) -> bool:
    pairs = [(parse_amount(cell, "point"), limit) for cell, limit in zip(cells[:2000], limits, strict=False)]
    past = [
        age.value > _MOST_TIMES_THE_INTERVAL * limit.value * (limit.unit.factor if limit.unit else 1)
        for age, limit in pairs
        if age and limit
    ]
    return sum(past) > len(past) / 2
