"""What the audit trail is told of sign-ins, users and units."""

from typing import Any

from django.contrib.auth.signals import user_logged_in, user_logged_out, user_login_failed
from django.db.models import Model
from django.dispatch import receiver
from django.http import HttpRequest

from analysis.messages import Message, gettext_noop
from fleet.accounts.models import Role, User
from fleet.audit.trail import Action, record

ADDED = Message("added", gettext_noop("Added"))
DELETED = Message("deleted", gettext_noop("Deleted"))
BY_DIRECTORY = Message("by-directory", gettext_noop("Through the directory"))
WITH_CODE = Message("with-code", gettext_noop("With a one-time code"))
LOCKED = Message("locked", gettext_noop("Locked out"))
YES, NO = Message("yes", gettext_noop("Yes")), Message("no", gettext_noop("No"))
# These are the fields' own labels, which must be stored in English to be translated later.
_LABELS = {
    "name": gettext_noop("Name"),
    "username": gettext_noop("User name"),
    "full_name": gettext_noop("Full name"),
    "role": gettext_noop("Role"),
    "wing": gettext_noop("Wing"),
    "squadron": gettext_noop("Squadron"),
    "is_active": gettext_noop("May sign in"),
    "from_directory": gettext_noop("Signs in through the directory"),
    "lost_access": gettext_noop("No access in the directory"),
}


def changes(before: Model | None, after: Model) -> list[Message]:
    """Each field that differs, with both values. For a new row, each that is filled in."""
    found = [] if before else [ADDED]
    for field, label in _LABELS.items():
        old, new = getattr(before, field, None), getattr(after, field, None)
        values = {"field": Message(field, label), "new": _shown(field, new)}
        if before is None and new:
            found.append(Message("set", "%(field)s: %(new)s", values))
        elif before and old != new:
            found.append(
                Message("changed", "%(field)s: %(old)s → %(new)s", values | {"old": _shown(field, old)})
            )
    return found


def _shown(field: str, value: Any) -> Message | str:
    if isinstance(value, bool):
        return YES if value else NO
    if field == "role" and value:
        return Message(value, Role(value).name.capitalize())
    return str(value or "–")


@receiver(user_logged_in)
def _signed_in(user: User, **_: Any) -> None:
    ways = [BY_DIRECTORY] * user.from_directory + [WITH_CODE] * user.uses_codes
    record(Action.SIGN_IN, "", *ways, user=user)


@receiver(user_logged_out)
def _signed_out(request: HttpRequest, user: User | None, **_: Any) -> None:
    if user:
        record(Action.SIGN_OUT, "", *getattr(request, "sign_out_reasons", ()), user=user)


@receiver(user_login_failed)
def _refused(credentials: dict[str, Any], request: HttpRequest | None = None, **signal: Any) -> None:
    reasons = [signal["reason"]] if "reason" in signal else []
    if getattr(request, "axes_locked_out", False):
        reasons.append(LOCKED)
    page = request.path if request else ""
    record(Action.SIGN_IN_FAILED, page, *reasons, user=str(credentials.get("username", "")))
