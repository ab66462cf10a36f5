"""The full review of one part's interval: a chosen target, costs, and the reasons."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from analysis.arrays import Flags, Floats
from analysis.bounds import Estimate
from analysis.data import LARGEST_AGE, LifeData
from analysis.decisions import _review_texts as texts
from analysis.decisions._checks import require_within
from analysis.decisions.advice import (
    ADVICE,
    DEFAULT_B_PERCENT,
    EXTEND,
    KEEP,
    ROOT_CAUSE,
    SHORTEN,
    Grounds,
    advise,
)
from analysis.decisions.life import Life
from analysis.decisions.lives import Batch, misfit
from analysis.decisions.planning import age_text, planning_fit
from analysis.decisions.rates import TAIL
from analysis.decisions.replacement import best_replacement_age, cost_rate
from analysis.decisions.verdict import INCONCLUSIVE, WEAR_OUT, Judgement
from analysis.decisions.watched import SURVIVORS, Watched
from analysis.distributions import LifeModel, Weibull
from analysis.messages import InputError, Message
from analysis.reading import dae_cautions
from analysis.result import Fit

__all__ = [
    "ADVICE",
    "EXTEND",
    "KEEP",
    "ROOT_CAUSE",
    "SHORTEN",
    "CostCurve",
    "IntervalReview",
    "review_interval",
    "review_life",
]

_CURVE_POINTS = 120
_ASSURED_TAIL = 0.01


@dataclass(frozen=True, eq=False)
class CostCurve:
    """Cost per unit of usage against replacement age. `best_age` needs confirmed wear-out."""

    model: LifeModel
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

    @property
    def saving(self) -> float:
        """The share of today's cost that the best age would save."""
        return max(1 - self.best_cost / self.present_cost, 0) if self.best_cost else 0.0

    def at(self, age: float) -> float:
        """An infinite age means running to failure."""
        return float(cost_rate(self.model, min(age, LARGEST_AGE), self.planned_cost, self.failure_cost))


@dataclass(frozen=True, eq=False)
class IntervalReview:
    """Bounds are two-sided at 90%, so each alone holds at 95%. Ages past `oldest_age` are extrapolation.

    With fewer than 3 failures `model` and `b_life` may be None, and an Estimate may have only a lower bound.
    """

    advice: str
    suggested_interval: float | None
    reasons: tuple[Message, ...]
    cautions: tuple[Message, ...]
    judgement: Judgement
    fit: Fit | None
    """Given by `review_interval` alone."""
    reliability_at_interval: Estimate | None
    b_percent: float
    b_life: Estimate | None
    inspection_threshold: float | None
    """The B-life's lower bound, or the interval if that is sooner; None if the data set none."""
    costs: CostCurve | None
    oldest_age: float
    rule: str = ""
    life: Life | None = None
    model: Weibull | None = None
    assumed_beta: float | None = None

    @property
    def headline(self) -> Message:
        has_interval = self.life is None or self.life.interval is not None
        return texts.headline(self.advice, self.rule, has_interval=has_interval)

    @property
    def extrapolated(self) -> bool:
        return any(caution.code == texts.EXTRAPOLATED for caution in self.cautions)

    @property
    def threshold_extrapolated(self) -> bool:
        return (self.inspection_threshold or 0) > self.oldest_age


def review_interval(
    data: LifeData,
    *,
    interval: float | None,
    complete: bool,
    b_percent: float = DEFAULT_B_PERCENT,
    planned_cost: float | None = None,
    failure_cost: float | None = None,
) -> IntervalReview:
    """`review_life` for 3 or more failures and their survivors, watched from their entry ages or from new."""
    fitted = planning_fit(data, complete=complete)
    watched = Watched.of_survivors(data, interval)
    review = review_life(watched, b_percent=b_percent, planned_cost=planned_cost, failure_cost=failure_cost)
    return replace(review, fit=fitted)


