"""What the preview shows, drawn from the log and the plan as plain data."""

from collections import Counter
from collections.abc import Iterable, Iterator
from heapq import nsmallest
from operator import attrgetter
from typing import Any

from fleet.imports.flying_rows import CHANGED, NEW, FlyingPlan
from fleet.imports.plan import Flag, PartPlan, Plan, Seen
from fleet.imports.preview_lists import Entry
from fleet.imports.rejecting import header_of
from fleet.imports.same_parts import likenesses
from fleet.imports.usable_rows import UsableRows
from fleet.logs import Log, Problem, Question, ReadOptions, ReportedResult, Row, Severity, Sheet, SheetKind
from fleet.records.models import Record, RecordKind, own_part_name

# What the reader decided that could change a result, and so stands above the button.
_NOTABLE = ("all-failures", "age-sum", "unused-columns")
NEW_ROWS_SHOWN = 1000
_ATTRIBUTES = (*Row._fields, *ReportedResult._fields)


def settle_problems(log: Log, flags: Iterable[Flag], corrected: Iterable[Seen]) -> None:
    """Add the flags, drop what is said of rows that are corrected already, and sort as in the file."""
    sheets = {sheet.name: sheet for sheet in log.sheets}
    said = {(each.sheet, each.row, each.message.code) for each in log.problems}
    log.problems += [
        Problem(row.sheet, row.row, header_of(sheets[row.sheet], name), message, Severity.FLAG, name)
        for row, name, message in flags
        if (row.sheet, row.row, message.code) not in said
    ]
    settled = {(each.row.sheet, each.row.row) for each in corrected}
    log.problems = [each for each in log.problems if (each.sheet, each.row) not in settled]
    order = {name: place for place, name in enumerate(sheets)}
    log.problems.sort(key=lambda each: (each.severity == Severity.LISTED, order[each.sheet], each.row or 0))
    log.listed.sort(key=lambda each: (order[each.sheet], each.row))


def file_lists(log: Log, options: ReadOptions) -> dict[str, Iterator[Entry]]:
    remarked = {(each.sheet, each.row) for each in log.problems}
    rows = {(row.sheet, row.row): row for row in log.rows if (row.sheet, row.row) in remarked}

    def problem(each: Problem) -> Entry:
        row = rows.get((each.sheet, each.row or 0))
        about = {"name": row.name or row.part_number, "state": _state(row)} if row else {}
        return each._asdict() | about | {"code": each.message.code, "message": each.message.to_json()}

    return {
        "sheets": (sheet_entry(place, sheet, options) for place, sheet in enumerate(log.sheets)),
        "problems": map(problem, log.problems),
        "listed": (each._asdict() | {"message": each.message.to_json()} for each in log.listed),
    }


def file_summary(log: Log, usable: UsableRows, options: ReadOptions) -> dict[str, Any]:
    remarks = [each for each in log.problems if each.severity != Severity.LISTED]
    counts = Counter(each.message.code for each in remarks)
    examples = {each.message.code: each.message for each in reversed(remarks)}
    corrected = {(each.sheet, each.row) for each in options.corrections}
    installed = sum(row.installed for row in usable.rows)
    return {
        "title": log.title,
        "encoding": log.encoding,
        "rows_read": log.rows_read,
        "listed": len(log.listed),
        "questions": [_question(each, log) for each in log.questions],
        "remarks": [
            {"code": code, "count": count, "example": examples[code].to_json()}
            for code, count in counts.most_common()
        ],
        # Several remarks on one row are one thing to check.
        "remarked": len({(each.sheet, each.row or each.message.code) for each in remarks}),
        "notes": [
            {"sheet": sheet.name, "message": each.to_json()}
            for sheet in log.sheets
            if sheet.kind != SheetKind.SKIPPED
            for each in sheet.decisions
            if each.code in _NOTABLE
        ],
        "failed_corrections": sum((each.sheet, each.row) in corrected for each in log.listed),
        "removals": len(usable.rows) - installed,
        "installed": installed,
        "undated": sum(row.installed and not row.as_of for row in usable.rows),
        "reported": len(usable.reported),
        "flying": len(usable.flying),
        "parts_list": len(usable.parts_list),
    }


def account(summary: dict[str, Any], usable: UsableRows, plan: Plan, flying: FlyingPlan) -> dict[str, Any]:
    """Every row read is new, changed, a duplicate or rejected. Rejected rows are stored as "listed"."""
    effects = flying.effects
    new, changed = plan.new_count + effects[NEW], len(plan.changed) + effects[CHANGED]
    return {
        "new": new,
        "changed": changed,
        "duplicates": summary["rows_read"] - summary["listed"] - new - changed,
        "corrected": len(plan.corrected),
        "parts": len(plan.parts),
        "new_parts": sum(part.is_new for part in plan.parts),
    }


