"""Carrying out a Plan: the parts, records and reported results that a file adds or changes."""

import json
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from operator import attrgetter
from typing import Any

from fleet.accounts.models import User
from fleet.counting.survivors import has_reached
from fleet.imports import additions
from fleet.imports.amending import Amendments, Changed
from fleet.imports.columns import COPIED, RECORD_FIELDS
from fleet.imports.models import Import, Sighting
from fleet.imports.plan import PartPlan, Plan, Seen
from fleet.imports.same_parts import confirmed
from fleet.imports.usable_rows import UsableRows
from fleet.jobs.kinds import Progress
from fleet.logs import Field, Row
from fleet.logs.delta import delta_of
from fleet.logs.parts import number_key
from fleet.records.bulk import chunks, insert_rows
from fleet.records.catalogue import aircraft_type_named, current_part
from fleet.records.installed import settle_installed
from fleet.records.ledger import Entry
from fleet.records.models import Part, Record, RecordKind, ReportedResult
from fleet.records.regrouping import merge_in_wing
from fleet.records.unused import forget_unused
from fleet.records.wing_parts import Arrival, enter_parts

_RECORD_COLUMNS = (
    *("part", "part_number", "squadron", "aircraft_type", "aircraft", "kind", "stated_survivor"),
    *COPIED.values(),
    *("sheet", "row", "fingerprint", "exclusion", "superseded", "source", "revision"),
)
_copied = attrgetter(*COPIED)
_place_of = attrgetter("sheet", "squadron", "aircraft_type", "aircraft")
_INSTALLED, _REACHED, _REMOVAL = (
    RecordKind.INSTALLED.value,
    RecordKind.REACHED.value,
    RecordKind.REMOVAL.value,
)


def kind_of(row: Row, interval: float | None) -> str:
    if row.installed:
        return _INSTALLED
    return _REACHED if has_reached(row.failed, row.age, interval) else _REMOVAL


