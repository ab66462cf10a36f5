"""Storing an accepted upload: all of it in one transaction, or none of it."""

import json
import uuid
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

from django.utils import timezone

from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts.models import Squadron, User
from fleet.counting.survivors import shows_survivors
from fleet.imports import additions, preview_contents
from fleet.imports.amending import Amendments, Changed
from fleet.imports.comparing import compare
from fleet.imports.known_records import RECORD_FIELDS
from fleet.imports.models import Import, ImportState, RememberedLayout, Sighting
from fleet.imports.plan import PartPlan, Plan, Seen
from fleet.imports.preview_lists import PreviewList, delete_files, lists_path, rows_path, write_lists
from fleet.imports.staleness import note_change
from fleet.imports.usable_rows import UsableRows
from fleet.jobs.kinds import Progress
from fleet.logs import Field, Row, SheetKind
from fleet.logs.delta import delta_of
from fleet.logs.parts import number_key
from fleet.records.bulk import chunks, insert_rows
from fleet.records.catalogue import aircraft_type_named
from fleet.records.history import FieldChange
from fleet.records.installed import settle_installed
from fleet.records.ledger import Entry, changing_records
from fleet.records.models import Part, Record, RecordKind, ReportedResult
from fleet.records.unused import forget_unused

_RECORD_COLUMNS = (
    *("part", "part_number", "squadron", "aircraft_type", "aircraft", "kind", "serial", "position"),
    *("installed_on", "removed_on", "observed_on", "age", "interval", "failed", "count", "is_survivor"),
    *("failure_mode", "note", "sheet", "row", "fingerprint", "exclusion", "superseded", "source", "revision"),
)
_OUT_OF_DATE = Message(
    "preview-out-of-date",
    gettext_noop("The preview is out of date. Read the file again, and then accept it."),
)


def store_upload(upload_id: int, version: int, user: User, progress: Progress) -> None:
    """Does nothing if the upload is stored already, so it is safe to run again or twice at once."""
    waiting = Import.objects.filter(pk=upload_id, version=version, state=ImportState.STORING)
    upload = waiting.first()
    if upload is None:
        return
    try:
        usable = UsableRows.load(rows_path(upload, upload.contents_name))
    except FileNotFoundError:
        usable = None
    if usable is None or usable.squadrons - set(Squadron.objects.values_list("pk", flat=True)):
        if waiting.update(state=ImportState.PREVIEW, refusal=_OUT_OF_DATE.to_json()):
            raise InputError(_OUT_OF_DATE)
        return
    progress(0.15)
    with changing_records(user) as entry:
        if waiting.select_for_update().first() is None:
            return
        # Records may have changed since the preview, and only under the lock do they stay still.
        plan = compare(usable, upload.source.origin)
        progress(0.35)
        upload.summary |= preview_contents.account(upload.summary, usable, plan)
        upload.comparison_name = uuid.uuid4().hex
        write_lists(lists_path(upload, upload.comparison_name), preview_contents.comparison_lists(plan))
        _Writer(upload, usable, plan, entry, user).write(progress)
        _remember_layouts(upload)
        note_change(upload, entry)
        upload.summary["superseded"] = upload.source.records.filter(superseded=True).count()
        upload.state, upload.accepted_by, upload.accepted_at = ImportState.ACCEPTED, user, timezone.now()
        upload.save()
    needed = {
        upload.original,
        lists_path(upload, upload.contents_name),
        lists_path(upload, upload.comparison_name),
    }
    delete_files(set(upload.folder.iterdir()) - needed)


def kind_of(row: Row, interval: float | None) -> str:
    if row.installed:
        return RecordKind.INSTALLED.value
    reached = not row.failed and interval is not None and row.age >= interval
    return RecordKind.REACHED.value if reached else RecordKind.REMOVAL.value


