"""Each kind of bound is a set of candidate parameters, and a rule that turns their values into limits."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np

from analysis.arrays import Floats


@dataclass(frozen=True, eq=False)
class Uncertainty(ABC):
    location: Floats
    scale: Floats
    minimum_life: Floats = field(default_factory=lambda: np.zeros(1), kw_only=True)

    @abstractmethod
    def limits(self, values: Floats) -> Floats:
        """Lower and upper limits, from a row for each quantity and a column for each candidate."""


@dataclass(frozen=True, eq=False)
class Draws(Uncertainty):
    """Simulated candidates: the limits cut off a share `tail` at each end."""

    tail: float

    def limits(self, values: Floats) -> Floats:
        draws = values.shape[1]
        outside = min(round(self.tail * (draws + 1)) - 1, (draws - 1) // 2)
        return np.sort(values, axis=1)[:, [outside, draws - 1 - outside]].T


@dataclass(frozen=True, eq=False)
class Outline(Uncertainty):
    """The edge of a likelihood region: the limits are the extremes along it."""

    is_open: bool = False
    """The data do not limit the scatter, and the outline stops at an enormous scale."""

    def limits(self, values: Floats) -> Floats:
        return np.array([values.min(axis=1), values.max(axis=1)])


@dataclass(frozen=True, eq=False)
class Nudges(Uncertainty):
    """The delta method. The estimate comes first, then pairs a little to each side along each axis.

    `reach` scales the difference across a pair up to the distance to the bound.
    """

    reach: float

    def limits(self, values: Floats) -> Floats:
        # An infinite value, such as z at age 0, is the same for every candidate.
        finite = np.where(np.isfinite(values), values, 0.0)
        margin = self.reach * np.hypot.reduce(np.abs(finite[:, 1::2] - finite[:, 2::2]), axis=1)
        return np.array([values[:, 0] - margin, values[:, 0] + margin])
