"""Dropping what the catalogue no longer needs once records are taken away."""

from collections.abc import Iterable

from django.db.models import Exists, OuterRef, QuerySet

from fleet.logs.values.identifiers import number_key
from fleet.records.bulk import chunks
from fleet.records.models import Aircraft, Change, ChangeAction, Part, PartNumber, Reach, Record
from fleet.records.wing_parts import entries_of, follow_entries, numbers_in_use


def forget_unused(part_ids: Iterable[int]) -> None:
    """Drop those of the parts, their numbers and any aircraft that no data names.

    Call it inside `changing_records`. A merged-away part goes only with the part that absorbed it.
    A part on which users have worked stays, with its numbers, unseen until it has data again.
    """
    for some_parts in chunks(set(part_ids)):
        with_data = Part.objects.filter(pk__in=some_parts).with_data().values_list("pk", flat=True)
        empty = set(some_parts).difference(with_data)
        worked_on = _worked_on(empty)
        regrouped = _regrouped(some_parts)
        forget_unused_numbers([pk for pk in some_parts if pk not in worked_on])
        unwanted = Part.objects.filter(pk__in=empty - worked_on - regrouped, merged_into=None)
        gone = list(unwanted.values_list("pk", flat=True))
        Part.objects.filter(merged_into__in=gone).delete()
        Part.objects.filter(pk__in=gone).delete()
    forget_unused_aircraft(Aircraft.objects.all())


def _worked_on(part_ids: set[int]) -> set[int]:
    """Those with a finding, or with a name or TBO that was set by hand."""
    by_hand = Change.objects.filter(part__in=part_ids, squadron=None, source=None)
    with_findings = Part.objects.filter(pk__in=part_ids, findings__isnull=False)
    return {*by_hand.values_list("part", flat=True), *with_findings.values_list("pk", flat=True)}


def _regrouped(part_ids: list[int]) -> set[int]:
    """Their numbers are what remembers a merge or a split."""
    changes = Change.objects.filter(part__in=part_ids, action__in=[ChangeAction.MERGED, ChangeAction.SPLIT])
    return set(changes.values_list("part", flat=True))


def forget_unused_numbers(part_ids: list[int]) -> None:
    """And the entry of a wing that has no data of the part, unless it has worked on it."""
    used = {place: set(map(number_key, numbers)) for place, numbers in numbers_in_use(part_ids).items()}
    regrouped = _regrouped(part_ids)
    for own in entries_of(part_ids):
        place = (own.part_id, own.wing_id)
        if own.by_hand and (own.part_id in regrouped or place not in used):
            used[place] = set(map(number_key, own.numbers))
        elif place not in used:
            own.delete()
        elif (numbers := [each for each in own.numbers if number_key(each) in used[place]]) != own.numbers:
            own.numbers = numbers
            own.save(update_fields=["numbers"])
    wanted = {(part_id, key) for (part_id, _wing), keys in used.items() for key in keys}
    stored = PartNumber.objects.filter(part__in=part_ids).exclude(reach=Reach.PUBLISHED, part__in=regrouped)
    rows = stored.values_list("pk", "part", "number")
    for ids in chunks([pk for pk, part_id, number in rows if (part_id, number_key(number)) not in wanted]):
        PartNumber.objects.filter(pk__in=ids).delete()
    follow_entries(part_ids)


def forget_unused_aircraft(aircraft: QuerySet[Aircraft]) -> None:
    aircraft.exclude(Exists(Record.objects.filter(aircraft=OuterRef("pk")))).delete()
