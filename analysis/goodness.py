"""Distributions compared on the same data, by AICc and goodness of fit."""

import math
from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats
from analysis.data import LifeData
from analysis.distributions import DISTRIBUTIONS, LifeModel, Weibull3
from analysis.fitting import fit_with, without_failures_at_zero
from analysis.messages import InputError, Message, gettext_noop
from analysis.nonparametric import StepCurve, kaplan_meier
from analysis.options import FitOptions
from analysis.result import Fit
from analysis.straightness import ChancePlots, chance_of_reaching

_MOST_POINTS = 100
_TOO_FEW_UNITS = Message(
    "too-few-for-aicc",
    gettext_noop("There are too few units to score a distribution with this many parameters."),
)


@dataclass(frozen=True, eq=False)
class DistributionScore:
    """One distribution, fitted by maximum likelihood. `reason` says why it has no fit or no AICc."""

    distribution: str
    fit: Fit | None = None
    reason: Message | None = None
    aicc: float | None = None
    delta_aicc: float | None = None
    """Above the best. Below 2 the data cannot tell the two apart; above 10 this one is ruled out."""
    weight: float | None = None
    """The Akaike weight: this distribution's share of the support."""
    distance: float | None = None
    """The largest gap between the fitted reliability and the Kaplan-Meier curve (Kolmogorov-Smirnov)."""
    p_value: float | None = None
    """How often a sample from this distribution would look no better. Below 0.05 the fit is poor."""


def compare_distributions(data: LifeData) -> tuple[DistributionScore, ...]:
    """Every distribution, the best AICc first and the unscored last."""
    # Likelihoods can be compared only on the same rows.
    data, at_zero = without_failures_at_zero(data)
    try:
        curve = kaplan_meier(data)
    except InputError:
        curve = None
    ranked = data.failures and not (data.has_intervals or data.has_entry)
    plots = ChancePlots.of(data, _MOST_POINTS) if ranked else None

    scores = []
    for name in DISTRIBUTIONS:
        try:
            result = replace(fit_with(data, FitOptions(name, "mle")), failures_at_zero=at_zero)
        except InputError as error:
            scores.append(DistributionScore(name, reason=error.message))
            continue
        aicc = _aicc(result)
        scores.append(
            DistributionScore(
                name,
                result,
                reason=_TOO_FEW_UNITS if aicc is None else None,
                aicc=aicc,
                distance=None if curve is None else _distance(result, curve),
                p_value=None if plots is None else _goodness(result, plots),
            )
        )
    return _in_order(scores)


def _aicc(result: Fit) -> float | None:
    units, parameters = result.data.units, len(result.parameters)
    if units <= parameters + 1:
        return None
    return -2 * result.log_likelihood + 2 * parameters * units / (units - parameters - 1)


def _in_order(scores: list[DistributionScore]) -> tuple[DistributionScore, ...]:
    scored = sorted((score.aicc, place) for place, score in enumerate(scores) if score.aicc is not None)
    deltas = {place: aicc - scored[0][0] for aicc, place in scored}
    support = sum(math.exp(-delta / 2) for delta in deltas.values())
    return (
        *(
            replace(scores[place], delta_aicc=delta, weight=math.exp(-delta / 2) / support)
            for place, delta in deltas.items()
        ),
        *(score for score in scores if score.aicc is None),
    )


def _distance(result: Fit, curve: StepCurve) -> float:
    model, first_entry = result.model, curve.start
    # With delayed entry the curve describes the units that reached the earliest entry age.
    already = model.cumulative_hazard(first_entry) if first_entry else 0.0
    fitted = np.exp(already - model.cumulative_hazard(curve.time))
    gaps = np.abs(fitted - curve.reliability)
    if not result.data.has_intervals:
        gaps = np.maximum(gaps, np.abs(fitted - np.append(1, curve.reliability[:-1])))
    return float(gaps.max(initial=0))


def _goodness(result: Fit, plots: ChancePlots) -> float | None:
    """The worse of two tests, allowing for there being two: the plot, and the survivors beyond it.

    A plot shows only failures, so it stays straight when they stop and the other units run on. Given r
    failures, each falls at an even chance anywhere in the units' summed hazard. So the chance that the
    last share s of it has none is (1 − s)^r.
    """
    model, data = result.model, result.data
    straight, hazard = _straightness(model, plots), model.cumulative_hazard(data.time)
    beyond = (data.count * np.maximum(hazard - hazard[data.failed].max(), 0)).sum()
    if straight is None or not beyond:
        return straight
    quiet = (1 - beyond / (data.count * hazard).sum()) ** data.failures
    return float(1 - (1 - min(straight, quiet)) ** 2)


def _straightness(model: LifeModel, plots: ChancePlots) -> float | None:
    """None where the plot says nothing: with two points, or with γ chosen to straighten it."""
    if isinstance(model, Weibull3) or len(plots.time) < 3:
        return None
    simulated = plots.cumulative_hazards
    if model.free_scale:
        simulated = model.law.at_cumulative_hazard(simulated)
    x = np.vstack([model.paper_x(plots.time), simulated])
    misfit = _unexplained(x, model.paper_y(plots.probability), through_origin=not model.free_scale)
    return chance_of_reaching(misfit[0], misfit[1:])


def _unexplained(x: Floats, y: Floats, through_origin: bool) -> Floats:
    """1 − R² of each row of x against y."""
    if not through_origin:
        x, y = x - x.mean(axis=1, keepdims=True), y - y.mean()
    return 1 - (x * y).sum(axis=1) ** 2 / ((x * x).sum(axis=1) * (y * y).sum())
