"""Changing stored records and reported results for an upload, and changing them back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from fleet.accounts.models import User
from fleet.logs import Row
from fleet.logs.delta import delta_of
from fleet.logs.parts import pool_rows
from fleet.records.catalogue import aircraft_numbered, known_parts
from fleet.records.history import FieldChange, differences, stored_value, write_changes
from fleet.records.ledger import Entry
from fleet.records.models import Part, Record, RecordKind, ReportedResult, Source
from fleet.records.wing_parts import enter_parts

Changed = dict[str, list[Any]]  # old and new, by field, in the form that JSON holds

_DATES = ("installed_on", "removed_on", "observed_on")


@dataclass
class Amendments:
    """Works inside `changing_records`. Call `finish` to write the history."""

    entry: Entry
    user: User
    source: Source
    history: list[FieldChange] = field(default_factory=list)
    _parts: dict[tuple[int, str, str, str], Part] = field(default_factory=dict)

    def apply(self, stored: Record | ReportedResult, values: Mapping[str, Any]) -> Changed:
        """Set the fields. A part is given by its name, an aircraft by its number, a date perhaps as text."""
        self.entry.touch([stored.part_id])
        values = dict(values)
        if isinstance(stored, Record):
            values = {name: _typed(stored, name, value) for name, value in values.items()}
            if values.keys() & {"part", "part_number"}:
                values["part"] = self._part_for(stored, values)
            if values.get("failed", stored.failed):
                values |= {"kind": RecordKind.REMOVAL.value, "stated_survivor": None}
            self.history += [each for each in differences(stored, values) if each.field != "stated_survivor"]
        else:
            published = values.get("delta", None if stored.interval else stored.delta)
            alpha, interval = values.get("alpha", stored.alpha), values.get("interval", stored.interval)
            values["delta"] = delta_of(alpha, interval, published)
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
            stored.save()
        return changed

    def take_back(self, stored: Record | ReportedResult, changed: Changed) -> None:
        """A field that a user has corrected since keeps the correction."""
        # Earlier releases stored whether a unit was a survivor, which is now worked out.
        changed = {name: values for name, values in changed.items() if name != "is_survivor"}
        untouched = (name for name in changed if stored_value(getattr(stored, name)) == changed[name][1])
        self.apply(stored, {name: changed[name][0] for name in untouched})

    def finish(self) -> None:
        write_changes(self.history, self.user, self.source)

    def _part_for(self, record: Record, values: Mapping[str, Any]) -> Part:
        """The record's part under these values. One that has been forgotten is made again."""
        wing_id, origin, unit = record.squadron.wing_id, record.part.origin, record.part.unit
        own_name = Part.objects.known_to(wing_id).get(pk=record.part_id).name
        key = (wing_id, values.get("part_number", record.part_number), values.get("part", own_name), unit)
        if key not in self._parts:
            row = Row(part_number=key[1], name=key[2], age=0, unit=unit, interval=record.interval)
            pooled = pool_rows([row], known_parts(origin, wing_id))
            [self._parts[key]] = enter_parts(wing_id, origin, pooled, self.user, self.source)
            self.entry.touch([self._parts[key].pk])
        return self._parts[key]


def _typed(record: Record, name: str, value: Any) -> Any:
    if name == "aircraft":
        return aircraft_numbered(value, record.squadron, record.aircraft_type)
    return date.fromisoformat(value) if name in _DATES and isinstance(value, str) else value
