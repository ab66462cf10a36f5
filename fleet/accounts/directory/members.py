"""From a person's groups in the directory to their role and unit here."""

import re
from typing import NamedTuple

from django.db import transaction

from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts import events
from fleet.accounts.models import DirectoryGroup, Role, Squadron, User, Wing
from fleet.audit.trail import Action, record

# Of several roles, the first counts.
PRECEDENCE = [Role.ADMINISTRATOR, Role.HEADQUARTERS, Role.ENGINEER, Role.FACILITATOR, Role.VIEWER]
NO_ROLE = Message(
    "no-role", gettext_noop("None of this user's groups has a role in FleetLife. Ask the administrator.")
)
NO_UNIT = Message(
    "no-unit",
    gettext_noop(
        "This user's role needs a squadron or a wing, and no group gives it. Ask the administrator."
    ),
)
SEVERAL_UNITS = Message(
    "several-units", gettext_noop("This user's groups give more than one unit. Ask the administrator.")
)


class Person(NamedTuple):
    name: str
    dn: str
    full_name: str
    groups: list[str]


class Place(NamedTuple):
    role: Role
    wing: Wing | None
    squadron: Squadron | None


def plain_dn(dn: str) -> str:
    """Capitals, and spaces around the signs, mean nothing in a distinguished name."""
    return re.sub(r"\s*(?<!\\)([,=+])\s*", r"\1", dn.strip()).lower()


def place_of(person: Person) -> Place:
    mapped = DirectoryGroup.objects.select_related("wing", "squadron__wing")
    groups = [group for group in mapped if plain_dn(group.name) in person.groups]
    role = next((role for role in PRECEDENCE if any(group.role == role for group in groups)), None)
    if role is None:
        raise InputError(NO_ROLE)
    if role in (Role.ADMINISTRATOR, Role.HEADQUARTERS):
        return Place(role, None, None)
    groups = [group for group in groups if group.role in (role, "")]
    squadrons = {group.squadron for group in groups if group.squadron}
    wings = {group.wing for group in groups if group.wing} | {squadron.wing for squadron in squadrons}
    if len(wings) > 1 or (role == Role.ENGINEER and len(squadrons) > 1):
        raise InputError(SEVERAL_UNITS)
    if (role == Role.ENGINEER and not squadrons) or (role == Role.VIEWER and not wings):
        raise InputError(NO_UNIT)
    return Place(role, next(iter(wings), None), squadrons.pop() if len(squadrons) == 1 else None)


def user_named(name: str) -> User | None:
    return User.objects.filter(username__iexact=name).first()


def admit(person: Person) -> User:
    """Add the user or bring them up to date. One who has no place is refused, and loses the one they had."""
    try:
        place = place_of(person)
    except InputError:
        shut_out(person.name)
        raise
    with transaction.atomic():
        before = user_named(person.name)
        user = user_named(person.name) or User(username=person.name, from_directory=True)
        user.role, user.wing, user.squadron = place
        user.full_name, user.lost_access = person.full_name[:150], False
        if before is None:
            user.set_unusable_password()
        _save(before, user)
    return user


@transaction.atomic
def shut_out(name: str) -> None:
    """Their sessions end and their tokens stop, until the directory gives them a place again."""
    if user := user_named(name):
        user.lost_access = True
        _save(user_named(name), user)


def _save(before: User | None, user: User) -> None:
    if changes := events.changes(before, user):
        user.save(update_fields=["role", "wing", "squadron", "full_name", "lost_access"] if before else None)
        record(Action.USER, user.username, events.BY_DIRECTORY, *changes, user="")
