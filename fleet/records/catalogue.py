"""Finding, or making, the part, aircraft type and aircraft that a record names."""

from collections import defaultdict

from django.db.models import Exists, OuterRef, QuerySet
from django.shortcuts import get_object_or_404

from fleet.accounts.models import Squadron, User
from fleet.logs.parts import KnownPart, pool_rows
from fleet.logs.results import Row
from fleet.logs.values.cells import squash
from fleet.logs.values.identifiers import number_key
from fleet.records.history import FieldChange
from fleet.records.models import (
    Aircraft,
    AircraftType,
    Change,
    ChangeAction,
    Origin,
    Part,
    PartNumber,
    Record,
    ReportedResult,
)


def current_part(pk: int | str) -> Part:
    """The part as it stands now, or the one that it was merged into."""
    part = get_object_or_404(Part, pk=pk)
    return part.merged_into or part


def visible_part(user: User, pk: int | str) -> Part:
    return get_object_or_404(Part.objects.visible_to(user), pk=current_part(pk).pk)


def visible_aircraft_types(user: User) -> QuerySet[AircraftType]:
    in_scope = {"aircraft_type": OuterRef("pk"), "squadron__in": Squadron.objects.visible_to(user)}
    return AircraftType.objects.filter(
        Exists(Record.objects.filter(**in_scope)) | Exists(ReportedResult.objects.filter(**in_scope))
    )


def known_parts(origin: str) -> list[KnownPart]:
    """The catalogue as `pool_rows` wants it, with the names that parts had before a merge or a renaming."""
    parts = Part.objects.filter(origin=origin)
    numbers, other_names = defaultdict(list), defaultdict(list)
    for part_id, number in PartNumber.objects.filter(part__origin=origin).values_list("part", "number"):
        numbers[part_id].append(number)
    for kept_id, name in parts.exclude(merged_into=None).values_list("merged_into", "name"):
        other_names[kept_id].append(name)
    renamings = Change.objects.filter(
        part__origin=origin, squadron=None, action=ChangeAction.EDITED, field="name"
    )
    for part_id, kept_id, old_name in renamings.values_list("part", "part__merged_into", "old"):
        other_names[kept_id or part_id].append(str(old_name))
    return [
        KnownPart(pk, name, unit, numbers[pk], other_names[pk])
        for pk, name, unit in parts.filter(merged_into=None).values_list("pk", "name", "unit")
    ]


def pooled_part(number: str, name: str, unit: str, interval: float | None) -> Part:
    """The real part that a log's row with these values would join, or else a new one."""
    [pooled] = pool_rows([Row(number, name, 0, unit, interval)], known_parts(Origin.REAL))
    if pooled.known_id:
        return Part.objects.get(pk=pooled.known_id)
    return Part.objects.create(name=pooled.name, unit=unit, interval=interval)


def revive(part: Part, interval: float | None) -> list[FieldChange]:
    """A part left empty by an undoing takes its first record's TBO, like a new one. Gives the history."""
    if part.interval or not interval or part.records.exists() or part.reported.exists():
        return []
    part.interval = interval
    part.save(update_fields=["interval"])
    return [FieldChange(part.pk, None, None, "interval", None, interval)]


def owner_of_number(number: str, like: Part) -> Part | None:
    """The part that has this number, among those of the same unit and origin as `like`."""
    key = number_key(number)
    if key in map(number_key, like.numbers.values_list("number", flat=True)):
        return like
    numbers = PartNumber.objects.filter(part__unit=like.unit, part__origin=like.origin)
    owners = {part_id for part_id, known in numbers.values_list("part", "number") if number_key(known) == key}
    return Part.objects.filter(pk__in=owners).first()


def remember_number(part: Part, number: str) -> None:
    if number and number_key(number) not in map(number_key, part.numbers.values_list("number", flat=True)):
        part.numbers.create(number=number)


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
