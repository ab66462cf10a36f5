"""Writing down who changed what, and from what."""

import json
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any, NamedTuple

from django.db import connection, models
from django.utils import timezone

from fleet.accounts.models import User
from fleet.records.bulk import insert_rows
from fleet.records.models import Change, ChangeAction, Record, Source

_COLUMNS = [
    "part",
    "record",
    "squadron",
    "field",
    "old",
    "new",
    "wing",
    "action",
    "user",
    "source",
    "made_at",
]


class FieldChange(NamedTuple):
    """`old` and `new` are scalars, dates or model instances; an instance is kept as its name."""

    part_id: int
    record_id: int | None
    squadron_id: int | None
    field: str
    old: Any
    new: Any
    wing_id: int | None = None


def part_change(part_id: int, wing_id: int | None, field: str, old: Any, new: Any) -> FieldChange:
    """A change to the part itself, for one wing or, with None, for the force."""
    return FieldChange(part_id, None, None, field, old, new, wing_id)


def write_changes(
    changes: Iterable[FieldChange],
    user: User | None,
    source: Source | None = None,
    action: ChangeAction = ChangeAction.EDITED,
) -> None:
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    shared = (action.value, user and user.pk, source and source.pk, now)
    rows = [
        (*change[:4], _json(change.old), _json(change.new), change.wing_id, *shared) for change in changes
    ]
    if rows:
        insert_rows(Change, _COLUMNS, rows)


def differences(record: Record, values: Mapping[str, Any]) -> list[FieldChange]:
    """What setting `values`, by field name, would change in the record."""
    return [
        FieldChange(record.part_id, record.pk, record.squadron_id, name, getattr(record, name), new)
        for name, new in values.items()
        if getattr(record, name) != new
    ]


def stored_value(value: Any) -> Any:
    """A value as `Change.old` and `Change.new` hold it."""
    return str(value) if isinstance(value, date | models.Model) else value


def _json(value: Any) -> str | None:
    return None if value is None else json.dumps(stored_value(value))
