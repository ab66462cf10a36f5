"""A file's flying hours and parts list: what storing them would change, and storing them.

Every row is stored, also one that repeats another, so that undoing an upload needs nothing of the rest.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache

from fleet.accounts.models import Squadron
from fleet.counting.flown import Flown
from fleet.counting.parts_lists import updated_listing, with_units
from fleet.counting.periods import joined
from fleet.flying import hours, overview, selectors
from fleet.flying.models import LISTING_FIGURES, Listing
from fleet.flying.writing import Writer
from fleet.imports.models import Import
from fleet.imports.ownership import stored_type_name
from fleet.imports.plan import Flag
from fleet.imports.preview_lists import Entry
from fleet.imports.usable_rows import UsableRows
from fleet.logs import FlyingRow, ListedPart, Severity, check_flying
from fleet.logs.parts import KnownPart, pool_rows
from fleet.logs.values.cells import squash
from fleet.records.catalogue import known_aircraft_type, known_parts
from fleet.records.models import HEADQUARTERS

NEW, CHANGED, DUPLICATE = "new", "changed", "duplicate"


@dataclass
class FlyingPlan:
    """Each row as the preview lists it, with its `effect` and, if it changes any, the figures it had."""

    hours: list[Entry] = field(default_factory=list)
    listings: list[Entry] = field(default_factory=list)
    # The sums of each squadron and aircraft type.
    fleets: list[Entry] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)

    @property
    def effects(self) -> Counter[str]:
        return Counter(entry["effect"] for entry in (*self.hours, *self.listings))


def compare_flying(usable: UsableRows, upload: Import) -> FlyingPlan:
    plan, origin = FlyingPlan(), upload.source.origin
    by_fleet = _hours_by_fleet(usable, _type_names(upload))
    squadron_ids = {squadron_id for squadron_id, _type in by_fleet}
    stored = selectors.flying_hours(squadron_ids) if by_fleet else {}
    names = dict(Squadron.objects.filter(pk__in=squadron_ids).values_list("pk", "name")) if by_fleet else {}
    for (squadron_id, type_name), rows in by_fleet.items():
        fleet = selectors.Fleet(squadron_id, _known_id(type_name), origin)
        whose = {"squadron": names.get(squadron_id, ""), "aircraft_type": type_name}
        _compare_hours(plan, whose, rows, hours.counting_rows(stored.get(fleet, ())))
    wing_id = upload.squadron.wing_id if upload.squadron else HEADQUARTERS
    known = known_parts(origin, wing_id) if usable.parts_list else []
    for type_name, listed in _listings_by_type(usable, _type_names(upload)).items():
        plan.listings += _compare_listings(upload, type_name, listed, known)
    for entries in (plan.hours, plan.listings):
        entries.sort(key=lambda entry: (entry["sheet"], entry["row"]))
    return plan


def store_flying(usable: UsableRows, upload: Import, writer: Writer, type_id: Callable[[str], int]) -> None:
    for (squadron_id, type_name), rows in _hours_by_fleet(usable, _type_names(upload)).items():
        writer.hours(squadron_id, type_id(type_name), rows)
    for type_name, listed in _listings_by_type(usable, _type_names(upload)).items():
        writer.parts(upload.squadron_id, type_id(type_name), listed)


def _type_names(upload: Import) -> Callable[[str], str]:
    """One spelling for each aircraft type; a row that names none is of the upload's."""
    spellings: dict[str, str] = {}

    @cache
    def name_of(text: str) -> str:
        name = text or upload.aircraft_type
        return spellings.setdefault(squash(name), stored_type_name(name))

    return name_of


def _known_id(type_name: str) -> int:
    known = known_aircraft_type(type_name)
    return known.pk if known else 0


def _hours_by_fleet(
    usable: UsableRows, name_of: Callable[[str], str]
) -> dict[tuple[int, str], list[FlyingRow]]:
    rows = defaultdict(list)
    for row in usable.flying:
        rows[usable.squadron_of(row), name_of(row.aircraft_type)].append(row)
    return rows


def _listings_by_type(usable: UsableRows, name_of: Callable[[str], str]) -> dict[str, list[ListedPart]]:
    rows = defaultdict(list)
    for row in usable.parts_list:
        rows[name_of(row.aircraft_type)].append(row)
    return rows


def _compare_hours(plan: FlyingPlan, whose: Entry, rows: list[FlyingRow], stored: list[FlyingRow]) -> None:
    earlier = hours.EarlierHours(stored)
    for row in rows:
        overlapped = earlier.overlapped_by(row)
        repeated = any(hours.repeats(row, each) for each in overlapped)
        effect = DUPLICATE if repeated else CHANGED if overlapped else NEW
        before = hours.total_hours(overlapped) if effect == CHANGED else None
        plan.hours.append(row._asdict() | whose | {"effect": effect, "hours_before": before})
    after = hours.counting_rows([stored, rows])
    plan.fleets.append(
        whose
        | {
            "periods": joined(row.period for row in rows),
            "aircraft": hours.aircraft_in(rows),
            "hours": hours.total_hours(rows),
            "hours_before": hours.total_hours(stored),
            "hours_after": hours.total_hours(after),
        }
    )
    # The reader has checked the rows among themselves; a gap may also lie between them and the stored ones.
    given = {id(row) for row in rows}
    flown = Flown([*stored, *rows]).rows_in("hours") if stored else []
    for fault in check_flying(flown):
        if fault.severity == Severity.FLAG and id(flown[fault.place]) in given:
            plan.flags.append(Flag(flown[fault.place], fault.field, fault.message))


def _compare_listings(
    upload: Import, type_name: str, rows: list[ListedPart], known: list[KnownPart]
) -> Iterator[Entry]:
    """With the list that this upload adds to: its wing's, or headquarters'."""
    stored = Listing.objects.standing().filter(
        aircraft_type=_known_id(type_name),
        origin=upload.source.origin,
        squadron__wing=upload.squadron.wing_id if upload.squadron else None,
    )
    figures = {each.latest.part_id: each.figures for each in overview.list_rows(stored)}
    for part in pool_rows(with_units(rows, known), known):
        earlier = figures.get(part.known_id)
        for row in part.rows:
            later = updated_listing(earlier, row)
            pairs = {name: (getattr(earlier, name, None), getattr(later, name)) for name in LISTING_FIGURES}
            before = {name: old for name, (old, new) in pairs.items() if earlier and old != new}
            effect = CHANGED if before else DUPLICATE if earlier else NEW
            yield row._asdict() | {"aircraft_type": type_name, "effect": effect, "before": before}
            earlier = later
