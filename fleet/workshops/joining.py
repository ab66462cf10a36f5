"""Letting trainees in, and keeping guessers out.

A browser that tries many wrong codes must wait. A guesser can shed cookies, so wrong codes are counted
by address too; but a whole room may share one, so a busy address is not locked out. It only loses the
short join code, and must give the long one, which the QR code holds and which is beyond guessing.
"""

import hashlib
import secrets
from collections.abc import Callable
from datetime import timedelta
from typing import NamedTuple, TypeVar

from django.db import transaction
from django.utils import timezone

from analysis.messages import InputError, Message, gettext_noop
from fleet.workshops import codes
from fleet.workshops.models import Device, Trainee, Workshop, WrongCodes

MOST_TRAINEES = 200
GUESSES_A_BROWSER, GUESSES_AN_ADDRESS = 10, 100
GUESSING_MINUTES = 5
_SEEN_EVERY = timedelta(seconds=15)

WRONG_CODE = Message(
    "wrong-code", gettext_noop("This code is wrong or has expired. Check it with the facilitator.")
)
MUST_WAIT = Message(
    "too-many-codes",
    gettext_noop("Too many wrong codes were tried in this browser. Wait %(minutes)s minutes and try again."),
    {"minutes": GUESSING_MINUTES},
)
LONG_CODE_NEEDED = Message(
    "long-code-needed",
    gettext_noop(
        "Many wrong codes have come from this network. Scan the QR code, or type the long code shown with it."
    ),
)
ROOM_FULL = Message(
    "room-full",
    gettext_noop("A workshop holds at most %(limit)s trainees. Ask the facilitator to make room."),
    {"limit": MOST_TRAINEES},
)

Found = TypeVar("Found")


class Visitor(NamedTuple):
    browser: str
    address: str


def find_workshop(typed: str, visitor: Visitor) -> Workshop:
    def find(code: str) -> Workshop | None:
        is_whole = len(code) in (codes.SHORT, codes.LONG)
        return Workshop.objects.open().filter(code__startswith=code).first() if is_whole else None

    return _look_up(find, typed, visitor)


def find_trainee(typed: str, visitor: Visitor) -> Trainee:
    present = Trainee.objects.filter(workshop__in=Workshop.objects.open())
    return _look_up(lambda code: present.filter(resume_code=code).first(), typed, visitor)


def _look_up(find: Callable[[str], Found | None], typed: str, visitor: Visitor) -> Found:
    code = codes.as_stored(typed)
    with transaction.atomic():
        WrongCodes.objects.filter(since__lt=timezone.now() - timedelta(minutes=GUESSING_MINUTES)).delete()
        # Locked, so that guesses sent all at once are still counted one by one.
        address, browser = (
            WrongCodes.objects.select_for_update().get_or_create(source=_digest(source))[0]
            for source in (f"address {visitor.address}", f"browser {visitor.browser}")
        )
        if browser.count >= GUESSES_A_BROWSER:
            raise InputError(MUST_WAIT)
        if address.count >= GUESSES_AN_ADDRESS and len(code) == codes.SHORT:
            raise InputError(LONG_CODE_NEEDED)
        if found := find(code):
            return found
        for tally in (address, browser):
            tally.count += 1
            tally.save(update_fields=["count"])
    raise InputError(WRONG_CODE)


@transaction.atomic
def join(workshop: Workshop, name: str) -> Trainee:
    workshop = Workshop.objects.select_for_update().get(pk=workshop.pk)
    if workshop.trainees.count() >= MOST_TRAINEES:
        raise InputError(ROOM_FULL)
    workshop.last_trainee_number += 1
    workshop.save(update_fields=["last_trainee_number"])
    return workshop.trainees.create(name=name, number=workshop.last_trainee_number)


def issue_cookie(trainee: Trainee) -> str:
    cookie = secrets.token_urlsafe(32)
    trainee.devices.create(digest=_digest(cookie))
    return cookie


def holder_of(cookie: str) -> Trainee | None:
    """None also while the workshop's room is closed."""
    present = Trainee.objects.filter(workshop__open_until__gt=timezone.now())
    return present.select_related("workshop__wing").filter(devices__digest=_digest(cookie)).first()


def revoke_cookie(cookie: str) -> None:
    Device.objects.filter(digest=_digest(cookie)).delete()


def note_presence(trainee: Trainee, place: str | None = None) -> None:
    now = timezone.now()
    changes = {} if place in (None, trainee.place) else {"place": place}
    if changes or now - trainee.seen_at > _SEEN_EVERY:
        Trainee.objects.filter(pk=trainee.pk).update(seen_at=now, **changes)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
