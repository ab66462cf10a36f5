"""Which installed units count: those on the newest list that have not been removed since."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date, datetime
from typing import NamedTuple

from django.db.models import F
from django.utils import timezone

from fleet.counting.installed_lists import TYPED, Entry, replaced_entries
from fleet.counting.removed_units import Logged, ended_units
from fleet.logs.results import Row
from fleet.logs.values.identifiers import number_key, part_key
from fleet.records.bulk import chunks
from fleet.records.ledger import Entry as LedgerEntry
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
    from_replacement: bool
    ended_unit_id: int | None


class _Logging(NamedTuple):
    """When a record was uploaded or typed in, as `Logged` wants it."""

    turn: tuple[float, ...]
    day: date


LoggingOf = Callable[[_Unit], _Logging]


def settle_installed(squadron_id: int, part_ids: Iterable[int]) -> set[int]:
    """Work out `superseded` afresh, inside `changing_records`, and give the parts in which it changed."""
    changed_parts: set[int] = set()
    for some_parts in chunks(set(part_ids)):
        records = Record.objects.filter(squadron=squadron_id, part__in=some_parts)
        installed = _by_part(records.filter(kind=RecordKind.INSTALLED))
        removed = _by_part(
            records.filter(part__in=installed, exclusion="").exclude(kind=RecordKind.INSTALLED)
        )
        if not installed:
            continue
        logging_of = _loggings(list(installed))
        changed: list[_Unit] = []
        for part_id, units in installed.items():
            replaced = _replaced(units, logging_of)
            listed = [unit for unit in units if unit.id not in replaced and not unit.exclusion]
            replaced.update(_removed_since(listed, removed.get(part_id, []), logging_of))
            changed += [unit for unit in units if unit.superseded != (unit.id in replaced)]
        for superseded in (True, False):
            for ids in chunks(unit.id for unit in changed if unit.superseded != superseded):
                Record.objects.filter(pk__in=ids).update(superseded=superseded)
        changed_parts.update(unit.part_id for unit in changed)
    return changed_parts


def settle_part(entry: LedgerEntry, part_id: int) -> None:
    """For every squadron, after a change to the part itself."""
    installed = Record.objects.filter(part=part_id, kind=RecordKind.INSTALLED)
    for squadron_id in list(installed.values_list("squadron", flat=True).distinct()):
        settle_installed(squadron_id, [part_id])
    entry.touch([part_id])


def _by_part(records: RecordQuerySet) -> dict[int, list[_Unit]]:
    units = defaultdict(list)
    columns = records.annotate(quantity=F("count")).order_by("pk").values_list(*_Unit._fields)
    for unit in map(_Unit._make, columns):
        units[unit.part_id].append(unit)
    return units


def _loggings(part_ids: list[int]) -> LoggingOf:
    # Not only the squadron's own: another's file may hold some of its rows.
    uploads = Source.objects.values_list("pk", "added_at")
    typed = Change.objects.filter(part__in=part_ids, action=ChangeAction.ADDED, source=None)

    def logging(pk: int, moment: datetime) -> _Logging:
        return _Logging((moment.timestamp(), pk), timezone.localdate(moment))

    of_upload = {pk: logging(pk, moment) for pk, moment in uploads}
    typed_at, now = dict(typed.values_list("record", "made_at")), timezone.now()
    return lambda unit: of_upload.get(unit.source_id or TYPED) or logging(unit.id, typed_at.get(unit.id, now))


def _replaced(every: list[_Unit], logging_of: LoggingOf) -> set[int]:
    """A unit fitted in place of another makes no list. It counts until one is made that should hold it."""
    replaced = _off_the_list([unit for unit in every if not unit.from_replacement], logging_of)

    def edition(unit: _Unit) -> tuple[date, tuple[float, ...]]:
        return unit.observed_on or logging_of(unit).day, logging_of(unit).turn

    fitted = [unit for unit in every if unit.from_replacement]
    editions = defaultdict(list)
    for unit in every if fitted else ():
        if not (unit.from_replacement or unit.exclusion or unit.id in replaced):
            editions[unit.aircraft_type_id].append(edition(unit))
    # The list's date, and when it was begun.
    newest = {kind: (max(each)[0], min(turn for _day, turn in each)) for kind, each in editions.items()}
    return replaced | {
        unit.id for unit in fitted if edition(unit) < newest.get(unit.aircraft_type_id, edition(unit))
    }


def _off_the_list(units: list[_Unit], logging_of: LoggingOf) -> set[int]:
    entries = [
        Entry(
            unit.aircraft_type_id,
            unit.source_id or TYPED,
            unit.observed_on or logging_of(unit).day,
            unit.serial and (part_key(unit.part_number), number_key(unit.serial)),
            bool(unit.exclusion),
            unit.installed_on,
        )
        for unit in units
    ]
    return {units[place].id for place in replaced_entries(entries)}


def _removed_since(listed: list[_Unit], removals: list[_Unit], logging_of: LoggingOf) -> set[int]:
    """The units of one part that a removal has ended, by the rule that the command line uses."""
    ended = {unit.id for unit in listed}.intersection(each.ended_unit_id for each in removals)
    listed = [unit for unit in listed if unit.id not in ended]
    removals = [each for each in removals if each.ended_unit_id not in ended]
    serials = {number_key(unit.serial) for unit in listed if unit.serial}
    aircraft = {unit.aircraft_id for unit in listed if unit.aircraft_id}
    removals = [
        each for each in removals if each.aircraft_id in aircraft or number_key(each.serial) in serials
    ]
    if not removals:
        return ended
    units, removed = ([Logged(_row(each), *logging_of(each)) for each in side] for side in (listed, removals))
    return ended | {listed[place].id for place in ended_units(units, removed)}


def _row(unit: _Unit) -> Row:
    return Row(
        part_number=unit.part_number,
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
