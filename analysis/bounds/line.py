"""Bounds on a distribution that is one line, whichever kind of uncertainty lies behind them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.bounds.quantities import Bounds, Estimate, checked_ages
from analysis.bounds.uncertainty import Outline, Uncertainty
from analysis.distributions import Weibull3
from analysis.laws import standard_quantile
from analysis.life_distribution import LifeDistribution, checked_probability

_VALUES_AT_ONCE = 500_000
# Along an open outline, sizes beyond these stand for no limit at all.
_ENDLESS, _VANISHING = 1e110, 1e-110


@dataclass(frozen=True, eq=False)
class LineBounds(Bounds):
    model: LifeDistribution
    uncertainty: Uncertainty = field(repr=False)
    reach_estimate: bool = field(default=False, repr=False)

    @cached_property
    def parameters(self) -> dict[str, Estimate]:
        values, candidates = self.model.parameters, self.uncertainty
        location, log_scale = candidates.limits(np.array([candidates.location, np.log(candidates.scale)])).T
        # Each parameter rises or falls with the location alone, or with the scale alone.
        with np.errstate(over="ignore"):
            limits = self.model.parameters_at(location, np.exp(log_scale))
        if isinstance(self.model, Weibull3):
            limits["gamma"] = candidates.limits(candidates.minimum_life[None])[:, 0]
        return {name: self._estimate(value, limits[name]) for name, value in values.items()}

    @cached_property
    def mean_life(self) -> Estimate:
        def mean(candidates: Uncertainty, _: Floats) -> Floats:
            on_axis = self.model.mean_on_axis(candidates.location, candidates.scale)
            return self._from_new(candidates, on_axis[None])

        return self._bound(self.model.mean, np.zeros(()), mean, self._age)

    def quantile(self, probability: ArrayLike) -> Estimate:
        def age(candidates: Uncertainty, z: Floats) -> Floats:
            return self._from_new(candidates, candidates.location + z * candidates.scale)

        z = standard_quantile(self.model.law, checked_probability(probability))
        return self._bound(self.model.quantile(probability), z, age, self._age)

    def cumulative_hazard(self, time: ArrayLike) -> Estimate:
        ages, law = checked_ages(time), self.model.law
        return self._bound(
            self.model.cumulative_hazard(ages), ages, self.z, lambda z: -law.log_reliability(z)
        )

    def z(self, candidates: Uncertainty, time: Floats) -> Floats:
        x = np.log(np.maximum(time - candidates.minimum_life, 0)) if self.model.log_time else time
        return (x - candidates.location) / candidates.scale

    def _from_new(self, candidates: Uncertainty, x: Floats) -> Floats:
        return np.logaddexp(np.log(candidates.minimum_life), x) if candidates.minimum_life.any() else x

    def _age(self, x: Floats) -> Floats:
        return np.exp(x) if self.model.log_time else x

    def _bound(
        self,
        value: Any,
        arguments: Floats,
        quantity: Callable[[Uncertainty, Floats], Floats],
        restore: Callable[[Floats], Floats],
    ) -> Estimate:
        """Limits are found on a scale without ends (z, or log age), so they stay in range when restored."""
        candidates = self.uncertainty
        pieces = np.array_split(
            arguments.ravel(), arguments.size * len(candidates.scale) // _VALUES_AT_ONCE + 1
        )
        with np.errstate(divide="ignore", over="ignore"):
            limits = [candidates.limits(quantity(candidates, piece[:, None])) for piece in pieces]
            return self._estimate(value, restore(np.concatenate(limits, axis=1)).reshape(2, *arguments.shape))

    def _estimate(self, value: Any, limits: Floats) -> Estimate:
        if isinstance(self.uncertainty, Outline) and self.uncertainty.is_open:
            size = np.abs(limits)
            limits = np.select(
                [size > _ENDLESS, size < _VANISHING], [np.copysign(np.inf, limits), 0.0], limits
            )
        lower, upper = limits.min(axis=0), limits.max(axis=0)
        if self.reach_estimate:
            lower, upper = np.minimum(lower, value), np.maximum(upper, value)
        return self._sided(value, lower, upper)
