"""The statistics of the monthly round: rates, alerts, rogues, and whether an action worked."""

from analysis.monitoring.ageing import failures_from_new
from analysis.monitoring.alerts import MONTHS_BEFORE, SPANS, Alerts, explains_rise, find_alerts, sum_by
from analysis.monitoring.discoveries import FALSE_DISCOVERY_RATE, discoveries
from analysis.monitoring.effect import Effect, Outcome, Tally, judge_action, rate_ratio
from analysis.monitoring.rates import alert_level, removal_rate
from analysis.monitoring.rogues import (
    NO_SERIAL,
    AircraftTests,
    SerialTests,
    find_rogue_aircraft,
    find_rogue_serials,
)

__all__ = [
    "FALSE_DISCOVERY_RATE",
    "MONTHS_BEFORE",
    "NO_SERIAL",
    "SPANS",
    "AircraftTests",
    "Alerts",
    "Effect",
    "Outcome",
    "SerialTests",
    "Tally",
    "alert_level",
    "discoveries",
    "explains_rise",
    "failures_from_new",
    "find_alerts",
    "find_rogue_aircraft",
    "find_rogue_serials",
    "judge_action",
    "rate_ratio",
    "removal_rate",
    "sum_by",
]
