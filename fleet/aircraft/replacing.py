"""Remove and replace, with the removed unit's age worked out."""

from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet.accounts.models import User
from fleet.aircraft.status import work_out
from fleet.counting.usage import CALENDAR_RATES
from fleet.records.checks import EntryDoubt, doubts_about_entries
from fleet.records.models import Record
from fleet.records.replacing import replace_unit


def age_on(unit: Record, day: date) -> float | None:
    """None where there is nothing to work it out from."""
    status = next(
        (each for each in work_out(unit.squadron_id, [unit.part_id], day) if each.pk == unit.pk), None
    )
    if status is None or (status.a_day is None and day > status.known_on):
        return None
    return round(status.age_on(day), 2 if status.unit in CALENDAR_RATES else 1)


def doubts_about(unit: Record, removed_on: date, failed: bool, age: float | None) -> list[EntryDoubt]:
    """What an upload's preview would flag, such as an age far past the TBO."""
    age = age_on(unit, removed_on) if age is None else age
    entry = {"aircraft_type": unit.aircraft_type.name, "serial": unit.serial, "removed_on": removed_on}
    entry |= {"age": age, "failed": failed}
    return [] if age is None else doubts_about_entries(unit.squadron, unit.part, [entry])


def remove_and_replace(
    user: User,
    unit: Record,
    *,
    removed_on: date,
    failed: bool,
    reason: str = "",
    new_serial: str = "",
    age: float | None = None,
    new_age: float | None = None,
) -> tuple[Record, Record]:
    """The removal and the new unit. A given `age` overrules the one worked out."""
    is_listed = not (unit.superseded or unit.exclusion)
    if age is None and is_listed and (age := age_on(unit, removed_on)) is None:
        raise ValidationError({"age": _("There are no flying hours to work the age out from. Give the TSO.")})
    if is_listed and age is not None and age < unit.age:
        raise ValidationError({"age": _("The list already shows this unit at a greater age.")})
    return replace_unit(
        user,
        unit,
        removed_on=removed_on,
        age=age or 0,
        failed=failed,
        reason=reason,
        new_serial=new_serial,
        new_age=new_age or 0,
    )
