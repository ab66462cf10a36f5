"""How much each type of aircraft is to be used, which turns ages into months to come."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from django.db.models import QuerySet

from fleet.accounts.models import Squadron
from fleet.counting.usage import CALENDAR_RATES, DAYS_A_YEAR, Present
from fleet.ranking.fleets import fleets_of
from fleet.ranking.selection import Selection
from fleet.records.models import AircraftType, Origin, Part, Record, RecordKind

# A part that ages by the calendar needs no plan.
CALENDAR_USAGE = {unit: a_day * DAYS_A_YEAR / 12 for unit, a_day in CALENDAR_RATES.items()}
MOST_USAGE = 10_000

# Usage a month by `usage_key`.
Usage = Mapping[str, float]


class UsageNeed(NamedTuple):
    aircraft_type: int
    type_name: str
    unit: str
    usual: float | None = None
    """A month, by one aircraft, in the last year of the flying hours."""

    @property
    def key(self) -> str:
        return usage_key(self.aircraft_type, self.unit)


def usage_key(aircraft_type: int, unit: str) -> str:
    return f"usage-{aircraft_type}-{unit}"


def installed_units(selection: Selection) -> QuerySet[Record]:
    return selection.records().counted().filter(kind=RecordKind.INSTALLED)


def forecast_origins(selection: Selection) -> list[str]:
    """Samples and simulated parts must not swell a real force's total."""
    has_real = selection.records().counted().filter(part__origin=Origin.REAL).exists()
    return [Origin.REAL] if has_real else Origin.values


def usage_needs(selection: Selection, part: Part | None = None) -> list[UsageNeed]:
    """For each type and unit that has installed units, or flying hours and a quantity per aircraft."""
    origins = [part.origin] if part else forecast_origins(selection)
    installed = installed_units(selection).filter(
        **({"part": part} if part else {"part__origin__in": origins})
    )
    kinds = set(installed.values_list("aircraft_type", "part__unit").distinct())
    flying: dict[tuple[int, str], list[Present]] = defaultdict(list)
    wing_of = dict(Squadron.objects.values_list("pk", "wing"))
    for fleet in fleets_of(selection, wing_of, [part.pk] if part else None):
        listed = {row.unit for row in fleet.parts_list.values() if row.quantity_per_aircraft}
        for unit in listed | {unit for aircraft_type, unit in kinds if aircraft_type == fleet.aircraft_type}:
            usage = fleet.flown.usage(unit) if fleet.origin in origins else None
            if usage and usage.is_known_by_aircraft:
                flying[fleet.aircraft_type, unit].append(usage.present())
            elif usage:
                kinds.add((fleet.aircraft_type, unit))
    names = dict(AircraftType.objects.values_list("pk", "name"))
    needs = [
        UsageNeed(aircraft_type, names[aircraft_type], unit, _mean(flying.get((aircraft_type, unit), [])))
        for aircraft_type, unit in kinds | flying.keys()
        if unit not in CALENDAR_USAGE
    ]
    return sorted(needs, key=lambda need: (need.type_name, need.unit))


def _mean(fleets: list[Present]) -> float | None:
    aircraft = sum(each.aircraft.sum() for each in fleets)
    return float(sum(each.aircraft @ each.usage_a_month for each in fleets) / aircraft) if aircraft else None
