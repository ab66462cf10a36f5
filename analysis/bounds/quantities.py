"""Bounds on parameters, lives and reliability, whichever kind of uncertainty lies behind them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.bounds.uncertainty import Outline, Uncertainty
from analysis.distributions import LifeDistribution, Weibull3, checked_probability, plain
from analysis.laws import standard_quantile
from analysis.messages import InputError, Message, gettext_noop

_VALUES_AT_ONCE = 500_000
# Along an open outline, sizes beyond these stand for no limit at all.
_ENDLESS, _VANISHING = 1e110, 1e-110
_KIND_NAMES = {
    "calibrated": gettext_noop("Calibrated bounds"),
    "likelihood-ratio": gettext_noop("Likelihood-ratio bounds"),
    "fisher": gettext_noop("Fisher bounds"),
    "none": gettext_noop("No bounds"),
}


def json_number(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


@dataclass(frozen=True)
class Estimate:
    """Floats, or arrays where an array was asked about.

    A side is None if it was not asked for or there are no bounds, and infinite if the data set no limit.
    """

    value: Any
    lower: Any = None
    upper: Any = None

    def to_json(self) -> dict[str, float | None]:
        """For a single value. JSON has no infinity, so that is null too."""
        return {name: json_number(number) for name, number in vars(self).items()}


@dataclass(frozen=True, eq=False)
class Bounds:
    """`kind` names the bounds really given, or is "none"; `notes` say why, if not as `requested`."""

    kind: str
    requested: str
    confidence: float
    sides: str
    notes: tuple[Message, ...]
    model: LifeDistribution
    _uncertainty: Uncertainty | None = field(repr=False)
    _reach_estimate: bool = field(default=False, repr=False)

    @property
    def name(self) -> Message:
        return Message(f"{self.kind}-bounds", _KIND_NAMES[self.kind])

    @cached_property
    def parameters(self) -> dict[str, Estimate]:
        values, candidates = self.model.parameters, self._uncertainty
        if candidates is None:
            return {name: Estimate(value) for name, value in values.items()}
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

    def b_life(self, percent: ArrayLike) -> Estimate:
        """The age by which each percentage has failed."""
        return self.quantile(np.asarray(percent, dtype=float) / 100)

    def quantile(self, probability: ArrayLike) -> Estimate:
        def age(candidates: Uncertainty, z: Floats) -> Floats:
            return self._from_new(candidates, candidates.location + z * candidates.scale)

        z = standard_quantile(self.model.law, checked_probability(probability))
        return self._bound(self.model.quantile(probability), z, age, self._age)

    def reliability(self, time: ArrayLike) -> Estimate:
        ages, law = _checked_ages(time), self.model.law
        return self._bound(
            self.model.reliability(ages), ages, self._z, lambda z: np.exp(law.log_reliability(z))
        )

    def cdf(self, time: ArrayLike) -> Estimate:
        """The fraction failed by each age: the band on probability paper."""
        ages, law = _checked_ages(time), self.model.law
        return self._bound(self.model.cdf(ages), ages, self._z, lambda z: np.exp(law.log_cdf(z)))

    def _z(self, candidates: Uncertainty, time: Floats) -> Floats:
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
        candidates = self._uncertainty
        if candidates is None:
            return Estimate(value)
        pieces = np.array_split(
            arguments.ravel(), arguments.size * len(candidates.scale) // _VALUES_AT_ONCE + 1
        )
        with np.errstate(divide="ignore", over="ignore"):
            limits = [candidates.limits(quantity(candidates, piece[:, None])) for piece in pieces]
            return self._estimate(value, restore(np.concatenate(limits, axis=1)).reshape(2, *arguments.shape))

    def _estimate(self, value: Any, limits: Floats) -> Estimate:
        if isinstance(self._uncertainty, Outline) and self._uncertainty.is_open:
            size = np.abs(limits)
            limits = np.select(
                [size > _ENDLESS, size < _VANISHING], [np.copysign(np.inf, limits), 0.0], limits
            )
        lower, upper = limits.min(axis=0), limits.max(axis=0)
        if self._reach_estimate:
            lower, upper = np.minimum(lower, value), np.maximum(upper, value)
        return Estimate(
            value,
            None if self.sides == "upper" else plain(lower),
            None if self.sides == "lower" else plain(upper),
        )


def _checked_ages(time: ArrayLike) -> Floats:
    ages = np.asarray(time, dtype=float)
    if not (np.isfinite(ages) & (ages >= 0)).all():
        raise InputError(Message("bad-query-age", gettext_noop("An age must be a number, 0 or more.")))
    return ages
