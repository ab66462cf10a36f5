"""Finding, or making, the part, aircraft type and aircraft that a record names."""

from collections import defaultdict
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.shortcuts import get_object_or_404

from fleet.accounts.models import Squadron, User
from fleet.logs.parts import KnownPart, pool_rows
from fleet.logs.results import Row
from fleet.logs.values.cells import squash
from fleet.logs.values.identifiers import number_key
from fleet.records.models import (
    Aircraft,
    AircraftType,
    Origin,
    Part,
    PartNumber,
    Reach,
    WingPart,
    data_of_parts,
    wing_of,
)


def current_part(pk: int | str, wing_id: int | None = None) -> Part:
    """The part as the wing knows it now, or the one that it was merged into."""
    part = get_object_or_404(Part.objects.known_to(wing_id), pk=pk)
    kept_id = part.merged_into_id
    if not kept_id and part.own_numbers == []:
        kept_id = part.entries.values_list("merged_into", flat=True).get(wing=wing_id)
    return current_part(kept_id, wing_id) if kept_id else part


def visible_part(user: User, pk: int | str) -> Part:
    return get_object_or_404(Part.objects.visible_to(user), pk=current_part(pk, wing_of(user)).pk)


def visible_aircraft_types(user: User) -> QuerySet[AircraftType]:
    if not user.reads_records:
        return AircraftType.objects.none()
    in_scope = Q(squadron__in=Squadron.objects.visible_to(user))
    records, reported, listings = (rows.filter(aircraft_type=OuterRef("pk")) for rows in data_of_parts())
    return AircraftType.objects.filter(
        Exists(records.filter(in_scope))
        | Exists(reported.filter(in_scope))
        | Exists(listings.filter(in_scope | Q(squadron=None)))
    )


def known_parts(origin: str, wing_id: int | None = None) -> list[KnownPart]:
    """The catalogue as `pool_rows` wants it, with the names that parts had before a merge or a renaming.

    A wing has its own parts and those that headquarters has published, so no other wing can change how its
    rows pool, or learn anything from it. With no wing, it is all of every wing's.
    """
    parts = Part.objects.filter(origin=origin, merged_into=None)
    entries = WingPart.objects.filter(part__origin=origin, merged_into=None)
    numbered = PartNumber.objects.filter(part__origin=origin)
    if wing_id is not None:
        entries = entries.filter(wing=wing_id)
        published = numbered.filter(reach=Reach.PUBLISHED)
        unentered = parts.filter(entries=None)
        nobodys = ~Q(pk__in=unentered.with_data()) & Q(findings=None)
        the_same_to_all = unentered.filter(Q(pk__in=unentered.with_data(wing_id)) | nobodys).values("pk")
        numbered = numbered.filter(Q(reach=Reach.PUBLISHED) | Q(part__in=the_same_to_all))
        parts = parts.filter(
            Q(pk__in=entries.values("part")) | Q(pk__in=published.values("part")) | Q(pk__in=the_same_to_all)
        )
    numbers: dict[int, dict[str, str]] = defaultdict(dict)
    names: dict[int, dict[str, None]] = defaultdict(dict)
    for part_id, number in numbered.values_list("part", "number"):
        numbers[part_id][number_key(number)] = number
    for part_id, own_numbers, own_names in entries.values_list("part", "numbers", "names"):
        numbers[part_id] |= {number_key(number): number for number in own_numbers}
        names[part_id] |= dict.fromkeys(own_names)
    named: Any = parts.known_to(wing_id)
    rows = named.order_by("pk").values_list("pk", "known_name", "unit")
    known = [
        KnownPart(pk, name, unit, sorted(numbers[pk].values()), [each for each in names[pk] if each != name])
        for pk, name, unit in rows
    ]
    # The later of two parts with one number takes its rows, and that must be the one that holds them.
    return sorted(known, key=lambda part: bool(names[part.id]))


def pooled_part(number: str, name: str, unit: str, interval: float | None) -> Part:
    """The real part of any wing that a log's row with these values would join, or else a new one."""
    [pooled] = pool_rows([Row(number, name, 0, unit, interval)], known_parts(Origin.REAL))
    if pooled.known_id:
        return Part.objects.get(pk=pooled.known_id)
    return Part.objects.create(name=pooled.name, unit=unit, interval=interval)


def owner_of_number(number: str, like: Part, wing_id: int | None = None) -> Part | None:
    """The wing's part that has this number, among those of the same unit and origin as `like`."""
    if number_key(number) in map(number_key, like.part_numbers):
        return like
    # With no name, only the number can bring it to a part.
    [pooled] = pool_rows([Row(number, "", 0, like.unit)], known_parts(like.origin, wing_id))
    return Part.objects.known_to(wing_id).filter(pk=pooled.known_id or 0).first()


def known_aircraft_type(name: str) -> AircraftType | None:
    """Case and punctuation aside, so that c130h is the known C-130H."""
    known = sorted(AircraftType.objects.all(), key=lambda each: each.name != name)
    return next((each for each in known if squash(each.name) == squash(name)), None)


def aircraft_type_named(name: str) -> AircraftType:
    return known_aircraft_type(name) or AircraftType.objects.create(name=name)


def aircraft_numbered(number: str, squadron: Squadron, aircraft_type: AircraftType) -> Aircraft | None:
    if not number:
        return None
    fleet = Aircraft.objects.filter(squadron=squadron, aircraft_type=aircraft_type)
    known = sorted(fleet, key=lambda each: each.number != number)
    same = next((each for each in known if number_key(each.number) == number_key(number)), None)
    return same or Aircraft.objects.create(squadron=squadron, aircraft_type=aircraft_type, number=number)
