"""Flying a plan: every aircraft from new, of which a log sees only the last years."""

from dataclasses import dataclass, fields, replace
from datetime import date
from typing import NamedTuple, Self

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from analysis.arrays import Flags, Floats, Integers
from fleet.logs import Period
from fleet.simulation.plans import LOG_MONTHS, Plan

# The longest that a log can be.
MONTHS = 120
ROGUE_LIVES = 6
_OLD_AIRFRAMES = (15_000, 20_000)
_DELIVERY_MONTHS = (MONTHS - LOG_MONTHS - 12, MONTHS - LOG_MONTHS + 24)
# A rogue goes on in turn at the first change after each of these months, and lasts this share of a TBO.
_ROGUE_MONTHS = MONTHS - np.linspace(54, 18, ROGUE_LIVES).astype(int)
_ROGUE_LIFE = (0.002, 0.012)
_DAYS_A_MONTH = 365.25 / 12


@dataclass(frozen=True, eq=False)
class Airframes:
    """A row for each aircraft. Days are ordinals."""

    squadron: Integers
    number: Integers
    """Within its squadron, from 1."""
    hours: Floats
    """Airframe hours at each of `edges`."""
    edges: Integers
    """The first day of each month, and the day after the last."""

    def day_at(self, aircraft: Integers, hours: Floats) -> Floats:
        """When each aircraft had flown so many hours. Before the first month it flew at its mean rate."""
        delivered = np.maximum((self.hours == 0).sum(axis=1) - 1, 0)
        a_month = (self.hours[:, -1] - self.hours[:, 0]) / (MONTHS - delivered)
        new = self.edges[delivered] - _DAYS_A_MONTH * self.hours[:, 0] / a_month
        days = np.column_stack([new, np.maximum(self.edges, new[:, None])])
        # Laid end to end, all the aircraft make one rising curve.
        offset = (self.hours.max() + 1) * np.arange(len(new))
        curve = np.column_stack([offset, self.hours + offset[:, None]])
        return np.interp(hours + offset[aircraft], curve.ravel(), days.ravel())


@dataclass(frozen=True, eq=False)
class SimulatedUnits:
    """One entry for each time that a unit was installed."""

    part: Integers
    aircraft: Integers
    position: Integers
    """On its aircraft, from 1."""
    installed: Floats
    removed: Floats
    """Both are days. A unit that is still installed has infinity."""
    age: Floats
    failed: Flags
    is_rogue: Flags

    def __len__(self) -> int:
        return len(self.part)

    def select(self, rows: NDArray | slice) -> "SimulatedUnits":
        return SimulatedUnits(*(getattr(self, each.name)[rows] for each in fields(self)))


@dataclass(frozen=True, eq=False)
class Force:
    plan: Plan
    airframes: Airframes
    units: SimulatedUnits
    period: Period

    def last_months(self, months: int) -> Self:
        start = self.airframes.edges[-months - 1]
        return self._logged(self.units.removed >= start, start)

    def last_records(self, records: int) -> Self:
        """The log that holds exactly so many, installed units included."""
        latest = np.sort(np.argsort(-self.units.removed, kind="stable")[:records])
        return self._logged(latest, min(self.units.removed[latest].min(), self.airframes.edges[-2]))

    def _logged(self, rows: NDArray, start: float) -> Self:
        period = Period(date.fromordinal(int(start)), self.period.end)
        return replace(self, units=self.units.select(rows), period=period)


class _Positions(NamedTuple):
    part: Integers
    aircraft: Integers
    number: Integers


def fly(plan: Plan, today: date) -> Force:
    """All that happened in the ten years to the end of last month. The ages depend on the plan alone."""
    random = np.random.default_rng(plan.seed)
    airframes = _airframes(plan, today, random)
    units = _units(plan, airframes, _positions(plan, airframes), random)
    first, after = airframes.edges[[0, -1]].tolist()
    return Force(plan, airframes, units, Period(date.fromordinal(first), date.fromordinal(after - 1)))


