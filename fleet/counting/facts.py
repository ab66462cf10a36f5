"""All that is known in one scope about some parts. The database and the command line both give this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Protocol, Self

import numpy as np

from analysis.arrays import Integers
from fleet.counting.flown import Flown
from fleet.counting.intervals import applying_interval, commonest_intervals
from fleet.counting.periods import joined
from fleet.counting.unit_table import Units
from fleet.counting.usage import Usage
from fleet.logs import ListedPart, Period
from fleet.logs.parts import name_key, part_key


class Reported(Protocol):
    @property
    def beta(self) -> float: ...
    @property
    def alpha(self) -> float: ...
    @property
    def interval(self) -> float | None: ...
    @property
    def delta(self) -> float | None: ...


class PartFacts(NamedTuple):
    name: str
    part_numbers: Sequence[str]
    unit: str
    origin: str = ""
    stated_interval: float | None = None
    """A TBO that a person has set for the part."""
    reported: Reported | None = None
    """The newest reported result."""


class LogPeriod(NamedTuple):
    period: Period
    only_parts: Sequence[str] = ()
    """P/Ns, or names; empty for all the type's parts."""
    source: int | None = None
    """The stored file that it is of."""


@dataclass(frozen=True, eq=False)
class Fleet:
    """One squadron's aircraft of one type. Parts of another origin have a fleet of their own."""

    squadron: int
    aircraft_type: int
    origin: str = ""
    periods: Sequence[LogPeriod] = ()
    flown: Flown = field(default_factory=Flown)
    parts_list: Mapping[int, ListedPart] = field(default_factory=dict)

    def periods_of(self, part: PartFacts) -> tuple[Period, ...]:
        """The time in which a failure of this part would have been logged."""
        general, by_key = self._periods
        if not by_key:
            return general
        keys = [*map(part_key, part.part_numbers), name_key(part.name)]
        return tuple(joined([*general, *(period for key in keys for period in by_key.get(key, ()))]))

    def without_quantities(self) -> Self:
        """For some of its units, to which the whole fleet's hours do not belong."""
        listed = {part: row._replace(quantity_per_aircraft=None) for part, row in self.parts_list.items()}
        return replace(self, parts_list=listed)

    @cached_property
    def _periods(self) -> tuple[tuple[Period, ...], dict[str, list[Period]]]:
        by_key: dict[str, list[Period]] = {}
        for period, only_parts, _source in self.periods:
            for key in {key_of(text) for text in only_parts for key_of in (part_key, name_key)} - {""}:
                by_key.setdefault(key, []).append(period)
        return tuple(joined(each.period for each in self.periods if not each.only_parts)), by_key


@dataclass(frozen=True, eq=False)
class Facts:
    parts: Mapping[int, PartFacts]
    logged: Units
    """As they were logged; `units` has what counts."""
    fleets: Sequence[Fleet] = ()
    """Those in scope that have a period, flying hours or a parts list."""
    type_names: Mapping[int, str] = field(default_factory=dict)
    aircraft_numbers: Mapping[int, str] = field(default_factory=dict)

    @cached_property
    def listed(self) -> dict[int, list[tuple[Fleet, ListedPart]]]:
        """By part, the rows of the parts lists of the fleets that are known to fly."""
        flying = set(zip(*self._fleets_with_units, strict=True))
        found: dict[int, list[tuple[Fleet, ListedPart]]] = {}
        for fleet in self.fleets:
            for part_id in fleet.parts_list.keys() & self.parts.keys():
                flies = fleet.periods or fleet.flown
                if flies or (part_id, fleet.squadron, fleet.aircraft_type) in flying:
                    found.setdefault(part_id, []).append((fleet, fleet.parts_list[part_id]))
        return found

    @cached_property
    def intervals(self) -> dict[int, float | None]:
        """The TBO of each part."""
        logged = commonest_intervals(self.logged.part, self.logged.interval)
        return {
            part_id: applying_interval(
                part.stated_interval,
                logged.get(part_id),
                [row.interval for _, row in self.listed.get(part_id, ())],
                part.reported.interval if part.reported else None,
            )
            for part_id, part in self.parts.items()
        }

    @cached_property
    def units(self) -> Units:
        """A unit that was logged without a TBO ran under its part's."""
        blank = np.isnan(self.logged.interval)
        if not blank.any():
            return self.logged
        interval = self.logged.interval.copy()
        interval[blank] = np.array(list(map(self.intervals.get, self.logged.part[blank].tolist())), float)
        return replace(self.logged, interval=interval)

    def lines_of(self, usage: Usage, rows: Integers) -> Integers:
        """Where the aircraft of these rows stand in a fleet's usage."""
        ids, aircraft = np.unique(self.logged.aircraft[rows], return_inverse=True)
        return usage.lines_of([self.aircraft_numbers.get(each, "") for each in ids.tolist()])[aircraft]

    @property
    def _fleets_with_units(self) -> list[list[int]]:
        units = self.logged
        if all(fleet.periods or fleet.flown for fleet in self.fleets):
            return [[]]
        return np.unique([units.part, units.squadron, units.aircraft_type], axis=1).tolist()
