"""Weibayes: the Weibull life when β is taken as known, which needs few failures or none."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analysis import reasons
from analysis.bounds import Bounds, Estimate
from analysis.data import LifeData
from analysis.distributions import LifeModel, Weibull
from analysis.fitting import fit, without_failures_at_zero
from analysis.messages import InputError, Message, gettext_noop
from analysis.options import FitOptions, require_confidence
from analysis.reading import failures_at_zero_cautions
from analysis.regression import checked_model
from analysis.result import Fit

LOWEST_ASSUMED_BETA, HIGHEST_ASSUMED_BETA = 0.01, 1000.0

_BAD_BETA = Message("bad-beta", gettext_noop("The assumed β must be a number from 0.01 to 1,000."))
_WITH_INTERVALS = Message(
    "weibayes-with-intervals",
    gettext_noop("Weibayes cannot take failures found at inspections. Use maximum likelihood."),
)
_ASSUMED_BETA = Message(
    "assumed-beta",
    gettext_noop("β is assumed, not measured, so the bound holds only if that β is right. Try other values."),
)


@dataclass(frozen=True)
class Weibayes:
    """`model` is the estimate, None with no failures. `lower_model` has α at its one-sided lower bound."""

    beta: float
    confidence: float
    model: LifeModel | None
    lower_model: LifeModel
    degrees_of_freedom: int
    failures: int
    suspensions: int
    cautions: tuple[Message, ...]
    data: LifeData = field(default_factory=lambda: LifeData([]), kw_only=True, repr=False, compare=False)

    def to_json(self, b_lives: Iterable[float] = (), at: Iterable[float] = ()) -> dict[str, Any]:
        """In the shape of `Summary.to_json`, with lower bounds only."""
        from analysis.summary import summarise  # It reports every fit, this one included.

        return summarise(self.as_fit(), b_lives=b_lives, at=at).to_json()

    def as_fit(self, ranks: str = "bernard", ungroup: bool = False) -> "WeibayesFit":
        """With β known, the Weibayes α is the maximum likelihood one."""
        data, at_zero = without_failures_at_zero(self.data)
        options = FitOptions("weibull", "mle", ranks, ungroup)
        return WeibayesFit(self.model or self.lower_model, options, data, None, at_zero, found=self)


@dataclass(frozen=True, eq=False)
class WeibayesBounds(Bounds):
    """One-sided. With no failures every value is None."""

    found: Weibayes

    @cached_property
    def parameters(self) -> dict[str, Estimate]:
        return {
            "beta": Estimate(self.found.beta),
            "alpha": self._read(lambda model: model.parameters["alpha"]),
        }

    @cached_property
    def mean_life(self) -> Estimate:
        return self._read(lambda model: model.mean)

    def quantile(self, probability: ArrayLike) -> Estimate:
        return self._read(lambda model: model.quantile(probability))

    def cumulative_hazard(self, time: ArrayLike) -> Estimate:
        hazard = self._read(lambda model: model.cumulative_hazard(time))
        return Estimate(hazard.value, None, hazard.lower)

    def _read(self, figure: Callable[[LifeModel], Any]) -> Estimate:
        estimate = self.found.model
        return Estimate(figure(estimate) if estimate else None, figure(self.found.lower_model))


@dataclass(frozen=True, eq=False)
class WeibayesFit(Fit):
    """The line and the points of a Weibayes result: the lower bound's line, if nothing failed."""

    found: Weibayes = field(kw_only=True, repr=False)

    @property
    def is_one_weibull(self) -> bool:
        return False

    @cached_property
    def cautions(self) -> tuple[Message, ...]:
        return (*filter(None, [self.contradiction]), *self.found.cautions)

    def bounds(self, kind: str = "calibrated", confidence: float = 0.9, sides: str = "two") -> Bounds:
        """There is one kind, at the confidence that `weibayes` was given."""
        return WeibayesBounds("chi-squared", kind, self.found.confidence, "lower", (), self.model, self.found)


def weibayes(data: LifeData, beta: float, confidence: float = 0.9) -> Weibayes:
    """α = (Σ t^β / r)^(1/β), with the lower bound (2 Σ t^β / χ²)^(1/β)."""
    require_confidence(confidence)
    if not LOWEST_ASSUMED_BETA <= beta <= HIGHEST_ASSUMED_BETA:
        raise InputError(_BAD_BETA)
    if data.has_intervals:
        raise InputError(_WITH_INTERVALS)
    given, (data, at_zero) = data, without_failures_at_zero(data)
    watched = data.select(data.time > data.entry)
    if not len(watched):
        raise InputError(reasons.NO_TIME_SURVIVED)
    # Powers of ages relative to the oldest cannot overflow.
    oldest = watched.time.max()
    exposure = np.sum(watched.count * ((watched.time / oldest) ** beta - (watched.entry / oldest) ** beta))
    if exposure <= 0:
        raise InputError(reasons.NO_TIME_SURVIVED)

    def expecting(failures: float) -> LifeModel:
        return checked_model(Weibull, math.log(oldest) + math.log(exposure / failures) / beta, 1 / beta)

    run_to_failure = watched.suspensions == 0
    freedom = 2 * data.failures + (0 if run_to_failure else 2)
    return Weibayes(
        beta=beta,
        confidence=confidence,
        model=expecting(data.failures) if data.failures else None,
        lower_model=expecting(special.chdtri(freedom, 1 - confidence) / 2),
        degrees_of_freedom=freedom,
        failures=data.failures,
        suspensions=data.suspensions,
        cautions=(_ASSUMED_BETA, *failures_at_zero_cautions(at_zero)),
        data=given,
    )


def r90c90(data: LifeData, beta: float | None = None) -> float:
    """The age that 90% of units reach, with 90% confidence if β is known. Left out, β is the DAE method's.

    With a β fitted to few failures this holds far less often than 90%: see `r90c90_of`.
    """
    assumed = fit(data).parameters["beta"] if beta is None else beta
    return weibayes(data, assumed, 0.9).lower_model.b_life(10)


class SafeLife(NamedTuple):
    calibrated: float | None
    """The one-sided 90% bound on B10, which allows for the doubt about β. None where β is assumed."""
    with_beta_known: float | None
    """The textbook's figure, which takes the fit's β as known."""


def r90c90_of(result: Fit) -> SafeLife | None:
    """R90C90 both ways; None unless the fit is one two-parameter Weibull."""
    if result.model.name != "weibull":
        return None
    calibrated = result.bounds("calibrated", 0.9, "lower").b_life(10).lower if result.is_one_weibull else None
    try:
        return SafeLife(calibrated, r90c90(result.data, result.parameters["beta"]))
    except InputError:
        return SafeLife(calibrated, None)
