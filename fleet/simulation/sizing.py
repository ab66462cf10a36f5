"""A force of random parts that has exactly as many records as were asked for."""

import math
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from analysis.messages import InputError, Message, gettext_noop
from fleet.records.simulated import SIMULATED
from fleet.simulation.force import Force, fly
from fleet.simulation.plans import LOG_MONTHS, PartPlan, Plan, SquadronPlan

MAX_WINGS, MAX_PARTS, MAX_RECORDS = 99, 100_000, 5_000_000
LEAST_RECORDS_A_PART = 10
FLEET_AGES = ("mixed", "old", "young")

_INTERVALS = (600, 800, 1000, 1200, 3000)
_BETAS = (0.5, 0.7, 1.0, 1.0, 1.5, 2.0, 3.0, 4.5)
_QUANTITIES = (1, 1, 2, 4)
_CHAPTERS = {
    "pump": "29",
    "valve": "36",
    "actuator": "27",
    "generator": "24",
    "filter": "79",
    "starter": "80",
    "regulator": "35",
    "nozzle": "73",
    "servo": "22",
}
_MOST_AIRCRAFT = 24
_PILOT_PARTS = 300
_RISE = 3


@dataclass(frozen=True)
class Wishes:
    """Wings and parts count from 1. The same wishes give the same ages."""

    wings: int
    parts: int
    records: int
    seed: int = 0
    short_life_wing: int | None = None
    life_factor: float = 0.5
    fleet_age: str = "mixed"
    worsening_part: int | None = None
    rogue_part: int | None = None

    def __post_init__(self) -> None:
        ranges: dict[str, tuple[float | None, float, float]] = {
            "wings": (self.wings, 1, MAX_WINGS),
            "parts": (self.parts, 1, MAX_PARTS),
            "records": (self.records, LEAST_RECORDS_A_PART * self.parts, MAX_RECORDS),
            "seed": (self.seed, 0, 2**63),
            "short-life-wing": (self.short_life_wing, 1, self.wings),
            "life-factor": (self.life_factor, 0.1, 1),
            "worsening-part": (self.worsening_part, 1, self.parts),
            "rogue-part": (self.rogue_part, 1, self.parts),
        }
        for name, (value, least, most) in ranges.items():
            if value is not None and not least <= value <= most:
                template = gettext_noop("For this simulation, %(name)s must be from %(least)s to %(most)s.")
                values = {"name": name, "least": f"{least:,}", "most": f"{most:,}"}
                raise InputError(Message("bad-simulation", template, values))


def sized_force(wishes: Wishes, today: date) -> Force:
    """The aircraft are as many as fill about six years. The log then begins where the count is exact."""
    smallest = _smallest_plan(wishes)
    pilot = replace(smallest, parts=smallest.parts[:_PILOT_PARTS])
    size = (
        wishes.records
        / wishes.parts
        * len(pilot.parts)
        / len(fly(pilot, today).last_months(LOG_MONTHS).units)
    )
    while len((force := fly(_enlarged(smallest, size), today)).units) < wishes.records:
        size = 1.05 * size + 0.5 / wishes.wings
    return force.last_records(wishes.records)


def _smallest_plan(wishes: Wishes) -> Plan:
    """With one aircraft to a squadron."""
    records_a_part = wishes.records // wishes.parts
    # With too few records for every wing to carry every part, the wings fly different types.
    wings_a_type = min(wishes.wings, records_a_part // 2)
    kinds = math.ceil(wishes.wings / wings_a_type)
    types = [f"{SIMULATED} type {kind + 1}" for kind in range(kinds)] if kinds > 1 else [f"{SIMULATED} type"]
    squadrons = [
        SquadronPlan(
            f"{SIMULATED} squadron {wing:02}",
            f"{SIMULATED} wing {wing:02}",
            str(900 + wing),
            types[(wing - 1) // wings_a_type],
            aircraft=1,
            is_young=wing % 2 == 0 if wishes.fleet_age == "mixed" else wishes.fleet_age == "young",
            life_factor=wishes.life_factor if wing == wishes.short_life_wing else 1,
        )
        for wing in range(1, wishes.wings + 1)
    ]
    random, count, names = np.random.default_rng([wishes.seed, 1]), wishes.parts, list(_CHAPTERS)
    intervals = random.choice(_INTERVALS, count).astype(float)
    for special in filter(None, (wishes.worsening_part, wishes.rogue_part)):
        intervals[special - 1] = min(_INTERVALS)  # changed often enough to show it
    figures = zip(
        intervals.tolist(),
        random.choice(_BETAS, count).tolist(),
        np.round(intervals * random.uniform(0.7, 1.8, count)).tolist(),
        random.choice(_QUANTITIES if records_a_part >= 40 * wings_a_type else (1,), count).tolist(),
        strict=True,
    )
    parts = [
        PartPlan(
            f"{SIMULATED} {names[index % len(names)]} {index + 1}",
            f"SIM{index + 1:05}-1",
            types[index % kinds],
            *figure,
            chapter=_CHAPTERS[names[index % len(names)]],
            rate_in_last_year=_RISE if index + 1 == wishes.worsening_part else 1,
            has_rogue_serial=index + 1 == wishes.rogue_part,
        )
        for index, figure in enumerate(figures)
    ]
    return Plan(squadrons, parts, wishes.seed)


def _enlarged(plan: Plan, size: float) -> Plan:
    """So many times the positions: more aircraft, and past a squadron's size, more units on each."""
    times = math.ceil(size / _MOST_AIRCRAFT)
    squadrons = [
        replace(each, aircraft=max(1, math.ceil(size / times - place / len(plan.squadrons))))
        for place, each in enumerate(plan.squadrons)
    ]
    parts = (
        [replace(each, quantity=each.quantity * times) for each in plan.parts] if times > 1 else plan.parts
    )
    return Plan(squadrons, parts, plan.seed)
