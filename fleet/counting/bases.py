"""The basis by which each holding counts, and what would give it a better one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Flags, Floats
from analysis.decisions import FAILURES_ONLY, FLYING_HOURS, SURVIVORS
from fleet.counting import needs
from fleet.counting.completeness import could_reach
from fleet.counting.exposure import Exposure
from fleet.counting.holdings import Holdings
from fleet.counting.survivors import REACHED_SHARE

# The survivors' hours may miss the flying hours by this share.
_TOLERANCE = 0.1
# A list should date from the log's end. Off by these shares of the period, it is doubted, and then unused.
_STALE_LIST, _USELESS_LIST = 0.1, 0.5
FRESH_DAYS = 62


@dataclass(frozen=True, eq=False)
class Bases:
    """Arrays are by holding."""

    holdings: Holdings

    @cached_property
    def exposure(self) -> Exposure:
        return Exposure.of(self.holdings)

    @cached_property
    def basis(self) -> NDArray[np.str_]:
        holdings, has_hours = self.holdings, self.holdings.unit_hours > 0
        whole = holdings.has_units & ~holdings.lacks_survivors & ~self._list_is_off(_USELESS_LIST)
        return np.select(
            [whole & (self.is_confirmed | ~has_hours), has_hours], [SURVIVORS, FLYING_HOURS], FAILURES_ONLY
        )

    @cached_property
    def is_dated(self) -> Flags:
        """Survivors that count from their entry ages. Other survivors count from new."""
        return (self.basis == SURVIVORS) & self._is_timed

    @cached_property
    def counts(self) -> Flags:
        """No failure and no period means no log. Beside watched holdings, that is not a clean record."""
        holdings = self.holdings
        beside_watched = np.isin(holdings.part, holdings.part[holdings.has_period])
        is_logged = holdings.has_period | ~beside_watched
        return (holdings.failures > 0) | (is_logged & (self.basis != FAILURES_ONLY))

    @cached_property
    def is_from_new(self) -> Flags:
        return self.counts & (self.basis == SURVIVORS) & ~self.is_dated

    @cached_property
    def could_reach(self) -> Flags:
        holdings = self.holdings
        log_end = np.where(holdings.has_period, holdings.of_coverage("end"), np.nan)
        log_days = np.where(holdings.has_period, holdings.of_coverage("days"), np.nan)
        by_rows = could_reach(holdings.units, holdings.of_row, holdings.interval, log_end, log_days)
        by_airframes = ~(self._oldest_airframe < REACHED_SHARE * holdings.interval)
        return np.where(np.isnan(self._oldest_airframe), by_rows, by_airframes)

    @cached_property
    def has_airframes(self) -> Flags:
        return np.isfinite(self._oldest_airframe)

    @cached_property
    def need(self) -> NDArray[np.str_]:
        """The one thing that would help most; "" for none."""
        holdings, by_hours = self.holdings, self.basis == FLYING_HOURS
        has_list, has_flown = np.isfinite(holdings.list_day), holdings.of_coverage("flown") > 0
        is_stale = self._list_is_off(_STALE_LIST) & ~self.is_confirmed
        is_short = ~self.is_dated & ~by_hours
        cases = {
            needs.PERIOD: ~holdings.has_period,
            needs.AIRFRAME_HOURS: by_hours & ~self.has_airframes,
            needs.FRESH_LIST: is_stale & (self._list_after_log < 0),
            needs.LATER_PERIOD: (is_stale & ~by_hours) | (holdings.count(holdings.unwatched) > 0),
            needs.INSTALLED_LIST: self.is_from_new & ~has_list & ~has_flown,
            needs.FLYING_HOURS: is_short & ~has_flown,
            needs.QUANTITY: is_short,
            needs.LIST_DISAGREES: by_hours & has_list & self._is_timed & ~is_stale,
            needs.HOURS_GAP: has_flown & holdings.of_coverage("has_gap"),
        }
        return np.select(list(cases.values()), list(cases), "")

    @cached_property
    def _is_timed(self) -> Flags:
        """Whether it has all its survivors, each with the ages over which it was watched."""
        holdings = self.holdings
        has_all = ~holdings.lacks_survivors & np.isfinite(holdings.list_day)
        return has_all & (holdings.count(~self.exposure.is_timed) == 0)

    @cached_property
    def is_confirmed(self) -> Flags:
        """Whether its units' watched hours add up to the flying hours."""
        listed = self.holdings.count(self.exposure.by_row())
        return self._is_timed & (abs(listed / self.holdings.unit_hours - 1) <= _TOLERANCE)

    @cached_property
    def _list_after_log(self) -> Floats:
        holdings = self.holdings
        return np.where(holdings.has_period, holdings.list_day - holdings.of_coverage("end"), np.nan)

    def _list_is_off(self, share: float) -> Flags:
        return abs(self._list_after_log) > np.maximum(share * self.holdings.of_coverage("days"), FRESH_DAYS)

    @cached_property
    def _oldest_airframe(self) -> Floats:
        spans = [each.airframes for each in self.holdings.coverages]
        return np.array([np.nan if each is None else each[:, 1].max() for each in spans])[
            self.holdings.coverage
        ]
