"""Advice on a part's interval: keep, shorten, extend, or look for a root cause."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Flags, Floats
from analysis.bounds import Estimate
from analysis.data import LifeData
from analysis.decisions import _review_texts as texts
from analysis.decisions._checks import intervals_or_infinity, require_within
from analysis.decisions.planning import age_text, planning_fit
from analysis.decisions.replacement import best_replacement_age, cost_rate
from analysis.decisions.verdict import INFANT_MORTALITY, WEAR_OUT, Judgement, judge
from analysis.decisions.verdict_notes import verdict_sentence
from analysis.messages import InputError, Message
from analysis.reasons import NO_SPREAD
from analysis.result import Fit

KEEP, SHORTEN, EXTEND, ROOT_CAUSE = "keep", "shorten", "extend", "root-cause"
ADVICE = (KEEP, SHORTEN, EXTEND, ROOT_CAUSE)

_SMALLEST_EXTENSION, _LARGEST_EXTENSION = 1.1, 1.25
_SMALLEST_SAVING = 0.05
_CURVE_POINTS = 120


@dataclass(frozen=True, eq=False)
class CostCurve:
    """Cost per unit of usage against replacement age. `best_age` needs confirmed wear-out."""

    age: Floats
    cost: Floats
    extrapolated: Flags
    best_age: float | None
    best_cost: float | None
    present_cost: float
    """At the interval; for a part without one, when run to failure."""


@dataclass(frozen=True, eq=False)
class IntervalReview:
    """Bounds are two-sided at 90%, so each alone holds at 95%. Ages past `oldest_age` are extrapolation."""

    advice: str
    suggested_interval: float | None
    reasons: tuple[Message, ...]
    cautions: tuple[Message, ...]
    judgement: Judgement
    fit: Fit
    reliability_at_interval: Estimate | None
    b_percent: float
    b_life: Estimate
    inspection_threshold: float | None
    """The B-life's lower bound; None if the data set none."""
    costs: CostCurve | None
    oldest_age: float

    @property
    def headline(self) -> Message:
        return texts.headline(self.advice, has_interval=self.reliability_at_interval is not None)

    @property
    def extrapolated(self) -> bool:
        return any(caution.code == texts.EXTRAPOLATED for caution in self.cautions)


def review_interval(
    data: LifeData,
    *,
    interval: float | None,
    complete: bool,
    b_percent: float = 10.0,
    planned_cost: float | None = None,
    failure_cost: float | None = None,
) -> IntervalReview:
    """Review one part; raises InputError, saying what is missing, where the data cannot support advice.

    b_percent: the share of units that may acceptably fail before the interval; 10 means B10.
    planned_cost, failure_cost: of a scheduled change, and of a change after failure. Give both or neither.
    """
    fitted = planning_fit(data, complete=complete)
    require_within("b_percent", b_percent, 0.01, 50, whole=False)
    limit = float(intervals_or_infinity(interval, 1)[0])
    judgement = judge(data, interval=limit, complete=True)
    if judgement.verdict is None or judgement.lower is None or judgement.upper is None:
        raise InputError(judgement.reason or NO_SPREAD)

    bounds, oldest = fitted.bounds(), float(data.time.max())
    b_life = bounds.b_life(b_percent)
    threshold = b_life.lower or None
    costs = None
    if planned_cost is not None and failure_cost is not None:
        costs = _cost_curve(fitted, judgement.verdict, limit, oldest, planned_cost, failure_cost)
    elif planned_cost is not None or failure_cost is not None:
        raise InputError(texts.ONE_COST)

    advice, suggested, rule = _advise(judgement.verdict, limit, b_life.value, threshold or 0.0, costs)
    figures = {"b_life": b_life.value, "lower": threshold, "interval": limit, "suggested": suggested}
    values = {name: age_text(age) for name, age in figures.items() if age is not None}
    reasons = (
        verdict_sentence(judgement.verdict, judgement.lower, judgement.upper),
        texts.reason(rule, values | {"percent": f"{b_percent:g}"}),
        *([] if costs is None else [_cost_reason(judgement.verdict, costs)]),
    )
    quoted = [limit, suggested, b_life.value, costs and costs.best_age]
    beyond = any(age is not None and oldest < age < np.inf for age in quoted)
    cautions = (*fitted.cautions, *bounds.notes, *([texts.extrapolated(age_text(oldest))] if beyond else []))
    return IntervalReview(
        advice=advice,
        suggested_interval=suggested,
        reasons=reasons,
        cautions=(*cautions, texts.NOT_AN_APPROVAL),
        judgement=judgement,
        fit=fitted,
        reliability_at_interval=bounds.reliability(limit) if limit < np.inf else None,
        b_percent=b_percent,
        b_life=b_life,
        inspection_threshold=threshold,
        costs=costs,
        oldest_age=oldest,
    )


def _advise(
    verdict: str, interval: float, b_life: float, b_life_lower: float, costs: CostCurve | None
) -> tuple[str, float | None, str]:
    """The advice, the interval it suggests, and the rule that gave it. Reliability comes before cost."""
    if verdict == INFANT_MORTALITY:
        return ROOT_CAUSE, None, "root-cause"
    cheapest = costs.best_age if costs and costs.best_age else np.inf
    if verdict == WEAR_OUT:
        saves = costs and costs.best_cost and costs.best_cost <= (1 - _SMALLEST_SAVING) * costs.present_cost
        if cheapest < min(interval, b_life) and (saves or b_life < interval):
            return SHORTEN, cheapest, "shorten-for-cost"
        if b_life < interval:
            return SHORTEN, b_life, "shorten-for-reliability" if interval < np.inf else "set-an-interval"
    if interval == np.inf:
        return KEEP, None, "keep-without-interval"
    supported = min(b_life_lower, _LARGEST_EXTENSION * interval)
    if min(supported, cheapest) >= _SMALLEST_EXTENSION * interval:
        return EXTEND, min(supported, cheapest), "extend"
    if supported >= _SMALLEST_EXTENSION * interval:
        return KEEP, None, "keep-for-cost"
    return KEEP, None, "keep-meets-target" if b_life >= interval else "keep-without-wear-out"


def _cost_curve(
    fitted: Fit, verdict: str, interval: float, oldest: float, planned_cost: float, failure_cost: float
) -> CostCurve:
    model = fitted.model

    def cost_at(age: float) -> float:
        return float(cost_rate(model, age, planned_cost, failure_cost))

    best_age = best_replacement_age(model, planned_cost, failure_cost) if verdict == WEAR_OUT else None
    marks = [age for age in (best_age, interval if interval < np.inf else oldest) if age is not None]
    ages = np.union1d(np.linspace(min(marks) / 4, 2 * max(marks), _CURVE_POINTS), marks)
    return CostCurve(
        age=ages,
        cost=cost_rate(model, ages, planned_cost, failure_cost),
        extrapolated=ages > oldest,
        best_age=best_age,
        best_cost=None if best_age is None else cost_at(best_age),
        present_cost=cost_at(interval) if interval < np.inf else failure_cost / model.mean,
    )


def _cost_reason(verdict: str, costs: CostCurve) -> Message:
    if costs.best_age is None or costs.best_cost is None:
        return texts.reason("no-saving" if verdict == WEAR_OUT else "no-best-age", {})
    saving = 100 * max(1 - costs.best_cost / costs.present_cost, 0)
    return texts.reason("best-age", {"age": age_text(costs.best_age), "saving": f"{saving:.1f}"})
