"""The data to be fitted, with what its page knows about it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from analysis import LifeData


@dataclass(frozen=True, eq=False)
class Subject:
    data: LifeData
    unit: str = ""
    interval: float | None = None
    """The TBO."""
    labels: Sequence[str] | None = None
    """Hover text for each row of `data`, a fact to a line. Only the rows that are drawn are read."""
    single_points: bool = False
    """Plot every unit of a row with a count, as removal records always are."""
    fewest_for_regression: int = 0
    survivors_missing: bool = False
    """The long-lived units are absent, so the method's own bounds would be falsely precise."""
    verdict: str | None = None
    beta_bounds: tuple[float, float] | None = None
    """The verdict's bounds, shown in place of the method's."""

    @cached_property
    def modes(self) -> tuple[str, ...]:
        return self.data.modes
