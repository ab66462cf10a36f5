"""Which listed units have been removed since. The record and the command line both ask here."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from fleet.logs.matching import ends, pair_removals
from fleet.logs.results import Row
from fleet.logs.values.identifiers import number_key


class Logged(NamedTuple):
    """An installed unit or a removal, of one part and squadron."""

    row: Row
    turn: tuple[float, ...]
    """Higher for what was first logged later. The rows of one file share it."""
    day: date
    """The day on which it was logged."""


def ended_units(units: Sequence[Logged], removals: Sequence[Logged]) -> dict[int, int]:
    """The place of each unit that a removal has ended, with that removal's. One removal ends one unit."""
    # A removal with a serial chooses first. One without ends the unit nearest to it in age.
    listed = sorted(range(len(units)), key=lambda at: (-units[at].row.age, units[at].turn))
    removed = sorted(
        range(len(removals)),
        key=lambda at: (not removals[at].row.serial, removals[at].row.age, removals[at].turn),
    )
    pairs = pair_removals(
        [_pooled(units[at].row) for at in listed],
        [_pooled(removals[at].row) for at in removed],
        lambda unit, removal: _has_ended(units[listed[unit]], removals[removed[removal]]),
    )
    return {listed[unit]: removed[removal] for unit, removal in pairs.items()}


def _pooled(row: Row) -> Row:
    """With one part number for all, since the dash numbers of a part are pooled already."""
    return row._replace(part_number="1")


def _has_ended(listed: Logged, removed: Logged) -> bool:
    unit, removal = listed.row, removed.row
    same_serial = unit.serial and number_key(unit.serial) == number_key(removal.serial)
    dated_since = removal.removal_date and removal.removal_date > (unit.as_of or listed.day)
    if same_serial and dated_since and removal.age >= unit.age:
        return True  # wherever it came off: it may have been moved in between
    types = {unit.aircraft_type, removal.aircraft_type} - {""}
    if unit.aircraft and removal.aircraft and len(types) > 1:
        return False  # each type numbers its own aircraft
    return ends(removal, unit, logged_later=removed.turn > listed.turn)