def same_part_questions(plan: Plan) -> list[Entry]:
    return [
        {"key": each.key, "part": each.labels[0], "like": each.labels[1], "reason": each.reason.to_json()}
        for each in likenesses(plan)
    ]


def comparison_lists(plan: Plan, flying: FlyingPlan) -> dict[str, Iterable[Entry]]:
    new: Iterator[Any] = (row for part in plan.parts for row in (*part.new, *part.new_reported))
    return {
        "parts": map(_part, plan.parts),
        "new": map(_row, nsmallest(NEW_ROWS_SHOWN, new, key=attrgetter("sheet", "row"))),
        "changed": (
            _row(each.row)
            | {"changes": [{"field": name, "old": old, "new": new} for name, (old, new) in changes.items()]}
            for each in sorted(plan.changed, key=_place)
            if (changes := each.changes)
        ),
        "corrected": (
            _row(each.row) | {"record": each.stored_id} for each in sorted(plan.corrected, key=_place)
        ),
        "missing": _missing(plan),
        "hours": flying.hours,
        "fleets": flying.fleets,
        "listings": flying.listings,
    }


def _place(seen: Seen) -> tuple[str, int]:
    return seen.row.sheet, seen.row.row


def _question(question: Question, log: Log) -> Entry:
    return {
        "key": question.key,
        "message": question.message.to_json(),
        "choices": [{"value": each.value, "label": each.label.to_json()} for each in question.choices],
        "sheet": question.sheet,
        "sheet_index": next((at for at, sheet in enumerate(log.sheets) if sheet.name == question.sheet), 0),
        "required": question.required,
        "assumed": question.assumed,
        "values": [each._asdict() | {"label": each.label.to_json()} for each in question.values],
        "offers_mapping": question.offers_mapping,
    }


def sheet_entry(index: int, sheet: Sheet, options: ReadOptions) -> Entry:
    return {
        "index": index,
        "name": sheet.name,
        "kind": sheet.kind,
        "rows_read": sheet.rows_read,
        "skipped": sheet.skipped and sheet.skipped.to_json(),
        "decisions": [each.to_json() for each in sheet.decisions],
        "headers": sheet.headers,
        "mapping": sheet.mapping.to_json(),
        "signature": sheet.signature,
        "answered": sheet.answered,
        "unused": sheet.unused,
        "remembered": sheet.signature in options.remembered and sheet.name not in options.mappings,
        "sample": [{"row": number, "cells": cells} for number, cells in sheet.sample],
        "top": [{"row": number, "cells": cells} for number, cells in sheet.top],
    }


def _part(part: PartPlan) -> Entry:
    rows = [row for row in part.pooled.rows if isinstance(row, Row)]
    return {
        "name": part.part.name if part.part else part.pooled.name,
        "part_numbers": part.pooled.part_numbers,
        "interval": part.interval,
        "unit": part.pooled.unit,
        "is_new": part.is_new,
        "failures": sum(row.quantity for row in rows if row.failed),
        "suspensions": sum(row.quantity for row in rows if not row.failed),
        "reported": len(part.pooled.rows) - len(rows),
        "new_rows": len(part.new) + len(part.new_reported),
    }


def _state(row: Row | ReportedResult) -> str:
    if isinstance(row, ReportedResult):
        return "reported"
    return "installed" if row.installed else "failed" if row.failed else "suspended"


def _row(row: Row | ReportedResult) -> Entry:
    return dict.fromkeys(_ATTRIBUTES) | row._asdict() | {"state": _state(row)}


def _missing(plan: Plan) -> Iterator[Entry]:
    """The removals of earlier files that this one repeats in part, but lacks."""
    seen = {each.stored_id for each in plan.seen}
    columns = {
        "record": "pk",
        "file": "source__name",
        "name": "own_name",
        "unit": "part__unit",
        **{name: name for name in ("sheet", "row", "part_number", "serial", "age")},
    }
    for squadron_id, sources in plan.overlapping.items():
        records = Record.objects.filter(squadron=squadron_id, source__in=sources).annotate(
            own_name=own_part_name()
        )
        removals = records.exclude(kind=RecordKind.INSTALLED).order_by("pk")
        for values in removals.values_list(*columns.values()).iterator(10_000):
            if values[0] not in seen:
                yield dict(zip(columns, values, strict=True))
