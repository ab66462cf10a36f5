"""The one way into the audit trail."""

import logging
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

import psutil
from django.contrib.auth.base_user import AbstractBaseUser
from django.http import HttpRequest

from analysis.messages import Message
from fleet.audit.models import Action, Event

__all__ = ["Action", "at_the_command_line", "on_behalf_of", "record"]

logger = logging.getLogger(__name__)
current_request: ContextVar[HttpRequest | None] = ContextVar("current_request", default=None)
_asker = ContextVar("asker", default=("", ""))


def record(
    action: Action, subject: object = "", *details: Message | str, user: AbstractBaseUser | str | None = None
) -> None:
    """Note what was done to `subject`, in the caller's transaction.

    Who and from where are taken from the request being served. A job or a command has none, and names `user`.
    """
    request = current_request.get()
    asker, address = (request.user, request.META.get("REMOTE_ADDR", "")) if request else _asker.get()
    actor = asker if user is None else user
    event = Event.objects.create(
        action=action,
        username=_printable(actor if isinstance(actor, str) else actor.get_username(), 150),
        address=_printable(address, 64),
        subject=_printable(subject, 300),
        details=[_as_message(detail).to_json() for detail in details],
    )
    logger.info("%s by %r from %s: %r", event.action, event.username, event.address or "here", event.subject)


@contextmanager
def on_behalf_of(username: str, address: str = "") -> Iterator[None]:
    """For work that no request is waiting for."""
    token = _asker.set((username, address))
    try:
        yield
    finally:
        _asker.reset(token)


def at_the_command_line() -> AbstractContextManager[None]:
    """Events then name the computer's own user, in brackets, which no user name of ours can hold."""
    return on_behalf_of(f"({psutil.Process().username()})")


def _as_message(detail: Message | str) -> Message:
    if isinstance(detail, Message):
        return detail
    return Message("text", "%(text)s", {"text": _printable(detail, 500)})


def _printable(value: object, length: int) -> str:
    """A line break could forge a line of the log, and PostgreSQL cannot store NUL."""
    return "".join(letter if letter.isprintable() else " " for letter in str(value)[:length])
