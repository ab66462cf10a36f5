"""A fit with its bounds, as the command line, the pages and the API all report it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from analysis.bounds import Bounds, Estimate
from analysis.bounds.quantities import json_number
from analysis.messages import InputError, Message, gettext_noop
from analysis.result import Fit

_BAD_PERCENT = Message(
    "bad-percent", gettext_noop("A B-life needs a percentage above 0 and below 100, such as 10 for B10.")
)


@dataclass(frozen=True, eq=False)
class Summary:
    """`b_lives` pairs each percentage with its estimate, and `reliability` each age."""

    fit: Fit
    bounds: Bounds
    b_lives: tuple[tuple[float, Estimate], ...]
    reliability: tuple[tuple[float, Estimate], ...]

    @property
    def cautions(self) -> tuple[Message, ...]:
        return self.fit.cautions + self.bounds.notes

    def to_json(self, translate: Callable[[str], str] = gettext_noop) -> dict[str, Any]:
        """The result of `fleetlife fit --json`. A value that is missing or has no limit is null."""
        fit, bounds = self.fit, self.bounds
        return {
            "distribution": fit.options.distribution,
            "method": fit.options.method,
            "ranks": fit.options.ranks,
            "bounds": bounds.kind,
            "confidence": bounds.confidence,
            "sides": bounds.sides,
            "parameters": {name: estimate.to_json() for name, estimate in bounds.parameters.items()},
            "mean_life": bounds.mean_life.to_json(),
            "b_lives": [{"percent": percent, **estimate.to_json()} for percent, estimate in self.b_lives],
            "reliability": [{"time": time, **estimate.to_json()} for time, estimate in self.reliability],
            "r_squared": fit.r_squared,
            "log_likelihood": json_number(fit.log_likelihood),
            "failures": fit.failures,
            "suspensions": fit.suspensions,
            "cautions": [caution.render(translate) for caution in self.cautions],
            "hints": [hint.render(translate) for hint in fit.hints],
            "caution_codes": [caution.code for caution in self.cautions],
        }


def summarise(
    fit: Fit, bounds: Bounds | None = None, *, b_lives: Iterable[float] = (), at: Iterable[float] = ()
) -> Summary:
    """`bounds` comes from `fit.bounds(...)`; left out, it is calibrated, 90% and two-sided."""
    percents = [float(percent) for percent in b_lives]
    if not all(0 < percent < 100 for percent in percents):
        raise InputError(_BAD_PERCENT)
    bounds = bounds or fit.bounds()
    return Summary(
        fit,
        bounds,
        tuple((percent, bounds.b_life(percent)) for percent in percents),
        tuple((float(time), bounds.reliability(time)) for time in at),
    )
