"""The statistical choices behind a result. The defaults are the DAE method."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, Self

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from fleet.ui.formats import number

WEIBAYES = "weibayes"
LOWEST_CONFIDENCE, HIGHEST_CONFIDENCE = 0.5, 0.9999
LOWEST_ASSUMED_BETA, HIGHEST_ASSUMED_BETA = 0.05, 50.0

DISTRIBUTION_NAMES = {
    "weibull": _("Weibull"),
    "weibull3": _("Weibull with a minimum life"),
    "exponential": _("Exponential"),
    "normal": _("Normal"),
    "lognormal": _("Lognormal"),
}
ESTIMATOR_NAMES = {
    "rry": _("Regression on Y"),
    "rrx": _("Regression on X"),
    "mle": _("Maximum likelihood"),
    WEIBAYES: _("Weibayes (β assumed)"),
}
RANK_NAMES = {"bernard": _("Bernard's median ranks"), "exact": _("Exact median ranks")}
BOUND_NAMES = {
    "calibrated": _("Calibrated"),
    "likelihood-ratio": _("Likelihood ratio"),
    "fisher": _("Fisher"),
}
SIDE_NAMES = {"two": _("Two-sided"), "lower": _("Lower bound only"), "upper": _("Upper bound only")}


@dataclass(frozen=True)
class Method:
    """The names are those of the URL, the API and `fleetlife fit`. An empty `mode` means every mode."""

    distribution: str = "weibull"
    method: str = "rry"
    assumed_beta: float | None = None
    ranks: str = "bernard"
    ungroup: bool = False
    failures_only: bool = False
    mode: str = ""
    bounds: str = "calibrated"
    confidence: float = 0.9
    sides: str = "two"

    @property
    def is_regression(self) -> bool:
        return self.method in ("rry", "rrx")

    @property
    def is_weibayes(self) -> bool:
        return self.method == WEIBAYES

    @property
    def is_dae(self) -> bool:
        return (self.distribution, self.method, self.ranks) == ("weibull", "rry", "bernard")

    @property
    def confidence_percent(self) -> float:
        return 100 * self.confidence

    def describe(self) -> str:
        """The choices that decide the estimate, in the reader's language."""
        choices: list[object] = [DISTRIBUTION_NAMES[self.distribution], ESTIMATOR_NAMES[self.method]]
        if self.is_dae:
            choices = [gettext("DAE method")]
        elif self.is_regression:
            choices.append(RANK_NAMES[self.ranks])
        if self.is_weibayes:
            choices = [ESTIMATOR_NAMES[WEIBAYES], f"β = {number(self.assumed_beta)}"]
        if self.ungroup and self.is_regression:
            choices.append(gettext("A point for each unit"))
        if self.failures_only:
            choices.append(gettext("Failures only"))
        if self.mode:
            choices.append(gettext("Failure mode: %(mode)s") % {"mode": self.mode})
        return " · ".join(map(str, choices))

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        """A choice that is absent takes its default, so a method saved by an older release opens."""
        return cls(**{name: stored[name] for name in METHOD_FIELDS if name in stored})


METHOD_FIELDS = tuple(field.name for field in fields(Method))
DAE_METHOD = Method()
