"""Stored parts that are probably one, for someone to merge or dismiss."""

from collections import defaultdict
from typing import NamedTuple

from django.db.models import Q, QuerySet, Sum
from django.shortcuts import get_object_or_404

from analysis.messages import Message
from fleet.accounts.models import User
from fleet.logs.likeness import probable_doubles
from fleet.records.bulk import chunks
from fleet.records.models import DistinctParts, Origin, Part, Record, wing_of
from fleet.records.upkeep import parts_in_care_of


class Side(NamedTuple):
    part: Part
    units: int
    squadrons: list[str]


class StoredDouble(NamedTuple):
    """The side with more units comes first, as the one to keep."""

    first: Side
    second: Side
    reason: Message


def stored_doubles(user: User) -> list[StoredDouble]:
    """Among the real parts that the user sees, the surest first."""
    parts = list(
        Part.objects.visible_to(user).filter(origin=Origin.REAL).prefetch_related("numbers").order_by("pk")
    )
    distinct = set(map(frozenset, dismissals(user).values_list("first", "second")))
    found = [
        (parts[one], parts[other], reason)
        for one, other, reason in probable_doubles(parts)
        if {parts[one].pk, parts[other].pk} not in distinct
    ]
    units: dict[int, dict[str, int]] = defaultdict(dict)
    for ids in chunks({part.pk for *pair, _reason in found for part in pair}):
        records = Record.objects.visible_to(user).counted().filter(part__in=ids)
        for part_id, squadron, count in records.values_list("part", "squadron__name").annotate(Sum("count")):
            units[part_id][squadron] = count
    doubles = []
    for *pair, reason in found:
        sides = [Side(part, sum(units[part.pk].values()), sorted(units[part.pk])) for part in pair]
        first, second = sorted(sides, key=lambda side: -side.units)
        doubles.append(StoredDouble(first, second, reason))
    return doubles


def dismissals(user: User) -> QuerySet[DistinctParts]:
    """Headquarters' own, and for a wing its own too. One wing's word settles nothing for the force."""
    visible = Part.objects.visible_to(user).values("pk")
    return DistinctParts.objects.filter(
        Q(wing=None) | Q(wing=wing_of(user)), first__in=visible, second__in=visible
    )


def dismiss(user: User, one_id: int, other_id: int) -> DistinctParts:
    first, second = (get_object_or_404(parts_in_care_of(user), pk=pk) for pk in sorted((one_id, other_id)))
    place = {"first": first, "second": second, "wing_id": wing_of(user)}
    return DistinctParts.objects.filter(**place).first() or DistinctParts.objects.create(
        stated_by=user, **place
    )


def withdraw_dismissal(user: User, pk: int | str) -> None:
    own = dismissals(user).filter(wing=wing_of(user)) if user.can_advise else DistinctParts.objects.none()
    get_object_or_404(own, pk=pk).delete()
