"""Remove and replace: an installed unit comes off, and another takes its place on the list."""

from collections.abc import Sequence
from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _

from fleet.accounts.models import User
from fleet.counting.survivors import REACHED_SHARE
from fleet.logs.results import Row
from fleet.logs.values.identifiers import number_key, position_key
from fleet.records.adding import store_records
from fleet.records.catalogue import current_part
from fleet.records.history import FieldChange, write_changes
from fleet.records.ledger import Entry, changing_records
from fleet.records.models import ChangeAction, Record, RecordKind

# The age of such a removal is worked out from flying hours, so a log's differs a little.
_NEAR_SHARE, _NEAR_AGE, _NEAR_DAYS = 0.1, 25, timedelta(days=7)


def replace_unit(
    user: User,
    unit: Record,
    *,
    removed_on: date,
    age: float,
    failed: bool,
    reason: str,
    new_serial: str,
    new_age: float = 0.0,
    shop_result: str = "",
) -> tuple[Record, Record]:
    """The removal and the new unit. Of an entry that stands for several units, one comes off."""
    with changing_records(user) as entry:
        unit = get_object_or_404(Record.objects.editable_by(user), pk=unit.pk, kind=RecordKind.INSTALLED)
        if unit.superseded or unit.exclusion:
            raise ValidationError(
                _("This unit is no longer on the list: it has been removed, or a newer list has replaced it.")
            )
        if unit.observed_on and removed_on < unit.observed_on:
            raise ValidationError({"removed_on": _("The list shows this unit as installed after that date.")})
        if unit.count > 1:
            unit = _take_one(user, entry, unit, removed_on)
        part = current_part(unit.part_id, unit.squadron.wing_id)
        interval = unit.interval or part.interval
        is_reached = not failed and interval is not None and age >= REACHED_SHARE * interval
        place = {
            "aircraft_type": unit.aircraft_type.name,
            "aircraft": str(unit.aircraft or ""),
            "position": unit.position,
            "part_number": unit.part_number,
            "from_replacement": True,
        }
        removal = place | {
            "kind": RecordKind.REACHED if is_reached else RecordKind.REMOVAL,
            "failure_mode" if failed else "note": reason,
            "serial": unit.serial,
            "installed_on": unit.installed_on,
            "removed_on": removed_on,
            "age": age,
            "interval": interval,
            "failed": failed,
            "shop_result": shop_result,
            "ended_unit": unit,
        }
        new = place | {"kind": RecordKind.INSTALLED, "serial": new_serial, "age": new_age}
        new |= {"installed_on": removed_on, "observed_on": removed_on}
        removed, fitted = store_records(user, entry, unit.squadron, part, [removal, new])
    return removed, fitted


def _take_one(user: User, entry: Entry, unit: Record, removed_on: date) -> Record:
    fewer = FieldChange(unit.part_id, unit.pk, unit.squadron_id, "count", unit.count, unit.count - 1)
    write_changes([fewer], user)
    Record.objects.filter(pk=unit.pk).update(count=unit.count - 1, revision=entry.revision)
    one = Record.objects.get(pk=unit.pk)
    one.observed_on = unit.observed_on or (
        timezone.localdate(unit.source.added_at) if unit.source else removed_on
    )
    one.pk, one.source, one.sheet, one.row, one.fingerprint = None, None, "", None, ""
    one.count, one.from_replacement = 1, True
    one.save()
    added = FieldChange(one.part_id, one.pk, one.squadron_id, "", None, None)
    write_changes([added], user, action=ChangeAction.ADDED)
    return one


def logged_replacements(rows: Sequence[Row], replacements: Sequence[Row]) -> dict[int, int]:
    """By place: the rows of a log that are removals already made here, each with its own.

    Both are of one part and squadron. The closest pairs are made first.
    """
    pairs = sorted(
        (abs(row.age - made.age), at, place)
        for place, made in enumerate(replacements)
        for at, row in enumerate(rows)
        if row.quantity == 1 and not row.installed and _same_unit(row, made) and _same_removal(row, made)
    )
    found: dict[int, int] = {}
    for _gap, at, place in pairs:
        if at not in found and place not in found.values():
            found[at] = place
    return found


def _same_unit(row: Row, made: Row) -> bool:
    if row.serial and made.serial:
        return number_key(row.serial) == number_key(made.serial)
    positions = {position_key(each.position) for each in (row, made) if each.position}
    return bool(row.aircraft) and number_key(row.aircraft) == number_key(made.aircraft) and len(positions) < 2


def _same_removal(row: Row, made: Row) -> bool:
    """Dates decide where both have them, since a unit can come back for another life of about that length."""
    if row.install_date and row.install_date == made.install_date:
        return True
    for one, other in ((row.removal_date, made.removal_date), (row.install_date, made.install_date)):
        if one and other:
            return abs(one - other) <= _NEAR_DAYS
    if row.install_date and made.removal_date and row.install_date >= made.removal_date:
        return False
    return abs(row.age - made.age) <= max(_NEAR_AGE, _NEAR_SHARE * made.age)
