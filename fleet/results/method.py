"""The statistical choices behind a result. The defaults are the DAE method.

This module, `subject` and `outcome` load no Django, so that `fleetlife fit` can share them.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, Self

from analysis import COMPOUNDS, MODELS, CombinedModes
from analysis.messages import gettext_noop

WEIBAYES = "weibayes"
LOWEST_CONFIDENCE, HIGHEST_CONFIDENCE = 0.5, 0.9999

DISTRIBUTION_NAMES = {name: model.title for name, model in MODELS.items()}
ESTIMATOR_NAMES = {
    "rry": gettext_noop("Regression on Y"),
    "rrx": gettext_noop("Regression on X"),
    "mle": gettext_noop("Maximum likelihood"),
    WEIBAYES: gettext_noop("Weibayes (β assumed)"),
}
RANK_NAMES = {"bernard": gettext_noop("Bernard's median ranks"), "exact": gettext_noop("Exact median ranks")}
BOUND_NAMES = {
    "calibrated": gettext_noop("Calibrated"),
    "likelihood-ratio": gettext_noop("Likelihood ratio"),
    "fisher": gettext_noop("Fisher"),
}
SIDE_NAMES = {
    "two": gettext_noop("Two-sided"),
    "lower": gettext_noop("Lower bound only"),
    "upper": gettext_noop("Upper bound only"),
}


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
    combine_modes: bool = False

    @property
    def estimator(self) -> str:
        """`method`, except that a curve has no regression line."""
        return "mle" if self.distribution in COMPOUNDS and not self.is_weibayes else self.method

    @property
    def is_regression(self) -> bool:
        return self.estimator in ("rry", "rrx")

    @property
    def is_weibayes(self) -> bool:
        return self.method == WEIBAYES

    @property
    def is_dae(self) -> bool:
        return (self.distribution, self.method, self.ranks) == (
            "weibull",
            "rry",
            "bernard",
        ) and not self.combine_modes

    @property
    def confidence_percent(self) -> float:
        return 100 * self.confidence

    def describe(self) -> str:
        """The choices that decide the estimate, in the reader's language."""
        from django.utils.translation import gettext

        choices = [gettext(DISTRIBUTION_NAMES[self.distribution]), gettext(ESTIMATOR_NAMES[self.estimator])]
        if self.is_dae:
            choices = [gettext("DAE method")]
        elif self.is_regression:
            choices.append(gettext(RANK_NAMES[self.ranks]))
        if self.is_weibayes:
            choices = [
                gettext(ESTIMATOR_NAMES[WEIBAYES]),
                *([f"β = {self.assumed_beta:g}"] if self.assumed_beta else []),
            ]
        elif self.combine_modes and not self.mode:
            choices.append(gettext(CombinedModes.title))
        if self.ungroup and self.is_regression:
            choices.append(gettext("A point for each unit"))
        if self.failures_only:
            choices.append(gettext("Failures only"))
        if self.mode:
            choices.append(gettext("Failure mode: %(mode)s") % {"mode": self.mode})
        return " · ".join(choices)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        """A choice that is absent takes its default, so a method saved by an older release opens."""
        return cls(**{name: stored[name] for name in METHOD_FIELDS if name in stored})


METHOD_FIELDS = tuple(field.name for field in fields(Method))
DAE_METHOD = Method()
