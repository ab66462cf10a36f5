"""Weibayes: the Weibull life when β is taken as known, which needs few failures or none."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from operator import methodcaller
from typing import Any

import numpy as np
from scipy import special

from analysis import reasons
from analysis.bounds import Estimate
from analysis.data import LifeData
from analysis.distributions import LifeDistribution, Weibull
from analysis.fitting import fit, without_failures_at_zero
from analysis.messages import InputError, Message, gettext_noop
from analysis.options import require_confidence
from analysis.reading import failures_at_zero_cautions
from analysis.regression import checked_model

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
    model: LifeDistribution | None
    lower_model: LifeDistribution
    degrees_of_freedom: int
    failures: int
    suspensions: int
    cautions: tuple[Message, ...]

    def to_json(self, b_lives: Iterable[float] = (), at: Iterable[float] = ()) -> dict[str, Any]:
        """In the shape of `Summary.to_json`, with lower bounds only."""

        def bounded(quantity: Callable[[LifeDistribution], float]) -> dict[str, float | None]:
            return Estimate(
                quantity(self.model) if self.model else None, quantity(self.lower_model)
            ).to_json()

        return {
            "distribution": "weibull",
            "method": "weibayes",
            "ranks": None,
            "bounds": "chi-squared",
            "confidence": self.confidence,
            "sides": "lower",
            "parameters": {
                "beta": Estimate(self.beta).to_json(),
                "alpha": bounded(lambda model: model.parameters["alpha"]),
            },
            "mean_life": bounded(lambda model: model.mean),
            "b_lives": [{"percent": each, **bounded(methodcaller("b_life", each))} for each in b_lives],
            "reliability": [{"time": each, **bounded(methodcaller("reliability", each))} for each in at],
            "r_squared": None,
            "log_likelihood": None,
            "failures": self.failures,
            "suspensions": self.suspensions,
            "cautions": [str(caution) for caution in self.cautions],
            "hints": [],
            "caution_codes": [caution.code for caution in self.cautions],
        }


def weibayes(data: LifeData, beta: float, confidence: float = 0.9) -> Weibayes:
    """α = (Σ t^β / r)^(1/β), with the lower bound (2 Σ t^β / χ²)^(1/β)."""
    require_confidence(confidence)
    if not 0.01 <= beta <= 1000:
        raise InputError(_BAD_BETA)
    if data.has_intervals:
        raise InputError(_WITH_INTERVALS)
    data, at_zero = without_failures_at_zero(data)
    watched = data.select(data.time > data.entry)
    if not len(watched):
        raise InputError(reasons.NO_TIME_SURVIVED)
    # Powers of ages relative to the oldest cannot overflow.
    oldest = watched.time.max()
    exposure = np.sum(watched.count * ((watched.time / oldest) ** beta - (watched.entry / oldest) ** beta))
    if exposure <= 0:
        raise InputError(reasons.NO_TIME_SURVIVED)

    def expecting(failures: float) -> LifeDistribution:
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
    )


def r90c90(data: LifeData, beta: float | None = None) -> float:
    """The age that 90% of units reach, with 90% confidence. Left out, β comes from the DAE method."""
    assumed = fit(data).parameters["beta"] if beta is None else beta
    return weibayes(data, assumed, 0.9).lower_model.b_life(10)