class _Writer:
    def __init__(self, upload: Import, usable: UsableRows, plan: Plan, entry: Entry, user: User) -> None:
        self.upload, self.usable, self.plan, self.entry = upload, usable, plan, entry
        self.amendments = Amendments(entry, user, upload.source)
        self.type_id = cache(lambda name: aircraft_type_named(name or upload.aircraft_type).pk)
        corrections = upload.read_options.corrections
        self.marked = {(each.sheet, each.row) for each in corrections if each.field == Field.STATE}

    def write(self, progress: Progress) -> None:
        growing = self._add_parts()
        spellings = additions.add_numbers({pk: _numbers_in(part) for pk, part in growing.items()})
        self.spelling = cache(lambda part_id, number: spellings.get((part_id, number_key(number)), ""))
        self.entry.touch(growing)
        self._add_records(growing, progress)
        self._add_reported(growing)
        self._add_sightings(Record, "record", self.plan.seen)
        self._add_sightings(ReportedResult, "reported", self.plan.seen_reported)
        self.amendments.finish()
        for squadron_id in self.usable.squadrons:
            self.entry.touch(settle_installed(squadron_id, self.entry.part_ids))
        if any(
            name in (each.changes or ()) for each in self.plan.changed for name in ("part_number", "name")
        ):
            forget_unused(self.entry.part_ids)

    def _add_parts(self) -> dict[int, PartPlan]:
        """The parts that gain something, by id."""
        growing = [each for each in self.plan.parts if each.new or each.new_reported]
        origin = self.upload.source.origin
        parts = [
            each.part
            or Part(name=each.pooled.name, interval=each.interval, unit=each.pooled.unit, origin=origin)
            for each in growing
        ]
        Part.objects.bulk_create([part for part in parts if part.pk is None])
        for part, each in zip(parts, growing, strict=True):
            if part.interval is None and each.interval:
                Part.objects.filter(pk=part.pk).update(interval=each.interval)
                self.amendments.history.append(
                    FieldChange(part.pk, None, None, "interval", None, each.interval)
                )
        return {part.pk: each for part, each in zip(parts, growing, strict=True)}

    def _add_records(self, growing: dict[int, PartPlan], progress: Progress) -> None:
        usable, total = self.usable, self.plan.new_count
        named = {
            (usable.squadron_of(row), row.aircraft_type, row.aircraft)
            for part in growing.values()
            for row in part.new
        }
        # Looked up beforehand: the connection is busy while the rows flow.
        keys = {each: (each[0], self.type_id(each[1]), each[2]) for each in named}
        aircraft = additions.aircraft_ids(key for key in keys.values() if key[2])
        places = {each: (*key[:2], aircraft.get(key)) for each, key in keys.items()}
        shared = ("", False, self.upload.pk, self.entry.revision)

        def records() -> Iterator[tuple[Any, ...]]:
            done = 0
            for part_id, part in growing.items():
                for row in part.new:
                    interval = row.interval or part.interval
                    kind = kind_of(row, interval)
                    yield (
                        *(part_id, self.spelling(part_id, row.part_number)),
                        *places[usable.squadron_of(row), row.aircraft_type, row.aircraft],
                        *(kind, row.serial, row.position, row.install_date, row.removal_date, row.as_of),
                        *(
                            row.age,
                            interval,
                            row.failed,
                            row.quantity,
                            self._is_survivor(row, kind, interval),
                        ),
                        *(
                            row.mode,
                            row.note,
                            row.sheet,
                            row.row,
                            usable.written_fingerprint_of(row),
                            *shared,
                        ),
                    )
                done += len(part.new)
                progress(0.4 + 0.5 * done / total)

        insert_rows(Record, _RECORD_COLUMNS, records())

    def _is_survivor(self, row: Row, kind: str, interval: float | None) -> bool:
        """An early removal marked S in the preview does not show that the log has its survivors."""
        marked_by_hand = kind == RecordKind.REMOVAL and (row.sheet, row.row) in self.marked
        return shows_survivors(row, interval) and not marked_by_hand

    def _add_reported(self, growing: dict[int, PartPlan]) -> None:
        ReportedResult.objects.bulk_create(
            ReportedResult(
                part_id=part_id,
                part_number=self.spelling(part_id, row.part_number),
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
            for part_id, part in growing.items()
            for row in part.new_reported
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
            values["kind"] = kind_of(row, stored.interval)
            if "failed" in values:
                values["is_survivor"] = self._is_survivor(row, values["kind"], stored.interval)
        return values


def _numbers_in(part: PartPlan) -> list[str]:
    rows: list[Any] = [*part.new, *part.new_reported]
    used = set(map(number_key, {row.part_number for row in rows}))
    return [number for number in part.pooled.part_numbers if number_key(number) in used]


def _remember_layouts(upload: Import) -> None:
    """Keep the columns that the user chose, for the squadron's next file with the same headers."""
    chosen = upload.read_options.mappings
    by_signature = defaultdict(list)
    for sheet in PreviewList(upload, "sheets") if chosen else ():
        mapping = chosen.get(sheet["name"])
        if mapping and mapping.columns and sheet["signature"] and sheet["kind"] != SheetKind.SKIPPED:
            by_signature[sheet["signature"]].append(sheet["mapping"])
    for signature, mappings in by_signature.items():
        one_kind = len({mapping["kind"] for mapping in mappings}) == 1
        RememberedLayout.objects.update_or_create(
            squadron=upload.squadron,
            signature=signature,
            defaults={"mapping": mappings[0] | ({} if one_kind else {"kind": None})},
        )
