"""What stands, as the reader's own types. The caller has checked that the squadrons are in scope."""

from collections import defaultdict
from collections.abc import Collection
from itertools import groupby
from typing import NamedTuple

from django.db.models import Q

from fleet.accounts.models import Squadron
from fleet.counting.parts_lists import updated_listing
from fleet.flying.models import HOURS_FIELDS, LISTING_FIELDS, FlyingHours, Listing, LogPeriod
from fleet.logs import FlyingRow, ListedPart, Period

_FLEET = ("squadron", "aircraft_type", "origin")


class Fleet(NamedTuple):
    """One squadron's aircraft of one type. Fleets of different origins never mix."""

    squadron_id: int
    aircraft_type_id: int
    origin: str


class LoggedPeriod(NamedTuple):
    period: Period
    only_parts: list[str]  # P/Ns, or names; empty for all the type's parts
    source_id: int | None


def log_periods(squadron_ids: Collection[int]) -> dict[Fleet, list[LoggedPeriod]]:
    """Not joined. One query."""
    rows = LogPeriod.objects.standing().filter(squadron__in=squadron_ids).oldest_first()
    found = defaultdict(list)
    for *fleet, start, end, parts, source in rows.values_list(
        *_FLEET, "start", "end", "only_parts", "source"
    ):
        found[Fleet(*fleet)].append(LoggedPeriod(Period(start, end), parts, source))
    return dict(found)


def flying_hours(squadron_ids: Collection[int]) -> dict[Fleet, list[list[FlyingRow]]]:
    """The rows of each upload or form, oldest first: a later one corrects an earlier. One query."""
    rows = FlyingHours.objects.standing().filter(squadron__in=squadron_ids)
    ordered = rows.order_by(*_FLEET, "added_at", "source", "pk")
    values = ordered.values_list(*_FLEET, "added_at", "source", "start", "end", *HOURS_FIELDS)
    found = defaultdict(list)
    for together, given in groupby(values, lambda row: row[:5]):
        found[Fleet(*together[:3])].append(
            [FlyingRow(Period(*row[5:7]), **dict(zip(HOURS_FIELDS, row[7:], strict=True))) for row in given]
        )
    return dict(found)


def parts_lists(
    squadron_ids: Collection[int], part_ids: Collection[int] | None = None
) -> dict[Fleet, dict[int, ListedPart]]:
    """Each fleet's list, by the part's id. Two queries.

    Headquarters' rows hold for every squadron, whether or not it flies the type. A wing's own come on top.
    """
    wing_of = dict(Squadron.objects.filter(pk__in=squadron_ids).values_list("pk", "wing"))
    rows = Listing.objects.standing().filter(Q(squadron=None) | Q(squadron__wing__in=set(wing_of.values())))
    rows = rows.exclude(part=None) if part_ids is None else rows.filter(part__in=part_ids)
    lists: dict[tuple[int, str], dict[int | None, dict[int, ListedPart]]] = defaultdict(dict)
    columns = ("aircraft_type", "origin", "squadron__wing", "part", *LISTING_FIELDS)
    for type_id, origin, wing_id, part_id, *values in rows.oldest_first().values_list(*columns):
        listed = lists[type_id, origin].setdefault(wing_id, {})
        row = ListedPart(**dict(zip(LISTING_FIELDS, values, strict=True)))
        listed[part_id] = updated_listing(listed.get(part_id), row)
    found = {}
    for (type_id, origin), by_wing in lists.items():
        shared = by_wing.pop(None, {})
        whole = {
            wing_id: shared | {pk: updated_listing(shared.get(pk), row) for pk, row in own.items()}
            for wing_id, own in by_wing.items()
        }
        for squadron_id, wing_id in wing_of.items():
            if listed := whole.get(wing_id, shared):
                found[Fleet(squadron_id, type_id, origin)] = listed
    return found
