"""The entry ages of every holding that has a period, and the days on which its failures came off."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from analysis.arrays import Flags, Floats, Integers
from fleet.counting.coverage import Coverage
from fleet.counting.entry_ages import Clock, Endings, FlownClock, Spans, Watch, clock_from_dates
from fleet.counting.holdings import Holdings
from fleet.counting.usage import CALENDAR_RATES

_NO_ROWS: Any = np.zeros(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Exposure:
    """Rows are positions among the holdings' units."""

    spans: Spans
    endings: Endings
    is_timed: Flags
    """By row: whether its ages could be set against the calendar."""

    @classmethod
    def of(cls, holdings: Holdings) -> Self:
        units, holding = holdings.units, holdings.of_row
        listed = holdings.has_period & ~holdings.lacks_survivors & np.isfinite(holdings.list_day)
        wanted = listed[holding] | (units.failed & (holdings.unit_hours > 0)[holding])
        spans, endings = [Spans(*[_NO_ROWS] * 6)], [Endings(*[_NO_ROWS] * 4)]
        is_timed = np.zeros(len(units), dtype=bool)
        for coverage, rows in holdings.rows_by_coverage(wanted):
            rows = rows[clock_of(holdings, coverage, rows).runs]
            watch = Watch(units.take(rows), clock_of(holdings, coverage, rows), coverage.periods)
            ended = watch.endings()
            watched = watch.spans(ended)
            spans.append(watched._replace(row=rows[watched.row]))
            endings.append(ended._replace(row=rows[ended.row]))
            is_timed[rows] = True
        return cls(
            Spans(*map(np.concatenate, zip(*spans, strict=True))),
            Endings(*map(np.concatenate, zip(*endings, strict=True))),
            is_timed,
        )

    def by_row(self) -> Floats:
        """The usage for which one of each row's units was watched."""
        spans = self.spans
        watched = spans.share * (spans.exit - spans.entry)
        return np.bincount(spans.row, watched, len(self.is_timed)).astype(float)


def clock_of(holdings: Holdings, coverage: Coverage, rows: Integers) -> Clock:
    """The calendar, or else the flying hours, or else what the rows' own dates show."""
    if coverage.unit in CALENDAR_RATES:
        return Clock(np.full(len(rows), CALENDAR_RATES[coverage.unit]), is_exact=True)
    if coverage.usage and coverage.flown > 0 and coverage.usage.is_known_by_aircraft:
        return FlownClock(coverage.usage, holdings.facts.lines_of(coverage.usage, rows))
    return clock_from_dates(holdings.units.take(rows), holdings.of_row[rows])
