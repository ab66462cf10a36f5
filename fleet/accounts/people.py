"""Adding, changing and removing users, and letting them back in."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager

from axes.models import AccessAttempt
from axes.utils import reset
from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet, Sum
from django.utils import timezone

from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts import codes, events
from fleet.accounts.deleting import delete_unless_used
from fleet.accounts.models import Role, User
from fleet.audit.trail import Action, record

FIRST_ADMINISTRATOR = "admin"
# No 0, o, 1, i or l: the password is read from a screen and typed.
PASSWORD_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"
LAST_ADMINISTRATOR = Message(
    "last-administrator",
    gettext_noop("This is the only administrator who may sign in. Make another administrator first."),
)
USER_HAS_WORK = Message(
    "user-has-work",
    gettext_noop(
        "This user has stored work, which must keep its author. Turn off “May sign in” instead of deleting."
    ),
)
PASSWORD_IN_DIRECTORY = Message(
    "password-in-directory", gettext_noop("This user's password is kept by the directory. Reset it there.")
)
PASSWORD_CHANGED = Message("password-changed", gettext_noop("Password changed"))
PASSWORD_RESET = Message("password-reset", gettext_noop("Password reset"))
UNLOCKED = Message("unlocked", gettext_noop("Unlocked"))


def administrators() -> QuerySet[User]:
    """Those who can sign in even while the directory is down."""
    able = User.objects.filter(is_active=True, from_directory=False)
    return able.filter(role=Role.ADMINISTRATOR).order_by("username")


def random_password() -> str:
    return "-".join("".join(secrets.choice(PASSWORD_ALPHABET) for _ in range(4)) for _ in range(4))


def create_first_administrator() -> tuple[User, str]:
    password = random_password()
    user = User(username=FIRST_ADMINISTRATOR, role=Role.ADMINISTRATOR)
    user.set_password(password)
    save_user(user)
    return user, password


def save_user(user: User, fields: list[str] | None = None) -> None:
    with _keeping_an_administrator():
        before = User.objects.filter(pk=user.pk).first()
        user.save(update_fields=fields)
        if before and before.from_directory != user.from_directory:
            # The old way in is closed, and its sessions with it.
            user.set_unusable_password()
            user.lost_access = False
            user.save(update_fields=["password", "lost_access"])
        if changes := events.changes(before, user):
            record(Action.USER, user.username, *changes)


def delete_user(user: User) -> None:
    with _keeping_an_administrator():
        user.tokens.all().delete()
        codes.turn_off(user)
        record(Action.USER, user.username, events.DELETED)
        delete_unless_used(user, USER_HAS_WORK, with_dependants=False)


@transaction.atomic
def change_own_password(user: User, password: str) -> None:
    _set_password(user, password, must_change=False)
    record(Action.PASSWORD, user.username, PASSWORD_CHANGED)


@transaction.atomic
def reset_password(user: User, password: str, *, must_change: bool = True) -> None:
    """Whoever knew the old password loses the sessions and the tokens that it gave them."""
    if user.from_directory:
        raise InputError(PASSWORD_IN_DIRECTORY)
    _set_password(user, password, must_change)
    user.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
    record(Action.PASSWORD, user.username, PASSWORD_RESET)


def lock_name(username: str) -> str:
    """A directory takes a name in any capitals, and each spelling must not get its own five guesses."""
    return username.lower()


def unlock(user: User) -> None:
    reset(username=lock_name(user.username))
    record(Action.USER, user.username, UNLOCKED)


def locked_names() -> set[str]:
    recent = AccessAttempt.objects.filter(attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME)
    by_name = recent.order_by().values("username").annotate(failures=Sum("failures_since_start"))
    return {str(row["username"]) for row in by_name.filter(failures__gte=settings.AXES_FAILURE_LIMIT)}


def _set_password(user: User, password: str, must_change: bool) -> None:
    user.set_password(password)
    user.must_change_password = must_change
    user.save(update_fields=["password", "must_change_password"])
    reset(username=lock_name(user.username))


@contextmanager
def _keeping_an_administrator() -> Iterator[None]:
    with transaction.atomic():
        # The lock stops two administrators from each removing the other.
        before = list(administrators().select_for_update())
        yield
        if before and not administrators().exists():
            raise InputError(LAST_ADMINISTRATOR)
