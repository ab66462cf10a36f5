"""The ages over which a log watched each unit, and when each was removed.

A unit's age on any day is found by working back from its last day, along its aircraft's usage.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from analysis.arrays import Flags, Floats, Integers
from fleet.counting.unit_table import Units
from fleet.counting.usage import AVERAGE_AIRCRAFT, Usage, span_of
from fleet.logs import Period

# An undated removal is spread over this many equally likely days. One middle day would bend the fit.
CANDIDATES = 5
# The error of usage that is not on record, but taken to have gone on at a mean rate.
_ROUGHNESS = 0.3
_SMALLEST_ERROR = 0.002  # of the usage watched
_FARTHEST = 2  # errors by which an estimate may miss the period before it is moved up to it


class Clock:
    """Usage against time for each of some rows: steady, at a rate of its own."""

    def __init__(self, a_day: Floats, is_exact: bool = False) -> None:
        self.a_day, self.is_exact = a_day, is_exact

    @property
    def runs(self) -> Flags:
        return self.a_day > 0

    def at(self, rows: Integers, days: Floats | float) -> Floats:
        return self.a_day[rows] * days

    def day_of(self, rows: Integers, usage: Floats) -> Floats:
        return usage / self.a_day[rows]

    def unrecorded(self, rows: Integers, start: Floats, age: Floats) -> Floats:
        """How much of each life, begun at this usage, is not on record."""
        return age * (not self.is_exact)


class FlownClock(Clock):
    """By the flying hours of each row's aircraft."""

    def __init__(self, usage: Usage, lines: Integers) -> None:
        super().__init__(np.ones(len(lines)))
        self.usage, self.lines = usage, lines

    def at(self, rows: Integers, days: Floats | float) -> Floats:
        return self.usage.of_one(self.lines[rows], days)

    def day_of(self, rows: Integers, usage: Floats) -> Floats:
        return self.usage.day_of(self.lines[rows], usage)

    def unrecorded(self, rows: Integers, start: Floats, age: Floats) -> Floats:
        return np.where(self.lines[rows] == AVERAGE_AIRCRAFT, age, np.clip(-start, 0, age))


def clock_from_dates(units: Units, holding: Integers) -> Clock:
    """A unit's age over its time in place; for a row that lacks a date, its aircraft's or its holding's."""
    in_place = units.last_day - units.install_day
    dated = (in_place > 0) & (units.age > 0)
    a_day = units.age / np.where(dated, in_place, np.nan)
    _, aircraft = np.unique(
        holding * (units.aircraft.max(initial=0) + 1) + units.aircraft, return_inverse=True
    )
    for group in (aircraft, holding):
        ages, days = (
            np.bincount(group, np.where(dated, each * units.count, 0)) for each in (units.age, in_place)
        )
        a_day = np.where(np.isnan(a_day), (ages / np.where(days > 0, days, np.nan))[group], a_day)
    return Clock(a_day)


class Spans(NamedTuple):
    """Stretches of age in which a failure would have been logged. `share` is of the row's units."""

    row: Integers
    share: Floats
    entry: Floats
    exit: Floats
    first_day: Floats
    last_day: Floats


class Endings(NamedTuple):
    """When the rows had their age. A row's shares add up to 1."""

    row: Integers
    share: Floats
    day: Floats
    usage: Floats


@dataclass(frozen=True, eq=False)
class Watch:
    """Some rows of one fleet, all with a running clock, and the periods of its log."""

    units: Units
    clock: Clock
    periods: Sequence[Period]

    def endings(self) -> Endings:
        """An undated list is taken as made at the log's end. An undated removal lies within a period."""
        units, log_end = self.units, span_of(self.periods[-1])[1]
        day = np.where(units.installed & np.isnan(units.last_day), log_end, units.last_day)
        dated, undated = np.flatnonzero(~np.isnan(day)), np.flatnonzero(np.isnan(day))
        rows, usage = undated.repeat(CANDIDATES), self._likely_removals(undated).ravel()
        return Endings(
            np.concatenate([dated, rows]),
            np.concatenate([np.ones(len(dated)), np.full(len(rows), 1 / CANDIDATES)]),
            np.concatenate([day[dated], self._within_the_log(self.clock.day_of(rows, usage))]),
            np.concatenate([self.clock.at(dated, day[dated]), usage]),
        )

    def spans(self, endings: Endings) -> Spans:
        row, share, last_day, last_usage = endings
        age, install_day = self.units.age[row], self.units.install_day[row]

        def age_on(day: int) -> Floats:
            worked_back = np.clip(age - (last_usage - self.clock.at(row, day)), 0, age)
            return np.where(day <= install_day, 0, worked_back)

        began = np.where(np.isnan(install_day), self.clock.day_of(row, last_usage - age), install_day)
        found = []
        for first, last in map(span_of, self.periods):
            entry, exit_age = age_on(first), age_on(last)
            days = np.clip(began, first, last), np.clip(last_day, first, last)
            found.append([column[exit_age > entry] for column in (row, share, entry, exit_age, *days)])
        return Spans(*map(np.concatenate, zip(*found, strict=True)))

    def _likely_removals(self, rows: Integers) -> Floats:
        """By row and candidate, the usage at removal: anywhere in the log, or near install date plus age."""
        edges = np.array([[self.clock.at(rows, day) for day in span_of(each)] for each in self.periods])
        starts, lengths = edges[:, 0], edges[:, 1] - edges[:, 0]
        watched, age = lengths.sum(axis=0), self.units.age[rows]
        began = self.clock.at(rows, np.nan_to_num(self.units.install_day[rows], nan=1))
        # Counted in watched usage, so that no candidate falls into a gap.
        expected = began + age
        outside = expected - np.clip(expected, starts[0], edges[-1, 1])
        middle = np.clip(expected - starts, 0, lengths).sum(axis=0) + outside
        # A unit installed just before the log entered it nearly new, however roughly its removal is known.
        before_the_log = np.where(began < starts[0], starts[0] - began, np.inf)
        unrecorded = np.minimum(self.clock.unrecorded(rows, began, age), before_the_log)
        error = _ROUGHNESS * unrecorded + _SMALLEST_ERROR * watched
        error = np.where(error > 0, error, 1)
        middle = np.clip(middle, -_FARTHEST * error, watched + _FARTHEST * error)
        low, high = special.ndtr(-middle / error), special.ndtr((watched - middle) / error)
        chances = ((np.arange(CANDIDATES) + 0.5) / CANDIDATES)[:, None]
        near = middle + error * special.ndtri(low + chances * (high - low))
        along = np.where(np.isnan(self.units.install_day[rows]), chances * watched, near)
        before = lengths.cumsum(axis=0) - lengths
        period = np.maximum((along[:, None] >= before).sum(axis=1) - 1, 0)
        return (along + np.take_along_axis(starts - before, period, axis=0)).T

    def _within_the_log(self, days: Floats) -> Floats:
        return np.clip(days, span_of(self.periods[0])[0], span_of(self.periods[-1])[1] - 1)


def is_watched(days: Floats, periods: Sequence[Period]) -> Flags:
    """An undated removal is taken to lie in the log's periods."""
    within = [(first <= days) & (days < last) for first, last in map(span_of, periods)]
    return np.isnan(days) | np.any(within, axis=0)