def _airframes(plan: Plan, today: date, random: Generator) -> Airframes:
    sizes = np.array([each.aircraft for each in plan.squadrons])
    squadron, count = np.arange(len(sizes)).repeat(sizes), sizes.sum()
    is_young = np.array([each.is_young for each in plan.squadrons])[squadron]
    flown = (
        np.array([each.hours_a_month for each in plan.squadrons])[squadron, None]
        * random.uniform(0.8, 1.2, (count, 1))
        * random.uniform(0.85, 1.15, (count, MONTHS // 12)).repeat(12, axis=1)
        * random.uniform(0.6, 1.4, (count, MONTHS))
    ).round(1)
    flown[np.arange(MONTHS) < (is_young * random.integers(*_DELIVERY_MONTHS, count))[:, None]] = 0
    before = ~is_young * random.uniform(*_OLD_AIRFRAMES, count).round(1)
    months = np.datetime64(today, "M") + np.arange(-MONTHS, 1)
    edges = np.array([day.toordinal() for day in months.astype("datetime64[D]").tolist()])
    return Airframes(squadron, _counted_within(sizes), np.column_stack([before, flown]).cumsum(axis=1), edges)


def _positions(plan: Plan, airframes: Airframes) -> _Positions:
    type_of_aircraft = np.array([each.aircraft_type for each in plan.squadrons])[airframes.squadron]
    fleets = {
        name: np.flatnonzero(type_of_aircraft == name) for name in {p.aircraft_type for p in plan.parts}
    }
    carriers = [fleets[each.aircraft_type] for each in plan.parts]
    part = np.arange(len(carriers)).repeat(list(map(len, carriers)))
    quantity = np.array([each.quantity for each in plan.parts])[part]
    return _Positions(
        part.repeat(quantity), np.concatenate(carriers).repeat(quantity), _counted_within(quantity)
    )


def _counted_within(sizes: Integers) -> Integers:
    return np.arange(sizes.sum()) - (sizes.cumsum() - sizes).repeat(sizes) + 1


def _units(plan: Plan, airframes: Airframes, at: _Positions, random: Generator) -> SimulatedUnits:
    def of_part(name: str) -> Floats:
        return np.array([getattr(each, name) for each in plan.parts], dtype=float)[at.part]

    beta, interval, rise = of_part("beta"), of_part("interval"), of_part("rate_in_last_year")
    life_factor = np.array([each.life_factor for each in plan.squadrons])[airframes.squadron[at.aircraft]]
    is_first = at.aircraft == at.aircraft[at.part.searchsorted(at.part)]
    alpha = (
        of_part("alpha")
        * life_factor
        / np.where(is_first, of_part("rate_on_first_aircraft"), 1) ** (1 / beta)
    )
    first, last_year, last = (airframes.hours[at.aircraft, month] for month in (0, -13, -1))
    rogue_after = _rogue_hours(plan, airframes, at, random)

    pieces = []
    place, start = np.arange(len(beta)), np.zeros(len(beta))
    while len(place):
        # A unit fails once it has used up a standard exponential amount of hazard.
        hazard = random.standard_exponential(len(place))
        calm = (np.maximum(last_year[place] - start, 0) / alpha[place]) ** beta[place]
        hazard = np.where(hazard > calm, calm + (hazard - calm) / rise[place], hazard)
        life, is_rogue = alpha[place] * hazard ** (1 / beta[place]), start >= rogue_after[place]
        life[is_rogue] = interval[place[is_rogue]] * random.uniform(*_ROGUE_LIFE, is_rogue.sum())
        rogue_after[place[is_rogue]] = np.inf
        end = start + np.minimum(life, interval[place])
        seen, goes_on = end > first[place], end < last[place]
        pieces.append(
            [each[seen] for each in (place, start, end, goes_on & (life < interval[place]), is_rogue)]
        )
        place, start = place[goes_on], end[goes_on]

    place, start, end, failed, is_rogue = map(np.concatenate, zip(*pieces, strict=True))
    aircraft = at.aircraft[place]
    units = SimulatedUnits(
        at.part[place],
        aircraft,
        at.number[place],
        airframes.day_at(aircraft, start),
        np.where(end < last[place], airframes.day_at(aircraft, np.minimum(end, last[place])), np.inf),
        np.maximum((np.minimum(end, last[place]) - start).round(2), 0.01),
        failed,
        is_rogue,
    )
    return units.select(np.argsort(place, kind="stable"))


def _rogue_hours(plan: Plan, airframes: Airframes, at: _Positions, random: Generator) -> Floats:
    """By position, the airframe hours after which its next unit is the part's rogue."""
    hours = np.full(len(at.part), np.inf)
    for part in (place for place, each in enumerate(plan.parts) if each.has_rogue_serial):
        # Within one squadron, which gets its own units back from the shop.
        own = np.flatnonzero(at.part == part)
        squadron = airframes.squadron[at.aircraft[own]]
        own = own[squadron == squadron[0]] if (squadron == squadron[0]).sum() >= ROGUE_LIVES else own
        chosen = random.permutation(own)[:ROGUE_LIVES]
        hours[chosen] = airframes.hours[at.aircraft[chosen], _ROGUE_MONTHS[: len(chosen)]]
    return hours
