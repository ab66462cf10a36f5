"""What the preview shows, drawn from the log and the plan as plain data."""

from collections import Counter
from collections.abc import Iterator
from heapq import nsmallest
from typing import Any

from fleet.imports.plan import PartPlan, Plan
from fleet.imports.preview_lists import Entry
from fleet.imports.rejecting import header_of
from fleet.imports.usable_rows import UsableRows
from fleet.logs import Log, Problem, Question, ReadOptions, ReportedResult, Row, Severity, Sheet
from fleet.records.models import Record, RecordKind

NEW_ROWS_SHOWN = 1000
_SHOWN = (
    *("sheet", "row", "name", "part_number", "serial", "position", "aircraft", "install_date"),
    *("removal_date", "as_of", "age", "unit", "interval", "quantity", "note", "beta", "alpha"),
)


def add_flags(log: Log, plan: Plan) -> None:
    """Put the plan's flags among the log's problems, and all in the order of the file."""
    sheets = {sheet.name: sheet for sheet in log.sheets}
    log.problems += [
        Problem(row.sheet, row.row, header_of(sheets[row.sheet], name), message, Severity.FLAG, name)
        for row, name, message in plan.flags
    ]
    order = {name: place for place, name in enumerate(sheets)}
    log.problems.sort(key=lambda each: (each.severity == Severity.LISTED, order[each.sheet], each.row or 0))
    log.listed.sort(key=lambda each: (order[each.sheet], each.row))


def file_lists(log: Log, options: ReadOptions) -> dict[str, Iterator[Entry]]:
    return {
        "sheets": (_sheet(place, sheet, options) for place, sheet in enumerate(log.sheets)),
        "problems": (
            each._asdict() | {"code": each.message.code, "message": each.message.to_json()}
            for each in log.problems
        ),
        "listed": (each._asdict() | {"message": each.message.to_json()} for each in log.listed),
    }


def file_summary(log: Log, usable: UsableRows) -> dict[str, Any]:
    remarks = [each for each in log.problems if each.severity != Severity.LISTED]
    counts = Counter(each.message.code for each in remarks)
    examples = {each.message.code: each.message for each in reversed(remarks)}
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
        "installed": sum(row.installed for row in usable.rows),
        "undated": sum(row.installed and not row.as_of for row in usable.rows),
        "reported": len(usable.reported),
    }


def account(summary: dict[str, Any], usable: UsableRows, plan: Plan) -> dict[str, int]:
    """Every row read is new, changed, a duplicate or listed."""
    new, changed = plan.new_count, len(plan.changed)
    on_other_sheets = summary["rows_read"] - summary["listed"] - len(usable.rows) - len(usable.reported)
    return {
        "new": new,
        "changed": changed,
        "duplicates": on_other_sheets + len(usable.rows) + len(usable.reported) - new - changed,
        "parts": len(plan.parts),
        "new_parts": sum(map(_is_new, plan.parts)),
    }


def comparison_lists(plan: Plan) -> dict[str, Iterator[Entry]]:
    new: Iterator[Any] = (row for part in plan.parts for row in (*part.new, *part.new_reported))
    return {
        "parts": map(_part, plan.parts),
        "new": map(_row, nsmallest(NEW_ROWS_SHOWN, new, key=lambda row: (row.sheet, row.row))),
        "changed": (
            _row(each.row)
            | {"changes": [{"field": name, "old": old, "new": new} for name, (old, new) in changes.items()]}
            for each in sorted(plan.changed, key=lambda each: (each.row.sheet, each.row.row))
            if (changes := each.changes)
        ),
        "missing": _missing(plan),
    }


def _question(question: Question, log: Log) -> Entry:
    return {
        "key": question.key,
        "message": question.message.to_json(),
        "choices": [{"value": each.value, "label": each.label.to_json()} for each in question.choices],
        "sheet": question.sheet,
        "sheet_index": next((at for at, sheet in enumerate(log.sheets) if sheet.name == question.sheet), 0),
        "required": question.required,
        "assumed": question.assumed,
    }


def _sheet(index: int, sheet: Sheet, options: ReadOptions) -> Entry:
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
        "remembered": sheet.signature in options.remembered and sheet.name not in options.mappings,
        "sample": [{"row": number, "cells": cells} for number, cells in sheet.sample],
        "top": [{"row": number, "cells": cells} for number, cells in sheet.top],
    }


def _is_new(part: PartPlan) -> bool:
    return part.part is None and bool(part.new or part.new_reported)


def _part(part: PartPlan) -> Entry:
    rows = [row for row in part.pooled.rows if isinstance(row, Row)]
    return {
        "name": part.part.name if part.part else part.pooled.name,
        "part_numbers": part.pooled.part_numbers,
        "interval": part.interval,
        "unit": part.pooled.unit,
        "is_new": _is_new(part),
        "failures": sum(row.quantity for row in rows if row.failed),
        "suspensions": sum(row.quantity for row in rows if not row.failed),
        "reported": len(part.pooled.rows) - len(rows),
        "new_rows": len(part.new) + len(part.new_reported),
    }


def _row(row: Row | ReportedResult) -> Entry:
    state = "reported"
    if isinstance(row, Row):
        state = "installed" if row.installed else "failed" if row.failed else "suspended"
    return {name: getattr(row, name, None) for name in _SHOWN} | {"state": state}


def _missing(plan: Plan) -> Iterator[Entry]:
    """The removals of earlier files that this one repeats in part, but lacks."""
    seen = {each.stored_id for each in plan.seen}
    columns = {
        "record": "pk",
        "file": "source__name",
        "name": "part__name",
        "unit": "part__unit",
        **{name: name for name in ("sheet", "row", "part_number", "serial", "age")},
    }
    for squadron_id, sources in plan.overlapping.items():
        records = Record.objects.filter(squadron=squadron_id, source__in=sources)
        removals = records.exclude(kind=RecordKind.INSTALLED).order_by("pk")
        for values in removals.values_list(*columns.values()).iterator(10_000):
            if values[0] not in seen:
                yield dict(zip(columns, values, strict=True))
