"""The choices that a fit and its bounds offer. The first of each is the default."""

from collections.abc import Collection
from dataclasses import dataclass

from analysis.compound.models import COMPOUNDS
from analysis.distributions import DISTRIBUTIONS, Family, LifeModel, Weibull
from analysis.messages import InputError, Message, gettext_noop

MODELS: dict[str, type[LifeModel]] = {**DISTRIBUTIONS, **COMPOUNDS}
METHODS = ("rry", "rrx", "mle")
RANKS = ("bernard", "exact")
BOUND_KINDS = ("calibrated", "likelihood-ratio", "fisher")
SIDES = ("two", "lower", "upper")


def require_choice(option: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        template = gettext_noop("“%(value)s” is not a choice for %(option)s. Choose one of: %(choices)s.")
        values = {"option": option, "value": str(value), "choices": ", ".join(choices)}
        raise InputError(Message("bad-option", template, values))


def require_confidence(confidence: float) -> None:
    if not 0.5 <= confidence <= 0.9999:
        template = gettext_noop("The confidence must lie between 0.5 and 0.9999, such as 0.9 for 90%%.")
        raise InputError(Message("bad-confidence", template))


@dataclass(frozen=True)
class FitOptions:
    distribution: str = "weibull"
    method: str = "rry"
    ranks: str = "bernard"
    ungroup: bool = False

    def __post_init__(self) -> None:
        require_choice("distribution", self.distribution, MODELS)
        require_choice("method", self.method, METHODS)
        require_choice("ranks", self.ranks, RANKS)
        if self.distribution in COMPOUNDS:
            # A curve has no regression line.
            object.__setattr__(self, "method", "mle")

    @property
    def family(self) -> Family:
        """The family of the line, or of each line of a compound model."""
        return DISTRIBUTIONS.get(self.distribution, Weibull)
