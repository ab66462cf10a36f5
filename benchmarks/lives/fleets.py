"""Squadrons as they really are: each position has its own history, and usage varies by aircraft and year.

Nothing here uses the methods under test. Time is in years from the start of the log.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analysis.arrays import Flags, Floats, Integers

TBO, YEARS = 1000.0, 4
PARTS_A_SQUADRON, MOST_AIRCRAFT = 5, 24
# The airframes' hours when the log begins, in TBOs. A scrambled fleet's units did not come new with them.
FLEETS = {"young": (0, 0.3), "middle": (1, 2.5), "old": (4, 8), "scrambled": (1, 6)}
# Standard deviations of the logarithm of usage.
_BY_AIRCRAFT, _BY_YEAR, _BY_BOTH = 0.25, 0.15, 0.15


class Truth(NamedTuple):
    """A Weibull by the share that fails before the TBO, and perhaps a second mode given the same way."""

    beta: float
    share: float
    late_beta: float = 1.0
    late_share: float = 0.0

    def fails_by(self, age: Floats | float) -> Floats:
        modes = (self.beta, self.share), (self.late_beta, self.late_share)
        return -np.expm1(sum(math.log1p(-share) * (age / TBO) ** beta for beta, share in modes))

    def lives(self, generator: np.random.Generator, count: int) -> Floats:
        modes = (self.beta, self.share), (self.late_beta, self.late_share)
        drawn = [
            (generator.standard_exponential(count) / -math.log1p(-share)) ** (1 / beta)
            for beta, share in modes
            if share
        ]
        return TBO * np.minimum.reduce(drawn)


class Cell(NamedTuple):
    fleet: str
    log_length: float
    """In TBOs, flown by the average aircraft."""
    failures: float
    """Expected in a part's log."""
    truth: Truth


class _Units(NamedTuple):
    position: Integers
    installed_at: Floats
    """In airframe hours."""
    life: Floats


@dataclass(frozen=True, eq=False)
class Logs:
    """The records are every unit that flew in the log's years. An aircraft is its row in `airframe`."""

    cell: Cell
    parts: int
    aircraft_each: int
    quantity: int
    airframe: Floats
    """By aircraft: its hours at the start of each year, and at the end of the last."""
    part: Integers
    aircraft: Integers
    installed_at: Floats
    age: Floats
    failed: Flags
    installed: Flags
    failures_next_year: Floats
    """By part, if every aircraft flies `planned_hours`."""

    @property
    def planned_hours(self) -> float:
        return self.cell.log_length * TBO / YEARS

    @property
    def entry(self) -> Floats:
        return np.maximum(self.airframe[self.aircraft, 0] - self.installed_at, 0)

    @cached_property
    def install_time(self) -> Floats:
        return self._time_of(self.installed_at)

    @cached_property
    def last_time(self) -> Floats:
        return np.where(self.installed, YEARS, self._time_of(self.installed_at + self.age))

    def aircraft_of(self, part: Integers | int) -> Integers:
        """By part (rows)."""
        return np.add.outer(part // PARTS_A_SQUADRON * self.aircraft_each, np.arange(self.aircraft_each))

    def _time_of(self, hours: Floats) -> Floats:
        """Before the log, an aircraft flew the fleet's usual hours."""
        marks = self.airframe[self.aircraft]
        within = np.clip((hours[:, None] - marks[:, :-1]) / np.diff(marks), 0, 1).sum(axis=1)
        return within + np.minimum(hours - marks[:, 0], 0) / self.planned_hours


def simulate(cell: Cell, parts: int, seed: int = 0) -> Logs:
    """With as many positions as give the cell's failures."""
    numbers = (cell.log_length, cell.failures, *cell.truth)
    generator = np.random.default_rng(
        [seed, list(FLEETS).index(cell.fleet), *(round(1000 * n) for n in numbers)]
    )
    trial = _simulate(generator, cell, parts=1000, aircraft=10, quantity=1)
    positions = cell.failures * 10_000 / max(trial.failed.sum(), 1)
    quantity = math.ceil(positions / MOST_AIRCRAFT)
    return _simulate(generator, cell, parts, max(round(positions / quantity), 1), quantity)


def _simulate(generator: np.random.Generator, cell: Cell, parts: int, aircraft: int, quantity: int) -> Logs:
    squadrons, planned = math.ceil(parts / PARTS_A_SQUADRON), cell.log_length * TBO / YEARS
    shapes = {(squadrons, aircraft, 1): _BY_AIRCRAFT, (squadrons, 1, YEARS): _BY_YEAR}
    varied = [generator.normal(-(sd**2) / 2, sd, shape) for shape, sd in shapes.items()]
    varied.append(generator.normal(-(_BY_BOTH**2) / 2, _BY_BOTH, (squadrons, aircraft, YEARS)))
    flown = planned * np.exp(sum(varied)).reshape(-1, YEARS)
    start = TBO * generator.uniform(*FLEETS[cell.fleet], (len(flown), 1))
    airframe = np.hstack([start, flown]).cumsum(axis=1)

    part, own = np.divmod(np.arange(parts * aircraft * quantity), aircraft * quantity)
    plane = part // PARTS_A_SQUADRON * aircraft + own // quantity
    begins, ends = airframe[plane, 0], airframe[plane, -1]
    first = (
        begins - TBO * generator.uniform(3, 4, len(part))
        if cell.fleet == "scrambled"
        else np.zeros(len(part))
    )
    units = _renew(generator, cell.truth, first, begins, ends + planned)
    end, fails = ends[units.position], units.life < TBO
    leaves = units.installed_at + np.minimum(units.life, TBO)
    next_year = fails & (leaves > end) & (leaves <= end + planned)
    kept = units.installed_at < end
    return Logs(
        cell,
        parts,
        aircraft,
        quantity,
        airframe,
        part[units.position][kept],
        plane[units.position][kept],
        units.installed_at[kept],
        np.minimum(np.minimum(units.life, TBO), end - units.installed_at)[kept],
        (fails & (leaves <= end))[kept],
        (leaves > end)[kept],
        np.bincount(part[units.position], next_year, parts).astype(float),
    )


def _renew(
    generator: np.random.Generator, truth: Truth, first: Floats, begins: Floats, ends: Floats
) -> _Units:
    """The units of each position that fly between two airframe hours."""
    position, hours, found = np.arange(len(first)), first, []
    while len(position):
        life = np.maximum(truth.lives(generator, len(position)), 0.1)
        leaves = hours + np.minimum(life, TBO)
        seen = leaves > begins[position]
        found.append((position[seen], hours[seen], life[seen]))
        going = leaves < ends[position]
        position, hours = position[going], leaves[going]
    return _Units(*(np.concatenate(each) for each in zip(*found, strict=True)))
