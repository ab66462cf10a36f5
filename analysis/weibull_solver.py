"""Right-censored Weibull maximum likelihood for many samples at once: the tuned path.

For a given β the best α is known: α^β = Σ t^β / r, over all units, with r failures. What remains is
one equation in the scale s = 1 / β. With x = ln(t / largest t), which keeps every power at most 1,

    s = m(s) − mean of x over the failures,    m(s) = Σ x e^(x/s) / Σ e^(x/s).

m is at most 0 and falls as s rises, so there is one root, between 0 and −(that mean). The equation
is nearly straight in s, and Newton's method, kept inside the bracket, takes about four steps.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import BLOCK_ROWS, Flags, Floats, Segments
from analysis.distributions import Weibull
from analysis.regression import within_range

_MOST_STEPS = 100
# Newton's method doubles its correct digits, so a step this small leaves an error near 1e-12.
_LAST_STEP = 1e-6
# Stands in for ln 0: its power is 0 for any β, so a suspension at age 0 counts for nothing.
_LOG_OF_ZERO = -1e30


class WeibullEstimates(NamedTuple):
    beta: Floats
    alpha: Floats


def solve_weibull(
    time: ArrayLike, failed: ArrayLike = True, count: ArrayLike | None = None
) -> WeibullEstimates:
    """Fit every row of a matrix of ages as one sample, for simulation.

    `failed` and `count` broadcast against `time`. Ages are not validated, and failures must be
    later than 0. β and α are NaN for a sample that has no estimate.
    """
    ages = np.atleast_2d(np.asarray(time, dtype=float))
    location, scale = solve_samples(
        log_ages(ages.ravel()),
        np.broadcast_to(np.asarray(failed, dtype=bool), ages.shape).ravel(),
        None if count is None else np.broadcast_to(np.asarray(count, dtype=float), ages.shape).ravel(),
        Segments.of_sizes(np.full(len(ages), ages.shape[1])),
    )
    usable = within_range(Weibull, location, scale)
    return WeibullEstimates(1 / np.where(usable, scale, np.nan), np.exp(np.where(usable, location, np.nan)))


def log_ages(time: Floats) -> Floats:
    if time.all():
        return np.log(time)
    return np.log(time, out=np.full(len(time), _LOG_OF_ZERO), where=time > 0)


def solve_samples(
    log_time: Floats, failed: Flags, count: Floats | None, samples: Segments
) -> tuple[Floats, Floats]:
    """ln α and 1 / β of each sample; NaN where the likelihood has no peak."""
    if len(log_time) <= BLOCK_ROWS or len(samples.sizes) == 1:
        return _solve_block(log_time, failed, count, samples)
    location, scale = np.empty((2, len(samples.sizes)))
    for chosen, rows, block in samples.blocks(samples.sizes):
        counts = None if count is None else count[rows]
        location[chosen], scale[chosen] = _solve_block(log_time[rows], failed[rows], counts, block)
    return location, scale


def _solve_block(
    log_time: Floats, failed: Flags, count: Floats | None, samples: Segments
) -> tuple[Floats, Floats]:
    largest = samples.max(log_time)
    x = log_time - samples.spread(largest)
    work = failed.astype(float) if count is None else failed * count
    failures = samples.sum(work)
    work *= x
    shortfall = -samples.sum(work)
    solvable = shortfall > 0
    # A sample with no root gets a harmless equation, and NaN at the end.
    failures = np.where(solvable, failures, 1.0)
    gap = np.where(solvable, shortfall / failures, 1.0)

    low, high, scale = np.zeros(len(gap)), gap, 0.6 * gap
    for _ in range(_MOST_STEPS):
        beta = 1 / scale
        np.multiply(x, samples.spread(beta), out=work)
        np.exp(work, out=work)
        if count is not None:
            work *= count
        total = samples.sum(work)
        work *= x
        mean = samples.sum(work) / total
        work *= x
        variance = samples.sum(work) / total - mean * mean
        excess = scale - gap - mean
        step = excess / (1 + variance * beta * beta)
        proposal = scale - step
        settled = (np.abs(step) <= _LAST_STEP * scale) | ~solvable
        if settled.all():
            break
        too_large = excess > 0
        low, high = np.where(too_large, low, scale), np.where(too_large, scale, high)
        moved = np.where((proposal > low) & (proposal <= high), proposal, (low + high) / 2)
        # A settled sample stays put, so its answer does not depend on its neighbours.
        scale = np.where(settled, scale, moved)

    scale = np.where(solvable & settled, proposal, np.nan)
    # The last step is carried into Σ t^β by its Taylor series, which saves a pass over the rows.
    change = 1 / scale - beta
    log_total = np.log(total / failures) + change * (mean + change * variance / 2)
    return largest + scale * log_total, scale
