"""Records as columns, whether they come from the database or straight from a log. No Django."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from analysis import LifeData
from analysis.arrays import Flags, Floats, Integers
from fleet.counting.survivors import REACHED_SHARE

_TYPES = (np.int64, np.int64, np.int64, float, bool, float, float, bool, bool)
# Once any unit has come this near to the TBO, others have probably reached it.
_NEAR_THE_INTERVAL = 0.8
_TOO_UNLIKELY = 0.001
_FEWEST_LOOSE, _SMALLEST_LOOSE_SHARE = 2, 0.2


@dataclass(frozen=True, eq=False)
class Units:
    part: Integers
    squadron: Integers
    aircraft_type: Integers
    age: Floats
    failed: Flags
    count: Floats
    interval: Floats
    """The TBO that each ran under; NaN for none."""
    survivor: Flags
    """Whether the row shows that its squadron reports survivors."""
    installed: Flags
    none_reached: Flags
    """Whether its squadron has stated that none of these units has reached the TBO."""

    @classmethod
    def from_columns(cls, columns: Iterable[Sequence[Any]]) -> Self:
        """Each field but `none_reached`, which no record or log holds."""
        arrays: list[Any] = [np.array(column, kind) for column, kind in zip(columns, _TYPES, strict=True)]
        arrays.append(np.zeros(len(arrays[0]), dtype=bool))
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

    @property
    def reached(self) -> Flags:
        return self.survivor & ~self.installed & (self.age >= REACHED_SHARE * self.interval)

    def lacks_survivors(self, group: Integers) -> Flags:
        """The rows of each squadron and type that, within its group, has failures but not the rest.

        Early removals taken for a whole population pass for wear-out, so doubt counts as a lack.
        """
        _, group = np.unique(group, return_inverse=True)
        cell = group
        for column in (self.squadron, self.aircraft_type):
            _, cell = np.unique(cell * (column.max(initial=0) + 1) + column, return_inverse=True)

        def units(rows: Flags, within: Integers = cell) -> NDArray:
            return np.bincount(within, self.count * rows)[within]

        failures, reached, survivors = units(self.failed), units(self.reached), units(self.survivor)
        # A stray S row among the failures is an odd removal, not a report of the survivors.
        more_than_stray = (survivors >= _FEWEST_LOOSE) & (
            survivors >= _SMALLEST_LOOSE_SHARE * (survivors + failures)
        )
        reported = more_than_stray | (units(self.survivor & self.installed) > 0)
        # None at the TBO is believed if none came near it, other cells make it plausible, or it is stated.
        all_failures, all_reached = units(self.failed, group), units(self.reached, group)
        failing_share = all_failures / np.maximum(all_failures + all_reached, 1)
        by_chance = (all_reached > 0) & (failing_share**failures > _TOO_UNLIKELY)
        none_came_near = units(self.age >= _NEAR_THE_INTERVAL * self.interval) == 0
        return (
            (failures > 0) & (reached == 0) & ~(reported & (none_came_near | by_chance | self.none_reached))
        )


def columns_of(rows: Sequence[Sequence[Any]], width: int) -> list[Sequence[Any]]:
    return [[row[place] for row in rows] for place in range(width)]
