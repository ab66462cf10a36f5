"""Putting a simulated force into the database, marked as simulated throughout."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts.models import Squadron, User
from fleet.aircraft.models import Stock
from fleet.audit.trail import Action, record
from fleet.flying.models import LISTING_FIELDS, Listing
from fleet.flying.writing import Writer
from fleet.imports import additions
from fleet.imports.clearing import clear_origin
from fleet.imports.services import find_or_add_squadron
from fleet.records.bulk import insert_rows
from fleet.records.catalogue import aircraft_type_named
from fleet.records.ledger import changing_records
from fleet.records.models import Origin, Part, Record, RecordKind, Source
from fleet.records.simulated import SIMULATED
from fleet.records.wing_parts import add_numbers
from fleet.simulation import paperwork
from fleet.simulation.force import Force

_ALREADY = Message(
    "already-simulated", gettext_noop("There is simulated data already. Remove it first, or replace it.")
)
_COLUMNS = (
    *("part", "part_number", "interval", "squadron", "aircraft_type", "source", "aircraft", "kind", "serial"),
    *("position", "installed_on", "removed_on", "observed_on", "age", "failed", "shop_result"),
    *("failure_mode", "count", "note", "exclusion", "superseded", "sheet", "fingerprint", "revision"),
)


class StoredForce(NamedTuple):
    """Both are in the plan's order."""

    parts: list[Part]
    squadrons: list[Squadron]


def store_force(
    force: Force, user: User | None = None, *, with_hours: bool = True, replace: bool = False
) -> StoredForce:
    """Store it all in one transaction, and queue its fits."""
    plan = force.plan
    if replace:
        clear_origin(Origin.SIMULATED, user)
    with changing_records(user) as entry:
        if Part.objects.filter(origin=Origin.SIMULATED).exists():
            raise InputError(_ALREADY)
        types = {
            name: aircraft_type_named(name).pk for name in {each.aircraft_type for each in plan.squadrons}
        }
        stored = StoredForce(
            _add_parts(force), [find_or_add_squadron(s.name, s.wing) for s in plan.squadrons]
        )
        name, fleets = f"{SIMULATED} fleet, seed {plan.seed}", []
        for place, (squadron, planned) in enumerate(zip(stored.squadrons, plan.squadrons, strict=True)):
            source = Source.objects.create(
                squadron=squadron, name=name, origin=Origin.SIMULATED, added_by=user
            )
            fleet, writer = (squadron.pk, types[planned.aircraft_type]), Writer(entry, user, source)
            writer.period(*fleet, force.period)
            if with_hours:
                writer.hours(*fleet, paperwork.flying_rows(force, place))
            fleets.append((*fleet, source.pk))
        _add_parts_list(force, stored, types, user)
        insert_rows(Record, _COLUMNS, _records(force, stored, fleets, entry.revision))
        stock = (
            (stored.squadrons[squadron].pk, stored.parts[part].pk, on_hand, force.period.end)
            for squadron, part, on_hand in paperwork.stock(force)
        )
        insert_rows(Stock, ("squadron", "part", "on_hand", "counted_on"), stock)
        entry.touch(part.pk for part in stored.parts)
        record(Action.SIMULATION, name, user=user or "")
    return stored


def _add_parts(force: Force) -> list[Part]:
    planned = force.plan.parts
    parts = Part.objects.bulk_create(
        Part(name=each.name, interval=each.interval, unit="hours", origin=Origin.SIMULATED)
        for each in planned
    )
    add_numbers({part.pk: [each.part_number] for part, each in zip(parts, planned, strict=True)})
    return parts


def _add_parts_list(force: Force, stored: StoredForce, types: dict[str, int], user: User | None) -> None:
    Listing.objects.bulk_create(
        Listing(
            part=part,
            aircraft_type_id=types[listed.aircraft_type],
            origin=Origin.SIMULATED,
            added_by=user,
            **{name: getattr(listed, name) for name in LISTING_FIELDS},
        )
        for part, listed in zip(stored.parts, map(paperwork.listed_part, force.plan.parts), strict=True)
    )


def _records(
    force: Force, stored: StoredForce, fleets: list[tuple[int, int, int]], revision: int
) -> Iterator[tuple[Any, ...]]:
    """`fleets` are the ids of each squadron, its type and its source. Adds the aircraft at once."""
    own: list[tuple[int, int, int]] = [fleets[squadron] for squadron in force.airframes.squadron]
    keys = [
        (fleet[0], fleet[1], name) for fleet, name in zip(own, paperwork.aircraft_names(force), strict=True)
    ]
    ids = additions.aircraft_ids(keys)
    places = [(*fleet, ids[key]) for fleet, key in zip(own, keys, strict=True)]
    parts = [
        (part.pk, each.part_number, each.interval)
        for part, each in zip(stored.parts, force.plan.parts, strict=True)
    ]
    on, removal, reached = RecordKind.INSTALLED.value, RecordKind.REMOVAL.value, RecordKind.REACHED.value
    end, shared = force.period.end, (1, "", "", False, "", "", revision)
    return (
        (
            *(*parts[unit.part], *places[unit.aircraft]),
            on if unit.is_installed else removal if unit.failed else reached,
            *(
                unit.serial,
                unit.position,
                unit.installed_on,
                unit.removed_on,
                end if unit.is_installed else None,
            ),
            *(unit.age, unit.failed, unit.shop_result, unit.failure_mode, *shared),
        )
        for unit in paperwork.logged_units(force)
    )
