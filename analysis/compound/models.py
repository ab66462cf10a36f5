"""Distributions made of several lines. On Weibull paper they are curves."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analysis.arrays import Floats
from analysis.distributions import Weibull
from analysis.life_distribution import Formulas, LifeModel, checked_probability, plain, term
from analysis.messages import gettext_noop

_LOG_AGE_LIMIT = 700.0
_HALVINGS = 62
# The mean is integrated down from the age at this cumulative hazard, in steps of ln(age) that start small.
_LAST_HAZARD = 60.0
_DEPTHS = np.linspace(0, 8, 600)


def age_reaching(cumulative_hazard: Callable[[Floats], Floats], target: Any) -> Floats:
    """The age at which a rising function reaches each target, by halving; infinite if it never does."""
    x, step = np.zeros(np.shape(target)), _LOG_AGE_LIMIT
    for _ in range(_HALVINGS):
        step /= 2
        x = x + np.where(cumulative_hazard(np.exp(x)) < target, step, -step)
    return np.where(np.abs(x) < _LOG_AGE_LIMIT - 1, np.exp(x), np.where(x > 0, np.inf, 0.0))


def hazard_for(probability: ArrayLike) -> Floats:
    with np.errstate(divide="ignore"):
        return -np.log1p(-checked_probability(probability))


def numbered(formula: str, names: Sequence[str], number: int) -> str:
    """A line's formula, with its parameters named as those of line `number`."""
    return formula.format(t="{t}", **{name: f"{{{name}{number}}}" for name in names})


def in_series(reliabilities: Sequence[str], densities: Sequence[str]) -> Formulas:
    """The formulas of a unit that fails by whichever mode comes first."""
    others = [[*reliabilities[:place], *reliabilities[place + 1 :]] for place in range(len(densities))]
    terms = ["*".join([own, *rest]) for own, rest in zip(densities, others, strict=True)]
    return Formulas(f"({'*'.join(reliabilities)})", f"({'+'.join(terms)})")


class Curve(LifeModel):
    """Its lives are found from its cumulative hazard by search and integration."""

    def quantile(self, probability: ArrayLike) -> Any:
        target = hazard_for(probability)
        return plain(np.where(np.isinf(target), np.inf, age_reaching(self.cumulative_hazard, target)))

    def standardise(self, time: ArrayLike) -> Floats:
        return self.law.at_cumulative_hazard(np.asarray(self.cumulative_hazard(time)))

    @property
    def mean(self) -> Any:
        """∫ R dt, with t = last × exp(−depth²)."""
        last = np.minimum(age_reaching(self.cumulative_hazard, _LAST_HAZARD), 1e300)
        ages = np.multiply.outer(np.exp(-(_DEPTHS**2)), last)
        area = np.moveaxis(ages * self.reliability(ages), 0, -1)
        total = (area * 2 * _DEPTHS).sum(axis=-1) * _DEPTHS[1]
        return plain(np.where(area[..., 0] > 1e-4 * total, np.inf, total))


class Compound(Curve):
    """One or two Weibull lines that are fitted together, by maximum likelihood."""

    lines: ClassVar[int]
    has_share: ClassVar[bool]
    fewest_failures: ClassVar[int]
    __match_args__: ClassVar[tuple[str, ...]]

    @classmethod
    def candidates(cls, *parameters: Floats) -> Self:
        """Many models at once, unchecked: each parameter is an array, and every method broadcasts."""
        many = object.__new__(cls)
        many.__dict__.update(zip(cls.__match_args__, parameters, strict=True))
        return many

    @property
    @abstractmethod
    def shapes_and_lives(self) -> list[tuple[Any, Any]]:
        """β and α of each line."""

    def _hazards(self, time: ArrayLike) -> list[Floats]:
        """Each line's cumulative hazard."""
        with np.errstate(divide="ignore"):
            x = np.log(np.maximum(time, 0.0))
            return [
                np.exp(np.minimum(beta * (x - np.log(alpha)), 600)) for beta, alpha in self.shapes_and_lives
            ]

    def _log_rates(self, time: ArrayLike) -> list[Floats]:
        return [Weibull(beta, alpha).log_hazard(time) for beta, alpha in self.shapes_and_lives]


def _blend(share: Any, first: Any, second: Any) -> Floats:
    """−ln(p e^−first + (1 − p) e^−second), exact in both tails."""
    failed = -share * np.expm1(-first) - (1 - share) * np.expm1(-second)
    with np.errstate(divide="ignore"):
        late = -np.logaddexp(np.log(share) - first, np.log1p(-share) - second)
    return np.where(failed < 0.5, -np.log1p(-np.minimum(failed, 0.5)), late)


_R1, _R2, _F1, _F2 = (
    numbered(formula, ("beta", "alpha"), number)
    for formula in (Weibull.formulas.reliability, Weibull.formulas.density)
    for number in (1, 2)
)


