"""When a session stops holding, and what its user must do before anything else."""

import time
from typing import NamedTuple

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django_otp import DEVICE_ID_SESSION_KEY
from django_otp.models import Device
from django_stubs_ext import StrOrPromise

from analysis.messages import Message, gettext_noop
from fleet.accounts.models import User
from fleet.ui.formats import say

ALWAYS_OPEN = {"accounts:sign-out", "set-language", "operations:health", "operations:web-health"}
# A page asks for this by itself, with nobody there.
NO_SIGN_OF_LIFE = {"jobs:progress"}
SEEN = "seen_at"
# So that not every request writes to the database.
SEEN_EVERY_SECONDS = 20


class Step(NamedTuple):
    code: str
    page: str
    reason: StrOrPromise


NEW_PASSWORD = Step("password-change-required", "accounts:password", _("Choose a new password first."))
SET_UP_CODES = Step("codes-required", "accounts:codes", _("Set up one-time codes first."))


def step_owed(user: User) -> Step | None:
    if user.must_change_password and user.has_own_password:
        return NEW_PASSWORD
    return SET_UP_CODES if user.must_use_codes and not user.uses_codes else None


def still_holds(request: HttpRequest, page: str) -> bool:
    """Whether somebody is signed in, after signing out one who should no longer be."""
    if not isinstance(request.user, User):
        return False
    if reason := _reason_to_end(request, request.user):
        request.sign_out_reasons = [reason]  # type: ignore[attr-defined]
        logout(request)
        messages.info(request, say(reason))
        return False
    is_due = abs(time.time() - request.session.get(SEEN, 0)) > SEEN_EVERY_SECONDS
    if settings.IDLE_MINUTES and is_due and (page not in NO_SIGN_OF_LIFE or SEEN not in request.session):
        request.session[SEEN] = time.time()
    return True


def _reason_to_end(request: HttpRequest, user: User) -> Message | None:
    idle_seconds = time.time() - request.session.get(SEEN, time.time())
    if settings.IDLE_MINUTES and idle_seconds > 60 * settings.IDLE_MINUTES:
        template = gettext_noop("Signed out after %(minutes)s minutes without use.")
        return Message("idle", template, {"minutes": settings.IDLE_MINUTES})
    if user.lost_access:
        return Message(
            "lost-access", gettext_noop("Signed out, because the directory no longer gives access.")
        )
    if user.uses_codes and not Device.from_persistent_id(request.session.get(DEVICE_ID_SESSION_KEY, "")):
        return Message("no-code", gettext_noop("Signed out, because this account now needs a one-time code."))
    return None
