"""A squadron's statement that none of its units of a part has reached the TBO.

Its silence cannot be taken for that, since early removals without the units that reached the TBO pass for
wear-out. For the same reason a statement lapses once the units that it was made about change.
"""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _

from fleet.accounts.models import Squadron, User
from fleet.counting.survivors import REACHED_SHARE
from fleet.records import catalogue
from fleet.records.history import FieldChange, write_changes
from fleet.records.ledger import changing_records
from fleet.records.models import NoneReached, Part, Record, RecordKind, RecordQuerySet
from fleet.records.survival import with_survival

HISTORY_FIELD = "none_reached"
_PLACE = ("part", "squadron", "aircraft_type")

Place = tuple[int, int, int]


def state_none_reached(user: User, squadron: Squadron, part: Part, aircraft_type: str) -> NoneReached:
    """Stating it again renews it."""
    with changing_records(user) as entry:
        get_object_or_404(Squadron.objects.editable_by(user), pk=squadron.pk)
        part, known_type = (
            catalogue.current_part(part.pk, squadron.wing_id),
            catalogue.known_aircraft_type(aircraft_type),
        )
        place: dict[str, Any] = {"part": part, "squadron": squadron, "aircraft_type": known_type}
        records = Record.objects.counted().filter(**place)
        _require_borne_out(part, records)
        [digest] = _digests(records).values()
        statement, _created = NoneReached.objects.update_or_create(
            **place, defaults={"digest": digest, "stated_by": user, "stated_at": timezone.now()}
        )
        _write_history(user, statement, None, str(statement))
        entry.touch([part.pk])
    return statement


def renew(statement: NoneReached) -> None:
    """Save it as being about the records as they are now, for a caller who knows that it is."""
    place = {name: getattr(statement, f"{name}_id") for name in _PLACE}
    if digests := _digests(Record.objects.counted().filter(**place)):
        [statement.digest] = digests.values()
        statement.save()


def withdraw_none_reached(user: User, pk: int | str) -> None:
    with changing_records(user) as entry:
        statement = get_object_or_404(NoneReached.objects.editable_by(user), pk=pk)
        _write_history(user, statement, str(statement), None)
        entry.touch([statement.part_id])
        statement.delete()


def holding(statements: Iterable[NoneReached]) -> list[NoneReached]:
    """Those that have not lapsed, in one query."""
    by_place = {(each.part_id, each.squadron_id, each.aircraft_type_id): each for each in statements}
    if not by_place:
        return []
    stated = NoneReached.objects.filter(**{name: OuterRef(name) for name in _PLACE})
    parts = {part_id for part_id, *_rest in by_place}
    digests = _digests(Record.objects.counted().filter(Exists(stated), part__in=parts))
    return [each for place, each in by_place.items() if digests.get(place) == each.digest]


def _require_borne_out(part: Part, records: RecordQuerySet) -> None:
    if not part.interval:
        raise ValidationError(_("This part has no TBO for a unit to reach."))
    if not records.filter(kind=RecordKind.INSTALLED).exists():
        reason = _("List this squadron's installed units of this aircraft type first.")
        raise ValidationError({"aircraft_type": reason})
    columns = with_survival(records.order_by("pk"), "pk", "kind", "age", "interval")
    for is_survivor, _tbo, pk, kind, age, interval in columns:
        removed_for_age = is_survivor and kind != RecordKind.INSTALLED
        if age < (REACHED_SHARE if removed_for_age else 1) * (interval or part.interval):
            continue
        reason = _(
            "Record %(number)s is of a unit that has reached the TBO. If it is wrong, correct it first."
        )
        raise ValidationError(reason % {"number": pk})


def _digests(records: RecordQuerySet) -> dict[Place, str]:
    """Of what a fit reads, so that a corrected note or serial leaves a statement standing."""
    rows = defaultdict(list)
    columns = with_survival(records, *_PLACE, "kind", "failed", "count", "age", "interval")
    for is_survivor, tbo, part_id, squadron_id, type_id, kind, failed, *figures in columns:
        # Digests are stored, so this text must stay as it is.
        rows[part_id, squadron_id, type_id].append(repr((kind, failed, is_survivor, *figures, tbo)))
    return {place: hashlib.sha256("".join(sorted(each)).encode()).hexdigest() for place, each in rows.items()}


def _write_history(user: User, statement: NoneReached, old: str | None, new: str | None) -> None:
    change = FieldChange(statement.part_id, None, statement.squadron_id, HISTORY_FIELD, old, new)
    write_changes([change], user)
