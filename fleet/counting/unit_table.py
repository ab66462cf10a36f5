"""Records as columns, whether they come from the database or straight from a log."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis import LifeData
from analysis.arrays import Flags, Floats, Integers
from fleet.counting.survivors import REACHED_SHARE, is_survivor

Objects = NDArray[np.object_]
# Each column's type, and what it holds when it is not given.
_COLUMNS: dict[str, tuple[Any, Any]] = {
    "part": (np.int64, 0),
    "squadron": (np.int64, 0),
    "aircraft_type": (np.int64, 0),
    "aircraft": (np.int64, 0),
    "age": (float, None),
    "failed": (bool, True),
    "count": (float, 1),
    "interval": (float, None),
    "installed": (bool, False),
    "install_day": (float, None),
    "last_day": (float, None),
    "note": (object, ""),
    "stated_survivor": (object, None),
    "lacks_period": (bool, False),
    "none_reached": (bool, False),
    "is_cut_off": (bool, False),
}


@dataclass(frozen=True, eq=False)
class Units:
    part: Integers
    squadron: Integers
    aircraft_type: Integers
    aircraft: Integers
    """0 for none."""
    age: Floats
    failed: Flags
    count: Floats
    interval: Floats
    """The TBO that each ran under; NaN for none."""
    installed: Flags
    install_day: Floats
    """From `day_numbers`, as is the next."""
    last_day: Floats
    """When it had this age: the day of its removal, or of the list that shows it installed."""
    note: Objects
    stated_survivor: Objects
    lacks_period: Flags
    """Whether it is known only from logs that do not say which time they cover."""
    none_reached: Flags
    """Whether its squadron has stated that none of these units has reached the TBO."""
    is_cut_off: Flags
    """Whether a filter has dropped some of its squadron's survivors, so that the rest show nothing."""

    @classmethod
    def of(cls, age: ArrayLike, **columns: Any) -> Self:
        """Each column by name: a value for every row, or one for all."""
        given: dict[str, Any] = columns | {"age": age}
        rows = np.size(age)
        arrays = {name: np.array(given.pop(name, blank), kind) for name, (kind, blank) in _COLUMNS.items()}
        return cls(**{name: np.broadcast_to(array, rows) for name, array in arrays.items()}, **given)

    def __len__(self) -> int:
        return len(self.part)

    def take(self, rows: NDArray) -> Self:
        return replace(self, **{each.name: getattr(self, each.name)[rows] for each in fields(self)})

    def cut_off(self, rows: Flags) -> Self:
        return replace(self, is_cut_off=self.is_cut_off | rows)

    def life_data(self) -> LifeData:
        """Every unit from new, as the DAE method takes them."""
        return LifeData(self.age, self.failed, self.count)

    @cached_property
    def survivor(self) -> Flags:
        rows = np.flatnonzero(~self.failed)
        days = [None if day != day else date.fromordinal(int(day)) for day in self.last_day[rows].tolist()]
        intervals = np.nan_to_num(self.interval[rows]).tolist()
        failed, installed, age = (column[rows].tolist() for column in (self.failed, self.installed, self.age))
        survivor = np.zeros(len(self), dtype=bool)
        survivor[rows] = list(
            map(
                is_survivor,
                failed,
                installed,
                age,
                intervals,
                days,
                self.note[rows],
                self.stated_survivor[rows],
            )
        )
        return survivor

    @property
    def reached(self) -> Flags:
        return self.survivor & ~self.installed & (self.age >= REACHED_SHARE * self.interval)


def day_numbers(days: Sequence[date | None]) -> Floats:
    """The start of each day, as `usage.py` counts time; NaN for none."""
    return np.array([day.toordinal() if day else np.nan for day in days], dtype=float)