def review_life(
    watched: Watched,
    *,
    b_percent: float = DEFAULT_B_PERCENT,
    planned_cost: float | None = None,
    failure_cost: float | None = None,
    assumed_beta: float | None = None,
) -> IntervalReview:
    """Review one part; raises InputError, saying what is missing, where the records cannot support advice.

    b_percent: the share of units that may acceptably fail before the interval; 10 means B10.
    planned_cost, failure_cost: of a scheduled change, and of a change after failure. Give both or neither.
    assumed_beta: from similar parts. Used only where the survivors are known and give no β of their own.
    """
    watched.require_one_part()
    require_within("b_percent", b_percent, 0.01, 50, whole=False)
    if (planned_cost is None) != (failure_cost is None):
        raise InputError(texts.ONE_COST)
    batch = Batch.of(watched)
    (life,), (b_life,) = batch.lives(), batch.b_lives(b_percent)
    (found,) = batch.grounds(b_percent, [b_life])
    model, share, opening, cautions = (
        life.model,
        life.fails_before_tbo,
        life.sentence,
        life_cautions(batch, life),
    )
    if assumed_beta is not None:
        require_within("assumed_beta", assumed_beta, 0.1, 20, whole=False)
        if model:
            assumed_beta, cautions = None, (*cautions, texts.ASSUMED_BETA_UNUSED)
        elif (
            life.basis == SURVIVORS
            and found.all_survivors
            and life.unit_hours
            and batch.evidence.oldest_record[0]
        ):
            found, model, b_life, share = _with_assumed_beta(batch, found, assumed_beta)
            opening = texts.assumed_beta(assumed_beta)
        else:
            raise InputError(texts.ASSUMED_BETA_NEEDS_SURVIVORS)

    costs = None
    if model and planned_cost is not None and failure_cost is not None:
        costs = _cost_curve(model, found, planned_cost, failure_cost)
    advice, suggested, rule = (
        advise(found, costs.best_age, costs.saving) if costs and costs.best_age else advise(found)
    )
    if advice is None:
        raise InputError(misfit(rule, life.years) or replace(life, rule=rule).why)

    reasons = (
        opening,
        texts.explanation(rule, b_percent, b_life, life.interval, suggested, share),
        *([] if costs is None else _cost_reasons(found.verdict, costs, suggested or found.interval)),
    )
    threshold = min(b_life.lower, found.interval) if b_life and b_life.lower else None
    quoted = [
        life.interval,
        suggested,
        b_life.value if b_life else None,
        costs.best_age if costs else None,
        threshold,
    ]
    if any(age is not None and age > life.oldest_age for age in quoted):
        cautions = (*cautions, texts.extrapolated(age_text(life.oldest_age)))
    return IntervalReview(
        advice=advice,
        suggested_interval=suggested,
        reasons=reasons,
        cautions=(*cautions, texts.NOT_AN_APPROVAL),
        judgement=life.judgement,
        fit=None,
        reliability_at_interval=share and _complement(share),
        b_percent=b_percent,
        b_life=b_life,
        inspection_threshold=threshold,
        costs=costs,
        oldest_age=life.oldest_age,
        rule=rule,
        life=life,
        model=model,
        assumed_beta=assumed_beta,
    )


def life_cautions(batch: Batch, life: Life) -> tuple[Message, ...]:
    """What a plan for the batch's one part must say about its life."""
    at_zero = int((batch.evidence.removals - batch.evidence.failures).sum())
    usual = dae_cautions(life.failures, life.beta.value, at_zero) if life.beta else ()
    return (*usual, texts.COUNTED_FROM_NEW) if life.lacks == "period" else usual


def _complement(share: Estimate) -> Estimate:
    return Estimate(*(None if each is None else 1 - each for each in (share.value, share.upper, share.lower)))


def _with_assumed_beta(
    batch: Batch, found: Grounds, beta: float
) -> tuple[Grounds, Weibull | None, Estimate, Estimate | None]:
    """Weibayes: with β known the failures are a Poisson count, whose mean is Σ (age^β − entry^β) / α^β.

    Gives the grounds, the model, the B-life and the share failing before the interval.
    """
    steps, oldest = batch.evidence.steps, float(batch.evidence.oldest_record[0])
    exposure = float((steps.leaving * (steps.age / oldest) ** beta).sum())
    failures = float(batch.evidence.removals.sum())

    def expecting(count: float) -> Weibull:
        return Weibull(beta, oldest * (exposure / count) ** (1 / beta))

    worst, assured = (
        expecting(special.gammaincinv(failures + 1, 1 - tail)) for tail in (TAIL, _ASSURED_TAIL)
    )
    model, best = (
        (expecting(failures), expecting(special.gammaincinv(failures, TAIL))) if failures else (None, None)
    )
    b_life = Estimate(*(each and float(each.b_life(found.percent)) for each in (model, worst, best)))
    share = Estimate(*(each and float(each.cdf(found.interval)) for each in (model, best, worst)))
    # One or two failures shorten an interval only if even the best case misses the target.
    wears_out = beta > 1 and best is not None and b_life.upper < found.interval
    found = replace(
        found,
        verdict=WEAR_OUT if wears_out else INCONCLUSIVE,
        b_life=b_life.value or math.inf,
        assured_life=float(assured.b_life(found.percent)),
    )
    return found, model, b_life, share if found.interval < math.inf else None


def _cost_curve(model: LifeModel, found: Grounds, planned: float, failure: float) -> CostCurve:
    cheapest, interval, oldest = (
        best_replacement_age(model, planned, failure),
        found.interval,
        found.oldest_age,
    )
    best_age = cheapest if found.verdict == WEAR_OUT else None
    marks = [age for age in (best_age, interval if interval < np.inf else oldest) if age is not None]
    ages = np.union1d(np.linspace(min(marks) / 4, 2 * max(marks), _CURVE_POINTS), marks)
    return CostCurve(model, planned, failure, ages, ages > oldest, best_age, interval)


def _cost_reasons(verdict: str | None, costs: CostCurve, advised: float) -> list[Message]:
    if costs.best_age is None:
        reasons = [texts.reason("no-saving" if verdict == WEAR_OUT else "no-best-age", {})]
    else:
        saving = 100 * costs.saving
        reasons = [texts.reason("best-age", {"age": age_text(costs.best_age), "saving": f"{saving:.1f}"})]
    rise = round(100 * (costs.at(advised) / costs.present_cost - 1))
    return [*reasons, texts.reason("costs-more", {"rise": f"{rise:,}"})] if rise > 0 else reasons
