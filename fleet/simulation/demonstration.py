"""The force that one click loads: three types in six squadrons, with something to find on every page."""

import math
from datetime import date
from typing import Any

from fleet.records.simulated import SIMULATED
from fleet.simulation.force import Force, fly
from fleet.simulation.plans import LOG_MONTHS, PartPlan, Plan, SquadronPlan

_SEED = 0
_TRANSPORT, _FIGHTER, _TRAINER = (f"{SIMULATED} {name}" for name in ("transport", "fighter", "trainer"))


def _squadron(number: int, wing: int, aircraft_type: str, aircraft: int, **more: Any) -> SquadronPlan:
    names = f"{SIMULATED} squadron {number}", f"{SIMULATED} wing {wing}"
    return SquadronPlan(*names, str(number), aircraft_type, aircraft, **more)


_SQUADRONS = [
    _squadron(911, 1, _TRANSPORT, 12, hours_a_month=42),
    _squadron(921, 2, _TRANSPORT, 10, hours_a_month=36, keeps_removal_dates=False),
    _squadron(912, 1, _FIGHTER, 18, hours_a_month=20),
    _squadron(931, 3, _FIGHTER, 16, hours_a_month=22),
    _squadron(941, 4, _FIGHTER, 12, hours_a_month=18, life_factor=0.5),
    _squadron(942, 4, _TRAINER, 14, hours_a_month=40, is_young=True),
]
# Name, type, TBO, β, the share that fails before the TBO, quantity, chapter and cost; then what is wrong.
_PARTS: list[tuple[str, str, float, float, float, int, str, float, dict[str, Any]]] = [
    ("pressure switch", _TRANSPORT, 800, 0.6, 0.25, 2, "29", 9_000, {}),
    ("fuel boost pump", _TRANSPORT, 3000, 1, 0.3, 4, "28", 85_000, {}),
    ("propeller governor", _TRANSPORT, 5000, 2.5, 0.6, 4, "61", 410_000, {}),
    ("bleed valve", _TRANSPORT, 1200, 1, 0.3, 4, "36", 60_000, {"rate_in_last_year": 3}),
    ("starter generator", _TRANSPORT, 600, 1.2, 0.15, 4, "24", 150_000, {"has_rogue_serial": True}),
    ("brake assembly", _TRANSPORT, 1000, 1, 0.25, 4, "32", 70_000, {"rate_on_first_aircraft": 10}),
    ("oil cooler", _TRANSPORT, 1000, 3, 0.01, 4, "79", 45_000, {}),
    ("water extractor", _FIGHTER, 400, 0.5, 0.2, 1, "21", 12_000, {}),
    ("igniter", _FIGHTER, 600, 3, 0.3, 2, "74", 7_000, {}),
    ("cooling turbine", _FIGHTER, 4000, 1, 0.75, 1, "21", 320_000, {}),
    ("stabilator servo", _FIGHTER, 5000, 0.7, 0.6, 2, "27", 540_000, {}),
    ("starter valve", _TRAINER, 800, 1, 0.2, 2, "80", 28_000, {}),
    ("fuel transfer pump", _TRAINER, 5000, 1, 0.6, 4, "28", 66_000, {}),
    ("accessory gearbox", _TRAINER, 3500, 3, 0.9, 2, "83", 690_000, {}),
]


def demonstration_force(today: date) -> Force:
    parts = [
        PartPlan(
            f"{SIMULATED} {name}",
            f"SIM{number:05}-1",
            kind,
            interval,
            beta,
            round(interval / (-math.log1p(-share)) ** (1 / beta)),
            quantity,
            chapter,
            cost,
            **trouble,
        )
        for number, (name, kind, interval, beta, share, quantity, chapter, cost, trouble) in enumerate(
            _PARTS, 1
        )
    ]
    return fly(Plan(_SQUADRONS, parts, _SEED), today).last_months(LOG_MONTHS)
