"""Bounds on β: every β that a likelihood-ratio test with simulated critical values does not reject."""

from collections.abc import Callable
from enum import IntEnum

import numpy as np

from analysis.arrays import Floats, Integers
from analysis.decisions import _critical_values as tables
from analysis.decisions._roots import falling_roots
from analysis.decisions._shape_likelihood import Profile, ShapeLikelihood, hazard_at_limit, signed_root


class Design(IntEnum):
    """How a sample was observed, which decides the statistic's distribution."""

    CENSORED = 0
    CUT_AT_INTERVAL = 1
    CUT_AT_OLDEST = 2


# By design, tail (5%, 95%), failures and scale.
_CRITICAL_VALUES = np.array([tables.CENSORED, tables.CUT_AT_INTERVAL, tables.CUT_AT_OLDEST])
_LOW_TAIL, _HIGH_TAIL = 0, 1


def _locate(values: Floats, grid: Floats) -> tuple[Integers, Floats]:
    position = np.interp(values, grid, np.arange(len(grid)))
    cell = np.minimum(position.astype(np.int64), len(grid) - 2)
    return cell, position - cell


def critical_value(design: Design, tail: int, failures: Floats, profile: Profile) -> Floats:
    if design is Design.CENSORED:
        return _interpolate(design, tail, failures, profile.failed_share)
    mean_power = profile.mean_power
    if design is Design.CUT_AT_OLDEST:
        # The oldest failure sits at the limit by definition, so only the others show the scale.
        mean_power = (failures * mean_power - 1) / (failures - 1)
    # The edge at λ = 0 is felt while λ√n is small, however large the sample.
    return _interpolate(design, tail, failures, hazard_at_limit(mean_power) * np.sqrt(failures))


def censored_critical_values(failures: Floats, failed_share: Floats) -> Floats:
    """The 5% points, then the 95% points."""
    tails = _LOW_TAIL, _HIGH_TAIL
    return np.array([_interpolate(Design.CENSORED, tail, failures, failed_share) for tail in tails])


def _interpolate(design: Design, tail: int, failures: Floats, scale: Floats) -> Floats:
    """In 1/√failures, the order of the statistic's bias, and in the fitted scale."""
    row, down = _locate(-1 / np.sqrt(failures), -1 / np.sqrt(tables.FAILURES))
    scales = tables.FAILED_SHARES if design is Design.CENSORED else tables.SCALED_HAZARDS
    column, across = _locate(scale, np.array(scales))
    table = _CRITICAL_VALUES[design, tail]
    fewer = table[row, column] * (1 - across) + table[row, column + 1] * across
    more = table[row + 1, column] * (1 - across) + table[row + 1, column + 1] * across
    return fewer * (1 - down) + more * down


def calibrated_bounds(likelihood: ShapeLikelihood, design: Design) -> tuple[Floats, Floats, Floats]:
    """Each sample's β, and its lower and upper 90% bounds."""
    best_log_beta = likelihood.best_log_beta()
    best = likelihood.at(best_log_beta).log_likelihood
    spread = 1 / np.sqrt(likelihood.failures)

    def bound(tail: int, start: Floats) -> Floats:
        def excesses_of(chosen: Integers) -> Callable[[Floats], Floats]:
            samples = likelihood.take(chosen)

            def excess(log_beta: Floats) -> Floats:
                profile = samples.at(log_beta)
                root = signed_root(best_log_beta[chosen], best[chosen], log_beta, profile.log_likelihood)
                return root - critical_value(design, tail, samples.failures, profile)

            return excess

        return np.exp(falling_roots(excesses_of, start, spread))

    return (
        np.exp(best_log_beta),
        bound(_HIGH_TAIL, best_log_beta - 2.1 * spread),
        bound(_LOW_TAIL, best_log_beta + 1.1 * spread),
    )
