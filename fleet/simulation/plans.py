"""What a simulated force is made of: its squadrons, and its parts with their true lives."""

from dataclasses import dataclass

LOG_MONTHS = 72


@dataclass(frozen=True)
class PartPlan:
    """Ages are in flying hours."""

    name: str
    part_number: str
    aircraft_type: str
    interval: float
    beta: float
    alpha: float
    quantity: int = 1
    chapter: str = ""
    cost: float | None = None
    rate_in_last_year: float = 1
    """Multiplies the failure rate at every age, in the last twelve months."""
    has_rogue_serial: bool = False
    rate_on_first_aircraft: float = 1
    """Multiplies the failure rate on one aircraft, as a fault of the airframe would."""


@dataclass(frozen=True)
class SquadronPlan:
    name: str
    wing: str
    number: str
    """As a log's title gives it."""
    aircraft_type: str
    aircraft: int
    is_young: bool = False
    """Its aircraft were delivered new about when its log begins. Old ones are past three TBOs."""
    hours_a_month: float = 40
    life_factor: float = 1
    """Multiplies every part's α."""
    keeps_removal_dates: bool = True


@dataclass(frozen=True)
class Plan:
    """Each squadron carries every part of its aircraft type."""

    squadrons: list[SquadronPlan]
    parts: list[PartPlan]
    seed: int = 0
