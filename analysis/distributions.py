"""Frozen life distributions. Each method takes a number or an array, and returns the same."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analysis.arrays import Floats
from analysis.laws import SMALLEST_EXTREME_VALUE, STANDARD_NORMAL, Law, standard_quantile
from analysis.messages import InputError, Message, gettext_noop


def plain(values: ArrayLike) -> Any:
    """A float for a single value, else the array."""
    array = np.asarray(values, dtype=float)
    return float(array) if array.ndim == 0 else array


def checked_probability(probability: ArrayLike) -> Floats:
    fractions = np.asarray(probability, dtype=float)
    if not ((fractions >= 0) & (fractions <= 1)).all():
        template = gettext_noop("The share of units failed must lie between 0%% and 100%%.")
        raise InputError(Message("bad-probability", template))
    return fractions


class LifeDistribution(ABC):
    """A location-scale law on age, or on the logarithm of age beyond a minimum life."""

    name: ClassVar[str]
    law: ClassVar[Law]
    log_time: ClassVar[bool] = True
    log_paper: ClassVar[bool] = True
    """Whether the age axis of the probability paper is logarithmic."""
    free_scale: ClassVar[bool] = True
    _may_be_zero_or_less: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        for name, value in self.parameters.items():
            if not math.isfinite(value) or (value <= 0 and name not in self._may_be_zero_or_less):
                template = gettext_noop("The parameter %(name)s cannot be %(value)s. Check the value.")
                raise InputError(Message("bad-parameter", template, {"name": name, "value": str(value)}))

    @classmethod
    @abstractmethod
    def parameters_at(cls, location: Any, scale: Any) -> dict[str, Any]:
        """The named parameters for a location and a scale, which may be arrays."""

    @classmethod
    def from_location_scale(cls, location: float, scale: float) -> Self:
        return cls(**{name: float(value) for name, value in cls.parameters_at(location, scale).items()})

    @classmethod
    @abstractmethod
    def mean_on_axis(cls, location: Any, scale: Any) -> Any:
        """The mean life on the axis of the location: its logarithm, for a law on log age."""

    @property
    @abstractmethod
    def location(self) -> float: ...

    @property
    @abstractmethod
    def scale(self) -> float: ...

    @property
    def minimum_life(self) -> float:
        return 0.0

    @property
    def parameters(self) -> dict[str, float]:
        return dict(vars(self))

    @property
    def mean(self) -> float:
        return plain(self.age_at(self.mean_on_axis(self.location, self.scale)))

    @property
    def median(self) -> float:
        return self.quantile(0.5)

    def cumulative_hazard(self, time: ArrayLike) -> Any:
        return plain(0.0 - self.law.log_reliability(self.standardise(time)))

    def reliability(self, time: ArrayLike) -> Any:
        return plain(np.exp(-self.cumulative_hazard(time)))

    def cdf(self, time: ArrayLike) -> Any:
        return plain(-np.expm1(-self.cumulative_hazard(time)))

    def hazard(self, time: ArrayLike) -> Any:
        """The failure rate among units that have reached this age."""
        with np.errstate(over="ignore"):
            return plain(np.exp(self._log_hazard(time)))

    def pdf(self, time: ArrayLike) -> Any:
        with np.errstate(over="ignore"):
            return plain(np.exp(self._log_hazard(time) - self.cumulative_hazard(time)))

    def quantile(self, probability: ArrayLike) -> Any:
        """The age by which this fraction has failed."""
        z = standard_quantile(self.law, checked_probability(probability))
        return plain(self.age_at(self.location + self.scale * z))

    def b_life(self, percent: ArrayLike) -> Any:
        """The age by which this percentage has failed: `b_life(10)` is B10."""
        return self.quantile(np.asarray(percent, dtype=float) / 100)

    def paper_x(self, time: ArrayLike) -> Any:
        """An age's place on the probability paper, where this distribution is a straight line."""
        return plain(self.on_axis(time) if self.log_paper else time)

    @classmethod
    def paper_y(cls, probability: ArrayLike) -> Any:
        """The height on the probability paper of a fraction failed."""
        return plain(standard_quantile(cls.law, checked_probability(probability)))

    @classmethod
    def paper_probability(cls, y: ArrayLike) -> Any:
        """The fraction failed at a height on the probability paper."""
        return plain(np.exp(cls.law.log_cdf(np.asarray(y, dtype=float))))

    def on_axis(self, time: ArrayLike) -> Floats:
        ages = np.asarray(time, dtype=float)
        if not self.log_time:
            return ages
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(ages - self.minimum_life, 0))

    def age_at(self, x: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return self.minimum_life + np.exp(x) if self.log_time else x

    def standardise(self, time: ArrayLike) -> Floats:
        return (self.on_axis(time) - self.location) / self.scale

    def _log_hazard(self, time: ArrayLike) -> Floats:
        ages = np.asarray(time, dtype=float)
        if not self.log_time:
            return self.law.log_hazard(self.standardise(ages)) - math.log(self.scale)
        started = ages > self.minimum_life
        x = np.where(started, self.on_axis(ages), 0.0)
        log_hazard = self.law.log_hazard((x - self.location) / self.scale) - math.log(self.scale) - x
        at_start = np.where(ages == self.minimum_life, self._log_hazard_at_start(), -np.inf)
        return np.where(started, log_hazard, at_start)

    def _log_hazard_at_start(self) -> float:
        if self.law is STANDARD_NORMAL or self.scale < 1:
            return -math.inf
        return -self.location if self.scale == 1 else math.inf


@dataclass(frozen=True)
class Weibull(LifeDistribution):
    """R(t) = exp(−(t / α)^β)."""

    beta: float
    alpha: float

    name = "weibull"
    law = SMALLEST_EXTREME_VALUE

    @classmethod
    def parameters_at(cls, location: Any, scale: Any) -> dict[str, Any]:
        return {"beta": 1 / scale, "alpha": np.exp(location)}

    @classmethod
    def mean_on_axis(cls, location: Any, scale: Any) -> Any:
        return location + special.gammaln(1 + scale)

    @property
    def location(self) -> float:
        return math.log(self.alpha)

    @property
    def scale(self) -> float:
        return 1 / self.beta


@dataclass(frozen=True)
class Weibull3(Weibull):
    """R(t) = exp(−((t − γ) / α)^β): no unit fails before the minimum life γ."""

    gamma: float = 0.0

    name = "weibull3"
    _may_be_zero_or_less = ("gamma",)

    @property
    def minimum_life(self) -> float:
        return self.gamma


@dataclass(frozen=True)
class Exponential(LifeDistribution):
    """R(t) = exp(−rate × t). Its paper is −ln R against age."""

    rate: float

    name = "exponential"
    law = SMALLEST_EXTREME_VALUE
    log_paper = False
    free_scale = False

    @classmethod
    def parameters_at(cls, location: Any, scale: Any) -> dict[str, Any]:
        return {"rate": np.exp(-location)}

    @classmethod
    def mean_on_axis(cls, location: Any, scale: Any) -> Any:
        return location

    @property
    def location(self) -> float:
        return -math.log(self.rate)

    @property
    def scale(self) -> float:
        return 1.0

    @classmethod
    def paper_y(cls, probability: ArrayLike) -> Any:
        return plain(np.exp(super().paper_y(probability)))

    @classmethod
    def paper_probability(cls, y: ArrayLike) -> Any:
        return plain(-np.expm1(-np.maximum(y, 0.0)))


@dataclass(frozen=True)
class _OnNormalLaw(LifeDistribution):
    mu: float
    sigma: float

    law = STANDARD_NORMAL
    _may_be_zero_or_less = ("mu",)

    @classmethod
    def parameters_at(cls, location: Any, scale: Any) -> dict[str, Any]:
        return {"mu": location, "sigma": scale}

    @property
    def location(self) -> float:
        return self.mu

    @property
    def scale(self) -> float:
        return self.sigma


class Normal(_OnNormalLaw):
    """Age is normal with mean μ and standard deviation σ."""

    name = "normal"
    log_time = False
    log_paper = False

    @classmethod
    def mean_on_axis(cls, location: Any, scale: Any) -> Any:
        return location


class Lognormal(_OnNormalLaw):
    """The natural logarithm of age is normal with mean μ and standard deviation σ."""

    name = "lognormal"

    @classmethod
    def mean_on_axis(cls, location: Any, scale: Any) -> Any:
        return location + scale**2 / 2


Family = type[LifeDistribution]

DISTRIBUTIONS: dict[str, Family] = {
    "weibull": Weibull,
    "weibull3": Weibull3,
    "exponential": Exponential,
    "normal": Normal,
    "lognormal": Lognormal,
}
