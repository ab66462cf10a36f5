"""What the squadrons of a simulated force write down: logs, flying hours, a parts list and stock."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from fleet.logs import FlyingRow, ListedPart, Period
from fleet.simulation.force import Force
from fleet.simulation.plans import PartPlan

_MODES = ("Leak", "Crack", "Seizure", "Out of limits")
_ROWS_AT_ONCE = 50_000
_NO_FAULT_SHARE = 0.15
_DAYS_IN_SHOP = 60
_DAY_ZERO = np.datetime64(date.min) - 1


class LoggedUnit(NamedTuple):
    """`part` and `aircraft` are places in the force."""

    part: int
    aircraft: int
    position: str
    serial: str
    installed_on: date
    removed_on: date | None
    age: float
    failed: bool
    is_installed: bool
    failure_mode: str
    shop_result: str


def aircraft_names(force: Force) -> list[str]:
    squadrons, airframes = force.plan.squadrons, force.airframes
    return [
        f"SIM{squadrons[squadron].number}-{number:02}"
        for squadron, number in zip(airframes.squadron.tolist(), airframes.number.tolist(), strict=True)
    ]


def logged_units(force: Force) -> Iterator[LoggedUnit]:
    random, end = np.random.default_rng([force.plan.seed, 2]), force.period.end.toordinal()
    dated = np.array([each.keeps_removal_dates for each in force.plan.squadrons])[force.airframes.squadron]
    for start in range(0, len(force.units), _ROWS_AT_ONCE):
        units = force.units.select(slice(start, start + _ROWS_AT_ONCE))
        is_installed, numbers = np.isinf(units.removed), start + 1 + np.arange(len(units))
        results = np.select(
            [~units.failed, units.removed > end - _DAYS_IN_SHOP, random.random(len(units)) < _NO_FAULT_SHARE],
            ["", "pending", "no-fault-found"],
            "confirmed",
        )
        yield from map(
            LoggedUnit,
            units.part.tolist(),
            units.aircraft.tolist(),
            map(str, units.position.tolist()),
            # No ordinary unit has the number 0.
            map("SIM{:07}".format, np.where(units.is_rogue, 0, numbers).tolist()),
            _dates(units.installed),
            _dates(np.where(is_installed | ~dated[units.aircraft], np.nan, units.removed)),
            units.age.tolist(),
            units.failed.tolist(),
            is_installed.tolist(),
            np.where(results == "confirmed", random.choice(_MODES, len(units)), "").tolist(),
            results.tolist(),
        )


def flying_rows(force: Force, squadron: int) -> list[FlyingRow]:
    """By aircraft and month, from the month in which the log begins or the aircraft is delivered."""
    airframes, names = force.airframes, aircraft_names(force)
    edges = airframes.edges.tolist()
    months = [Period(date.fromordinal(a), date.fromordinal(b - 1)) for a, b in pairwise(edges)]
    return [
        FlyingRow(month, names[aircraft], hours=round(after - before, 1), airframe_hours=round(after, 1))
        for aircraft in np.flatnonzero(airframes.squadron == squadron)
        for hours in [airframes.hours[aircraft].tolist()]
        for month, before, after in zip(months, hours, hours[1:], strict=False)
        if after and month.end >= force.period.start
    ]


def listed_part(part: PartPlan) -> ListedPart:
    figures = part.interval, part.quantity, part.chapter, part.cost
    return ListedPart(part.part_number, part.name, "hours", *figures, aircraft_type=part.aircraft_type)


def stock(force: Force) -> Iterator[tuple[int, int, int]]:
    """Squadron, part and units on hand: from a third to twice a year's removals, so that some run short."""
    units, parts = force.units, len(force.plan.parts)
    held, place = np.unique(
        force.airframes.squadron[units.aircraft] * parts + units.part, return_inverse=True
    )
    a_year = np.bincount(place, np.isfinite(units.removed)) * 365 / force.period.days
    on_hand = np.ceil(a_year * np.random.default_rng([force.plan.seed, 3]).uniform(1 / 3, 2, len(held)))
    return zip((held // parts).tolist(), (held % parts).tolist(), on_hand.astype(int).tolist(), strict=True)


def _dates(days: Floats) -> list[date]:
    """None for NaN."""
    return list((_DAY_ZERO + np.floor(days).astype("timedelta64[D]")).tolist())
