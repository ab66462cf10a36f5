"""A parcel's way from its arrival to its acceptance, and back.

Each parcel holds all of its topic, and what stands here is always the latest one accepted. So the order in
which parcels arrive, and how often, changes nothing.
"""

import hashlib
import logging
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.core.exceptions import FieldDoesNotExist, ValidationError
from django.db import DataError, IntegrityError, transaction
from django.utils import timezone

from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts.models import Squadron, User
from fleet.accounts.scope import require
from fleet.audit.trail import Action, record
from fleet.exchange import envelope
from fleet.exchange.copying import Copier, UnknownColumn
from fleet.exchange.models import CARD, Identity, Parcel, ParcelKind, ParcelState, Site
from fleet.exchange.parts_lists import store_parts_list
from fleet.exchange.sites import require_anothers
from fleet.exchange.squadrons import store_squadron
from fleet.exchange.workshops import store_workshop
from fleet.imports.ownership import squadron_named
from fleet.jobs.queue import enqueue
from fleet.records.ledger import Entry, changing_records

logger = logging.getLogger(__name__)

WORK_JOB = "parcel"
_STORE: dict[str, Callable[[Copier, Any], None]] = {
    ParcelKind.SQUADRON: store_squadron,
    ParcelKind.WORKSHOP: store_workshop,
    ParcelKind.PARTS_LIST: store_parts_list,
}
# The one in force, and the one that undoing it brings back.
_CONTENTS_KEPT = 2

_REFUSALS = {
    "a-card": gettext_noop(
        "“%(file)s” is the card of the site “%(site)s”. An administrator adds it under Sites."
    ),
    "unknown-site": gettext_noop(
        "“%(file)s” says that it is from “%(site)s”, but no site here has its key. If it truly is, an "
        "administrator adds that site's card under Sites."
    ),
    "site-revoked": gettext_noop("“%(file)s” is from “%(site)s”, which is no longer trusted here."),
    "not-its-squadron": gettext_noop(
        "“%(file)s” holds the data of “%(title)s”, which “%(site)s” may not send. An administrator chooses a "
        "site's squadrons under Sites."
    ),
    "not-its-kind": gettext_noop(
        "“%(file)s” is from “%(site)s”, which may not send this kind of parcel. An administrator chooses "
        "what a site sends under Sites."
    ),
    "for-another-site": gettext_noop(
        "“%(file)s” was made for the site “%(title)s”. Ask for one made for this site."
    ),
}
_UNREADABLE = gettext_noop(
    "“%(file)s” is truly from “%(site)s”, but its contents do not fit together, so nothing in it is used. "
    "Check that both sites run the same version of FleetLife."
)
_NOT_NOW = Message(
    "parcel-state", gettext_noop("The parcel has moved on since you read this page. Look at it again.")
)


def receive(user: User, content: bytes, file_name: str) -> Parcel:
    """The parcel, being read; or the one that these same bytes made before."""
    require(user, "reads_all_wings")
    file_name = "".join(filter(str.isprintable, file_name))[-200:]
    try:
        label = envelope.verified_label(content, file_name)
        site, squadron = _permitted(label, file_name)
    except InputError as refusal:
        record(Action.PARCEL, file_name, refusal.message, user=user)
        raise
    subject = squadron.pk if squadron else label.subject
    arrived = {
        "site": site,
        "kind": label.kind,
        "squadron": squadron,
        "title": label.title,
        "number": label.number,
        "topic": label.kind if label.kind == ParcelKind.PARTS_LIST else f"{label.kind} {subject}",
        "made_at": datetime.fromisoformat(label.made_at),
        "made_by": label.made_by,
        "file_name": file_name,
        "content": content,
        "added_by": user,
        "added_at": timezone.now(),
        "decided_by": None,
        "decided_at": None,
        "refusal": None,
    }
    checksum = hashlib.sha256(content).hexdigest()
    with changing_records(user):
        parcel = Parcel.objects.filter(checksum=checksum).first()
        if parcel is None or parcel.is_open or parcel.state == ParcelState.UNDONE:
            parcel, _created = Parcel.objects.update_or_create(checksum=checksum, defaults=arrived)
            _start(parcel, ParcelState.CHECKING, user)
    return parcel


def _permitted(label: envelope.Label, file_name: str) -> tuple[Site, Squadron | None]:
    require_anothers(label, file_name)
    site = Site.objects.filter(key=label.key).first()

    def refusal(code: str) -> InputError:
        values = {"file": file_name, "site": site.name if site else label.site, "title": label.title}
        return InputError(Message(code, _REFUSALS[code], values))

    if label.kind == CARD:
        raise refusal("a-card")
    if site is None or site.revoked_at:
        raise refusal("site-revoked" if site else "unknown-site")
    if label.kind == ParcelKind.SQUADRON:
        squadron = squadron_named(label.subject, site.squadrons.all())
        if squadron is None:
            raise refusal("not-its-squadron")
        return site, squadron
    if label.kind not in ParcelKind.values:
        raise envelope.newer(file_name)
    if not (site.sends_workshops if label.kind == ParcelKind.WORKSHOP else site.is_headquarters):
        raise refusal("not-its-kind")
    if label.kind == ParcelKind.PARTS_LIST and all(
        each.key != label.subject for each in Identity.objects.all()
    ):
        raise refusal("for-another-site")
    return site, None


