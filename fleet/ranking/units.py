"""Records as columns, whether they come from the database or straight from a log. No Django."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from analysis import LifeData
from analysis.arrays import Flags, Floats, Integers

_TYPES = (np.int64, np.int64, float, bool, float, float, bool)


@dataclass(frozen=True, eq=False)
class Units:
    part: Integers
    squadron: Integers
    age: Floats
    failed: Flags
    count: Floats
    interval: Floats
    """The TBO that each ran under; NaN for none."""
    survivor: Flags
    """Whether the row shows that its squadron reports survivors."""

    @classmethod
    def from_columns(cls, columns: Iterable[Sequence[Any]]) -> Self:
        arrays: list[Any] = [np.array(column, kind) for column, kind in zip(columns, _TYPES, strict=True)]
        return cls(*arrays)

    def __len__(self) -> int:
        return len(self.part)

    def take(self, rows: NDArray) -> Self:
        return replace(self, **{each.name: getattr(self, each.name)[rows] for each in fields(self)})

    def without_survivors(self, rows: Flags) -> Self:
        """Those rows no longer show that their squadron reports survivors."""
        return replace(self, survivor=self.survivor & ~rows)

    def life_data(self) -> LifeData:
        return LifeData(self.age, self.failed, self.count)

    def lacks_survivors(self, group: Integers) -> Flags:
        """The rows of each squadron that, within its group, has failures and reports no survivor."""
        _, cell = np.unique(group * (self.squadron.max(initial=0) + 1) + self.squadron, return_inverse=True)
        return ((np.bincount(cell, self.failed) > 0) & (np.bincount(cell, self.survivor) == 0))[cell]


def columns_of(rows: Sequence[Sequence[Any]], width: int) -> list[Sequence[Any]]:
    return [[row[place] for row in rows] for place in range(width)]
