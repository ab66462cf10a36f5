"""Changing stored records and reported results for an upload, and changing them back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from fleet.accounts.models import User
from fleet.imports.reported import delta_of
from fleet.records.catalogue import aircraft_numbered
from fleet.records.history import FieldChange, differences, stored_value, write_changes
from fleet.records.ledger import Entry
from fleet.records.models import Record, RecordKind, ReportedResult, Source

Changed = dict[str, list[Any]]  # old and new, by field, in the form that JSON holds

_DATES = ("installed_on", "removed_on", "observed_on")


@dataclass
class Amendments:
    """Works inside `changing_records`. Call `finish` to write the history."""

    entry: Entry
    user: User
    source: Source
    history: list[FieldChange] = field(default_factory=list)

    def apply(self, stored: Record | ReportedResult, values: Mapping[str, Any]) -> Changed:
        """Set the fields. An aircraft is given by its number, and a date may be given as text."""
        self.entry.touch([stored.part_id])
        if isinstance(stored, Record):
            values = {name: _typed(stored, name, value) for name, value in values.items()}
            if values.get("failed", stored.failed):
                values |= {"kind": RecordKind.REMOVAL.value, "is_survivor": False}
            self.history += [each for each in differences(stored, values) if each.field != "is_survivor"]
        changed = {
            name: [stored_value(getattr(stored, name)), stored_value(value)]
            for name, value in values.items()
            if getattr(stored, name) != value
        }
        for name, value in values.items():
            setattr(stored, name, value)
        if isinstance(stored, Record):
            stored.revision = self.entry.revision
            stored.save(update_fields=[*changed, "revision"])
        else:
            stored.delta = delta_of(stored.alpha, stored.interval)
            stored.save()
        return changed

    def take_back(self, stored: Record | ReportedResult, changed: Changed) -> None:
        """A field that a user has corrected since keeps the correction."""
        untouched = (name for name in changed if stored_value(getattr(stored, name)) == changed[name][1])
        self.apply(stored, {name: changed[name][0] for name in untouched})

    def finish(self) -> None:
        write_changes(self.history, self.user, self.source)


def _typed(record: Record, name: str, value: Any) -> Any:
    if name == "aircraft":
        return aircraft_numbered(value, record.squadron, record.aircraft_type)
    return date.fromisoformat(value) if name in _DATES and isinstance(value, str) else value
