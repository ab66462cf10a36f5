"""Bounds on named modes combined, from each mode's own bounds of any kind.

The modes' estimates are independent, so the distances to their bounds add in quadrature: the method
of variance estimates recovery.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.bounds.line import LineBounds
from analysis.bounds.quantities import Bounds, Estimate, checked_ages
from analysis.compound.models import age_reaching, hazard_for
from analysis.compound.named_modes import CombinedModes

_GRID_SHARES = np.linspace(0.01, 0.99, 60)
_GRID_STEPS = 100
_SPENT = 1 - 1e-12


@dataclass(frozen=True, eq=False)
class ModeBounds(Bounds):
    model: CombinedModes
    parts: tuple[LineBounds, ...] = field(repr=False)
    """Showing both sides."""

    def without(self, place: int) -> Self:
        return replace(
            self, model=self.model.without(place), parts=self.parts[:place] + self.parts[place + 1 :]
        )

    @cached_property
    def parameters(self) -> dict[str, Estimate]:
        return {
            f"{name}{number}": estimate
            for number, part in enumerate(self.parts, 1)
            for name, estimate in part.with_sides(self.sides).parameters.items()
        }

    def cumulative_hazard(self, time: ArrayLike) -> Estimate:
        return self._sided(self.model.cumulative_hazard(time), *self._hazard_limits(checked_ages(time)))

    def quantile(self, probability: ArrayLike) -> Estimate:
        """Where the band on reliability crosses this share."""
        target = hazard_for(probability)

        def most_then_least(ages: Floats) -> Floats:
            least, most = self._hazard_limits(ages)
            return np.array([most[0], least[1]])

        return self._sided(
            self.model.quantile(probability), *age_reaching(most_then_least, np.array([target] * 2))
        )

    @cached_property
    def mean_life(self) -> Estimate:
        mean = self.model.mean
        if len(self.parts) == 1:
            return self.parts[0].with_sides(self.sides).mean_life
        if not np.isfinite(mean):
            return Estimate(mean)
        fall, rise = np.hypot.reduce([self._mean_doubt(place) for place in range(len(self.parts))])
        return self._sided(mean, mean * np.exp(-fall), mean * np.exp(rise))

    def _hazard_limits(self, ages: Floats) -> tuple[Any, Any]:
        own = [part.cumulative_hazard(ages) for part in self.parts]
        total = sum(each.value for each in own)
        fall = np.hypot.reduce([each.value - each.lower for each in own])
        # Never below the sum of the lower bounds; far out, rounding would take it there.
        least = np.maximum(total - fall, sum(each.lower for each in own))
        return least, total + np.hypot.reduce([each.upper - each.value for each in own])

    def _mean_doubt(self, place: int) -> Floats:
        """How far ln(mean life) falls and rises over one mode's candidates, with the others held."""
        part, others = self.parts[place], self.model.without(place)
        usual = self.model.quantile(_GRID_SHARES).clip(1e-200, 1e200)
        far = np.geomspace(usual[0] / 1e3, np.clip(others.quantile(_SPENT), usual[-1], 1e200), _GRID_STEPS)
        ages = np.concatenate([[0], np.union1d(usual, far)])
        with np.errstate(divide="ignore", over="ignore"):
            own = np.exp(part.model.law.log_reliability(part.z(part.uncertainty, ages[:, None])))
            means = np.trapezoid(own * others.reliability(ages)[:, None], ages, axis=0)
            # As a ratio on one grid, so that the grid's error cancels.
            ratios = np.log(means / np.trapezoid(self.model.reliability(ages), ages))
        return np.maximum(part.uncertainty.limits(ratios[None])[:, 0] * [-1, 1], 0)
