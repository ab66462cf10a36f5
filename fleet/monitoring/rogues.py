"""Gathering what the tests for rogue serials and aircraft need, and naming those that they find."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, Integers
from analysis.monitoring import NO_SERIAL, find_rogue_aircraft, find_rogue_serials
from fleet.counting.usage import AVERAGE_AIRCRAFT, span_of
from fleet.logs import Period
from fleet.logs.values.identifiers import number_key
from fleet.monitoring.history import History, watched_within

SERIAL, AIRCRAFT = "serial", "aircraft"


@dataclass(frozen=True)
class Rogue:
    kind: str
    part_id: int
    name: str
    """The serial, or the aircraft's number."""
    failures: int
    p_value: float
    figure: float
    """A serial's median age at failure; an aircraft's expected removals."""
    usual_age: float | None = None
    """For a serial, the median of the part's other failures."""
    aircraft_id: int | None = None


@dataclass
class SerialSearch:
    _names: list[str] = field(default_factory=list)
    _columns: list[tuple[Integers, Integers, Floats]] = field(default_factory=list)

    def add(self, history: History) -> None:
        units, rows = history.holdings.units, np.flatnonzero(history.is_removal)
        serials = np.where(units.count[rows] == 1, history.logged.serial[rows], "")
        numbers: dict[tuple[int, str], int] = {}
        serial = np.full(len(rows), NO_SERIAL)
        for place, (part, name) in enumerate(zip(units.part[rows].tolist(), serials, strict=True)):
            if name:
                serial[place] = numbers.setdefault((part, number_key(name)), len(self._names))
                if serial[place] == len(self._names):
                    self._names.append(name)
        self._columns.append((units.part[rows], serial, units.age[rows]))

    def found(self) -> Iterator[Rogue]:
        if not self._names:
            return
        part, serial, age = map(np.concatenate, zip(*self._columns, strict=True))
        tests = find_rogue_serials(part, serial, age)
        for place in np.flatnonzero(tests.rogue):
            own = serial == tests.serial[place]
            part_id = int(part[own][0])
            median, usual = (float(np.median(age[rows])) for rows in (own, (part == part_id) & ~own))
            name, failures = self._names[tests.serial[place]], int(tests.failures[place])
            yield Rogue(SERIAL, part_id, name, failures, float(tests.p_value[place]), median, usual)


class _Fleet(NamedTuple):
    """Some holdings of one fleet, with a column for each line of its usage."""

    part: Integers
    removals: Floats
    usage: Floats
    aircraft: dict[int, tuple[int, str]]
    """The id and number of each line that has a removal."""


@dataclass
class AircraftSearch:
    _fleets: list[_Fleet] = field(default_factory=list)

    def add(self, history: History) -> None:
        holdings, units = history.holdings, history.holdings.units
        for coverage, rows in holdings.rows_by_coverage(
            (history.month >= 0) & history.is_dated[holdings.of_row]
        ):
            if not (usage := coverage.usage):
                continue
            steps = np.diff(usage.days)
            periods = watched_within(coverage, Period(history.months.first, history.months.until))
            watched = sum(np.diff(np.clip(usage.days, *span_of(period))) for period in periods)
            flown = usage.flown @ (watched / steps)
            if "" in usage.aircraft:
                flown[usage.aircraft[""]] = 0
            # Only while an aircraft has hours of its own can its removals be set against them.
            line, step = (
                holdings.facts.lines_of(usage, rows),
                usage.days.searchsorted(history.day[rows], "right") - 1,
            )
            own = (line != AVERAGE_AIRCRAFT) & (step >= 0) & (step < len(steps))
            own[own] = usage.serving[line[own], step[own]] != 0
            rows, line = rows[own], line[own]
            held, place = np.unique(holdings.of_row[rows], return_inverse=True)
            removals = np.zeros((len(held), len(flown)))
            np.add.at(removals, (place, line), units.count[rows])
            ids = dict(zip(line.tolist(), units.aircraft[rows].tolist(), strict=True))
            names = {at: (pk, holdings.facts.aircraft_numbers[pk]) for at, pk in ids.items()}
            self._fleets.append(_Fleet(holdings.part[held], removals, np.tile(flown, (len(held), 1)), names))

    def found(self) -> Iterator[Rogue]:
        if not self._fleets:
            return
        width = max(fleet.usage.shape[1] for fleet in self._fleets)
        removals, usage = (
            np.concatenate([np.pad(table, ((0, 0), (0, width - table.shape[1]))) for table in tables])
            for tables in zip(*((fleet.removals, fleet.usage) for fleet in self._fleets), strict=True)
        )
        rows = [(fleet, part) for fleet in self._fleets for part in fleet.part.tolist()]
        tests = find_rogue_aircraft(removals, usage)
        for row, line in np.argwhere(tests.rogue).tolist():
            (fleet, part_id), cell = rows[row], (row, line)
            pk, number = fleet.aircraft[line]
            figures = int(removals[cell]), float(tests.p_value[cell]), float(tests.expected[cell])
            yield Rogue(AIRCRAFT, part_id, number, *figures, aircraft_id=pk)
