"""Fit every named failure mode, with the others as suspensions, and put them together again."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import cast

import numpy as np

from analysis.arrays import Flags, Floats
from analysis.bounds import Bounds
from analysis.bounds.contours import NO_CONTOUR
from analysis.bounds.line import LineBounds
from analysis.bounds.modes import ModeBounds
from analysis.compound.models import COMPOUNDS
from analysis.compound.named_modes import CombinedModes, mode_title
from analysis.data import LifeData
from analysis.life_distribution import LifeDistribution
from analysis.messages import InputError, Message, gettext_noop
from analysis.nonparametric import step_points
from analysis.options import FitOptions
from analysis.ranks import PlotPoints
from analysis.reading import MINIMUM_FAILURES_TO_RANK
from analysis.result import Fit

MOST_MODES = 8

_TOO_FEW_MODES = Message(
    "too-few-modes",
    gettext_noop(
        "To combine modes, one mode needs at least 3 failures, and some failures must be of another. "
        "Record each failure's mode, or fit all failures together."
    ),
)
_NOT_FOR_MODES = Message(
    "distribution-not-for-modes",
    gettext_noop("Each mode needs one line that starts at age 0. Choose the Weibull or the lognormal."),
)
_OF_MODE = gettext_noop("%(name)s: %(caution)s")
_CONSTANT_RATE = Message(
    "mode-at-constant-rate",
    gettext_noop("These failures are too few for a line of their own, so their rate is taken as constant."),
)
_FEW_IN_MODES = gettext_noop("Modes with fewer than 6 failures are only a rough guide: %(modes)s.")


@dataclass(frozen=True, eq=False)
class ModesFit(Fit):
    """`parts` holds each mode's fit, in the order of `model.modes`: the commonest first."""

    model: CombinedModes
    parts: tuple[Fit, ...] = field(kw_only=True, repr=False)

    @cached_property
    def log_likelihood(self) -> float:
        """Of the ages and the modes together, so it cannot be compared with that of a fit without modes."""
        return sum(part.log_likelihood for part in self.parts)

    @cached_property
    def points(self) -> PlotPoints:
        return step_points(self.data, self.model) if self.data.has_intervals else super().points

    def bounds(self, kind: str = "calibrated", confidence: float = 0.9, sides: str = "two") -> Bounds:
        own = [part.bounds(kind, confidence, sides) for part in self.parts]
        notes = tuple({str(note): note for each in own for note in each.notes}.values())
        lines = tuple(each.with_sides("two") for each in own if isinstance(each, LineBounds))
        if len(lines) < len(own):
            return Bounds("none", kind, confidence, sides, notes, self.model)
        given = next((each.kind for each in own if each.kind != kind), kind)
        return ModeBounds(given, kind, confidence, sides, notes, self.model, lines)

    def contour(self, confidence: float = 0.9) -> dict[str, Floats]:
        raise InputError(NO_CONTOUR)

    def _model_cautions(self) -> list[Message]:
        named = dict(zip(self.model.modes, self.parts, strict=True))
        few = [name for name, part in named.items() if name and part.failures < 6]
        cautions = [Message("few-in-modes", _FEW_IN_MODES, {"modes": ", ".join(few)})] if few else []
        return cautions + [
            _of_mode(name, _CONSTANT_RATE)
            for name, part in named.items()
            if part.options.distribution != self.options.distribution
        ]


def fit_modes(
    data: LifeData, options: FitOptions, fit_one: Callable[[LifeData, FitOptions], Fit]
) -> ModesFit:
    """`data` has no failure at age 0. Raises InputError where the modes cannot be combined."""
    if options.distribution in COMPOUNDS or not options.family.log_time:
        raise InputError(_NOT_FOR_MODES)
    groups = failures_by_mode(data)
    if len(groups) < 2:
        raise InputError(_TOO_FEW_MODES)
    parts = []
    for name, failed in groups.items():
        own = data.with_only(failed)
        try:
            enough = own.failures >= MINIMUM_FAILURES_TO_RANK
            parts.append(
                fit_one(
                    own, options if enough else replace(options, distribution="exponential", method="mle")
                )
            )
        except InputError as error:
            raise InputError(_of_mode(name, error.message)) from error
    model = CombinedModes(tuple(groups), tuple(cast(LifeDistribution, part.model) for part in parts))
    return ModesFit(model, options, data, parts=tuple(parts))


def failures_by_mode(data: LifeData) -> dict[str, Flags]:
    """The commonest first. Modes too rare to fit, and failures with no mode, come last under ""."""
    if data.mode is None:
        return {}
    spellings, counts = {name.casefold(): name for name in reversed(data.modes)}, Counter[str]()
    folded = np.array([name.casefold() for name in data.mode], dtype=object)
    for name, count in zip(folded[data.failed], data.count[data.failed], strict=True):
        counts[name] += int(count) if name else 0
    common = sorted(counts, key=lambda name: (-counts[name], name))[:MOST_MODES]
    named = [name for name in common if counts[name] >= MINIMUM_FAILURES_TO_RANK]
    groups = {spellings[name]: data.failed & (folded == name) for name in named}
    rest = data.failed & ~np.isin(folded, named)
    return groups | ({"": rest} if rest.any() else {})


def _of_mode(name: str, message: Message) -> Message:
    return Message(message.code, _OF_MODE, {"name": mode_title(name), "caution": message})
