"""The three-parameter Weibull: a search over the minimum life γ, from 0 up to the first failure."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis.arrays import Floats
from analysis.data import LifeData
from analysis.distributions import Weibull, Weibull3
from analysis.life_distribution import LifeDistribution
from analysis.likelihood import log_likelihood
from analysis.maximum_likelihood import most_likely
from analysis.messages import InputError, Message, gettext_noop
from analysis.options import FitOptions
from analysis.ranks import ranked_points
from analysis.regression import regress

_GRID_POINTS = 40
_TOO_FEW_AGES = Message(
    "minimum-life-needs-ages",
    gettext_noop(
        "The three-parameter Weibull needs failures at three or more different ages. "
        "Use the two-parameter Weibull."
    ),
)
_NO_PEAK = Message(
    "minimum-life-has-no-peak",
    gettext_noop(
        "The fit keeps improving as the minimum life γ nears the first failure, so no estimate of γ "
        "exists by this method. Use the two-parameter Weibull, or another method."
    ),
)
_WITH_INTERVALS = Message(
    "minimum-life-with-intervals",
    gettext_noop(
        "Regression cannot fit a three-parameter Weibull to failures found at inspections. "
        "Use maximum likelihood."
    ),
)


def fit_minimum_life(data: LifeData, options: FitOptions) -> tuple[Weibull3, float | None]:
    """γ maximises the likelihood, or for regression R²."""
    if len(np.unique(data.time[data.failed])) < 3:
        raise InputError(_TOO_FEW_AGES)
    if options.method == "mle":
        most_likely(Weibull, data)  # With no two-parameter estimate, its reason is the one to give.
        gamma = _highest_peak(lambda gamma: profile_log_likelihood(data, gamma), minimum_life_grid(data))
        return _with_gamma(most_likely(Weibull, data.after(gamma)), gamma), None
    if data.has_intervals:
        raise InputError(_WITH_INTERVALS)
    points = ranked_points(data, options.ranks)

    def line(gamma: float) -> tuple[LifeDistribution, float | None]:
        return regress(Weibull, replace(points, time=points.time - gamma), options.method)

    gamma = _highest_peak(lambda gamma: line(gamma)[1] or 0.0, minimum_life_grid(data))
    model, r_squared = line(gamma)
    return _with_gamma(model, gamma), r_squared


def minimum_life_grid(data: LifeData) -> Floats:
    """Values of γ that crowd towards the first failure, where the fit changes fastest."""
    return data.time[data.failed].min() * (1 - np.geomspace(1, 1e-7, _GRID_POINTS))


def profile_log_likelihood(data: LifeData, gamma: float) -> float:
    shifted = data.after(gamma)
    try:
        return log_likelihood(most_likely(Weibull, shifted), shifted)
    except InputError:
        return -np.inf


def _with_gamma(model: LifeDistribution, gamma: float) -> Weibull3:
    return Weibull3(**model.parameters, gamma=gamma)


def _highest_peak(score: Callable[[float], float], grid: Floats) -> float:
    """The best local peak. The likelihood always ends by rising without limit, which is no estimate."""
    from scipy.optimize import minimize_scalar  # Slow to import, and needed by few fits.

    scores = np.array([score(gamma) for gamma in grid])
    before, here, after = np.append(-np.inf, scores[:-2]), scores[:-1], scores[1:]
    peaks = np.flatnonzero((here >= before) & (here > after) & np.isfinite(after))
    if not len(peaks):
        raise InputError(_NO_PEAK)
    best = peaks[scores[peaks].argmax()]
    low, high = grid[max(best - 1, 0)], grid[best + 1]
    search = minimize_scalar(
        lambda share: -max(score(low + share * (high - low)), -1e100),
        bounds=(0, 1),
        method="bounded",
        options={"xatol": 1e-9},
    )
    # A gain within rounding would turn a γ of 0 into a meaningless tiny number.
    gained = -search.fun - scores[best] > 1e-13 * (1 + abs(scores[best]))
    return float(low + search.x * (high - low) if gained else grid[best])
