"""Records that are typed in: a removal, units that reached their TBO, or units still installed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Max, Q, Sum, prefetch_related_objects
from django.http import Http404
from django.utils.translation import gettext as _

from fleet.accounts.models import Squadron, User
from fleet.logs.parts import Part as PooledPart
from fleet.logs.parts import part_key, pool_rows
from fleet.logs.results import Row
from fleet.records import catalogue
from fleet.records.history import FieldChange, write_changes
from fleet.records.installed import settle_installed
from fleet.records.ledger import Entry, changing_records
from fleet.records.models import ChangeAction, Origin, Part, Record, RecordKind, RecordQuerySet
from fleet.records.rules import DATE_FIELDS, check_record
from fleet.records.selectors import NAMED
from fleet.records.wing_parts import Arrival, enter_parts, with_own_parts
from fleet.ui.formats import day

Values = Mapping[str, Any]


@dataclass(frozen=True)
class InstalledList:
    """The installed units of one part that count for a squadron and aircraft type."""

    squadron: str
    aircraft_type: str
    as_of: date | None
    units: int


def installed_lists(records: RecordQuerySet) -> list[InstalledList]:
    names = ("squadron__name", "aircraft_type__name")
    entries = records.filter(kind=RecordKind.INSTALLED, exclusion="").values_list(*names)
    lists = entries.annotate(
        as_of=Max("observed_on", filter=Q(from_replacement=False)),
        units=Sum("count", filter=Q(superseded=False)),
    )
    return [InstalledList(*each) for each in lists.filter(units__gt=0).order_by(*names)]


def current_list(part: Part, squadron: Squadron, aircraft_type: str) -> InstalledList | None:
    known = catalogue.known_aircraft_type(aircraft_type)
    lists = installed_lists(Record.objects.filter(part=part, squadron=squadron, aircraft_type=known))
    return lists[0] if lists else None


def add_record(user: User, squadron: Squadron, part: Part | None, values: Values) -> Record:
    """Add a removal or, with `kind` "reached", units that ran to their TBO.

    `values` are a record's fields, with `aircraft_type` and `aircraft` as text. With no `part`, its
    `part_number`, `part_name` and `unit` find or make one as a log's row would.
    """
    fields = dict(values)
    name, unit = fields.pop("part_name", ""), fields.pop("unit", "")
    with changing_records(user) as entry:
        _require_own(user, squadron)
        if part is None:
            pooled = pooled_in_wing(
                squadron, fields.get("part_number", ""), name, unit, fields.get("interval")
            )
            [part] = enter_parts(squadron.wing_id, Origin.REAL, [pooled], user)
        elif unit and unit != part.unit:
            raise ValidationError({"unit": _("This part's ages are in another unit.")})
        [record] = store_records(user, entry, squadron, part, [fields])
    return record


def add_installed_units(
    user: User, squadron: Squadron, part: Part, aircraft_type: str, as_of: date, units: Sequence[Values]
) -> list[Record]:
    """A later date than the current list's replaces that list; the same date adds to it."""
    shared = {"aircraft_type": aircraft_type, "observed_on": as_of, "kind": RecordKind.INSTALLED}
    with changing_records(user) as entry:
        current = current_list(part, squadron, aircraft_type)
        if current and current.as_of and as_of < current.as_of:
            reason = _(
                "There is a newer list, of %(date)s, so these units would not count. "
                "Give their ages on that date or a later one."
            )
            raise ValidationError({"observed_on": reason % {"date": day(current.as_of)}})
        return store_records(user, entry, squadron, part, [{**unit, **shared} for unit in units])


def pooled_in_wing(
    squadron: Squadron, number: str, name: str, unit: str, interval: float | None
) -> PooledPart[Row]:
    """As a log's row with these values would be."""
    if not number and not name:
        raise ValidationError({"part_number": _("Give the part's number, its name or both.")})
    if not unit:
        raise ValidationError({"unit": _("Choose the unit of the age.")})
    known = catalogue.known_parts(Origin.REAL, squadron.wing_id)
    return pool_rows([Row(number, name, 0, unit, interval)], known)[0]


def _require_own(user: User, squadron: Squadron) -> None:
    if not Squadron.objects.editable_by(user).filter(pk=squadron.pk).exists():
        raise Http404


def store_records(
    user: User, entry: Entry, squadron: Squadron, part: Part, rows: Sequence[Values]
) -> list[Record]:
    """Inside `changing_records`."""
    _require_own(user, squadron)
    part = catalogue.current_part(part.pk, squadron.wing_id)
    prefetch_related_objects([part], "numbers")
    if not part.unit:
        reason = _("This part is known only from a reported result, with no unit. Upload its log first.")
        raise ValidationError(reason)
    records = [_build(squadron, part, row) for row in rows]
    numbers = [record.part_number for record in records if record.part_number]
    enter_parts(squadron.wing_id, part.origin, [Arrival(part.name, numbers, part.unit, None, part.pk)], user)
    for record in records:
        record.revision = entry.revision
    Record.objects.bulk_create(records)
    added = [FieldChange(part.pk, record.pk, squadron.pk, "", None, None) for record in records]
    write_changes(added, user, action=ChangeAction.ADDED)
    settle_installed(squadron.pk, [part.pk])
    entry.touch([part.pk])
    stored = Record.objects.filter(pk__in=[record.pk for record in records]).order_by("pk")
    return with_own_parts(list(stored.select_related(*NAMED)))


def _build(squadron: Squadron, part: Part, values: Values) -> Record:
    fields = {name: value for name, value in values.items() if value is not None}
    aircraft_type = catalogue.aircraft_type_named(fields.pop("aircraft_type"))
    aircraft = catalogue.aircraft_numbered(fields.pop("aircraft", ""), squadron, aircraft_type)
    record = Record(part=part, squadron=squadron, aircraft_type=aircraft_type, aircraft=aircraft, **fields)
    record.interval = fields.get("interval", part.interval)
    record.failed = fields.get("failed", record.kind == RecordKind.REMOVAL)
    if not record.failed and record.kind != RecordKind.INSTALLED:
        record.stated_survivor = record.kind == RecordKind.REACHED
    if "age" not in fields:
        if record.kind != RecordKind.REACHED:
            raise ValidationError({"age": _("Give the unit's age.")})
        record.age = record.interval or 0
    check_record(record, ["shop_result", *DATE_FIELDS, *([] if record.from_replacement else ["kind"])])
    record.part_number = _number_within(part, record.part_number, squadron.wing_id)
    return record


def _number_within(part: Part, number: str, wing_id: int) -> str:
    if not number:
        numbers = part.part_numbers
        return numbers[0] if len(set(map(part_key, numbers))) == 1 else ""
    if catalogue.owner_of_number(number, part, wing_id) not in (None, part):
        raise ValidationError({"part_number": _("This P/N belongs to another part. Add the record there.")})
    return number
