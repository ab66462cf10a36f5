"""Dropping what the catalogue no longer needs once records are taken away."""

from collections.abc import Iterable

from django.db.models import Exists, OuterRef, QuerySet

from fleet.logs.values.identifiers import number_key
from fleet.records.bulk import chunks
from fleet.records.models import Aircraft, Change, ChangeAction, Part, PartNumber, Record, ReportedResult


def forget_unused(part_ids: Iterable[int]) -> None:
    """Drop those of the parts, their numbers and any aircraft that no record or reported result names.

    Call it inside `changing_records`. A merged-away part goes only with the part that absorbed it.
    A part on which users have worked stays, with its numbers, unseen until it has data again.
    """
    for some_parts in chunks(set(part_ids)):
        empty = set(some_parts) - _with_data(some_parts)
        kept = _worked_on(empty) | _regrouped(some_parts)
        forget_unused_numbers([pk for pk in some_parts if pk not in kept])
        gone = list(Part.objects.filter(pk__in=empty - kept, merged_into=None).values_list("pk", flat=True))
        Part.objects.filter(merged_into__in=gone).delete()
        Part.objects.filter(pk__in=gone).delete()
    forget_unused_aircraft(Aircraft.objects.all())


def _with_data(part_ids: list[int]) -> set[int]:
    has_data = Exists(Record.objects.filter(part=OuterRef("pk"))) | Exists(
        ReportedResult.objects.filter(part=OuterRef("pk"))
    )
    return set(Part.objects.filter(has_data, pk__in=part_ids).values_list("pk", flat=True))


def _worked_on(part_ids: set[int]) -> set[int]:
    """Those with a finding, or with a name or TBO that was set by hand."""
    by_hand = Change.objects.filter(part__in=part_ids, squadron=None, source=None)
    with_findings = Part.objects.filter(pk__in=part_ids, findings__isnull=False)
    return {*by_hand.values_list("part", flat=True), *with_findings.values_list("pk", flat=True)}


def _regrouped(part_ids: list[int]) -> set[int]:
    """Their numbers are what remembers a merge or a split."""
    changes = Change.objects.filter(part__in=part_ids, action__in=[ChangeAction.MERGED, ChangeAction.SPLIT])
    return set(changes.values_list("part", flat=True))


def forget_unused_numbers(part_ids: list[int]) -> set[int]:
    """Gives those of the parts that still have data."""
    in_use = {
        (part_id, number_key(number))
        for rows in (
            Record.objects.filter(part__in=part_ids),
            ReportedResult.objects.filter(part__in=part_ids),
        )
        for part_id, number in rows.values_list("part", "part_number").distinct()
    }
    numbers = PartNumber.objects.filter(part__in=part_ids).values_list("pk", "part", "number")
    for ids in chunks([pk for pk, part_id, number in numbers if (part_id, number_key(number)) not in in_use]):
        PartNumber.objects.filter(pk__in=ids).delete()
    return {part_id for part_id, _number in in_use}


def forget_unused_aircraft(aircraft: QuerySet[Aircraft]) -> None:
    aircraft.exclude(Exists(Record.objects.filter(aircraft=OuterRef("pk")))).delete()
