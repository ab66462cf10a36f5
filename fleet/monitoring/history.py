"""Each holding's unscheduled removals and usage, month by month. A month that no log watched has neither."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analysis.arrays import Flags, Floats, Integers
from analysis.monitoring import sum_by
from fleet.counting.assessment import Counting
from fleet.counting.coverage import Coverage
from fleet.counting.entry_ages import Watch, is_watched
from fleet.counting.exposure import clock_of
from fleet.counting.facts import Fleet
from fleet.counting.holdings import Holdings
from fleet.counting.periods import overlap
from fleet.counting.unit_table import Objects
from fleet.logs import Period
from fleet.monitoring.months import Months

CONFIRMED, NO_FAULT_FOUND = "confirmed", "no-fault-found"
# With more of its removals in no month than this, a holding's months would look better than they were.
_MOST_UNDATED = 0.1


class Logged(NamedTuple):
    """Some parts' facts, and by row of their units, what only the monthly round needs."""

    counting: Counting
    serial: Objects
    shop_result: Objects


@dataclass(frozen=True, eq=False)
class History:
    """Tables have a row for each holding and a column for each month. Other arrays are by row of units."""

    logged: Logged
    months: Months

    @property
    def holdings(self) -> Holdings:
        return self.logged.counting.holdings

    @cached_property
    def is_removal(self) -> Flags:
        """Unscheduled, and not known to be later than the last day."""
        return self._is_unscheduled & ~(self.day >= self.months.until.toordinal() + 1)

    @cached_property
    def day(self) -> Floats:
        """Of the removal: as logged, or else estimated from the install date, age and usage; or NaN."""
        holdings, units = self.holdings, self.holdings.units
        days = units.last_day.copy()
        wanted = self._is_unscheduled & np.isnan(days) & ~np.isnan(units.install_day) & ~units.lacks_period
        for coverage, rows in holdings.rows_by_coverage(wanted):
            rows = rows[clock_of(holdings, coverage, rows).runs]
            endings = Watch(units.take(rows), clock_of(holdings, coverage, rows), coverage.periods).endings()
            # The middle one of each row's likely days, since their mean could fall into a gap.
            order, sizes = np.lexsort((endings.day, endings.row)), np.bincount(endings.row)
            days[rows] = endings.day[order[sizes.cumsum() - sizes + sizes // 2]]
        return days

    @cached_property
    def month(self) -> Integers:
        """The month in which each removal counts; −1 where it counts in none."""
        month = np.full(len(self.day), -1)
        for coverage, rows in self.holdings.rows_by_coverage(self.is_removal & ~np.isnan(self.day)):
            rows = rows[is_watched(self.day[rows], coverage.periods)]
            month[rows] = self.months.places_of(self.day[rows])
        return month

    @cached_property
    def undated(self) -> Floats:
        """By holding, the removals that have no day at all."""
        return self.holdings.count(self.is_removal & np.isnan(self.day))

    @cached_property
    def is_dated(self) -> Flags:
        """By holding, whether it can be followed month by month."""
        return self.holdings.has_period & (
            self.undated <= _MOST_UNDATED * self.holdings.count(self.is_removal)
        )

    @cached_property
    def logs_dates(self) -> Flags:
        """By holding, whether it would be dated if all its usage were known."""
        holdings, units = self.holdings, self.holdings.units
        bare = self.is_removal & np.isnan(units.last_day) & np.isnan(units.install_day)
        return holdings.count(bare) <= _MOST_UNDATED * holdings.count(self.is_removal)

    @cached_property
    def watched(self) -> Floats:
        """The aircraft's usage in the part's unit, also of the holdings that are not dated."""
        table = np.array([_by_month(each, self.months) for each in self.holdings.coverages])
        return table[self.holdings.coverage] * self.holdings.has_period[:, None]

    @cached_property
    def usage(self) -> Floats:
        return self.watched * self.is_dated[:, None]

    @cached_property
    def flying_hours(self) -> Floats:
        """As `usage`, but in flying hours whatever the part's unit."""
        holdings = self.holdings
        table = np.zeros((len(holdings.coverages), len(self.months)))
        for place, holding in zip(*np.unique(holdings.coverage, return_index=True), strict=True):
            if fleet := self.fleet_of(holding):
                in_hours = replace(holdings.coverages[place], unit="hours", usage=fleet.flown.usage("hours"))
                table[place] = _by_month(in_hours, self.months)
        return table[holdings.coverage] * self.is_dated[:, None]

    def count(self, rows: Flags | bool = True) -> Floats:
        """The table of those removals. It must be read only where a table of usage has some."""
        holdings, counted = self.holdings, (self.month >= 0) & rows
        cell = holdings.of_row[counted] * len(self.months) + self.month[counted]
        counts = np.bincount(cell, holdings.units.count[counted], len(holdings) * len(self.months))
        return counts.reshape(len(holdings), len(self.months)).astype(float, copy=False)

    @cached_property
    def tallies(self) -> dict[str, Floats]:
        result = self.logged.shop_result
        return {
            "removals": self.count(),
            "estimated": self.count(np.isnan(self.holdings.units.last_day)),
            "confirmed": self.count(result == CONFIRMED),
            "no_fault": self.count(result == NO_FAULT_FOUND),
        }

    def fleet_of(self, holding: int) -> Fleet | None:
        holdings = self.holdings
        origin = holdings.facts.parts[holdings.part[holding]].origin
        return self._fleets.get((holdings.squadron[holding], holdings.aircraft_type[holding], origin))

    @cached_property
    def parts(self) -> tuple[Integers, Integers]:
        """The parts' ids, and each holding's place among them."""
        return np.unique(self.holdings.part, return_inverse=True)

    def by_part(self, by_holding: Floats | Flags) -> Floats:
        ids, place = self.parts
        return sum_by(place, by_holding.astype(float, copy=False), len(ids))

    @cached_property
    def _is_unscheduled(self) -> Flags:
        return self.holdings.units.failed | (self.logged.shop_result == NO_FAULT_FOUND)

    @cached_property
    def _fleets(self) -> dict[tuple[int, int, str], Fleet]:
        return {(each.squadron, each.aircraft_type, each.origin): each for each in self.holdings.facts.fleets}


def watched_within(coverage: Coverage, period: Period) -> list[Period]:
    return list(filter(None, (overlap(period, each) for each in coverage.periods)))


def _by_month(coverage: Coverage, months: Months) -> list[float]:
    """Where the hours cover too little of the log for their mean rate to fill it, only their own months."""
    usage = coverage.usage
    if usage is None:
        return [0] * len(months)
    return [
        usage.total(days) if days and (coverage.flown > 0 or usage.covered_share(days) > 0.5) else 0
        for days in (watched_within(coverage, month) for month in months.periods)
    ]
