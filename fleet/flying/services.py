"""What a user can type in, or take back. Pages and the API both come here; files come by `fleet.imports`."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from fleet.accounts.models import Squadron, User
from fleet.flying.models import FlyingHours, Listing, LogPeriod
from fleet.flying.writing import Writer, withdraw
from fleet.logs import FlyingRow, ListedPart, Period, Severity, check_flying
from fleet.records.catalogue import aircraft_type_named
from fleet.records.ledger import changing_records
from fleet.records.models import Origin, Part, Record, Source
from fleet.records.unused import forget_unused
from fleet.ui.formats import say


def logs_of(user: User) -> QuerySet[Source]:
    """The stored files to which the user may give a period."""
    of_source = {"source": OuterRef("pk")}
    own = Q(upload__squadron__in=Squadron.objects.editable_by(user), upload__state="accepted")
    has_rows = Exists(Record.objects.editable_by(user).filter(**of_source))
    has_period = Exists(LogPeriod.objects.editable_by(user).standing().filter(**of_source))
    return Source.objects.filter(own | has_rows | has_period)


def give_period(
    user: User,
    squadron: Squadron,
    aircraft_type: str,
    period: Period,
    only_parts: Sequence[str] = (),
    source: Source | None = None,
    replaces: LogPeriod | None = None,
) -> LogPeriod:
    """With a `source`, it replaces that file's period, and goes if the file is undone."""
    _require_squadron(user, squadron)
    with changing_records(user) as entry:
        if source and not logs_of(user).filter(pk=source.pk).exists():
            raise Http404
        type_id = aircraft_type_named(aircraft_type).pk
        records = Record.objects.filter(source=source) if source else Record.objects.none()
        if records.exists() and not records.filter(squadron=squadron, aircraft_type=type_id).exists():
            raise ValidationError({"source": _("This log has no record of this squadron and aircraft type.")})
        if replaces:
            withdraw(entry, user, LogPeriod.objects.editable_by(user).filter(pk=replaces.pk))
        return Writer(entry, user, source).period(squadron.pk, type_id, period, only_parts)


def check_hours(rows: Sequence[FlyingRow]) -> None:
    """By the rules for a file's rows. The errors are under "rows", by the row's place from 0."""
    faults = [fault for fault in check_flying(rows) if fault.severity == Severity.LISTED]
    if faults:
        raise ValidationError({f"rows.{fault.place}": say(fault.message) for fault in faults})


def add_hours(
    user: User, squadron: Squadron, aircraft_type: str, rows: Sequence[FlyingRow]
) -> list[FlyingHours]:
    _require_squadron(user, squadron)
    check_hours(rows)
    with changing_records(user) as entry:
        return Writer(entry, user).hours(squadron.pk, aircraft_type_named(aircraft_type).pk, rows)


def list_parts(
    user: User,
    squadron: Squadron | None,
    aircraft_type: str,
    rows: Sequence[ListedPart],
    part: Part | None = None,
) -> list[Listing]:
    """For the squadron's wing, or with none for every wing. `part` is that of the one row, if chosen."""
    if squadron:
        _require_squadron(user, squadron)
    elif not user.reads_all_wings:
        raise Http404
    if part and part.origin != Origin.REAL:
        raise ValidationError(_("Samples and simulated parts take no typed figures."))
    with changing_records(user) as entry:
        writer, squadron_id = Writer(entry, user), squadron.pk if squadron else None
        type_id = aircraft_type_named(aircraft_type).pk
        if part:
            return [writer.part(squadron_id, type_id, part, row) for row in rows]
        return writer.parts(squadron_id, type_id, rows)


def take_back(user: User, model: type[LogPeriod | FlyingHours | Listing], pk: int) -> None:
    """Withdraw one row. What it had corrected counts again, except for a period. Twice does no more."""
    with changing_records(user) as entry:
        rows: Any = model.objects.editable_by(user).filter(pk=pk)
        get_object_or_404(rows)
        withdraw(entry, user, rows)
        if model is Listing:
            forget_unused(entry.part_ids)


def _require_squadron(user: User, squadron: Squadron) -> None:
    get_object_or_404(Squadron.objects.editable_by(user), pk=squadron.pk)
