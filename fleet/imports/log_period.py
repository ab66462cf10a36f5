"""The period that an uploaded log watched."""

from datetime import date
from typing import Any, NamedTuple, Self

from django.utils import timezone

from fleet.counting.periods import parts_covered, watched_period
from fleet.flying.writing import Writer
from fleet.imports.models import Import
from fleet.imports.plan import Plan
from fleet.imports.same_parts import as_answered
from fleet.logs import Log, Period

PERIOD = "period"  # its key in an upload's summary


class Watched(NamedTuple):
    period: Period | None
    only_parts: list[str]

    def to_json(self) -> dict[str, Any]:
        start, end = (day.isoformat() for day in self.period) if self.period else (None, None)
        return {"start": start, "end": end, "only_parts": self.only_parts}

    @classmethod
    def of(cls, upload: Import) -> Self | None:
        """As previewed. None for a file that can have no period."""
        stored = upload.summary.get(PERIOD)
        if not stored:
            return None
        days = [date.fromisoformat(stored[name]) for name in ("start", "end") if stored[name]]
        return cls(Period(*days) if days else None, stored["only_parts"])


def watched_by(log: Log, upload: Import, plan: Plan | None = None) -> Watched | None:
    """Only a log of failures says in which time there were no others."""
    if not any(row.failed for row in log.rows):
        return None
    chosen, uploaded = upload.chosen, timezone.localdate(upload.source.added_at)
    period = watched_period(log, uploaded)
    if chosen.only_parts is not None:
        return Watched(period, chosen.only_parts)
    return Watched(period, parts_covered(as_answered(log.rows, plan, chosen) if plan else log.rows))


def store_period(watched: Watched | None, fleets: set[tuple[int, int]], writer: Writer) -> None:
    """`fleets` are the ids of each squadron and aircraft type of which the file holds a failure."""
    if watched and watched.period:
        for squadron_id, type_id in sorted(fleets):
            writer.period(squadron_id, type_id, watched.period, watched.only_parts)
