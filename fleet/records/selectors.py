"""Reading the record: histories, and serials that keep coming back."""

from collections.abc import Collection
from typing import Any

from django.db.models import Avg, Case, Count, F, JSONField, Max, Min, Q, QuerySet, Sum, Value, When
from django.db.models.functions import Upper

from fleet.accounts.models import Squadron, User
from fleet.records.bulk import chunks
from fleet.records.models import Change, ChangeAction, Part, Record, RecordKind, RecordQuerySet, WingPart
from fleet.records.survival import with_survival

# What a record is shown with.
NAMED = ("part", "squadron", "aircraft_type", "aircraft", "source")
# And a statement that none has reached the TBO.
STATEMENT_NAMED = ("squadron", "aircraft_type", "stated_by")


def record_history(record: Record) -> QuerySet[Change]:
    return _newest_first(record.changes.annotate(shown_old=F("old")))


def part_history(user: User, part: Part) -> QuerySet[Change]:
    """Changes to the part, to those merged into it, and to its records, as far as they concern the user.

    Each has `shown_old`: what headquarters' change replaced may be another wing's name, TBO or numbers.
    """
    changes = Change.objects.filter(part__in=[part.pk, *part.absorbed.values_list("pk", flat=True)])
    if user.reads_all_wings:
        return _newest_first(changes.annotate(shown_old=F("old")))
    of_force = Q(squadron=None, wing=None)
    own = Q(squadron__in=Squadron.objects.visible_to(user)) | Q(wing=user.wing_id, wing__isnull=False)
    published = of_force & (Q(source=None) | Q(action=ChangeAction.PUBLISHED))
    shown_old = Case(When(~of_force, then="old"), output_field=JSONField())
    return _newest_first(changes.filter(own | published).annotate(shown_old=shown_old))


def _newest_first(changes: QuerySet[Change]) -> QuerySet[Change]:
    return changes.select_related("user", "source", "wing").order_by("-pk")


def stated_intervals(part_ids: Collection[int]) -> dict[tuple[int, int | None], float]:
    """By part and wing, the TBOs that a person has set. With None for the wing, it binds all."""
    stated: dict[tuple[int, int | None], float] = {}
    for ids in chunks(part_ids):
        published = Part.objects.filter(pk__in=ids, interval_published=True)
        own = WingPart.objects.filter(part__in=ids, part__interval_published=False, interval_stated=True)
        stated |= {
            (pk, None): interval for pk, interval in published.values_list("pk", "interval") if interval
        }
        stated |= {(pk, wing): tbo for pk, wing, tbo in own.values_list("part", "wing", "interval") if tbo}
    return stated


def of_serial(records: RecordQuerySet, serial: str) -> RecordQuerySet:
    # Worded as the index "record_serial" is.
    return records.exclude(serial="").alias(key=Upper("serial")).filter(key=Upper(Value(serial)))


def survivors_among(records: RecordQuerySet) -> RecordQuerySet:
    return records.filter(failed=False).exclude(pk__in=_early_suspensions(records))


def _early_suspensions(records: RecordQuerySet) -> list[int]:
    """The few that came off without having failed, and are no survivors."""
    removed = records.filter(failed=False).exclude(kind=RecordKind.INSTALLED).order_by()
    return [pk for is_survivor, _tbo, pk in with_survival(removed, "pk") if not is_survivor]


def repeat_serials(records: RecordQuerySet) -> QuerySet[Any, Any]:
    """Serials of a part that were removed early twice or more, the most often first.

    Each has `part`, `serial_number`, `removals`, `failures`, `shortest`, `mean_age` and `last_removed`.
    """
    removals = records.counted().filter(kind=RecordKind.REMOVAL).exclude(serial="")
    removals = removals.filter(Q(failed=True) | Q(pk__in=_early_suspensions(removals)))
    serials = removals.values("part", key=Upper("serial")).annotate(
        serial_number=Min("serial"),
        removals=Count("pk"),
        failures=Count("pk", filter=Q(failed=True)),
        shortest=Min("age"),
        mean_age=Avg("age"),
        last_removed=Max("removed_on"),
    )
    return serials.filter(removals__gte=2).order_by("-removals", "key")


def failure_modes(user: User, part: Part) -> list[str]:
    """Those already in use, offered so that one mode is not spelt in two ways."""
    named = Record.objects.visible_to(user).filter(part=part).exclude(failure_mode="")
    return list(named.order_by("failure_mode").values_list("failure_mode", flat=True).distinct()[:200])


def usual_entry(user: User, part: Part | None) -> dict[str, Any]:
    """The squadron and aircraft type of the latest record like the one that the user is about to add."""
    records = Record.objects.editable_by(user).order_by("-pk")
    latest = (part and records.filter(part=part).first()) or records.first()
    return {"squadron": latest.squadron_id, "aircraft_type": latest.aircraft_type.name} if latest else {}


def unit_totals(records: RecordQuerySet) -> dict[str, int]:
    """The units that count, as `failures`, `suspended` removals, `reached` and `installed`."""
    kinds = {
        "failures": Q(failed=True),
        "suspended": Q(failed=False, kind=RecordKind.REMOVAL),
        "reached": Q(kind=RecordKind.REACHED),
        "installed": Q(kind=RecordKind.INSTALLED),
    }
    return records.counted().aggregate(
        **{name: Sum("count", filter=kind, default=0) for name, kind in kinds.items()}
    )
