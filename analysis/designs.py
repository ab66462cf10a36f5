"""Two designs compared by their mean lives, as the textbooks do. analysis.observed needs no fit."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.bounds import Bounds
from analysis.distributions import LifeModel
from analysis.messages import InputError, Message, gettext_noop
from analysis.result import Fit

CONFIDENCES = (0.9, 0.95, 0.99)
# The integrand only falls, so the midpoint rule is within half of 1 / this.
_INTEGRATION_POINTS = 100_000

_METHOD = Message(
    "design-method",
    gettext_noop(
        "Each threshold combines the two-sided bounds on the two mean lives, by the method of variance "
        "estimates recovery (MOVER)."
    ),
)
_EXTRAPOLATED = Message(
    "mean-life-extrapolated",
    gettext_noop(
        "A mean life lies past the oldest unit, so it rests on the fitted line alone. Nothing is concluded "
        "from the mean life ratio."
    ),
)
_NO_MEAN = Message(
    "no-mean-life",
    gettext_noop("One of the fits has no usable mean life, so they cannot be compared. Check its data."),
)


@dataclass(frozen=True)
class Significance:
    """`threshold` is the ratio that must be passed; it is infinite where the data set no limit."""

    confidence: float
    threshold: float
    significant: bool


@dataclass(frozen=True)
class DesignComparison:
    mean_lives: tuple[float, float]
    longer: int
    """0 if the first design has the longer mean life, else 1."""
    mean_life_ratio: float
    """The longer mean life over the shorter."""
    degrees_of_freedom: int
    """(n₁ − 1)(n₂ − 1), counting failures: the figure by which the classic charts are entered."""
    levels: tuple[Significance, ...]
    chance_first_outlasts: float
    """That one unit of the first design outlasts one of the second, under the fitted distributions."""
    method: Message
    notes: tuple[Message, ...]
    extrapolated: bool = False
    """A mean life lies past its design's oldest unit. No level is then significant."""


def compare_designs(first: Fit, second: Fit) -> DesignComparison:
    """Test the mean life ratio at 90, 95 and 99%; two-sided, as the longer is known only afterwards."""
    means = (first.model.mean, second.model.mean)
    if not all(0 < mean < math.inf for mean in means):
        raise InputError(_NO_MEAN)
    longer, shorter = (first, second) if means[0] >= means[1] else (second, first)
    ratio = max(means) / min(means)
    extrapolated = any(mean > each.data.time.max() for mean, each in zip(means, (first, second), strict=True))
    levels = []
    notes: dict[str, Message] = {}
    for confidence in CONFIDENCES:
        bounds = longer.bounds(confidence=confidence), shorter.bounds(confidence=confidence)
        threshold = _threshold(*bounds)
        levels.append(Significance(confidence, threshold, ratio > threshold and not extrapolated))
        notes |= {str(note): note for each in bounds for note in each.notes}
    return DesignComparison(
        mean_lives=means,
        longer=0 if longer is first else 1,
        mean_life_ratio=ratio,
        degrees_of_freedom=(first.failures - 1) * (second.failures - 1),
        levels=tuple(levels),
        chance_first_outlasts=_chance_to_outlast(first.model, second.model),
        method=_METHOD,
        notes=(*notes.values(), *([_EXTRAPOLATED] if extrapolated else [])),
        extrapolated=extrapolated,
    )


def _threshold(longer: Bounds, shorter: Bounds) -> float:
    """On the log scale, how far the longer mean may fall and the shorter rise add in quadrature."""
    high, low = longer.mean_life, shorter.mean_life
    if high.lower is None or low.upper is None or high.lower <= 0:
        return math.inf
    fall, rise = math.log(max(high.value / high.lower, 1)), math.log(max(low.upper / low.value, 1))
    with np.errstate(over="ignore"):
        return float(np.exp(math.hypot(fall, rise)))


def _chance_to_outlast(first: LifeModel, second: LifeModel) -> float:
    """∫ R₁ dF₂."""
    fractions = (np.arange(_INTEGRATION_POINTS) + 0.5) / _INTEGRATION_POINTS
    return float(first.reliability(second.quantile(fractions)).mean())
