"""Reading the record: histories, and serials that keep coming back."""

from typing import Any

from django.db.models import Avg, Count, Max, Min, Q, QuerySet, Value
from django.db.models.functions import Upper

from fleet.accounts.models import Squadron, User
from fleet.records.models import Change, Part, Record, RecordKind, RecordQuerySet


def with_names(records: RecordQuerySet) -> RecordQuerySet:
    """Fetched apart from the records, since joins would slow the sorting of a million rows."""
    return records.prefetch_related("part", "squadron", "aircraft_type", "aircraft", "source")


def record_history(record: Record) -> QuerySet[Change]:
    return _newest_first(record.changes.all())


def part_history(user: User, part: Part) -> QuerySet[Change]:
    """Changes to the part, to those merged into it, and to its records in the user's scope."""
    changes = Change.objects.filter(part__in=[part.pk, *part.absorbed.values_list("pk", flat=True)])
    return _newest_first(changes.filter(Q(squadron=None) | Q(squadron__in=Squadron.objects.visible_to(user))))


def _newest_first(changes: QuerySet[Change]) -> QuerySet[Change]:
    return changes.select_related("user", "source", "part").order_by("-pk")


def of_serial(records: RecordQuerySet, serial: str) -> RecordQuerySet:
    # Worded as the index "record_serial" is.
    return records.exclude(serial="").alias(key=Upper("serial")).filter(key=Upper(Value(serial)))


def repeat_serials(records: RecordQuerySet) -> QuerySet[Record, dict[str, Any]]:
    """Serials of a part that were removed early twice or more, the most often first.

    Each has `part`, `serial_number`, `removals`, `failures`, `shortest`, `mean_age` and `last_removed`.
    """
    removals = records.counted().filter(kind=RecordKind.REMOVAL, is_survivor=False).exclude(serial="")
    serials = removals.values("part", key=Upper("serial")).annotate(
        serial_number=Min("serial"),
        removals=Count("pk"),
        failures=Count("pk", filter=Q(failed=True)),
        shortest=Min("age"),
        mean_age=Avg("age"),
        last_removed=Max("removed_on"),
    )
    return serials.filter(removals__gte=2).order_by("-removals", "key")
