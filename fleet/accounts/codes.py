"""One-time codes from an authenticator app (RFC 6238)."""

import unicodedata

from axes.handlers.proxy import AxesProxyHandler
from django.contrib.auth.signals import user_login_failed
from django.db import transaction
from django.http import HttpRequest
from django_otp.plugins.otp_totp.models import TOTPDevice

from analysis.messages import Message, gettext_noop
from fleet.accounts.models import User
from fleet.audit.trail import Action, record

WRONG_CODE = Message("wrong-code", gettext_noop("Wrong one-time code"))
TURNED_ON = Message("codes-on", gettext_noop("One-time codes turned on"))
TURNED_OFF = Message("codes-off", gettext_noop("One-time codes turned off"))


def verified_device(request: HttpRequest, user: User, code: str) -> TOTPDevice | None:
    """A code works once, and a wrong one counts as a wrong password does."""
    credentials = {"username": user.username}
    if AxesProxyHandler.is_allowed(request, credentials):
        with transaction.atomic():
            device = TOTPDevice.objects.select_for_update().filter(user=user, confirmed=True).first()
            if device and device.verify_token(_digits(code)):
                return device
    user_login_failed.send(__name__, credentials=credentials, request=request, reason=WRONG_CODE)
    return None


@transaction.atomic
def turn_on(user: User, key: str, code: str) -> TOTPDevice | None:
    """Keep the key if the code shows that the user's app has it."""
    TOTPDevice.objects.filter(user=user).delete()
    device = TOTPDevice.objects.create(user=user, name="app", key=key)
    if not device.verify_token(_digits(code)):
        transaction.set_rollback(True)
        return None
    user.uses_codes = True
    user.save(update_fields=["uses_codes"])
    record(Action.PASSWORD, user.username, TURNED_ON)
    return device


@transaction.atomic
def turn_off(user: User) -> None:
    TOTPDevice.objects.filter(user=user).delete()
    if user.uses_codes:
        user.uses_codes = False
        user.save(update_fields=["uses_codes"])
        record(Action.PASSWORD, user.username, TURNED_OFF)


def _digits(code: str) -> str:
    """Apps show a space in the middle, and a Thai keyboard may give Thai digits."""
    return "".join(str(unicodedata.decimal(letter, letter)) for letter in code if not letter.isspace())
