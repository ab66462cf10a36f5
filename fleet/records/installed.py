"""Which installed units count: those on the newest list that have not been removed since."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from typing import NamedTuple

from django.db.models import F
from django.utils import timezone

from fleet.logs.identifiers import number_key
from fleet.logs.installed_lists import TYPED, Entry, replaced_entries
from fleet.logs.matching import removed_since
from fleet.logs.results import Row
from fleet.records.bulk import chunks
from fleet.records.models import Change, ChangeAction, Record, RecordKind, RecordQuerySet, Source


class _Unit(NamedTuple):
    """The columns of a record that the rules need."""

    id: int
    part_id: int
    aircraft_type_id: int
    source_id: int | None
    part_number: str
    serial: str
    aircraft_id: int | None
    position: str
    age: float
    installed_on: date | None
    removed_on: date | None
    observed_on: date | None
    exclusion: str
    superseded: bool
    quantity: int


LoggedOn = Callable[[_Unit], date]


def settle_installed(squadron_id: int, part_ids: Iterable[int]) -> set[int]:
    """Work out `superseded` afresh, inside `changing_records`, and give the parts in which it changed."""
    changed_parts: set[int] = set()
    for some_parts in chunks(set(part_ids)):
        records = Record.objects.filter(squadron=squadron_id, part__in=some_parts)
        installed = _by_part(records.filter(kind=RecordKind.INSTALLED))
        removed = _by_part(
            records.filter(part__in=installed, exclusion="").exclude(kind=RecordKind.INSTALLED)
        )
        logged_on = _logging_days(squadron_id, list(installed))
        changed: list[_Unit] = []
        for part_id, units in installed.items():
            replaced = _replaced(units, logged_on)
            listed = [unit for unit in units if unit.id not in replaced and not unit.exclusion]
            replaced.update(_removed_since(listed, removed.get(part_id, []), logged_on))
            changed += [unit for unit in units if unit.superseded != (unit.id in replaced)]
        for superseded in (True, False):
            for ids in chunks(unit.id for unit in changed if unit.superseded != superseded):
                Record.objects.filter(pk__in=ids).update(superseded=superseded)
        changed_parts.update(unit.part_id for unit in changed)
    return changed_parts


def _by_part(records: RecordQuerySet) -> dict[int, list[_Unit]]:
    units = defaultdict(list)
    columns = records.annotate(quantity=F("count")).order_by("pk").values_list(*_Unit._fields)
    for unit in map(_Unit._make, columns):
        units[unit.part_id].append(unit)
    return units


def _logging_days(squadron_id: int, part_ids: list[int]) -> LoggedOn:
    """The day on which each record was uploaded or typed in."""
    uploads = Source.objects.filter(squadron=squadron_id).values_list("pk", "added_at")
    typed = Change.objects.filter(part__in=part_ids, action=ChangeAction.ADDED, source=None)
    uploaded_on = {pk: timezone.localdate(moment) for pk, moment in uploads}
    typed_on = {pk: timezone.localdate(moment) for pk, moment in typed.values_list("record", "made_at")}
    today = timezone.localdate()
    return lambda unit: (
        uploaded_on[unit.source_id] if unit.source_id in uploaded_on else typed_on.get(unit.id, today)
    )


def _replaced(units: list[_Unit], logged_on: LoggedOn) -> set[int]:
    entries = [
        Entry(
            unit.aircraft_type_id,
            unit.source_id or TYPED,
            unit.observed_on or logged_on(unit),
            unit.serial and (unit.part_number, number_key(unit.serial)),
            bool(unit.exclusion),
        )
        for unit in units
    ]
    return {units[place].id for place in replaced_entries(entries)}


def _removed_since(listed: list[_Unit], removals: list[_Unit], logged_on: LoggedOn) -> set[int]:
    """The units of one part that a removal has ended, by the rule that the command line uses."""
    serials = {number_key(unit.serial) for unit in listed if unit.serial}
    aircraft = {unit.aircraft_id for unit in listed if unit.aircraft_id}
    removals = [
        each for each in removals if each.aircraft_id in aircraft or number_key(each.serial) in serials
    ]
    if not removals:
        return set()
    lists = defaultdict(list)
    # Oldest first, so that a removal with no position ends the unit nearest to it in age.
    for unit in sorted(listed, key=lambda unit: -unit.age):
        lists[unit.observed_on or logged_on(unit)].append(unit)
    gone: set[int] = set()
    for day, units in lists.items():
        entered = (day, min(unit.id for unit in units))
        before: list[Row] = []
        after: list[Row] = []
        for removal in removals:
            row = _row(removal)
            if removal.removed_on and removal.removed_on > day and number_key(removal.serial) in serials:
                # It may have been moved to another aircraft in between.
                row = row._replace(aircraft="", position="", install_date=None)
            # What was already in the record on the list's day cannot have happened since.
            (before if (logged_on(removal), removal.id) < entered else after).append(row)
        rows = list(map(_row, units))
        ended = removed_since(rows, before) | removed_since(rows, after, logged_later=True)
        gone.update(units[place].id for place in ended)
    return gone


def _row(unit: _Unit) -> Row:
    """With one part number for all, since the dash numbers of a part are pooled already."""
    return Row(
        part_number="1",
        name="",
        age=unit.age,
        unit="",
        quantity=unit.quantity,
        serial=unit.serial,
        position=unit.position,
        aircraft=str(unit.aircraft_id or ""),
        install_date=unit.installed_on,
        removal_date=unit.removed_on,
        as_of=unit.observed_on,
    )
