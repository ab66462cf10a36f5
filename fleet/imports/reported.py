"""Tables of reported β and α: telling their rows from the stored ones."""

from collections import defaultdict
from typing import Any

from fleet.imports.plan import PartPlan, Plan, Seen
from fleet.logs import ReportedResult as ReportedRow
from fleet.logs.parts import number_key
from fleet.records.models import ReportedResult

_FIGURES = ("beta", "alpha", "interval")


def compare_reported(plan: Plan, squadron_id: int, origin: str) -> None:
    """The same number and figures are a duplicate; other figures for a part's only result replace it."""
    stored = defaultdict(list)
    for result in ReportedResult.objects.filter(squadron=squadron_id, part__origin=origin).order_by("pk"):
        stored[_key(result)].append(result)
    unmatched: dict[tuple[PartPlan, str], list[ReportedRow]] = defaultdict(list)
    for part in plan.parts:
        for row in part.pooled.rows:
            if not isinstance(row, ReportedRow):
                continue
            if same := stored[_key(row)]:
                result = same.pop(0)
                gained = {} if row.delta is None else _new_delta(result, row)
                plan.seen_reported.append(Seen(result.pk, row, _mark(row), gained or None))
            else:
                unmatched[part, number_key(row.part_number)].append(row)
    left = defaultdict(list)
    for results in stored.values():
        for result in results:
            left[result.part_id, number_key(result.part_number)].append(result)
    for (part, number), rows in unmatched.items():
        older = left[part.part.pk, number] if part.part else []
        if len(rows) == len(older) == 1:
            pairs = {name: (getattr(older[0], name), getattr(rows[0], name)) for name in _FIGURES}
            changes = {name: (old, new) for name, (old, new) in pairs.items() if new not in (old, None)}
            changes |= _new_delta(older[0], rows[0])
            plan.seen_reported.append(Seen(older[0].pk, rows[0], _mark(rows[0]), changes))
        else:
            part.new_reported += rows


def _new_delta(stored: ReportedResult, row: ReportedRow) -> dict[str, tuple[Any, Any]]:
    """A published Δ stands only while there is no TBO to work it out from."""
    if stored.interval or row.interval or stored.delta == row.delta:
        return {}
    return {"delta": (stored.delta, row.delta)}


def _mark(result: ReportedRow | ReportedResult) -> str:
    return f"{result.beta:.8g} {result.alpha:.8g}"


def _key(result: ReportedRow | ReportedResult) -> tuple[str, str]:
    return number_key(result.part_number), _mark(result)
