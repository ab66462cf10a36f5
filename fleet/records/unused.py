"""Dropping what the catalogue no longer needs once records are taken away."""

from collections.abc import Iterable

from django.db.models import Exists, OuterRef, QuerySet

from fleet.logs.identifiers import number_key
from fleet.records.bulk import chunks
from fleet.records.models import Aircraft, Part, PartNumber, Record, ReportedResult


def forget_unused(part_ids: Iterable[int]) -> None:
    """Drop those of the parts, their numbers and any aircraft that no record or reported result names.

    Call it inside `changing_records`. A merged-away part goes only with the part that absorbed it.
    """
    for some_parts in chunks(set(part_ids)):
        empty = set(some_parts) - forget_unused_numbers(some_parts)
        gone = list(Part.objects.filter(pk__in=empty, merged_into=None).values_list("pk", flat=True))
        Part.objects.filter(merged_into__in=gone).delete()
        Part.objects.filter(pk__in=gone).delete()
    forget_unused_aircraft(Aircraft.objects.all())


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
