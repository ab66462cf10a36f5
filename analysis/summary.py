"""A fit with its bounds, as the command line, the pages and the API all report it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from analysis.bounds import Bounds, Estimate
from analysis.bounds.modes import ModeBounds
from analysis.bounds.quantities import json_number
from analysis.compound.offer import Offer
from analysis.messages import InputError, Message, gettext_noop
from analysis.modes import ModesFit
from analysis.result import Fit
from analysis.weibayes import WeibayesFit, r90c90_of

_BAD_PERCENT = Message(
    "bad-percent", gettext_noop("A B-life needs a percentage above 0 and below 100, such as 10 for B10.")
)


@dataclass(frozen=True, eq=False)
class Summary:
    """`b_lives` pairs each percentage with its estimate, and `reliability` each age.

    A caller who knows more than the data say, such as that the survivors are missing, gives the rest.
    """

    fit: Fit
    bounds: Bounds
    b_lives: tuple[tuple[float, Estimate], ...]
    reliability: tuple[tuple[float, Estimate], ...]
    known_parameters: dict[str, Estimate] | None = field(default=None, kw_only=True)
    known_cautions: tuple[Message, ...] | None = field(default=None, kw_only=True)
    find_offer: Callable[[], Offer | None] | None = field(default=None, kw_only=True, repr=False)

    @property
    def parameters(self) -> dict[str, Estimate]:
        return self.known_parameters or self.bounds.parameters

    @property
    def cautions(self) -> tuple[Message, ...]:
        return self.known_cautions or self.fit.cautions + self.bounds.notes

    def to_json(self, translate: Callable[[str], str] = gettext_noop) -> dict[str, Any]:
        """For `fleetlife fit --json` and the API. A number that is missing or has no limit is null."""
        fit, bounds, offer = self.fit, self.bounds, self.find_offer() if self.find_offer else self.fit.offer
        assumed = isinstance(fit, WeibayesFit)
        safe_life = None if bounds.kind == "none" else r90c90_of(fit)
        return {
            "distribution": fit.options.distribution,
            "method": "weibayes" if assumed else fit.options.method,
            "ranks": None if assumed else fit.options.ranks,
            "bounds": bounds.kind,
            "confidence": bounds.confidence,
            "sides": bounds.sides,
            "parameters": {name: estimate.to_json() for name, estimate in self.parameters.items()},
            **_lives(bounds.mean_life, self.b_lives, self.reliability),
            "r90c90_calibrated": safe_life and json_number(safe_life.calibrated),
            "r90c90": safe_life and json_number(safe_life.with_beta_known),
            "r_squared": fit.r_squared,
            "log_likelihood": None if assumed else json_number(fit.log_likelihood),
            "failures": fit.failures,
            "suspensions": fit.suspensions,
            "cautions": [caution.render(translate) for caution in self.cautions],
            "hints": [hint.render(translate) for hint in fit.hints],
            "caution_codes": [caution.code for caution in self.cautions],
            "offer": offer
            and {
                "distribution": offer.model.name,
                "sentence": " ".join(each.render(translate) for each in offer.sentences),
                "parameters": offer.model.parameters,
            },
            "modes": self._modes(fit) if isinstance(fit, ModesFit) else [],
        }

    def _modes(self, fit: ModesFit) -> list[dict[str, Any]]:
        modes, bounds = [], self.bounds
        percents, ages = ([asked for asked, _ in pairs] for pairs in (self.b_lives, self.reliability))
        for place, (name, part) in enumerate(zip(fit.model.modes, fit.parts, strict=True)):
            cured = (
                bounds.without(place)
                if isinstance(bounds, ModeBounds)
                else Bounds.none(fit.model.without(place))
            )
            modes.append(
                {
                    "mode": name,
                    "failures": part.failures,
                    "share": part.failures / fit.failures,
                    "parameters": {
                        key: self.parameters[f"{key}{place + 1}"].to_json() for key in part.parameters
                    },
                    "if_cured": _lives(cured.mean_life, *_asked(cured, percents, ages)),
                }
            )
        return modes


Answers = tuple[tuple[float, Estimate], ...]


def _lives(mean: Estimate, b_lives: Answers, reliability: Answers) -> dict[str, Any]:
    return {
        "mean_life": mean.to_json(),
        "b_lives": [{"percent": percent, **estimate.to_json()} for percent, estimate in b_lives],
        "reliability": [{"time": time, **estimate.to_json()} for time, estimate in reliability],
    }


def _asked(bounds: Bounds, percents: Iterable[float], ages: Iterable[float]) -> tuple[Answers, Answers]:
    return (
        tuple((percent, bounds.b_life(percent)) for percent in percents),
        tuple((float(time), bounds.reliability(time)) for time in ages),
    )


def summarise(
    fit: Fit, bounds: Bounds | None = None, *, b_lives: Iterable[float] = (), at: Iterable[float] = ()
) -> Summary:
    """`bounds` comes from `fit.bounds(...)`; left out, it is calibrated, 90% and two-sided."""
    percents = [float(percent) for percent in b_lives]
    if not all(0 < percent < 100 for percent in percents):
        raise InputError(_BAD_PERCENT)
    bounds = bounds or fit.bounds()
    return Summary(fit, bounds, *_asked(bounds, percents, at))
