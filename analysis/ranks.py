"""Adjusted ranks, median ranks and the points of a probability plot."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from analysis.arrays import Floats, Integers, Segments
from analysis.data import LifeData
from analysis.options import require_confidence

# Further than this from both ends, inverting the Beta is slow, and an expansion is as exact.
_NEARLY_NORMAL = 1e7


@dataclass(frozen=True, eq=False)
class PlotPoints:
    """The failures as plotted, by rising age. `row` is each point's row index in the input."""

    time: Floats
    probability: Floats
    adjusted_rank: Floats
    count: Floats
    row: Integers
    units: int

    def __len__(self) -> int:
        return len(self.time)

    def rank_bounds(self, confidence: float = 0.9) -> tuple[Floats, Floats]:
        """Two-sided bounds on each point's fraction failed: at 0.9, the 5% and 95% ranks."""
        require_confidence(confidence)
        tail = (1 - confidence) / 2
        return (
            rank_quantile(self.adjusted_rank, self.units, tail),
            rank_quantile(self.adjusted_rank, self.units, 1 - tail),
        )


def rank_quantile(rank: Any, units: Any, probability: float) -> Floats:
    """The fraction failed at the i-th of n failures follows Beta(i, n − i + 1)."""
    before, after = np.asarray(rank, dtype=float), np.asarray(units - rank + 1, dtype=float)
    central = np.minimum(before, after) > _NEARLY_NORMAL
    exact = special.betaincinv(np.where(central, 1, before), after, probability)
    if not central.any():
        return exact
    # Cornish-Fisher: the mean, z standard deviations, and a term for the skew.
    z, total = special.ndtri(probability), before + after
    spread, skew = np.sqrt(before * after / (total + 1)), (after - before) / (3 * (total + 2))
    return np.where(central, (before + z * spread + (z**2 - 1) * skew) / total, exact)


def median_ranks(rank: Any, units: Any, ranks: str) -> Any:
    return (rank - 0.3) / (units + 0.4) if ranks == "bernard" else rank_quantile(rank, units, 0.5)


def in_rank_order(data: LifeData, sample: Integers | None = None) -> LifeData:
    """By age within each sample, failures first at equal age. Counts break ties, so row order cannot."""
    keys = (data.count, ~data.failed, data.time)
    return data.select(np.lexsort(keys if sample is None else (*keys, sample)))


def adjusted_ranks(count: Floats, failed: Any, samples: Segments) -> Floats:
    """The adjusted rank reached at the end of each row, for rows in rank order.

    The recurrence i = (reverse rank × previous i + n + 1) / (reverse rank + 1) adds the same
    increment for every failure until a suspension comes. Suspending c units that leave m behind
    multiplies that increment by (m + c + 1) / (m + 1), so no loop is needed.
    """
    left_behind = samples.spread(samples.sum(count)) - samples.running_sum(count)
    growth = np.where(failed, 0.0, np.log1p(count / (left_behind + 1)))
    return samples.running_sum(np.exp(samples.running_sum(growth)) * count * failed)


def ranked_points(data: LifeData, ranks: str) -> PlotPoints:
    """Plot points of exact and right-censored data. A row with a count plots at its highest rank."""
    ordered = in_rank_order(data)
    failed = ordered.failed
    rank = adjusted_ranks(ordered.count, failed, Segments.whole(len(ordered)))[failed]
    probability = median_ranks(rank, data.units, ranks)
    return PlotPoints(
        ordered.time[failed], probability, rank, ordered.count[failed], ordered.row[failed], data.units
    )
