"""The time in which one fleet's log watched a part, and the flying done in it."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from analysis.arrays import Floats
from fleet.counting.periods import overlap
from fleet.counting.usage import Usage, span_of
from fleet.logs import Period

# Hours that cover less of the period than this are not used. Otherwise their mean rate fills the rest.
_LEAST_COVERED = 0.75
# Hours are often entered a month late.
_WHOLLY_COVERED = 0.97


@dataclass(frozen=True, eq=False)
class Coverage:
    """Shared by the parts of one fleet that have one unit and the same periods."""

    periods: tuple[Period, ...]
    unit: str
    usage: Usage | None

    @property
    def days(self) -> int:
        return sum(period.days for period in self.periods)

    @property
    def end(self) -> float:
        return span_of(self.periods[-1])[1] if self.periods else np.nan

    @cached_property
    def flown(self) -> float:
        """By all the aircraft, within the periods. NaN if that is not known."""
        if self.usage is None or self._covered_share < _LEAST_COVERED:
            return np.nan
        return self.usage.total(self.periods) or np.nan

    @property
    def has_gap(self) -> bool:
        return self._covered_share < _WHOLLY_COVERED

    @cached_property
    def airframes(self) -> Floats | None:
        """As `Usage.airframe_spans` gives them."""
        return self.usage.airframe_spans(self.periods) if self.usage and self.flown > 0 else None

    @cached_property
    def years(self) -> dict[int, float]:
        """The flying in each calendar year; without hours, the days watched."""
        amounts = {}
        for year in range(self.periods[0].start.year, self.periods[-1].end.year + 1):
            whole = Period(date(year, 1, 1), date(year, 12, 31))
            if within := list(filter(None, (overlap(whole, period) for period in self.periods))):
                days = sum(period.days for period in within)
                amounts[year] = self.usage.total(within) if self.usage and self.flown > 0 else days
        return amounts

    @cached_property
    def _covered_share(self) -> float:
        return self.usage.covered_share(self.periods) if self.usage and self.periods else 0


UNCOVERED = Coverage((), "", None)
