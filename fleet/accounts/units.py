"""Changing and removing wings and squadrons."""

from django.db import transaction
from django.db.models import Model

from analysis.messages import Message, gettext_noop
from fleet.accounts import events
from fleet.accounts.deleting import delete_unless_used
from fleet.accounts.models import Squadron, Wing
from fleet.accounts.signals import squadron_moved
from fleet.audit.trail import Action, record

UNIT_IN_USE = Message(
    "unit-in-use",
    gettext_noop(
        "This unit cannot be deleted while squadrons, users, records or other work belong to it. "
        "Move or remove those first, or rename the unit."
    ),
)


@transaction.atomic
def save_unit(unit: Wing | Squadron) -> None:
    """A squadron that changes wing takes its users and its records along."""
    stored = type(unit).objects.select_for_update().filter(pk=unit.pk).first()
    unit.save()
    if changes := events.changes(stored, unit):
        record(Action.UNIT, unit, *changes)
    if isinstance(unit, Squadron) and isinstance(stored, Squadron) and stored.wing_id != unit.wing_id:
        unit.users.update(wing=unit.wing)
        squadron_moved.send(sender=Squadron, squadron=unit, former_wing_id=stored.wing_id)


@transaction.atomic
def delete_unit(unit: Model) -> None:
    delete_unless_used(unit, UNIT_IN_USE, with_dependants=True)
    record(Action.UNIT, unit, events.DELETED)
