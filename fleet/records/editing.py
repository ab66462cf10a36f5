"""Correcting records, one or many at a time."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from fleet.accounts.models import User
from fleet.records import catalogue
from fleet.records.bulk import chunks
from fleet.records.history import FieldChange, differences, stored_value, write_changes
from fleet.records.installed import settle_installed
from fleet.records.ledger import changing_records
from fleet.records.models import Aircraft, Record, RecordKind, RecordQuerySet
from fleet.records.rules import MAX_BULK_RECORDS, check_record
from fleet.records.unused import forget_unused_aircraft, forget_unused_numbers
from fleet.records.wing_parts import enter_number
from fleet.ui.formats import number

BULK_FIELDS = ("failed", "failure_mode", "shop_result", "exclusion")


class Clash(NamedTuple):
    field: str
    saved: Any
    sent: Any


class StaleEdit(Exception):
    """The record has changed since its editor read it. Nothing was saved."""

    def __init__(self, record: Record, values: Mapping[str, Any]) -> None:
        super().__init__(f"record {record.pk} is at revision {record.revision}")
        self.record = record
        clashes = (
            Clash(name, plain_value(record, name), stored_value(sent)) for name, sent in values.items()
        )
        self.clashes = [clash for clash in clashes if clash.saved != clash.sent]


class StaleSelection(Exception):
    """Some of the chosen records have changed since the list was read. Nothing was saved."""

    def __init__(self, count: int) -> None:
        reason = _(
            "Nothing was saved: %(count)s of these records changed after you read the list. "
            "Look at them again, then repeat the change."
        )
        super().__init__(reason % {"count": number(count)})


class BulkOutcome(NamedTuple):
    changed: int
    skipped: int  # not the user's to change, or survivors, which have no state or failure mode to set


def plain_value(record: Record, name: str) -> Any:
    """A field as forms and the API give it, where an aircraft and its type are text."""
    value = stored_value(getattr(record, name))
    return "" if name == "aircraft" and value is None else value


def edit_record(user: User, pk: int, revision: int, values: Mapping[str, Any]) -> Record:
    """Set these fields, unless the record has moved on from the `revision` that the user saw."""
    with changing_records(user) as entry:
        record = get_object_or_404(Record.objects.editable_by(user), pk=pk)
        wing_id = record.squadron.wing_id
        record.part = catalogue.current_part(record.part_id, wing_id)
        if record.revision != revision:
            raise StaleEdit(record, values)
        wanted = _with_consequences(record, values)
        changes = [change for change in differences(record, wanted) if change.field != "stated_survivor"]
        if not changes:
            return record
        old_part_id, old_aircraft_id = record.part_id, record.aircraft_id
        for name, value in wanted.items():
            setattr(record, name, value)
        changed = {change.field for change in changes}
        check_record(record, changed)
        if "part_number" in changed:
            is_first = not record.part.records.filter(squadron__wing=wing_id).exists()
            enter_number(
                wing_id, record.part, record.part_number, record.interval if is_first else None, user
            )
        record.revision = entry.revision
        record.save()
        write_changes(changes, user)
        if "part_number" in changed:
            record.changes.update(part=record.part)
            forget_unused_numbers([old_part_id])
        if old_aircraft_id and "aircraft" in changed:
            forget_unused_aircraft(Aircraft.objects.filter(pk=old_aircraft_id))
        entry.touch([old_part_id, record.part_id])
        settle_installed(record.squadron_id, entry.part_ids)
        record.refresh_from_db(fields=["superseded"])
    return record


def _with_consequences(record: Record, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values that differ, as the model holds them, and whatever must change with them."""
    wanted = {name: new for name, new in values.items() if plain_value(record, name) != stored_value(new)}
    if "aircraft_type" in wanted:
        wanted["aircraft_type"] = catalogue.aircraft_type_named(wanted["aircraft_type"])
    if "aircraft_type" in wanted or "aircraft" in wanted:
        wanted["aircraft"] = catalogue.aircraft_numbered(
            wanted.get("aircraft", plain_value(record, "aircraft")),
            record.squadron,
            wanted.get("aircraft_type", record.aircraft_type),
        )
    if wanted.get("part_number"):
        owner = catalogue.owner_of_number(wanted["part_number"], record.part, record.squadron.wing_id)
        wanted["part"] = owner or record.part
    if "kind" in wanted:
        if RecordKind.INSTALLED in (record.kind, wanted["kind"]):
            raise ValidationError(
                {"kind": _("An installed unit stays on its list. Add its removal instead.")}
            )
        if wanted["kind"] == RecordKind.REACHED and "failed" not in values:
            wanted["failed"] = False
    elif wanted.get("failed") and record.kind != RecordKind.INSTALLED:
        wanted["kind"] = RecordKind.REMOVAL.value
    if wanted.keys() & {"kind", "failed"}:
        is_reached = wanted.get("kind", record.kind) == RecordKind.REACHED
        wanted["stated_survivor"] = None if wanted.get("failed", record.failed) else is_reached
    return wanted


def edit_many(
    user: User, records: RecordQuerySet, values: Mapping[str, Any], seen_revision: int | None = None
) -> BulkOutcome:
    """Set some of BULK_FIELDS in all the records that the user may change, or in none.

    `seen_revision` is the ledger's revision when the user read the records.
    """
    with changing_records(user) as entry:
        chosen = records.count()
        if chosen > MAX_BULK_RECORDS:
            reason = _("At most %(limit)s records can be changed at once. Narrow the filter.")
            raise ValidationError(reason % {"limit": number(MAX_BULK_RECORDS)})
        eligible = records.editable_by(user)
        if values.keys() - {"exclusion"}:
            eligible = eligible.filter(kind=RecordKind.REMOVAL)
        skipped = chosen - eligible.count()
        differing = eligible.exclude(Q(**values))
        if seen_revision is not None and (stale := differing.filter(revision__gt=seen_revision).count()):
            raise StaleSelection(stale)
        rows = list(differing.values_list("part", "pk", "squadron", *values))
        changes = (
            FieldChange(part_id, pk, squadron_id, name, old, new)
            for part_id, pk, squadron_id, *olds in rows
            for old, (name, new) in zip(olds, values.items(), strict=True)
            if old != new
        )
        write_changes(changes, user)
        for ids in chunks(row[1] for row in rows):
            if "failed" in values:
                turned = Record.objects.filter(pk__in=ids).exclude(failed=values["failed"])
                turned.update(stated_survivor=None if values["failed"] else False)
            Record.objects.filter(pk__in=ids).update(**values, revision=entry.revision)
        parts_of_squadron = defaultdict(set)
        for part_id, _pk, squadron_id, *_olds in rows:
            parts_of_squadron[squadron_id].add(part_id)
        for squadron_id, part_ids in parts_of_squadron.items():
            settle_installed(squadron_id, part_ids)
            entry.touch(part_ids)
    return BulkOutcome(len(rows), skipped)
