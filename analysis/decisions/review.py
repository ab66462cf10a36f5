"""Advice on a part's interval: keep, shorten, extend, or look for a root cause."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Flags, Floats
from analysis.bounds import Estimate
from analysis.data import LARGEST_AGE, LifeData
from analysis.decisions import _review_texts as texts
from analysis.decisions._checks import intervals_or_infinity, require_within
from analysis.decisions.planning import age_text, planning_fit
from analysis.decisions.replacement import best_replacement_age, cost_rate
from analysis.decisions.verdict import INFANT_MORTALITY, WEAR_OUT, Judgement, judge
from analysis.decisions.verdict_notes import verdict_sentence
from analysis.distributions import LifeDistribution
from analysis.messages import InputError, Message
from analysis.reasons import NO_SPREAD
from analysis.result import Fit

KEEP, SHORTEN, EXTEND, ROOT_CAUSE = "keep", "shorten", "extend", "root-cause"
ADVICE = (KEEP, SHORTEN, EXTEND, ROOT_CAUSE)

_SMALLEST_EXTENSION, _LARGEST_EXTENSION = 1.1, 1.25
_SMALLEST_SAVING = 0.05
# A B-life this near the interval is within any fit's error, and not worth a change.
_NEAR_ENOUGH = 0.95
_CURVE_POINTS = 120


@dataclass(frozen=True, eq=False)
class CostCurve:
    """Cost per unit of usage against replacement age. `best_age` needs confirmed wear-out."""

    model: LifeDistribution
    planned_cost: float
    failure_cost: float
    age: Floats
    extrapolated: Flags
    best_age: float | None
    interval: float
    """Infinite for a part that has none."""

    @property
    def cost(self) -> Floats:
        return cost_rate(self.model, self.age, self.planned_cost, self.failure_cost)

    @property
    def best_cost(self) -> float | None:
        return None if self.best_age is None else self.at(self.best_age)

    @property
    def present_cost(self) -> float:
        return self.at(self.interval)

    def at(self, age: float) -> float:
        """An infinite age means running to failure."""
        return float(cost_rate(self.model, min(age, LARGEST_AGE), self.planned_cost, self.failure_cost))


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
        if any(reason.code == "keep-without-wear-out" for reason in self.reasons):
            return texts.MISSES_TARGET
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
        costs = _cost_curve(fitted.model, judgement.verdict, limit, oldest, planned_cost, failure_cost)
    elif planned_cost is not None or failure_cost is not None:
        raise InputError(texts.ONE_COST)

    advice, suggested, rule = _advise(judgement.verdict, limit, oldest, b_life, costs)
    figures = {"b_life": b_life.value, "lower": threshold, "interval": limit, "suggested": suggested}
    values = {name: age_text(age) for name, age in figures.items() if age is not None}
    reasons = (
        verdict_sentence(judgement.verdict, judgement.lower, judgement.upper),
        texts.reason(rule, values | {"percent": f"{b_percent:g}"}),
        *([] if costs is None else _cost_reasons(judgement.verdict, costs, suggested or limit)),
    )
    quoted = [limit, suggested, b_life.value, costs.best_age if costs else None]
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
    verdict: str, interval: float, oldest: float, b_life: Estimate, costs: CostCurve | None
) -> tuple[str, float | None, str]:
    """The advice, the interval it suggests, and the rule that gave it. Reliability comes before cost."""
    if verdict == INFANT_MORTALITY:
        return ROOT_CAUSE, None, "root-cause"
    cheapest = costs.best_age if costs and costs.best_age else np.inf
    misses_target = b_life.value < _NEAR_ENOUGH * interval
    if verdict == WEAR_OUT:
        saves = costs and costs.best_cost and costs.best_cost <= (1 - _SMALLEST_SAVING) * costs.present_cost
        if cheapest < min(interval, b_life.value) and (saves or misses_target):
            return SHORTEN, cheapest, "shorten-for-cost"
        if misses_target:
            return (
                SHORTEN,
                b_life.value,
                "shorten-for-reliability" if interval < np.inf else "set-an-interval",
            )
    if interval == np.inf:
        return KEEP, None, "keep-without-interval"
    supported = min(b_life.lower or 0.0, _LARGEST_EXTENSION * min(interval, oldest))
    if min(supported, cheapest) >= _SMALLEST_EXTENSION * interval:
        return EXTEND, min(supported, cheapest), "extend"
    if supported >= _SMALLEST_EXTENSION * interval:
        return KEEP, None, "keep-for-cost"
    return KEEP, None, "keep-without-wear-out" if misses_target else "keep-meets-target"


def _cost_curve(
    model: LifeDistribution, verdict: str, interval: float, oldest: float, planned: float, failure: float
) -> CostCurve:
    cheapest = best_replacement_age(model, planned, failure)
    best_age = cheapest if verdict == WEAR_OUT else None
    marks = [age for age in (best_age, interval if interval < np.inf else oldest) if age is not None]
    ages = np.union1d(np.linspace(min(marks) / 4, 2 * max(marks), _CURVE_POINTS), marks)
    return CostCurve(model, planned, failure, ages, ages > oldest, best_age, interval)


def _cost_reasons(verdict: str, costs: CostCurve, advised: float) -> list[Message]:
    if costs.best_age is None or costs.best_cost is None:
        reasons = [texts.reason("no-saving" if verdict == WEAR_OUT else "no-best-age", {})]
    else:
        saving = 100 * max(1 - costs.best_cost / costs.present_cost, 0)
        reasons = [texts.reason("best-age", {"age": age_text(costs.best_age), "saving": f"{saving:.1f}"})]
    rise = round(100 * (costs.at(advised) / costs.present_cost - 1))
    return [*reasons, texts.reason("costs-more", {"rise": f"{rise:,}"})] if rise > 0 else reasons
