"""Named failure modes, each with its own line, of which the first to strike fails the unit."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.compound.models import Curve, in_series, numbered
from analysis.life_distribution import Formulas, LifeDistribution, Term, plain
from analysis.messages import Message, gettext_noop

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_OTHER_MODES = Message("other-modes", gettext_noop("Other or not named"))


def mode_title(name: str) -> Message:
    return Message("mode", "%(name)s", {"name": name}) if name else _OTHER_MODES


@dataclass(frozen=True)
class CombinedModes(Curve):
    """R(t) = Π Rᵢ(t). The parameters are numbered as the modes are: beta1, alpha1, beta2 and so on."""

    modes: tuple[str, ...]
    """An empty name stands for the rare and the unnamed modes together."""
    parts: tuple[LifeDistribution, ...]

    name = "combined-modes"
    title = gettext_noop("Named modes combined")
    assumption = gettext_noop(
        "Each failure mode has a line of its own. They are taken to be independent, and a unit fails by "
        "whichever comes first."
    )

    def __post_init__(self) -> None:
        """Each part has checked its own parameters."""

    def without(self, place: int) -> Self:
        """The life if this mode were cured."""
        return type(self)(
            self.modes[:place] + self.modes[place + 1 :], self.parts[:place] + self.parts[place + 1 :]
        )

    @property
    def parameters(self) -> dict[str, float]:
        return {
            f"{name}{number}": value
            for number, part in enumerate(self.parts, 1)
            for name, value in part.parameters.items()
        }

    @property
    def terms(self) -> Mapping[str, Term]:
        return {
            f"{name}{number}": Term(
                own.symbol + str(number).translate(_SUBSCRIPTS), mode_title(mode), own.kind
            )
            for number, (mode, part) in enumerate(zip(self.modes, self.parts, strict=True), 1)
            for name, own in part.terms.items()
        }

    @property
    def formulas(self) -> Formulas:
        own = [
            [numbered(formula, list(part.parameters), number) for formula in part.formulas[:2]]
            for number, part in enumerate(self.parts, 1)
        ]
        return in_series(*zip(*own, strict=True))

    def cumulative_hazard(self, time: ArrayLike) -> Any:
        return plain(sum(part.cumulative_hazard(time) for part in self.parts))

    def log_hazard(self, time: ArrayLike) -> Floats:
        return np.logaddexp.reduce([part.log_hazard(time) for part in self.parts])
