"""Holdings: one part in one squadron's aircraft of one type. Each counts by its own basis."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Flags, Floats, Integers
from fleet.counting.completeness import lacks_survivors
from fleet.counting.coverage import UNCOVERED, Coverage
from fleet.counting.entry_ages import is_watched
from fleet.counting.facts import Facts
from fleet.counting.intervals import commonest_intervals
from fleet.counting.unit_table import Units


@dataclass(frozen=True, eq=False)
class Holdings:
    """Arrays are by holding unless they say otherwise. One may have hours and no units."""

    facts: Facts
    of_row: Integers
    part: Integers
    squadron: Integers
    aircraft_type: Integers
    coverages: list[Coverage]
    coverage: Integers
    """Its position in `coverages`."""
    quantity: Floats
    """Per aircraft; NaN if it is not known."""
    listed_interval: Floats

    @classmethod
    def of(cls, facts: Facts) -> Self:
        units = facts.units
        listed = [
            (part, fleet.squadron, fleet.aircraft_type)
            for part, rows in facts.listed.items()
            for fleet, row in rows
            if row.quantity_per_aircraft
        ]
        keys = np.column_stack([units.part, units.squadron, units.aircraft_type])
        keys = np.concatenate([keys, np.array(listed, dtype=np.int64).reshape(-1, 3)])
        sizes = keys.max(axis=0, initial=0) + 1
        flat, of_row = np.unique(np.ravel_multi_index(tuple(keys.T), tuple(sizes)), return_inverse=True)
        part, squadron, aircraft_type = np.unravel_index(flat, tuple(sizes))

        fleets = {(each.squadron, each.aircraft_type, each.origin): each for each in facts.fleets}
        coverages, place_of = [UNCOVERED], {}
        coverage, (quantity, interval) = np.zeros(len(flat), np.int64), np.full((2, len(flat)), np.nan)
        for at, (part_id, squadron_id, type_id) in enumerate(
            np.column_stack([part, squadron, aircraft_type]).tolist()
        ):
            about = facts.parts[part_id]
            if fleet := fleets.get((squadron_id, type_id, about.origin)):
                key = fleet, about.unit, fleet.periods_of(about)
                if key not in place_of:
                    place_of[key] = len(coverages)
                    coverages.append(Coverage(key[2], about.unit, fleet.flown.usage(about.unit)))
                coverage[at] = place_of[key]
                if row := fleet.parts_list.get(part_id):
                    quantity[at], interval[at] = row.quantity_per_aircraft or np.nan, row.interval or np.nan
        rows = of_row[: len(units)]
        return cls(facts, rows, part, squadron, aircraft_type, coverages, coverage, quantity, interval)

    def __len__(self) -> int:
        return len(self.part)

    @property
    def units(self) -> Units:
        return self.facts.units

    def count(self, rows: Flags | Floats) -> Floats:
        return np.bincount(self.of_row, self.units.count * rows, len(self)).astype(float)

    def of_coverage(self, name: str) -> NDArray:
        return np.array([getattr(each, name) for each in self.coverages])[self.coverage]

    def rows_by_coverage(self, wanted: Flags) -> list[tuple[Coverage, Integers]]:
        """Those of the wanted rows whose log has a period."""
        rows = np.flatnonzero(wanted & (self.of_coverage("days") > 0)[self.of_row])
        coverage = self.coverage[self.of_row[rows]]
        order = np.argsort(coverage, kind="stable")
        places, starts = np.unique(coverage[order], return_index=True)
        return [
            (self.coverages[at], own)
            for at, own in zip(places, np.split(rows[order], starts[1:]), strict=False)
        ]

    @cached_property
    def failures(self) -> Floats:
        return self.count(self.units.failed)

    @cached_property
    def has_units(self) -> Flags:
        return np.bincount(self.of_row, minlength=len(self)) > 0

    @cached_property
    def part_interval(self) -> Floats:
        return np.array(list(map(self.facts.intervals.get, self.part.tolist())), dtype=float)

    @cached_property
    def interval(self) -> Floats:
        """The TBO that its units ran under."""
        interval = np.where(np.isnan(self.listed_interval), self.part_interval, self.listed_interval)
        logged = commonest_intervals(self.of_row, self.units.interval)
        interval[list(logged)] = list(logged.values())
        return interval

    @cached_property
    def lacks_survivors(self) -> Flags:
        return lacks_survivors(self.units, self.of_row, self.part)

    @cached_property
    def has_period(self) -> Flags:
        """One undated failure from a log of no known period leaves the time watched unknown."""
        unplaced = self.units.failed & self.units.lacks_period & np.isnan(self.units.last_day)
        return (self.of_coverage("days") > 0) & (self.count(unplaced) == 0)

    @cached_property
    def unwatched(self) -> Flags:
        """By row: the failures that are dated outside their log's periods."""
        outside = np.zeros(len(self.units), dtype=bool)
        for coverage, rows in self.rows_by_coverage(self.units.failed & self.has_period[self.of_row]):
            outside[rows] = ~is_watched(self.units.last_day[rows], coverage.periods)
        return outside

    @cached_property
    def unit_hours(self) -> Floats:
        """Usage within the periods × quantity per aircraft; NaN if any of them is not known."""
        return np.where(self.has_period, self.of_coverage("flown") * self.quantity, np.nan)

    @cached_property
    def list_day(self) -> Floats:
        """Of its list of installed units, an undated one being as of the log's end; NaN for no list."""
        units, day = self.units, np.full(len(self), np.nan)
        rows = np.flatnonzero(units.installed & ~units.is_cut_off)
        log_end = self.of_coverage("end")[self.of_row[rows]]
        np.fmin.at(
            day, self.of_row[rows], np.where(np.isnan(units.last_day[rows]), log_end, units.last_day[rows])
        )
        return day
