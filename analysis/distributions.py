"""The table of distributions that are one line on their paper.

A new family is one class here, named in DISTRIBUTIONS, and a SciPy twin in test_distributions.py.
Fitting, bounds, charts, the Method control, the API, the command and the workbook all read this table.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analysis.laws import LOGISTIC, SMALLEST_EXTREME_VALUE, STANDARD_NORMAL
from analysis.life_distribution import Formulas, LifeDistribution, plain, term
from analysis.life_distribution import LifeModel as LifeModel
from analysis.life_distribution import checked_probability as checked_probability
from analysis.messages import gettext_noop

_MEAN_OF_LOG = term("μ", gettext_noop("Mean of ln(age)"), "number")
# In a spreadsheet a minus sign binds tighter than a power, so the power needs its own brackets.
_WEIBULL = "EXP(-(({t}/{alpha})^{beta}))"


@dataclass(frozen=True)
class Weibull(LifeDistribution):
    """R(t) = exp(−(t / α)^β)."""

    beta: float
    alpha: float

    name = "weibull"
    title = gettext_noop("Weibull")
    law = SMALLEST_EXTREME_VALUE
    terms = {
        "beta": term("β", gettext_noop("Shape"), "shape"),
        "alpha": term("α", gettext_noop("Characteristic life"), "age"),
    }
    formulas = Formulas(
        _WEIBULL, "({beta}/{t})*({t}/{alpha})^{beta}*" + _WEIBULL, "{alpha}*(-LN(1-{p}))^(1/{beta})"
    )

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
    title = gettext_noop("Weibull with a minimum life")
    terms = Weibull.terms | {"gamma": term("γ", gettext_noop("Minimum life"), "age")}
    formulas = Formulas(
        "IF({t}>{gamma},EXP(-((({t}-{gamma})/{alpha})^{beta})),1)",
        "IF({t}>{gamma},WEIBULL({t}-{gamma},{beta},{alpha},FALSE),0)",
        "{gamma}+{alpha}*(-LN(1-{p}))^(1/{beta})",
    )
    _may_be_zero_or_less = ("gamma",)

    @property
    def minimum_life(self) -> float:
        return self.gamma


@dataclass(frozen=True)
class Exponential(LifeDistribution):
    """R(t) = exp(−rate × t). Its paper is −ln R against age."""

    rate: float

    name = "exponential"
    title = gettext_noop("Exponential")
    assumption = gettext_noop(
        "The exponential distribution assumes that a unit is as likely to fail at any age."
    )
    terms = {"rate": term("λ", gettext_noop("Failure rate"), "rate")}
    formulas = Formulas("EXP(-{rate}*{t})", "{rate}*EXP(-{rate}*{t})", "-LN(1-{p})/{rate}")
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
class _MuSigma(LifeDistribution):
    mu: float
    sigma: float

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


class Normal(_MuSigma):
    """Age is normal with mean μ and standard deviation σ."""

    name = "normal"
    title = gettext_noop("Normal")
    assumption = gettext_noop(
        "The normal distribution assumes that lives scatter evenly about the mean μ, by about σ."
    )
    law = STANDARD_NORMAL
    log_time = log_paper = False
    terms = {
        "mu": term("μ", gettext_noop("Mean"), "age"),
        "sigma": term("σ", gettext_noop("Standard deviation"), "age"),
    }
    formulas = Formulas(
        "NORMSDIST(({mu}-{t})/{sigma})", "NORMDIST({t},{mu},{sigma},FALSE)", "NORMINV({p},{mu},{sigma})"
    )

    @classmethod
    def mean_on_axis(cls, location: Any, scale: Any) -> Any:
        return location


class Lognormal(_MuSigma):
    """The natural logarithm of age is normal with mean μ and standard deviation σ."""

    name = "lognormal"
    title = gettext_noop("Lognormal")
    assumption = gettext_noop(
        "The lognormal distribution assumes that ln(age) scatters evenly about μ, by about σ."
    )
    law = STANDARD_NORMAL
    terms = {"mu": _MEAN_OF_LOG, "sigma": term("σ", gettext_noop("Deviation of ln(age)"), "number")}
    formulas = Formulas(
        "IF({t}>0,NORMSDIST(({mu}-LN({t}))/{sigma}),1)",
        "NORMDIST(LN({t}),{mu},{sigma},FALSE)/{t}",
        "EXP(NORMINV({p},{mu},{sigma}))",
    )

    @classmethod
    def mean_on_axis(cls, location: Any, scale: Any) -> Any:
        return location + scale**2 / 2


class Loglogistic(_MuSigma):
    """R(t) = 1 / (1 + exp((ln t − μ) / σ)). With σ of 1 or more the mean life has no limit."""

    name = "loglogistic"
    title = gettext_noop("Loglogistic")
    assumption = gettext_noop(
        "The loglogistic distribution assumes that ln(age) scatters evenly about μ, with more very short "
        "and very long lives than the lognormal."
    )
    law = LOGISTIC
    terms = {"mu": _MEAN_OF_LOG, "sigma": term("σ", gettext_noop("Scale of ln(age)"), "number")}
    formulas = Formulas(
        "IF({t}>0,1/(1+EXP((LN({t})-{mu})/{sigma})),1)",
        "1/(2*{sigma}*{t}*(1+COSH((LN({t})-{mu})/{sigma})))",
        "EXP({mu}+{sigma}*LN({p}/(1-{p})))",
    )

    @classmethod
    def mean_on_axis(cls, location: Any, scale: Any) -> Any:
        return np.where(scale < 1, location - np.log(np.sinc(np.minimum(scale, 1))), np.inf)


class Gumbel(_MuSigma):
    """R(t) = exp(−exp((t − μ) / σ)): the smallest extreme value."""

    name = "gumbel"
    title = gettext_noop("Gumbel")
    assumption = gettext_noop(
        "The Gumbel distribution assumes that the risk of failure grows by the same factor with each equal "
        "step of age."
    )
    law = SMALLEST_EXTREME_VALUE
    log_time = log_paper = False
    terms = {
        "mu": term("μ", gettext_noop("Characteristic life"), "age"),
        "sigma": term("σ", gettext_noop("Scale"), "age"),
    }
    formulas = Formulas(
        "EXP(-EXP(({t}-{mu})/{sigma}))",
        "EXP(({t}-{mu})/{sigma}-EXP(({t}-{mu})/{sigma}))/{sigma}",
        "{mu}+{sigma}*LN(-LN(1-{p}))",
    )

    @classmethod
    def mean_on_axis(cls, location: Any, scale: Any) -> Any:
        return location - np.euler_gamma * scale


Family = type[LifeDistribution]

_FAMILIES: tuple[Family, ...] = (Weibull, Weibull3, Exponential, Normal, Lognormal, Loglogistic, Gumbel)
DISTRIBUTIONS = {family.name: family for family in _FAMILIES}
