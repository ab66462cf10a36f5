"""What bounds of every kind answer: parameters, lives and reliability."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.life_distribution import LifeModel, plain
from analysis.messages import InputError, Message, gettext_noop

_OTHER_SIDE = {"two": "two", "lower": "upper", "upper": "lower"}
_KIND_NAMES = {
    "calibrated": gettext_noop("Calibrated bounds"),
    "likelihood-ratio": gettext_noop("Likelihood-ratio bounds"),
    "fisher": gettext_noop("Fisher bounds"),
    "chi-squared": gettext_noop("Weibayes bounds"),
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
    """`kind` names the bounds really given, or is "none"; `notes` say why, if not as `requested`.

    This class gives the estimates alone. Each kind of model has a subclass that adds the limits.
    """

    kind: str
    requested: str
    confidence: float
    sides: str
    notes: tuple[Message, ...]
    model: LifeModel

    @staticmethod
    def none(model: LifeModel, confidence: float = 0.9, sides: str = "two") -> "Bounds":
        return Bounds("none", "none", confidence, sides, (), model)

    @property
    def name(self) -> Message:
        return Message(f"{self.kind}-bounds", _KIND_NAMES[self.kind])

    @cached_property
    def parameters(self) -> dict[str, Estimate]:
        return {name: Estimate(value) for name, value in self.model.parameters.items()}

    @cached_property
    def mean_life(self) -> Estimate:
        return Estimate(self.model.mean)

    def quantile(self, probability: ArrayLike) -> Estimate:
        return Estimate(self.model.quantile(probability))

    def cumulative_hazard(self, time: ArrayLike) -> Estimate:
        return Estimate(self.model.cumulative_hazard(checked_ages(time)))

    def b_life(self, percent: ArrayLike) -> Estimate:
        """The age by which each percentage has failed."""
        return self.quantile(np.asarray(percent, dtype=float) / 100)

    def reliability(self, time: ArrayLike) -> Estimate:
        # The most hazard is the least reliability, so the sides change places.
        hazard = self.with_sides(_OTHER_SIDE[self.sides]).cumulative_hazard(time)
        figures = (hazard.value, hazard.upper, hazard.lower)
        return Estimate(*(None if each is None else plain(np.exp(-each)) for each in figures))

    def cdf(self, time: ArrayLike) -> Estimate:
        """The fraction failed by each age: the band on probability paper."""
        figures = vars(self.cumulative_hazard(time)).values()
        return Estimate(*(None if each is None else plain(-np.expm1(-each)) for each in figures))

    def with_sides(self, sides: str) -> Self:
        """The same limits, of which others are shown: the confidence of each side is unchanged."""
        return self if sides == self.sides else replace(self, sides=sides)

    def _sided(self, value: Any, lower: ArrayLike, upper: ArrayLike) -> Estimate:
        return Estimate(
            value,
            None if self.sides == "upper" else plain(lower),
            None if self.sides == "lower" else plain(upper),
        )


def checked_ages(time: ArrayLike) -> Floats:
    ages = np.asarray(time, dtype=float)
    if not (np.isfinite(ages) & (ages >= 0)).all():
        raise InputError(Message("bad-query-age", gettext_noop("An age must be a number, 0 or more.")))
    return ages
