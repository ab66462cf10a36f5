"""The data to be fitted, with what its page knows about it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis import LifeData
from analysis.arrays import Floats

_LATEST_ENTRY = 0.999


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
    entry: Floats | None = None
    """Each row's age when the log began, or NaN if it came off before. Regression alone cannot use it."""

    @cached_property
    def modes(self) -> tuple[str, ...]:
        return self.data.modes

    @cached_property
    def with_entry_ages(self) -> LifeData:
        data = self.data
        if self.entry is None or not self.entry.any():
            return data
        # An estimated entry age can reach the age itself, but a failure was watched for some time.
        entry = np.clip(self.entry, 0, np.where(data.failed, _LATEST_ENTRY, 1) * data.time)
        return LifeData(data.time, data.failed, data.count, data.last_inspected, entry, data.mode)

    @cached_property
    def watched(self) -> LifeData:
        """What a likelihood takes."""
        data = self.with_entry_ages
        return data if self.entry is None else data.select(~np.isnan(self.entry))