def accept(user: User, parcel: Parcel) -> None:
    _decide(
        user,
        parcel,
        ParcelState.PREVIEW,
        ParcelState.STORING,
        Message("parcel-accepted", gettext_noop("Accepted")),
    )


def undo(user: User, parcel: Parcel) -> None:
    _decide(
        user,
        parcel,
        ParcelState.ACCEPTED,
        ParcelState.UNDOING,
        Message("parcel-undone", gettext_noop("Undone")),
    )


def _decide(user: User, parcel: Parcel, before: ParcelState, after: ParcelState, what: Message) -> None:
    require(user, "reads_all_wings")
    with transaction.atomic():
        state = Parcel.objects.select_for_update().values_list("state", flat=True).get(pk=parcel.pk)
        if state == before:
            record(Action.PARCEL, parcel, what, parcel.site.name, user=user)
            _start(parcel, after, user)
        # A second press of the button is no fault.
        elif state not in (
            after,
            ParcelState.ACCEPTED if after == ParcelState.STORING else ParcelState.UNDONE,
        ):
            raise InputError(_NOT_NOW)


def discard(user: User, parcel: Parcel) -> None:
    require(user, "reads_all_wings")
    with changing_records(user):
        parcel.refresh_from_db(fields=["state", "job"])
        if not parcel.is_open:
            raise InputError(_NOT_NOW)
        parcel.delete()


def discard_abandoned() -> None:
    old = timezone.now() - timedelta(days=settings.PREVIEW_DAYS)
    Parcel.objects.filter(state__in=[ParcelState.PREVIEW, ParcelState.REFUSED], added_at__lt=old).only(
        "pk"
    ).delete()


def _start(parcel: Parcel, state: ParcelState, user: User) -> None:
    parcel.state = state
    parcel.save(update_fields=["state"])
    parcel.job = enqueue(WORK_JOB, {"parcel_id": parcel.pk, "user_id": user.pk}, owner=user)
    parcel.save(update_fields=["job"])


def work_on(parcel_id: int, user: User) -> None:
    """Whatever the parcel's state asks for. Run again, it finds nothing to do."""
    with changing_records(user) as entry:
        parcel = Parcel.objects.select_for_update().filter(pk=parcel_id).first()
        if parcel is None or not parcel.is_working:
            return
        if parcel.state == ParcelState.UNDOING:
            _undo(parcel, entry, user)
        else:
            _check_or_store(parcel, entry, user)
        if parcel.state in (ParcelState.REFUSED, ParcelState.UNDONE):
            parcel.content = b""
        if parcel.state != ParcelState.PREVIEW:
            parcel.decided_by, parcel.decided_at = user, timezone.now()
        parcel.save()
        older = list(Parcel.objects.standing(parcel.topic).values_list("pk", flat=True))[_CONTENTS_KEPT:]
        Parcel.objects.filter(pk__in=older).update(content=b"")


def _check_or_store(parcel: Parcel, entry: Entry, user: User) -> None:
    """The preview is the storing itself, rolled back, so the two cannot disagree."""
    is_preview = parcel.state == ParcelState.CHECKING
    copier = Copier(parcel, Entry(entry.revision), user)
    try:
        # The site may have been revoked since the preview.
        _permitted(envelope.verified_label(bytes(parcel.content), parcel.file_name), parcel.file_name)
        with transaction.atomic():
            if not parcel.later():
                _store(copier)
            transaction.set_rollback(is_preview)
    except InputError as refusal:
        parcel.state, parcel.refusal = ParcelState.REFUSED, refusal.message.to_json()
        record(Action.PARCEL, parcel, refusal.message, user=user)
        return
    entry.touch(() if is_preview else copier.entry.part_ids)
    parcel.state = ParcelState.PREVIEW if is_preview else ParcelState.ACCEPTED
    parcel.summary = {"counts": copier.counts, "notes": [note.to_json() for note in copier.notes]}


def _store(copier: Copier) -> None:
    parcel = copier.parcel
    try:
        contents = envelope.contents_of(bytes(parcel.content), parcel.file_name)
        if not contents:
            raise ValueError("empty")
        _STORE[parcel.kind](copier, contents)
    except InputError:
        raise
    except UnknownColumn as error:
        raise envelope.newer(parcel.file_name) from error
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        RecursionError,
        FieldDoesNotExist,
        ValidationError,
        IntegrityError,
        DataError,
    ) as error:
        logger.exception("The contents of parcel %s do not fit together.", parcel.pk)
        raise InputError(
            Message("parcel-unreadable", _UNREADABLE, {"file": parcel.file_name, "site": parcel.site.name})
        ) from error


def earlier_to_restore(parcel: Parcel) -> Parcel | None:
    """What undoing the parcel in force would bring back."""
    earlier = Parcel.objects.standing(parcel.topic).exclude(pk=parcel.pk).first()
    return earlier if earlier and earlier.content else None


def _undo(parcel: Parcel, entry: Entry, user: User) -> None:
    if parcel.later():
        pass
    elif earlier := earlier_to_restore(parcel):
        _store(Copier(earlier, entry, user))
    else:
        _STORE[parcel.kind](Copier(parcel, entry, user), None)
        undone = {"state": ParcelState.UNDONE, "decided_by": user, "decided_at": timezone.now()}
        Parcel.objects.standing(parcel.topic).update(**undone)
    parcel.state = ParcelState.UNDONE
