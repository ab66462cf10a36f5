"""How much each type of aircraft is to be used, which turns ages into months to come."""

from collections.abc import Mapping
from typing import NamedTuple

from django.db.models import QuerySet

from fleet.ranking.selection import Selection
from fleet.records.models import Record, RecordKind

# A part that ages by the calendar needs no plan.
CALENDAR_USAGE = {"months": 1.0, "days": 365.25 / 12}
MOST_USAGE = 10_000

# Usage a month by `usage_key`.
Usage = Mapping[str, float]


class UsageNeed(NamedTuple):
    aircraft_type: int
    type_name: str
    unit: str

    @property
    def key(self) -> str:
        return usage_key(self.aircraft_type, self.unit)


def usage_key(aircraft_type: int, unit: str) -> str:
    return f"usage-{aircraft_type}-{unit}"


def installed_units(selection: Selection) -> QuerySet[Record]:
    return selection.records().counted().filter(kind=RecordKind.INSTALLED)


def usage_needs(installed: QuerySet[Record]) -> list[UsageNeed]:
    kinds = installed.exclude(part__unit__in=CALENDAR_USAGE).order_by("aircraft_type__name", "part__unit")
    return [
        UsageNeed(*kind)
        for kind in kinds.values_list("aircraft_type", "aircraft_type__name", "part__unit").distinct()
    ]
