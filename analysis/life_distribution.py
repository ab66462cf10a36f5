"""What every life distribution can do. Each method takes a number or an array, and returns the same."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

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


class Term(NamedTuple):
    """How a parameter is shown. `kind` is "age", "shape", "rate", "share" or "number"."""

    symbol: str
    label: Message
    kind: str


def term(symbol: str, label: str, kind: str) -> Term:
    return Term(symbol, Message("parameter", label), kind)


class Formulas(NamedTuple):
    """In a spreadsheet's terms: `{t}` is an age, `{p}` a share failed, and the rest are parameters."""

    reliability: str
    density: str
    age: str | None = None
    """None where the age for a share can only be searched for."""


class LifeModel(ABC):
    """A subclass also says how it is shown, so that no page, export or command lists distributions."""

    name: ClassVar[str]
    title: ClassVar[str]
    assumption: ClassVar[str] = ""
    """What it takes for granted, in a sentence. A Weibull has none: its β is read instead."""
    law: ClassVar[Law] = SMALLEST_EXTREME_VALUE
    """It rules the probability paper."""
    log_time: ClassVar[bool] = True
    log_paper: ClassVar[bool] = True
    """Whether the age axis of the probability paper is logarithmic."""
    free_scale: ClassVar[bool] = True
    _may_be_zero_or_less: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        for name, value in self.parameters.items():
            too_small = value <= 0 and name not in self._may_be_zero_or_less
            if not math.isfinite(value) or too_small or (name == "share" and value >= 1):
                template = gettext_noop("The parameter %(name)s cannot be %(value)s. Check the value.")
                raise InputError(Message("bad-parameter", template, {"name": name, "value": str(value)}))

    @property
    @abstractmethod
    def terms(self) -> Mapping[str, Term]: ...

    @property
    @abstractmethod
    def formulas(self) -> Formulas: ...

    @property
    @abstractmethod
    def mean(self) -> Any: ...

    @abstractmethod
    def cumulative_hazard(self, time: ArrayLike) -> Any: ...

    @abstractmethod
    def quantile(self, probability: ArrayLike) -> Any:
        """The age by which this fraction has failed."""

    @abstractmethod
    def standardise(self, time: ArrayLike) -> Floats:
        """The value of the standard law at which as many have failed."""

    @abstractmethod
    def log_hazard(self, time: ArrayLike) -> Floats: ...

    @property
    def minimum_life(self) -> float:
        return 0.0

    @property
    def ever_failing(self) -> float:
        """The share of units that fail in the end."""
        return 1.0

    @property
    def parameters(self) -> dict[str, float]:
        return dict(vars(self))

    @property
    def median(self) -> float:
        return self.quantile(0.5)

    @property
    def on_weibull_paper(self) -> bool:
        return self.law is SMALLEST_EXTREME_VALUE and self.log_paper

    def reliability(self, time: ArrayLike) -> Any:
        return plain(np.exp(-self.cumulative_hazard(time)))

    def cdf(self, time: ArrayLike) -> Any:
        return plain(-np.expm1(-self.cumulative_hazard(time)))

    def hazard(self, time: ArrayLike) -> Any:
        """The failure rate among units that have reached this age."""
        with np.errstate(over="ignore"):
            return plain(np.exp(self.log_hazard(time)))

    def pdf(self, time: ArrayLike) -> Any:
        with np.errstate(over="ignore"):
            return plain(np.exp(self.log_hazard(time) - self.cumulative_hazard(time)))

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


class LifeDistribution(LifeModel):
    """A standard law on age, or on the logarithm of age beyond a minimum life: a line on its own paper."""

    @property
    def terms(self) -> Mapping[str, Term]:
        """A program's own subclass, which no page shows, needs neither this nor `formulas`."""
        return {}

    @property
    def formulas(self) -> Formulas:
        return Formulas("NA()", "NA()")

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
    def mean(self) -> float:
        return plain(self.age_at(self.mean_on_axis(self.location, self.scale)))

    def cumulative_hazard(self, time: ArrayLike) -> Any:
        return plain(0.0 - self.law.log_reliability(self.standardise(time)))

    def quantile(self, probability: ArrayLike) -> Any:
        z = standard_quantile(self.law, checked_probability(probability))
        return plain(self.age_at(self.location + self.scale * z))

    def age_at(self, x: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return self.minimum_life + np.exp(x) if self.log_time else x

    def standardise(self, time: ArrayLike) -> Floats:
        return (self.on_axis(time) - self.location) / self.scale

    def log_hazard(self, time: ArrayLike) -> Floats:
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
