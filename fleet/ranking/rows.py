"""From evidence to the values of a ranking's rows."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

from fleet.counting.assessment import Assessment, assess
from fleet.logs.delta import delta_of
from fleet.ranking.evidence import Evidence
from fleet.records.models import Part

_ASSESSED = [field.name for field in fields(Assessment)]
_NOTHING = Assessment()

RowValues = dict[str, Any]


def ranked_rows(parts: Iterable[Part], evidence: Evidence) -> dict[int, RowValues]:
    """The fields of RankedPart, by part id, for every part; `has_data` tells the empty rows apart."""
    assessments = assess(evidence.units)
    newest_report = {result.part_id: result for result in evidence.reported}
    rows = {}
    for part in parts:
        found = assessments.get(part.pk, _NOTHING)
        row = {name: getattr(found, name) for name in _ASSESSED} | {
            "name": part.name,
            "part_numbers": "\n".join(evidence.part_numbers.get(part.pk, ())),
            "interval": part.interval,
            "unit": part.unit,
            "origin": part.origin,
            "delta": delta_of(found.alpha, part.interval),
            "reason": found.reason.to_json() if found.reason else None,
            "reported": False,
        }
        if found.beta is None and (report := newest_report.get(part.pk)):
            interval = report.interval or part.interval
            delta = delta_of(report.alpha, interval, report.delta)
            row |= {"beta": report.beta, "alpha": report.alpha, "interval": interval, "delta": delta}
            row |= {"reported": True, "reason": None}
        rows[part.pk] = row
    return rows


def has_data(row: RowValues) -> bool:
    return bool(row["failures"] or row["suspensions"] or row["reported"])
