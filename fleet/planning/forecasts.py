"""Forecasts of a part and of the fleet, as plain values that a page, the API and a job's result share."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
from django.utils import timezone

from analysis import Estimate
from analysis.decisions import Forecast, PartForecast, forecast, sum_forecasts
from analysis.messages import InputError, Message, gettext_noop
from fleet.jobs.kinds import Progress
from fleet.planning.usage import CALENDAR_USAGE, Usage, usage_key
from fleet.ranking.evidence import Evidence, load_evidence
from fleet.ranking.selection import Selection
from fleet.records.ledger import batches, current_revision
from fleet.records.models import Part, RecordKind

FORECAST_JOB = "forecast"
UNIT_FIELDS = (
    "id",
    "kind",
    "serial",
    "position",
    "aircraft__number",
    "aircraft_type",
    "squadron__name",
    "observed_on",
)
UNITS_AT_RISK = 50
_RUNS_ALONE, _RUNS_IN_A_FLEET = 2000, 400
_FRESH = timedelta(days=62)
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


def part_forecast(part: Part, evidence: Evidence, plan: Plan) -> Values:
    """The evidence is the part's, loaded with UNIT_FIELDS. Raises InputError with what is missing."""
    found = _forecast(part, evidence, plan, _RUNS_ALONE)
    return _demand_values(found, _stale_list(evidence)) | {
        "parts": [_part_values(part, evidence, found, plan)],
        "at_risk": _at_risk(part, evidence, found),
        "left_out": [],
    }


def fleet_forecast(selection: Selection, plan: Plan, progress: Progress) -> Values:
    values: Values = {"revision": current_revision(), "parts": [], "at_risk": [], "left_out": []}
    stale: list[Message] = []

    def forecasts() -> Iterator[PartForecast]:
        for part, evidence in _parts_with_evidence(selection, progress):
            try:
                found = _forecast(part, evidence, plan, _RUNS_IN_A_FLEET)
            except InputError as error:
                values["left_out"].append(_about(part) | {"reason": error.message.to_json()})
                continue
            values["parts"].append(_part_values(part, evidence, found, plan))
            units = values["at_risk"] + _at_risk(part, evidence, found)
            values["at_risk"] = sorted(units, key=lambda unit: -unit["chance"])[:UNITS_AT_RISK]
            stale.extend(_stale_list(evidence))
            yield found

    try:
        total = sum_forecasts(forecasts())
    except InputError as error:
        # The reasons part by part are the useful answer.
        return values | {"months": [], "total": None, "cautions": [error.message.to_json()]}
    oldest_list = sorted(stale, key=lambda caution: -caution.values["days"])[:1]
    return values | _demand_values(total, oldest_list)


def _parts_with_evidence(selection: Selection, progress: Progress) -> Iterator[tuple[Part, Evidence]]:
    shares = list(batches(selection.records().counted().values_list("part", flat=True).distinct()))
    for done, part_ids in enumerate(shares):
        evidence = load_evidence(selection, part_ids, UNIT_FIELDS)
        for place, part in enumerate(Part.objects.filter(pk__in=part_ids).order_by("pk")):
            progress((done + place / len(part_ids)) / len(shares))
            yield part, evidence.of_part(part.pk)


def _installed(evidence: Evidence) -> np.ndarray:
    return np.flatnonzero(evidence.columns["kind"] == RecordKind.INSTALLED)


def _forecast(part: Part, evidence: Evidence, plan: Plan, runs: int) -> PartForecast:
    units, installed = evidence.units, _installed(evidence)
    complete = not units.lacks_survivors(units.part).any()
    types = evidence.columns["aircraft_type"][installed]
    usage = [CALENDAR_USAGE.get(part.unit, plan.usage.get(usage_key(each, part.unit))) for each in types]
    if complete and None in usage:
        raise InputError(_NO_USAGE)
    return forecast(
        units.life_data(),
        units.age[installed],
        complete=complete,
        usage_per_month=np.array(usage, dtype=float),
        interval=part.interval,
        months=plan.months,
        count=units.count[installed],
        runs=runs,
    )


def _stale_list(evidence: Evidence) -> list[Message]:
    days = [day for day in evidence.columns["observed_on"][_installed(evidence)] if day]
    if not days or (age := timezone.localdate() - min(days)) <= _FRESH:
        return []
    template = gettext_noop(
        "The oldest list of installed units is %(days)s days old, and the forecast starts from its ages. "
        "Upload a fresh list to plan from today."
    )
    return [Message("stale-list", template, {"days": age.days})]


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
    return {
        "total": _totals(found),
        "months": [
            {"month": place + 1} | {name: _range(estimate, place) for name, estimate in monthly.items()}
            for place in range(len(found.failures.expected))
        ],
        "cautions": [caution.to_json() for caution in (*found.cautions, *cautions)],
    }


def _part_values(part: Part, evidence: Evidence, found: PartForecast, plan: Plan) -> Values:
    return (
        _about(part)
        | _totals(found)
        | {
            "installed": int(evidence.units.count[_installed(evidence)].sum()),
            "spares": found.spares(plan.chance, plan.turnaround),
            "beta": found.fit.parameters["beta"],
            "alpha": found.fit.parameters["alpha"],
            "fitted_failures": found.fit.failures,
            "extrapolated": any(caution.code == "forecast-extrapolated" for caution in found.cautions),
        }
    )


def _at_risk(part: Part, evidence: Evidence, found: PartForecast) -> list[Values]:
    places = found.most_at_risk(UNITS_AT_RISK)
    columns = evidence.columns
    return [
        _about(part)
        | {
            "record": columns["id"][row],
            "serial": columns["serial"][row],
            "aircraft": columns["aircraft__number"][row] or "",
            "position": columns["position"][row],
            "squadron": columns["squadron__name"][row],
            "age": float(evidence.units.age[row]),
            "unit": part.unit,
            "quantity": int(evidence.units.count[row]),
            "chance": float(found.risk[place]),
        }
        for place, row in zip(places, _installed(evidence)[places], strict=True)
    ]
