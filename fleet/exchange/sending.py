"""Making parcels, and the card by which another site comes to know this one."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.conf import settings
from django.shortcuts import get_object_or_404
from django.utils import timezone

from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts.models import Squadron, User
from fleet.accounts.scope import require
from fleet.audit.trail import Action, record
from fleet.exchange import envelope
from fleet.exchange.models import CARD, Identity, ParcelKind, Site
from fleet.exchange.parts_lists import contents_of_parts_list
from fleet.exchange.squadrons import contents_of_squadron
from fleet.exchange.workshops import contents_of_workshop, mark_of
from fleet.records.ledger import changing_records
from fleet.workshops.models import Workshop

UNNAMED = Message(
    "site-unnamed",
    gettext_noop("This site has no name yet. An administrator gives it one under Parcels, Sites."),
)
_ONE_OF_THREE = Message("one-of-three", gettext_noop("Choose one squadron, one workshop or one site."))
_MADE = Message("parcel-made", gettext_noop("Parcel made"))


class Made(NamedTuple):
    file_name: str
    content: bytes


def parcel_of(
    user: User, squadron: int | None = None, workshop: int | None = None, site: int | None = None
) -> Made:
    """A squadron's or a workshop's parcel, or the parts list for a site, by its id."""
    chosen = [
        (make, pk)
        for make, pk in ((_of_squadron, squadron), (_of_workshop, workshop), (_for_site, site))
        if pk
    ]
    if len(chosen) != 1:
        raise InputError(_ONE_OF_THREE)
    [(make, pk)] = chosen
    return make(user, pk)


def _of_squadron(user: User, pk: int) -> Made:
    squadron = get_object_or_404(Squadron.objects.editable_by(user), pk=pk)
    return _make(
        user, ParcelKind.SQUADRON, squadron.name, squadron.name, lambda: contents_of_squadron(squadron)
    )


def _of_workshop(user: User, pk: int) -> Made:
    workshop = get_object_or_404(Workshop.objects.editable_by(user), pk=pk)
    title = f"{workshop.unit_name} {workshop.date}"
    return _make(user, ParcelKind.WORKSHOP, mark_of(workshop), title, lambda: contents_of_workshop(workshop))


def _for_site(user: User, site_pk: int) -> Made:
    require(user, "reads_all_wings")
    site = get_object_or_404(Site, pk=site_pk, revoked_at=None)
    return _make(user, ParcelKind.PARTS_LIST, site.key, site.name, lambda: contents_of_parts_list(site))


def card(user: User) -> Made:
    require(user, "is_administrator")
    return _make(user, CARD, "", "", dict)


def _make(user: User, kind: str, subject: str, title: str, contents: Callable[[], dict[str, Any]]) -> Made:
    # Under the lock, a higher number always has the later contents.
    with changing_records(user):
        identity = Identity.objects.first()
        if identity is None:
            raise InputError(UNNAMED)
        now = timezone.now()
        identity.last_number = max(identity.last_number + 1, int(now.timestamp() * 1e6))
        identity.save(update_fields=["last_number"])
        site, title = _one_line(identity.name), _one_line(title or identity.name)
        label = envelope.Label(
            site,
            str(kind),
            _one_line(subject),
            title,
            identity.last_number,
            now.isoformat(),
            _one_line(user.username),
            _one_line(settings.MARKING),
        )
        packed = contents()
        name = f"{kind} {title} {timezone.localtime(now):%Y-%m-%d %H%M}{envelope.EXTENSION}"
        record(Action.PARCEL, name, _MADE, user=user)
    return Made(name, envelope.seal(label, packed, identity.private_key))


def _one_line(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)[:200]