class RecordWriter:
    def __init__(self, upload: Import, usable: UsableRows, plan: Plan, entry: Entry, user: User) -> None:
        self.upload, self.usable, self.plan, self.entry, self.user = upload, usable, plan, entry, user
        self.amendments = Amendments(entry, user, upload.source)
        self.type_id = cache(lambda name: aircraft_type_named(name or upload.aircraft_type).pk)
        corrections = upload.read_options.corrections
        self.marked = {(each.sheet, each.row) for each in corrections if each.field == Field.STATE}

    def write(self, progress: Progress) -> None:
        growing = self._add_parts()
        self.entry.touch(part.pk for part in growing.values())
        self._add_records(growing, progress)
        self._add_reported(growing)
        self._add_sightings(Record, "record", self.plan.seen)
        self._add_sightings(ReportedResult, "reported", self.plan.seen_reported)
        self.amendments.finish()
        self._merge_the_same(growing)
        for squadron_id in self.usable.squadrons:
            self.entry.touch(settle_installed(squadron_id, self.entry.part_ids))
        if any(
            name in (each.changes or ()) for each in self.plan.changed for name in ("part_number", "name")
        ):
            forget_unused(self.entry.part_ids)

    def _add_parts(self) -> dict[PartPlan, Part]:
        """Those that gain something, each with the catalogue's part."""
        by_wing = defaultdict(list)
        for each in self.plan.parts:
            if each.new or each.new_reported:
                by_wing[each.wing_id].append(each)
        source = self.upload.source
        growing: dict[PartPlan, Part] = {}
        for wing_id, plans in by_wing.items():
            assert wing_id is not None, "a file is accepted only once it has a squadron"
            parts = enter_parts(wing_id, source.origin, list(map(_arrival, plans)), self.user, source)
            growing |= dict(zip(plans, parts, strict=True))
        return growing

    def _add_records(self, growing: dict[PartPlan, Part], progress: Progress) -> None:
        usable, total = self.usable, self.plan.new_count
        named = {_place_of(row): row for each in growing for row in each.new}
        # Looked up beforehand: the connection is busy while the rows flow.
        keys = {
            each: (usable.squadron_of(row), self.type_id(row.aircraft_type), row.aircraft)
            for each, row in named.items()
        }
        aircraft = additions.aircraft_ids(key for key in keys.values() if key[2])
        places = {each: (*key[:2], aircraft.get(key)) for each, key in keys.items()}
        spellings = {each: _spellings(each, part) for each, part in growing.items()}
        shared = ("", False, self.upload.pk, self.entry.revision)

        def records() -> Iterator[tuple[Any, ...]]:
            done = 0
            for each, part in growing.items():
                names = {text: (part.pk, spelling) for text, spelling in spellings[each].items()}
                for row in each.new:
                    kind = kind_of(row, row.interval or each.interval)
                    yield (
                        *names[row.part_number],
                        *places[_place_of(row)],
                        *(kind, self._stated_survivor(row, kind)),
                        *_copied(row),
                        *(row.sheet, row.row, usable.written_fingerprint_of(row)),
                        *shared,
                    )
                done += len(each.new)
                progress(0.4 + 0.5 * done / total)

        insert_rows(Record, _RECORD_COLUMNS, records())

    def _stated_survivor(self, row: Row, kind: str) -> bool | None:
        """An early removal marked S in the preview does not show that the log has its survivors."""
        if row.failed:
            return None
        return False if kind == RecordKind.REMOVAL and (row.sheet, row.row) in self.marked else row.survivor

    def _add_reported(self, growing: dict[PartPlan, Part]) -> None:
        spellings = {each: _spellings(each, part) for each, part in growing.items() if each.new_reported}
        ReportedResult.objects.bulk_create(
            ReportedResult(
                part_id=part.pk,
                part_number=spellings[each][row.part_number],
                squadron_id=self.usable.squadron_id,
                aircraft_type_id=self.type_id(""),
                interval=row.interval,
                beta=row.beta,
                alpha=row.alpha,
                delta=delta_of(row.alpha, row.interval, row.delta),
                source_id=self.upload.pk,
                sheet=row.sheet,
                row=row.row,
            )
            for each, part in growing.items()
            for row in each.new_reported
        )

    def _add_sightings(self, model: type[Record | ReportedResult], column: str, seen: list[Seen]) -> None:
        changing = {each.stored_id: each for each in seen if each.changes}
        changed: dict[int, Changed] = {}
        for ids in chunks(changing):
            for pk, stored in model.objects.in_bulk(ids).items():
                changed[pk] = self.amendments.apply(stored, self._new_values(stored, changing[pk]))
        insert_rows(
            Sighting,
            ["upload", column, "sheet", "row", "fingerprint", "changed"],
            (
                (self.upload.pk, pk, row.sheet, row.row, mark, json.dumps(changed[pk]) if changes else None)
                for pk, row, mark, changes in seen
            ),
        )

    def _new_values(self, stored: Record | ReportedResult, seen: Seen) -> dict[str, Any]:
        values = {RECORD_FIELDS.get(name, name): new for name, (_old, new) in (seen.changes or {}).items()}
        if "part_number" in values and seen.row.name:
            values["part"] = seen.row.name
        if isinstance(stored, Record) and isinstance(seen.row, Row) and values.keys() & {"age", "failed"}:
            row = seen.row._replace(
                age=values.get("age", stored.age), failed=values.get("failed", stored.failed)
            )
            values["kind"] = kind_of(row, stored.interval or row.interval)
            if "failed" in values:
                values["stated_survivor"] = self._stated_survivor(row, values["kind"])
        return values

    def _merge_the_same(self, growing: dict[PartPlan, Part]) -> None:
        """An answer joins a new part to another. It never merges two that were stored apart."""
        new_ids = {(plan.wing_id, part.pk) for plan, part in growing.items() if plan.is_new}
        for each in confirmed(self.plan, self.upload.chosen):
            wing_id = each.new.wing_id
            like_id = growing[each.like].pk if isinstance(each.like, PartPlan) else each.like.id
            pair = [current_part(pk, wing_id).pk for pk in (like_id, growing[each.new].pk)]
            kept, absorbed = sorted(pair, key=lambda pk: (wing_id, pk) in new_ids)
            if wing_id and (wing_id, absorbed) in new_ids:
                merge_in_wing(self.entry, self.user, wing_id, kept, absorbed, self.upload.source)


def _arrival(part: PartPlan) -> Arrival:
    """With only the numbers of its new rows."""
    rows: list[Any] = [*part.new, *part.new_reported]
    used = set(map(number_key, {row.part_number for row in rows}))
    pooled = part.pooled
    numbers = [number for number in pooled.part_numbers if number_key(number) in used]
    return Arrival(pooled.name, numbers, pooled.unit, pooled.interval, pooled.known_id)


def _spellings(plan: PartPlan, part: Part) -> dict[str, str]:
    """For each P/N as the file spells it, the spelling that the wing uses."""
    in_use = {number_key(number): number for number in part.part_numbers}
    return {
        text: in_use.get(number_key(text), text) for text in {row.part_number for row in plan.pooled.rows}
    }
