"""The fleets and parts lists in a user's scope, as their pages show them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse

from fleet.accounts.models import Squadron, User
from fleet.counting.parts_lists import updated_listing
from fleet.counting.periods import joined
from fleet.flying import hours, selectors
from fleet.flying.models import LISTING_FIELDS, Listing, LogPeriod
from fleet.flying.positions import Seen, positions_seen
from fleet.flying.selectors import Fleet
from fleet.logs import FlyingRow, ListedPart, Period
from fleet.records.models import AircraftType, Origin, Part, Record, Source


@dataclass(frozen=True)
class FleetFigures:
    squadron: Squadron
    aircraft_type: AircraftType
    origin: str
    periods: list[Period]
    rows: list[FlyingRow]
    has_airframe_hours: bool = False

    @property
    def url(self) -> str:
        address = reverse("flying:fleet", args=[self.squadron.pk, self.aircraft_type.pk])
        return address if self.is_real else f"{address}?origin={self.origin}"

    @property
    def query(self) -> str:
        """What fills a form in for this fleet."""
        return f"squadron={self.squadron.pk}&aircraft_type={self.aircraft_type.pk}"

    @property
    def is_real(self) -> bool:
        return self.origin == Origin.REAL

    @property
    def origin_label(self) -> str:
        return str(Origin(self.origin).label)

    @property
    def hours(self) -> float | None:
        return hours.total_hours(self.rows)

    @property
    def aircraft(self) -> int | None:
        return hours.aircraft_in(self.rows)

    @property
    def flown(self) -> list[Period]:
        return joined(row.period for row in self.rows)

    @property
    def without_hours(self) -> list[Period]:
        return hours.uncovered(self.periods, self.rows)

    @property
    def lacks_airframe_hours(self) -> bool:
        return self.hours is not None and not self.has_airframe_hours


def fleets_of(squadrons: QuerySet[Squadron]) -> list[FleetFigures]:
    """Each that has a record, a period or hours."""
    by_id, types = squadrons.in_bulk(), AircraftType.objects.in_bulk()
    periods, flown = selectors.log_periods(by_id), selectors.flying_hours(by_id)
    recorded = Record.objects.filter(squadron__in=by_id).values_list(
        "squadron", "aircraft_type", "part__origin"
    )
    fleets = [
        FleetFigures(
            by_id[fleet.squadron_id],
            types[fleet.aircraft_type_id],
            fleet.origin,
            joined(each.period for each in periods.get(fleet, ())),
            hours.counting_rows(flown.get(fleet, ())),
            any(row.airframe_hours is not None for rows in flown.get(fleet, ()) for row in rows),
        )
        for fleet in {*periods, *flown, *map(Fleet._make, recorded.distinct())}
    ]
    return sorted(fleets, key=lambda each: (each.origin, each.squadron.name, each.aircraft_type.name))


def logs_without_a_period(user: User, **of_records: Any) -> QuerySet[Source]:
    """Files that gave failures to a fleet, and no period. `of_records` narrows the failures."""
    fleet = {name: OuterRef(name) for name in ("source", "squadron", "aircraft_type")}
    failures = Record.objects.visible_to(user).filter(failed=True, **of_records)
    undated = failures.exclude(Exists(LogPeriod.objects.standing().filter(**fleet)))
    return Source.objects.filter(pk__in=undated.values("source")).order_by("-pk")


class ListRow(NamedTuple):
    """What headquarters, or one wing, has said of a part so far."""

    latest: Listing
    figures: ListedPart


def list_rows(listings: QuerySet[Listing]) -> list[ListRow]:
    rows: dict[tuple[Any, ...], ListRow] = {}
    named = listings.exclude(part=None).select_related("aircraft_type", "squadron__wing")
    for listing in named.order_by("added_at", "pk"):
        key = (listing.aircraft_type_id, listing.part_id, listing.squadron and listing.squadron.wing_id)
        said = ListedPart(**{name: getattr(listing, name) for name in LISTING_FIELDS})
        rows[key] = ListRow(listing, updated_listing(rows[key].figures if key in rows else None, said))
    return sorted(rows.values(), key=lambda row: (row.latest.aircraft_type.name, row.figures.part_number))


class Unlisted(NamedTuple):
    part: Part
    aircraft_type: AircraftType
    seen: Seen


def parts_without_a_quantity(user: User) -> list[Unlisted]:
    """Real parts with records in some wing for which no list gives their quantity per aircraft."""
    listed = Listing.objects.standing().filter(
        Q(squadron=None) | Q(squadron__wing=OuterRef("squadron__wing")),
        part=OuterRef("part"),
        aircraft_type=OuterRef("aircraft_type"),
        quantity_per_aircraft__isnull=False,
    )
    records = Record.objects.visible_to(user).filter(~Exists(listed), part__origin=Origin.REAL)
    parts = Part.objects.visible_to(user).filter(pk__in=records.values("part")).in_bulk()
    types, seen = AircraftType.objects.in_bulk(), positions_seen(records)
    found = [
        Unlisted(parts[key[0]], types[key[1]], seen.get(key, Seen([], 0)))
        for key in records.values_list("part", "aircraft_type").distinct()
    ]
    return sorted(found, key=lambda each: (each.aircraft_type.name, each.part.name))