@dataclass(frozen=True)
class WeakBatch(Compound):
    """R(t) = 1 − share × F(t): a share fails by a Weibull, and the rest go on."""

    share: float
    beta: float
    alpha: float

    name = "weak-batch"
    title = gettext_noop("A weak batch")
    assumption = gettext_noop(
        "This model knows no wear-out of the sound units, so it says nothing past the ages in the data."
    )
    lines, has_share, fewest_failures = 1, True, 5
    terms = {
        "share": term("p", gettext_noop("Share of weak units"), "share"),
        "beta": term("β", gettext_noop("Shape of the weak units"), "shape"),
        "alpha": term("α", gettext_noop("Life of the weak units"), "age"),
    }
    formulas = Formulas(
        f"(1-{{share}}*(1-{Weibull.formulas.reliability}))",
        f"{{share}}*{Weibull.formulas.density}",
        'IF({p}<{share},{alpha}*(-LN(1-{p}/{share}))^(1/{beta}),"∞")',
    )

    @property
    def shapes_and_lives(self) -> list[tuple[Any, Any]]:
        return [(self.beta, self.alpha)]

    @property
    def ever_failing(self) -> float:
        return self.share

    @property
    def mean(self) -> Any:
        return plain(np.full(np.shape(self.share), math.inf))

    def cumulative_hazard(self, time: ArrayLike) -> Any:
        return plain(_blend(self.share, self._hazards(time)[0], 0.0))

    def quantile(self, probability: ArrayLike) -> Any:
        of_the_weak = hazard_for(np.minimum(checked_probability(probability) / self.share, 1))
        with np.errstate(over="ignore"):
            return plain(self.alpha * of_the_weak ** (1 / self.beta))

    def log_hazard(self, time: ArrayLike) -> Floats:
        log_density = math.log(self.share) + self._log_rates(time)[0] - self._hazards(time)[0]
        return log_density + self.cumulative_hazard(time)


@dataclass(frozen=True)
class Mixture(Compound):
    """R(t) = share × R₁(t) + (1 − share) × R₂(t), with α₁ < α₂."""

    share: float
    beta1: float
    alpha1: float
    beta2: float
    alpha2: float

    name = "mixture"
    title = gettext_noop("Two populations")
    assumption = gettext_noop("Trace batches, overhaul shops and usage to find what sets the two apart.")
    lines, has_share, fewest_failures = 2, True, 10
    terms = {
        "share": term("p", gettext_noop("Share of short-lived units"), "share"),
        "beta1": term("β₁", gettext_noop("Shape of the short-lived"), "shape"),
        "alpha1": term("α₁", gettext_noop("Life of the short-lived"), "age"),
        "beta2": term("β₂", gettext_noop("Shape of the long-lived"), "shape"),
        "alpha2": term("α₂", gettext_noop("Life of the long-lived"), "age"),
    }
    formulas = Formulas(f"({{share}}*{_R1}+(1-{{share}})*{_R2})", f"({{share}}*{_F1}+(1-{{share}})*{_F2})")

    @property
    def shapes_and_lives(self) -> list[tuple[Any, Any]]:
        return [(self.beta1, self.alpha1), (self.beta2, self.alpha2)]

    @property
    def mean(self) -> Any:
        with np.errstate(over="ignore"):
            first, second = (alpha * special.gamma(1 + 1 / beta) for beta, alpha in self.shapes_and_lives)
            return plain(self.share * first + (1 - self.share) * second)

    def cumulative_hazard(self, time: ArrayLike) -> Any:
        return plain(_blend(self.share, *self._hazards(time)))

    def log_hazard(self, time: ArrayLike) -> Floats:
        (first, second), rates = self._hazards(time), self._log_rates(time)
        # The log odds that a unit of this age is of the first population.
        odds = special.logit(self.share) - first + second
        return np.logaddexp(special.log_expit(odds) + rates[0], special.log_expit(-odds) + rates[1])


@dataclass(frozen=True)
class TwoModes(Compound):
    """R(t) = R₁(t) × R₂(t), with β₁ < β₂: every unit is open to both."""

    beta1: float
    alpha1: float
    beta2: float
    alpha2: float

    name = "two-modes"
    title = gettext_noop("Two unnamed modes")
    assumption = gettext_noop("Record each failure's mode to tell the two apart more surely.")
    lines, has_share, fewest_failures = 2, False, 8
    terms = {
        "beta1": term("β₁", gettext_noop("Shape of the early mode"), "shape"),
        "alpha1": term("α₁", gettext_noop("Life by the early mode"), "age"),
        "beta2": term("β₂", gettext_noop("Shape of the late mode"), "shape"),
        "alpha2": term("α₂", gettext_noop("Life by the late mode"), "age"),
    }
    formulas = in_series([_R1, _R2], [_F1, _F2])

    @property
    def shapes_and_lives(self) -> list[tuple[Any, Any]]:
        return [(self.beta1, self.alpha1), (self.beta2, self.alpha2)]

    @property
    def takeover(self) -> float:
        """The age from which the late mode causes more failures than the early one."""
        (gentle, early), (steep, late) = self.shapes_and_lives
        log_age = math.log(gentle / steep) + steep * math.log(late) - gentle * math.log(early)
        return math.exp(min(log_age / (steep - gentle), _LOG_AGE_LIMIT))

    def cumulative_hazard(self, time: ArrayLike) -> Any:
        return plain(np.add(*self._hazards(time)))

    def log_hazard(self, time: ArrayLike) -> Floats:
        return np.logaddexp(*self._log_rates(time))


_MODELS: tuple[type[Compound], ...] = (WeakBatch, Mixture, TwoModes)
COMPOUNDS = {model.name: model for model in _MODELS}
