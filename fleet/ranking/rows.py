"""A part's assessment as the values of a stored row."""

from dataclasses import fields
from typing import Any

from fleet.counting.assessment import Assessment
from fleet.ranking.evidence import Evidence
from fleet.ranking.notes import needs_action

_RESHAPED = ("types", "life", "needs", "reason", "contradiction")
_AS_THEY_ARE = [field.name for field in fields(Assessment) if field.name not in _RESHAPED]

RowValues = dict[str, Any]


def ranked_rows(evidence: Evidence) -> dict[int, RowValues]:
    """The fields of RankedPart, by part id, for every part; `has_data` tells the empty rows apart."""
    rows = {}
    for part_id, found in evidence.assessments.items():
        part, life = evidence.parts[part_id], found.life
        rows[part_id] = {name: getattr(found, name) for name in _AS_THEY_ARE} | {
            "name": part.name,
            "part_numbers": "\n".join(evidence.part_numbers.get(part_id, ())),
            "unit": part.unit,
            "origin": part.origin,
            "aircraft_types": "\n".join(found.types),
            "reason": found.reason and found.reason.to_json(),
            "stored_contradiction": found.contradiction and found.contradiction.to_json(),
            "stored_life": life and life.to_json(),
            "stored_needs": [list(need) for need in found.needs] or None,
            "advice": found.advice,
            "needs_action": needs_action(found),
            "suggested_interval": life and life.suggested_interval,
            "fails_before_tbo": life and life.fails_before_tbo and life.fails_before_tbo.value,
            "mtbur": life and life.mtbur and life.mtbur.value,
        }
    return rows


def has_data(row: RowValues) -> bool:
    return bool(row["failures"] or row["suspensions"] or row["reported"] or row["stored_life"])
