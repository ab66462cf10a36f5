"""The ReliaSoft ranking method: regression for interval- and left-censored data.

Given a distribution, each interval's failures are placed at their expected age, and each left- or
right-censored unit is shared among the ranks by its chance of failing before each plotted age.
Regression on those points gives the next distribution.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from analysis import reasons
from analysis.arrays import Flags, Floats
from analysis.data import LifeData
from analysis.life_distribution import LifeDistribution
from analysis.messages import InputError
from analysis.options import FitOptions
from analysis.ranks import PlotPoints, median_ranks
from analysis.regression import regress

_MOST_ITERATIONS = 500
_SETTLED = 1e-10
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


def fit_by_reliasoft_ranking(data: LifeData, options: FitOptions) -> tuple[LifeDistribution, float | None]:
    steps = iterations(data, options)
    previous, _ = next(steps)
    for model, r_squared in islice(steps, _MOST_ITERATIONS):
        change = abs(model.location - previous.location) + abs(model.scale - previous.scale)
        if change <= _SETTLED * model.scale:
            return model, r_squared
        previous = model
    raise InputError(reasons.RANKING_UNSETTLED)


def iterations(data: LifeData, options: FitOptions) -> Iterator[tuple[LifeDistribution, float | None]]:
    """The crude first estimate from midpoints, then each refinement, with its R²."""
    placed = _placed(data)
    if len(placed) > reasons.MOST_RELIASOFT_POINTS:
        raise InputError(reasons.RANKING_TOO_LONG)
    points = _at_midpoints(placed, options.ranks)
    while True:
        model, r_squared = regress(options.family, points, options.method)
        yield model, r_squared
        points = reliasoft_points(model, data, options.ranks)
        if not np.isfinite(points.probability).all():
            raise InputError(reasons.RANKING_UNSETTLED)


def _at_midpoints(placed: LifeData, ranks: str) -> PlotPoints:
    halfway = (placed.last_inspected + placed.time) / 2
    midpoints, first, which = np.unique(halfway, return_index=True, return_inverse=True)
    if len(midpoints) < 2:
        raise InputError(reasons.RANKING_NEEDS_AGES)
    count = np.bincount(which, placed.count).astype(float)
    rank = count.cumsum()
    return PlotPoints(
        midpoints, median_ranks(rank, placed.units, ranks), rank, count, placed.row[first], placed.units
    )


@dataclass(frozen=True, eq=False)
class RankingWorking:
    """The first pass step by step, as ReliaSoft's tables show it, and the parameters after each pass."""

    midpoints: PlotPoints
    points: PlotPoints
    """At the weighted midpoints; the adjusted ranks are the mean order numbers."""
    censored: LifeData
    """The left-censored rows, then the suspensions."""
    increments: Floats
    """How much of each censored row (across) falls just before each point (down)."""
    passes: tuple[LifeDistribution, ...]
    """The first is the crude estimate from the midpoints."""


def ranking_working(data: LifeData, options: FitOptions, passes: int = 5) -> RankingWorking:
    """Its size is the points times the censored rows."""
    models = tuple(model for model, _ in islice(iterations(data, options), passes + 1))
    points = reliasoft_points(models[0], data, options.ranks)
    rows = np.flatnonzero(_left_censored(data) | ~data.failed)
    censored = data.select(rows[np.lexsort((data.time[rows], ~data.failed[rows]))])
    reached = [
        (_failed_before if failed else _failed_since)(
            models[0], censored.select(slice(row, row + 1)), points.time
        )
        for row, failed in enumerate(censored.failed)
    ]
    increments = np.diff(np.reshape(reached, (len(censored), len(points))), axis=1, prepend=0).T
    return RankingWorking(_at_midpoints(_placed(data), options.ranks), points, censored, increments, models)


def reliasoft_points(model: LifeDistribution, data: LifeData, ranks: str) -> PlotPoints:
    """The exact and interval failures at their mean order numbers under this distribution."""
    placed = _placed(data)
    time = placed.time.copy()
    inside = placed.last_inspected < placed.time
    time[inside] = _expected_ages(model, placed.last_inspected[inside], placed.time[inside])
    order = np.lexsort((placed.count, time))
    time, count = time[order], placed.count[order]

    left = data.select(_left_censored(data))
    rank = (
        count.cumsum()
        + _failed_before(model, left, time)
        + _failed_since(model, data.select(~data.failed), time)
    )
    return PlotPoints(time, median_ranks(rank, data.units, ranks), rank, count, placed.row[order], data.units)


def _left_censored(data: LifeData) -> Flags:
    return data.failed & (data.last_inspected == 0) & (data.time > 0)


def _placed(data: LifeData) -> LifeData:
    return data.select(data.failed & ((data.last_inspected > 0) | (data.time == 0)))


def _expected_ages(model: LifeDistribution, start: Floats, end: Floats) -> Floats:
    """∫ t f dt / ∫ f dt over each interval, by Gauss-Legendre quadrature on the model's own axis."""
    # The density is negligible beyond these limits, and the nodes are needed where it is not.
    z_start, z_end = model.standardise(start), model.standardise(end)
    low = np.maximum(z_start, np.minimum(z_end, 0) - 25)
    high = np.minimum(z_end, np.maximum(z_start, 0) + model.law.tail)
    z = low[:, None] + (high - low)[:, None] * (_NODES + 1) / 2
    log_density = model.law.log_pdf(z)
    weight = _WEIGHTS * np.exp(log_density - log_density.max(axis=1, keepdims=True, initial=-np.inf))
    ages = model.age_at(model.location + model.scale * z)
    return np.clip((weight * ages).sum(axis=1) / weight.sum(axis=1), start, end)


def _failed_before(model: LifeDistribution, left: LifeData, time: Floats) -> Floats:
    """Σ count × min(1, F(t) / F(found)) over the left-censored rows, at each age t."""
    left = left.select(np.argsort(left.time))
    passed = np.searchsorted(left.time, time, side="right")
    log_shares = np.log(left.count) - model.law.log_cdf(model.standardise(left.time))
    log_later = np.append(np.logaddexp.accumulate(log_shares[::-1])[::-1], -np.inf)[passed]
    pending = np.exp(np.minimum(model.law.log_cdf(model.standardise(time)) + log_later, 700))
    surely = np.append(0, left.count.cumsum())[passed]
    return np.minimum(surely + pending, left.units)


def _failed_since(model: LifeDistribution, suspended: LifeData, time: Floats) -> Floats:
    """Σ count × (1 − R(t) / R(suspension)) over the suspensions before each age t."""
    suspended = suspended.select(np.argsort(suspended.time))
    passed = np.searchsorted(suspended.time, time)
    log_shares = np.log(suspended.count) + model.cumulative_hazard(suspended.time)
    log_earlier = np.append(-np.inf, np.logaddexp.accumulate(log_shares))[passed]
    working = np.exp(np.minimum(log_earlier - model.cumulative_hazard(time), 700))
    return np.maximum(np.append(0, suspended.count.cumsum())[passed] - working, 0)
