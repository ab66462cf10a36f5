"""The mean time between unscheduled removals, which needs no model of life."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analysis.bounds import Estimate

TAIL = 0.05


def mtbur(removals: ArrayLike, unit_hours: ArrayLike) -> Estimate:
    """U / r, with 90% bounds from 2U / χ²(0.95; 2r + 2) to 2U / χ²(0.05; 2r), as arrays.

    With no removal only the lower bound is finite.
    """
    count, hours = np.asarray(removals, dtype=float), np.asarray(unit_hours, dtype=float)
    fewest = np.where(count > 0, special.gammaincinv(np.maximum(count, 1e-9), TAIL), 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        return Estimate(hours / count, hours / special.gammaincinv(count + 1, 1 - TAIL), hours / fewest)
