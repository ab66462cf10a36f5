"""A probability plot beside simulated plots that are straight but for chance."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from analysis.arrays import Floats
from analysis.data import LifeData
from analysis.ranks import in_rank_order, ranked_points

_DRAWS = 1999
_SEED = 1951


@dataclass(frozen=True, eq=False)
class ChancePlots:
    """Equal ages make one point, at its highest rank, and a long plot is thinned evenly."""

    time: Floats
    probability: Floats
    failures: Floats
    """The failures from the previous point up to each."""
    cumulative_hazards: Floats
    """A row for each simulated sample, with the same units at risk at each failure."""

    @classmethod
    def of(cls, data: LifeData, most_points: int) -> Self:
        ordered, points = in_rank_order(data), ranked_points(data, "bernard")
        left_behind = (data.units - ordered.count.cumsum())[ordered.failed]
        # With m units at risk the cumulative hazard to the next failure is exponential with mean 1 / m.
        # The sums of 1 / m and 1 / m² over a row are differences of the digamma and trigamma functions.
        before, after = left_behind + points.count + 1, left_behind + 1
        mean = special.digamma(before) - special.digamma(after)
        variance = special.polygamma(1, after) - special.polygamma(1, before)

        last_at_age = np.flatnonzero(np.append(np.diff(points.time) > 0, True))
        chosen = np.linspace(0, len(last_at_age) - 1, min(len(last_at_age), most_points))
        shown = last_at_age[chosen.round().astype(int)]
        starts = np.append(0, shown[:-1] + 1)
        mean, variance, failures = (
            np.add.reduceat(column, starts) for column in (mean, variance, points.count)
        )
        # One gamma variable with the same two moments stands for each step; for one failure it is exact.
        steps = np.random.default_rng(_SEED).gamma(mean**2 / variance, variance / mean, (_DRAWS, len(shown)))
        return cls(points.time[shown], points.probability[shown], failures, steps.cumsum(axis=1))


def chance_of_reaching(observed: float, simulated: Floats) -> float:
    return float((1 + (simulated >= observed).sum()) / (1 + len(simulated)))
