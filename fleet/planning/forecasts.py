"""Forecasts of a part and of the fleet, as plain values that a page, the API and a job's result share."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from django.utils import timezone

from analysis import Estimate
from analysis.arrays import Floats, Integers
from analysis.decisions import FAILURES_ONLY, Forecast, PartForecast, Positions, forecast_life, sum_forecasts
from analysis.messages import InputError, Message, gettext_noop
from fleet.counting.bases import FRESH_DAYS
from fleet.counting.in_service import InService, in_service
from fleet.jobs.kinds import Progress
from fleet.planning.advice import planning_from
from fleet.planning.usage import CALENDAR_USAGE, Usage, forecast_origins, usage_key
from fleet.ranking.evidence import Evidence, load_evidence
from fleet.ranking.selection import Selection
from fleet.records.ledger import batches, current_revision
from fleet.records.models import Part

FORECAST_JOB = "forecast"
UNIT_FIELDS = ("id", "serial", "position", "aircraft__number", "squadron__name")
UNITS_AT_RISK = 50
_RUNS = 2000
# A fleet of more parts gets fewer runs, so its spares may differ a little from those on a part's own page.
_LARGE_FLEET, _RUNS_IN_A_LARGE_FLEET = 300, 400
_STALE_LIST = gettext_noop(
    "The oldest list of installed units is %(days)s days old, and the forecast starts from its ages. "
    "Upload a fresh list to plan from today."
)
_SQUADRONS_LEFT_OUT = Message(
    "squadrons-left-out",
    gettext_noop(
        "Squadrons with neither flying hours nor a list of installed units are not in the forecast."
    ),
)
_NO_USAGE = Message(
    "no-usage", gettext_noop("No planned usage is given for this part's aircraft type and unit. Enter it.")
)

Values = dict[str, Any]


@dataclass(frozen=True)
class Plan:
    usage: Usage
    months: int = 12
    chance: float = 0.95
    """Of no shortage of spares."""
    turnaround: int | None = None
    """Months until a removed unit is back on the shelf; None if it never is."""


class Started(NamedTuple):
    """A part's forecast, and the units that it starts from."""

    found: PartForecast
    service: InService


def part_forecast(part: Part, evidence: Evidence, plan: Plan) -> Values:
    """The evidence is the part's, loaded with UNIT_FIELDS. Raises InputError with what is missing."""
    started = forecast_of(evidence, plan)
    return _demand_values(started.found, _doubts(started.service)) | {
        "parts": [_part_values(part, evidence, started, plan)],
        "at_risk": _at_risk(part, evidence, started),
        "left_out": [],
    }


def fleet_forecast(selection: Selection, plan: Plan, progress: Progress) -> Values:
    values: Values = {"revision": current_revision(), "parts": [], "at_risk": [], "left_out": []}
    doubts: list[Message] = []
    records = selection.records().counted().filter(part__origin__in=forecast_origins(selection))
    part_ids = list(records.values_list("part", flat=True).distinct())
    runs = _RUNS if len(part_ids) <= _LARGE_FLEET else _RUNS_IN_A_LARGE_FLEET

    def forecasts() -> Iterator[PartForecast]:
        for part, evidence in _parts_with_evidence(selection, part_ids, progress):
            try:
                started = forecast_of(evidence, plan, runs)
            except InputError as error:
                values["left_out"].append(_about(part) | {"reason": error.message.to_json()})
                continue
            values["parts"].append(_part_values(part, evidence, started, plan))
            units = values["at_risk"] + _at_risk(part, evidence, started)
            values["at_risk"] = sorted(units, key=lambda unit: -unit["chance"])[:UNITS_AT_RISK]
            doubts.extend(_doubts(started.service))
            yield started.found

    try:
        total = sum_forecasts(forecasts())
    except InputError as error:
        # The reasons part by part are the useful answer.
        return values | {"months": [], "total": None, "cautions": [error.message.to_json()]}
    worst = {doubt.code: doubt for doubt in sorted(doubts, key=lambda doubt: doubt.values.get("days", 0))}
    return values | _demand_values(total, list(worst.values()))


def forecast_of(evidence: Evidence, plan: Plan, runs: int = _RUNS, squadron: int | None = None) -> Started:
    """Of one part's evidence. With a squadron, only its units are forecast, by the life that all show."""
    [part] = evidence.parts.values()
    with planning_from(evidence) as watched:
        units = evidence.units
        service = in_service(evidence.counting.bases, timezone.localdate().toordinal(), squadron)
        listed, unlisted = service.listed, service.unlisted
        of_units = _planned(plan, part.unit, units.aircraft_type[listed.row], listed.usage_a_month)
        of_positions = _planned(plan, part.unit, unlisted.aircraft_type, unlisted.usage_a_month)
        if np.isnan(of_units).any() and (watched.terms.basis != FAILURES_ONLY).any():
            raise InputError(_NO_USAGE)
        usage = np.where(unlisted.is_one_aircraft, of_positions, unlisted.usage_a_month)
        found = forecast_life(
            watched,
            ages=listed.age,
            usage_per_month=np.nan_to_num(of_units),
            count=units.count[listed.row],
            positions=Positions(unlisted.airframe, usage, unlisted.positions, rough=unlisted.is_rough > 0),
            months=plan.months,
            runs=runs,
        )
    return Started(found, service)


