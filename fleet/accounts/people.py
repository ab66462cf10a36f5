"""Adding, changing and removing users, and letting them back in."""

import logging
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
from fleet.accounts.deleting import delete_unless_used
from fleet.accounts.models import Role, User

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

logger = logging.getLogger(__name__)


def administrators() -> QuerySet[User]:
    return User.objects.filter(role=Role.ADMINISTRATOR, is_active=True).order_by("username")


def random_password() -> str:
    return "-".join("".join(secrets.choice(PASSWORD_ALPHABET) for _ in range(4)) for _ in range(4))


def create_first_administrator() -> tuple[User, str]:
    password = random_password()
    user = User(username=FIRST_ADMINISTRATOR, role=Role.ADMINISTRATOR)
    user.set_password(password)
    user.save()
    return user, password


def save_user(user: User, fields: list[str] | None = None) -> None:
    with _keeping_an_administrator():
        user.save(update_fields=fields)


def delete_user(user: User) -> None:
    with _keeping_an_administrator():
        user.tokens.all().delete()
        delete_unless_used(user, USER_HAS_WORK, with_dependants=False)


@transaction.atomic
def reset_password(user: User, password: str) -> None:
    """Whoever knew the old password loses the sessions and the tokens that it gave them."""
    user.set_password(password)
    user.save(update_fields=["password"])
    user.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
    unlock(user)
    logger.info("The password of %s was reset", user.username)


def unlock(user: User) -> None:
    reset(username=user.username)


def locked_names() -> set[str]:
    recent = AccessAttempt.objects.filter(attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME)
    by_name = recent.order_by().values("username").annotate(failures=Sum("failures_since_start"))
    return {str(row["username"]) for row in by_name.filter(failures__gte=settings.AXES_FAILURE_LIMIT)}


@contextmanager
def _keeping_an_administrator() -> Iterator[None]:
    with transaction.atomic():
        # The lock stops two administrators from each removing the other.
        before = list(administrators().select_for_update())
        yield
        if before and not administrators().exists():
            raise InputError(LAST_ADMINISTRATOR)
