"""Naming this site, and trusting others."""

from collections.abc import Iterable

from django.db import transaction
from django.utils import timezone

from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts.models import Squadron, User
from fleet.audit.trail import Action, record
from fleet.exchange import envelope
from fleet.exchange.models import CARD, Identity, Site

OWN_FILE = gettext_noop(
    "“%(file)s” was signed with this site's own key. If it comes from another site that was set up from this "
    "one's backup, make a new key there."
)
_NOT_A_CARD = gettext_noop(
    "“%(file)s” is a parcel, not a site's card. Ask that site's administrator for its card."
)
_WRONG_FINGERPRINT = gettext_noop(
    "That is not the fingerprint of “%(file)s”. Ask the other site to read it out again. If it still "
    "differs, the card is not theirs."
)
_TRUSTED = gettext_noop("Trusted, with the fingerprint %(fingerprint)s")
_REVOKED = Message("site-revoked", gettext_noop("No longer trusted"))
_NEW_KEY = Message("new-key", gettext_noop("A new key was made"))


@transaction.atomic
def name_this_site(user: User, name: str, *, new_key: bool = False) -> Identity:
    identity, is_new = Identity.objects.select_for_update().get_or_create(pk=1)
    identity.name = name
    if new_key:
        identity.private_key = envelope.new_private_key()
    identity.save()
    if is_new or new_key:
        record(Action.PARCEL, name, _NEW_KEY, user=user)
    return identity


def require_anothers(label: envelope.Label, file_name: str) -> None:
    if any(identity.key == label.key for identity in Identity.objects.all()):
        raise InputError(Message("own-parcel", OWN_FILE, {"file": file_name}))


def site_on_card(card: bytes, file_name: str, fingerprint: str) -> Site:
    """Unsaved if it is new. A card proves nothing by itself, so its fingerprint must come by another way."""
    label = envelope.verified_label(card, file_name)
    if label.kind != CARD:
        raise InputError(Message("not-a-card", _NOT_A_CARD, {"file": file_name}))
    require_anothers(label, file_name)
    typed = "".join(filter(str.isalnum, fingerprint.upper()))
    if typed != envelope.fingerprint(label.key).replace(" ", ""):
        raise InputError(Message("wrong-fingerprint", _WRONG_FINGERPRINT, {"file": file_name}))
    site = Site.objects.filter(key=label.key).first() or Site(key=label.key)
    site.name = label.site
    return site


@transaction.atomic
def trust(
    user: User,
    site: Site,
    squadrons: Iterable[Squadron] = (),
    sends_workshops: bool = False,
    is_headquarters: bool = False,
) -> Site:
    site.sends_workshops, site.is_headquarters, site.revoked_at = sends_workshops, is_headquarters, None
    if site.pk is None:
        site.added_by = user
    site.save()
    site.squadrons.set(squadrons)
    trusted = Message("site-trusted", _TRUSTED, {"fingerprint": site.fingerprint})
    rights = [
        *map(str, site.squadrons.all()),
        *(name for name in ("sends_workshops", "is_headquarters") if getattr(site, name)),
    ]
    record(Action.PARCEL, site, trusted, *rights, user=user)
    return site


@transaction.atomic
def revoke(user: User, site: Site) -> None:
    """What it has sent stays."""
    site.revoked_at = timezone.now()
    site.save(update_fields=["revoked_at"])
    record(Action.PARCEL, site, _REVOKED, user=user)
