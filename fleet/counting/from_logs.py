"""The ranking of rows that are not in the database: the command line's, or a trainee's."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from fleet.counting.assessment import Assessment, assess
from fleet.counting.survivors import shows_survivors
from fleet.counting.unit_table import Units
from fleet.logs import ReportedResult, Row
from fleet.logs.delta import delta_of
from fleet.logs.parts import pool_rows
from fleet.logs.values.identifiers import squadron_key


@dataclass(frozen=True)
class LoggedPart:
    name: str
    part_numbers: list[str]
    interval: float | None
    unit: str
    rows: list[Row]
    assessment: Assessment
    reported: bool
    """β and α are a reported result's, because the rows give none."""
    published_delta: float | None = None

    @property
    def delta(self) -> float | None:
        return delta_of(self.assessment.alpha, self.interval, self.published_delta)


def rank_rows(
    rows: Sequence[Row], reported: Sequence[ReportedResult] = (), *, failures_only: bool = False
) -> list[LoggedPart]:
    """By rising β; then the unfitted, by falling number of failures."""
    everything: list[Row | ReportedResult] = [*rows, *reported]
    parts = pool_rows(everything)
    logged = [
        [row for row in part.rows if isinstance(row, Row) and (row.failed or not failures_only)]
        for part in parts
    ]
    assessments = assess(_units(logged, [part.interval for part in parts]))
    ranked = []
    for place, part in enumerate(parts):
        assessment = assessments.get(place, Assessment())
        results = [row for row in part.rows if isinstance(row, ReportedResult)] if reported else []
        from_report = bool(results) and assessment.beta is None
        if from_report:
            counts = assessment.failures, assessment.suspensions
            assessment = Assessment(*counts, beta=results[-1].beta, alpha=results[-1].alpha)
        about = part.name, part.part_numbers, part.interval, part.unit
        published = results[-1].delta if from_report else None
        ranked.append(LoggedPart(*about, logged[place], assessment, from_report, published))
    return sorted(ranked, key=lambda part: (part.assessment.beta or math.inf, -part.assessment.failures))


def _units(rows_by_part: list[list[Row]], intervals: list[float | None]) -> Units:
    rows = [row for of_part in rows_by_part for row in of_part]
    part = [place for place, of_part in enumerate(rows_by_part) for _ in of_part]
    ran_under = [row.interval or intervals[place] for place, row in zip(part, rows, strict=True)]
    return Units.from_columns(
        [
            part,
            _numbered([row.squadron for row in rows], squadron_key),
            _numbered([row.aircraft_type for row in rows], str.casefold),
            [row.age for row in rows],
            [row.failed for row in rows],
            [row.quantity for row in rows],
            ran_under,
            list(map(shows_survivors, rows, ran_under)),
            [row.installed for row in rows],
        ]
    )


def _numbered(names: list[str], key_of: Callable[[str], str]) -> list[int]:
    """Where only one is named, a row that names none is of that one too."""
    keys = {name: key_of(name) for name in set(names)}
    number = {key: place for place, key in enumerate(sorted(set(keys.values()) - {""}))}
    unnamed = 0 if len(number) == 1 else len(number)
    return [number.get(keys[name], unnamed) for name in names]
