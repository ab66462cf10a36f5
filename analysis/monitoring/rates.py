"""Removal rates, and the alert level that authorities ask for."""

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats

PER = 1000
LEAST_PAST_RATES = 3


def removal_rate(removals: ArrayLike, exposure: ArrayLike) -> Floats:
    """1,000 r / U. With no exposure the rate is missing, NaN, and not 0."""
    watched = np.asarray(exposure, dtype=float)
    return PER * np.asarray(removals, dtype=float) / np.where(watched > 0, watched, np.nan)


def alert_level(past_rates: ArrayLike, deviations: float = 2) -> float | None:
    """The mean of the past rates plus so many standard deviations. Missing rates are left out."""
    rates = np.asarray(past_rates, dtype=float)
    rates = rates[~np.isnan(rates)]
    return float(rates.mean() + deviations * rates.std(ddof=1)) if len(rates) >= LEAST_PAST_RATES else None
