"""Simulated logs as squadrons keep them, read by the product's own counting rules.

As in the real logs, a row has an install date and an age but no removal date.
"""

from datetime import date

import numpy as np

from analysis.decisions import Watched
from benchmarks.lives.fleets import PARTS_A_SQUADRON, TBO, YEARS, Logs
from fleet.counting.assessment import Counting
from fleet.counting.facts import Facts, Fleet, LogPeriod, PartFacts
from fleet.counting.flown import Flown
from fleet.counting.unit_table import Units
from fleet.logs import FlyingRow, ListedPart, Period

FIRST_YEAR = 2020
SURVIVORS, BOTH, HOURS, SHORT_FORM, REMOVALS = (
    "survivors",
    "survivors and hours",
    "hours",
    "short form",
    "removals alone",
)
_PERIOD = Period(date(FIRST_YEAR, 1, 1), date(FIRST_YEAR + YEARS - 1, 12, 31))
_DAYS_A_YEAR = 365.25


def counted(logs: Logs, way: str) -> Watched:
    return Counting(facts_of(logs, way)).terms.watched


def facts_of(logs: Logs, way: str) -> Facts:
    kept = logs.failed | (way in (SURVIVORS, BOTH))
    units = Units.of(
        np.maximum(logs.age[kept].round(1), 0.1),
        part=logs.part[kept],
        squadron=logs.part[kept] // PARTS_A_SQUADRON,
        aircraft=logs.aircraft[kept] + 1,
        failed=logs.failed[kept],
        interval=TBO,
        installed=logs.installed[kept],
        install_day=np.floor(_PERIOD.start.toordinal() + logs.install_time[kept] * _DAYS_A_YEAR),
        last_day=np.where(logs.installed[kept], _PERIOD.end.toordinal(), np.nan),
    )
    parts = {part: PartFacts(f"PART {part}", [f"P{part}"], "hours") for part in range(logs.parts)}
    fleets = [_fleet(logs, way, first) for first in range(0, logs.parts, PARTS_A_SQUADRON)]
    return Facts(
        parts, units, fleets, {0: "TYPE"}, {each + 1: f"A{each}" for each in range(len(logs.airframe))}
    )


def _fleet(logs: Logs, way: str, first_part: int) -> Fleet:
    aircraft = logs.aircraft_of(first_part)
    airframe, rows = logs.airframe[aircraft], []
    if way == SHORT_FORM:
        flown, now = float((airframe[:, -1] - airframe[:, 0]).sum()), float(airframe[:, -1].mean())
        rows = [FlyingRow(_PERIOD, aircraft_count=len(aircraft), hours=flown, airframe_hours=now)]
    elif way in (HOURS, BOTH):
        years = [
            Period(date(year, 1, 1), date(year, 12, 31)) for year in range(FIRST_YEAR, FIRST_YEAR + YEARS)
        ]
        rows = [
            FlyingRow(period, f"A{each}", hours=marks[year + 1] - marks[year], airframe_hours=marks[year + 1])
            for each, marks in zip(aircraft.tolist(), airframe.tolist(), strict=True)
            for year, period in enumerate(years)
        ]
    listed = {
        part: ListedPart(f"P{part}", f"PART {part}", "hours", TBO, logs.quantity)
        for part in range(first_part, min(first_part + PARTS_A_SQUADRON, logs.parts) if rows else 0)
    }
    return Fleet(
        first_part // PARTS_A_SQUADRON, 0, periods=[LogPeriod(_PERIOD)], flown=Flown(rows), parts_list=listed
    )
