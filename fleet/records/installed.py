"""Which installed units count: those on the newest list that have not been removed since."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from django.utils import timezone

from fleet.records.bulk import chunks
from fleet.records.models import Record, RecordKind, RecordQuerySet, Source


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


def settle_installed(squadron_id: int, part_ids: Iterable[int]) -> set[int]:
    """Work out `superseded` afresh, inside `changing_records`, and give the parts in which it changed."""
    changed_parts: set[int] = set()
    uploads = Source.objects.filter(squadron=squadron_id).values_list("pk", "added_at")
    uploaded_on = {pk: timezone.localdate(moment) for pk, moment in uploads}
    for some_parts in chunks(set(part_ids)):
        records = Record.objects.filter(squadron=squadron_id, part__in=some_parts)
        installed = _by_part(records.filter(kind=RecordKind.INSTALLED))
        removed = _by_part(
            records.filter(part__in=installed, exclusion="").exclude(kind=RecordKind.INSTALLED)
        )
        changed: list[_Unit] = []
        for part_id, units in installed.items():
            replaced = _replaced(units, uploaded_on)
            listed = [unit for unit in units if unit.id not in replaced and not unit.exclusion]
            replaced.update(_removed_since(listed, removed.get(part_id, [])))
            changed += [unit for unit in units if unit.superseded != (unit.id in replaced)]
        for superseded in (True, False):
            for ids in chunks(unit.id for unit in changed if unit.superseded != superseded):
                Record.objects.filter(pk__in=ids).update(superseded=superseded)
        changed_parts.update(unit.part_id for unit in changed)
    return changed_parts


def _by_part(records: RecordQuerySet) -> dict[int, list[_Unit]]:
    units = defaultdict(list)
    for unit in map(_Unit._make, records.order_by("pk").values_list(*_Unit._fields)):
        units[unit.part_id].append(unit)
    return units


def _replaced(units: list[_Unit], uploaded_on: dict[int, date]) -> set[int]:
    """The units of one part and squadron that a newer list, or a newer entry of their serial, replaces."""

    def listed_on(unit: _Unit) -> date:
        return unit.observed_on or uploaded_on.get(unit.source_id or 0, date.min)

    # An excluded entry makes no list, so excluding a mistaken list brings the older one back.
    newest: dict[int, tuple[date, int]] = {}
    for unit in units:
        if not unit.exclusion:
            edition = (listed_on(unit), unit.source_id or 0)
            newest[unit.aircraft_type_id] = max(edition, newest.get(unit.aircraft_type_id, edition))

    replaced = set()
    latest_entry: dict[tuple[int, str, str], _Unit] = {}
    for unit in reversed(units):
        day, source_id = newest.get(unit.aircraft_type_id, (date.min, 0))
        if (listed_on(unit), unit.source_id or source_id) < (day, source_id):
            replaced.add(unit.id)
        elif unit.serial and not unit.exclusion:
            later = latest_entry.setdefault(
                (unit.aircraft_type_id, unit.part_number, _key(unit.serial)), unit
            )
            # Two rows of one file are the squadron's own word that there are two units.
            if later is not unit and (unit.source_id is None or later.source_id is None):
                replaced.add(unit.id)
    return replaced


def _removed_since(listed: list[_Unit], removals: list[_Unit]) -> Iterator[int]:
    """A removal accounts for one listed unit at most: the oldest that it can be."""
    if not removals:
        return
    by_serial, by_place = defaultdict(list), defaultdict(list)
    for unit in sorted(listed, key=lambda unit: -unit.age):
        by_serial[_key(unit.serial)].append(unit)
        by_place[unit.aircraft_id, _key(unit.position)].append(unit)
    gone = set()
    for removal in sorted(removals, key=lambda removal: (not removal.serial, removal.age)):
        candidates = by_serial.get(_key(removal.serial), []) if removal.serial else []
        if not candidates and removal.aircraft_id:
            in_place = by_place.get((removal.aircraft_id, _key(removal.position)), [])
            candidates = [
                unit
                for unit in in_place
                if not (unit.serial and removal.serial) and (unit.position or unit.age <= removal.age)
            ]
        for unit in candidates:
            if unit.id not in gone and _came_after(removal, unit):
                gone.add(unit.id)
                yield unit.id
                break


def _came_after(removal: _Unit, unit: _Unit) -> bool:
    if unit.serial and removal.serial and unit.installed_on and unit.installed_on == removal.installed_on:
        return True  # one and the same installation, even on a list that is out of date
    if removal.removed_on and unit.observed_on and removal.removed_on != unit.observed_on:
        return removal.removed_on > unit.observed_on
    if removal.installed_on and unit.installed_on:
        return removal.installed_on >= unit.installed_on
    if removal.removed_on and unit.installed_on and removal.removed_on <= unit.installed_on:
        return False
    return removal.age >= unit.age


def _key(text: str) -> str:
    return "".join(text.split()).upper()
