"""Dropping what the catalogue no longer needs once records are taken away."""

from collections.abc import Iterable

from django.db.models import Exists, OuterRef

from fleet.records.bulk import chunks
from fleet.records.models import Aircraft, Part, PartNumber, Record, ReportedResult


def forget_unused(part_ids: Iterable[int]) -> None:
    """Drop those of the parts, their numbers and any aircraft that no record or reported result names.

    Call it inside `changing_records`. A merged-away part goes only with the part that absorbed it.
    """
    for some_parts in chunks(set(part_ids)):
        in_use = {
            (part_id, _key(number))
            for model in (Record, ReportedResult)
            for part_id, number in model.objects.filter(part__in=some_parts)
            .values_list("part", "part_number")
            .distinct()
        }
        numbers = PartNumber.objects.filter(part__in=some_parts).values_list("pk", "part", "number")
        for ids in chunks([pk for pk, part_id, number in numbers if (part_id, _key(number)) not in in_use]):
            PartNumber.objects.filter(pk__in=ids).delete()
        empty = set(some_parts) - {part_id for part_id, _number in in_use}
        gone = list(Part.objects.filter(pk__in=empty, merged_into=None).values_list("pk", flat=True))
        Part.objects.filter(merged_into__in=gone).delete()
        Part.objects.filter(pk__in=gone).delete()
    Aircraft.objects.exclude(Exists(Record.objects.filter(aircraft=OuterRef("pk")))).delete()


def _key(number: str) -> str:
    return "".join(number.split()).upper().lstrip("0")
