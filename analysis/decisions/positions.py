"""Positions whose installed units are not listed, and the ages that those units are likely to have."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Flags, Floats
from analysis.decisions._airframe_spread import STEADY_AFTER
from analysis.decisions._checks import amounts, column
from analysis.decisions._installations import bounded_exp, mean_service
from analysis.decisions._renewal import renewals

# After this many lives the ages have forgotten how they began, whatever the interval.
_LIVES_TO_SETTLE = 20
_ROUGH_HALF_RANGE = 0.4


@dataclass(frozen=True, eq=False, init=False)
class Positions:
    """For each aircraft: its airframe hours now (NaN if unknown), its usage, and its number of units.

    rough: the hours are the mean of several aircraft, whose units therefore do not all fall due at once.
    """

    airframe_hours: Floats
    usage_per_month: Floats
    count: Floats
    rough: Flags

    def __init__(
        self, airframe_hours: Any, usage_per_month: ArrayLike, count: ArrayLike = 1, rough: ArrayLike = False
    ) -> None:
        rows = np.size(airframe_hours)
        hours = column("airframe_hours", airframe_hours, rows, float)
        amounts("airframe_hours", np.where(np.isnan(hours), 0, hours), rows, may_be_zero=True)
        self.__dict__.update(
            airframe_hours=hours,
            usage_per_month=amounts("usage_per_month", usage_per_month, rows, may_be_zero=True),
            count=amounts("count", count, rows, may_be_zero=True),
            rough=column("rough", rough, rows, bool),
        )

    def one_row_each(self) -> "Positions":
        order = np.lexsort((self.rough, self.usage_per_month, self.airframe_hours))
        rows = order.repeat(self.count[order].astype(np.int64))
        return Positions(self.airframe_hours[rows], self.usage_per_month[rows], 1, self.rough[rows])


def likely_ages(
    generator: np.random.Generator,
    positions: Positions,
    beta: Floats,
    log_alpha: Floats,
    interval: float,
    *,
    settles_early: bool,
) -> Floats:
    """A draw of the ages now, by run (rows, each with its β and α) and position.

    As in the fit, a young airframe's position has been renewed from new, and an old one's is steady.
    """
    shape = len(beta), len(positions.count)
    spread = 1 + _ROUGH_HALF_RANGE * positions.rough * generator.uniform(-1, 1, shape)
    hours = np.nan_to_num(positions.airframe_hours, nan=np.inf) * spread
    horizon = np.minimum(interval, np.clip(hours.max(initial=0), 1e-100, 1e100))
    life = horizon * mean_service(beta, beta * (np.log(horizon) - log_alpha))
    settled = np.minimum(interval * (1 if settles_early else STEADY_AFTER), _LIVES_TO_SETTLE * life)
    young = hours < settled[:, None]
    run, ages = np.indices(shape)[0], np.zeros(shape)
    ages[young] = _from_new(generator, hours[young], beta[run[young]], log_alpha[run[young]], interval)
    ages[~young] = _steady(generator, beta[run[~young]], log_alpha[run[~young]], interval)
    return ages


def _from_new(
    generator: np.random.Generator, hours: Floats, beta: Floats, log_alpha: Floats, interval: float
) -> Floats:
    changed_at = np.zeros(len(hours))
    for removals in renewals(
        generator,
        age=np.zeros(len(hours)),
        beta=beta,
        log_alpha=log_alpha,
        interval=np.full(len(hours), interval),
        usage=hours,
        most_removals=np.inf,
    ):
        changed_at[removals.position] = removals.usage
    return np.maximum(hours - changed_at, 0)


def _steady(generator: np.random.Generator, beta: Floats, log_alpha: Floats, interval: float) -> Floats:
    """Ages with a density in proportion to R, up to the interval, by rejection.

    Where most units reach the interval, a uniform age is tried. Otherwise H(age) is Gamma(1/β).
    """
    ages, wanted = np.zeros(len(beta)), np.arange(len(beta))
    while len(wanted):
        shape, scale = beta[wanted], log_alpha[wanted]
        uniform = bounded_exp(shape * (np.log(interval) - scale)) < np.maximum(0.6 / shape, 1)
        # Gamma(1/β) is Gamma(1 + 1/β) U^β, which does not underflow for a large β.
        longest = np.where(
            uniform, interval, bounded_exp(scale + np.log(generator.gamma(1 + 1 / shape)) / shape)
        )
        ages[wanted] = tried = longest * (1 - generator.random(len(wanted)))
        survives = generator.standard_exponential(len(wanted)) > bounded_exp(shape * (np.log(tried) - scale))
        wanted = wanted[~np.where(uniform, survives, tried < interval)]
    return ages