def _planned(plan: Plan, unit: str, aircraft_types: Integers, usual: Floats) -> Floats:
    """The plan's usage a month, or where it gives none, the aircraft's own of late."""
    given = [
        CALENDAR_USAGE.get(unit, plan.usage.get(usage_key(each, unit))) for each in aircraft_types.tolist()
    ]
    planned = np.array(given, dtype=float)
    return np.where(np.isnan(planned), usual, planned)


def _parts_with_evidence(
    selection: Selection, all_ids: list[int], progress: Progress
) -> Iterator[tuple[Part, Evidence]]:
    shares = list(batches(all_ids))
    for done, part_ids in enumerate(shares):
        evidence = load_evidence(selection, part_ids, UNIT_FIELDS)
        for place, part in enumerate(evidence.parts.values()):
            progress((done + place / len(part_ids)) / len(shares))
            yield part, evidence.of_part(part.pk)


def days_behind(service: InService) -> int:
    """How long ago the ages that a forecast starts from were last known."""
    today = timezone.localdate().toordinal()
    return int(today - np.fmin.reduce(service.listed.known_until, initial=today))


def stale_list(days: int) -> Message | None:
    return Message("stale-list", _STALE_LIST, {"days": days}) if days > FRESH_DAYS else None


def _doubts(service: InService) -> list[Message]:
    doubts = stale_list(days_behind(service)), _SQUADRONS_LEFT_OUT if service.holdings_left_out else None
    return list(filter(None, doubts))


def _month_starts(months: int) -> list[date]:
    """From the first of a month that is nearest to today."""
    day = timezone.localdate()
    first = 12 * day.year + day.month - (day.day <= 15)
    return [date(month // 12, month % 12 + 1, 1) for month in range(first, first + months)]


def _about(part: Part) -> Values:
    return {"part": part.pk, "name": part.name, "origin": part.origin}


def _range(estimate: Estimate, place: int | None = None) -> Values:
    figures = (estimate.value, estimate.lower, estimate.upper)
    value, lower, upper = figures if place is None else (figure[place] for figure in figures)
    return {"value": float(value), "lower": int(lower), "upper": int(upper)}


def _totals(found: Forecast) -> Values:
    return {name: _range(getattr(found, name).total) for name in ("failures", "scheduled", "removals")}


def _demand_values(found: Forecast, cautions: list[Message]) -> Values:
    monthly = {name: getattr(found, name).monthly for name in ("failures", "scheduled", "removals")}
    monthly["cumulative"] = found.removals.cumulative
    starts = [day.isoformat() for day in _month_starts(len(found.failures.expected))]
    return {
        "starts_on": starts[0],
        "total": _totals(found),
        "months": [
            {"month": place + 1, "begins": begins}
            | {name: _range(estimate, place) for name, estimate in monthly.items()}
            for place, begins in enumerate(starts)
        ],
        "cautions": [caution.to_json() for caution in (*found.cautions, *cautions)],
    }


def _part_values(part: Part, evidence: Evidence, started: Started, plan: Plan) -> Values:
    found, service = started
    assert found.life and found.model  # forecast_life gives both
    return (
        _about(part)
        | _totals(found)
        | {
            "installed": int(
                evidence.units.count[service.listed.row].sum() + service.unlisted.positions.sum()
            ),
            "spares": found.spares(plan.chance, plan.turnaround),
            "beta": found.model.beta,
            "alpha": found.model.alpha,
            "basis": found.life.basis,
            "fitted_failures": found.life.failures,
            "extrapolated": any(caution.code == "forecast-extrapolated" for caution in found.cautions),
        }
    )


def _at_risk(part: Part, evidence: Evidence, started: Started) -> list[Values]:
    found, listed, columns = started.found, started.service.listed, evidence.columns
    places = found.most_at_risk(UNITS_AT_RISK)
    return [
        _about(part)
        | {
            "record": columns["id"][row],
            "serial": columns["serial"][row],
            "aircraft": columns["aircraft__number"][row] or "",
            "position": columns["position"][row],
            "squadron": columns["squadron__name"][row],
            "age": float(listed.age[place]),
            "unit": part.unit,
            "quantity": int(evidence.units.count[row]),
            "chance": float(found.risk[place]),
        }
        for place, row in zip(places, listed.row[places], strict=True)
    ]
