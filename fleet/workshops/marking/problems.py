"""A set of units to fit by hand, and the engine's working of it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from analysis import Fit, LifeData, RankRow, fit, rank_table, regression_summary

Values = dict[str, float]
"""By key: "beta", or for a row its column and its place in the problem's list, as "median-3"."""


class Unit(NamedTuple):
    age: float
    failed: bool


@dataclass(frozen=True)
class Problem:
    units: tuple[Unit, ...]
    """As the trainee is given them, not by age."""
    unit: str

    def to_json(self) -> dict[str, Any]:
        return {"units": [list(each) for each in self.units], "unit": self.unit}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(tuple(Unit(*each) for each in stored["units"]), stored["unit"])

    def without_suspensions(self) -> Self:
        return type(self)(tuple(each for each in self.units if each.failed), self.unit)

    @property
    def is_censored(self) -> bool:
        return not all(each.failed for each in self.units)

    @cached_property
    def fit(self) -> Fit:
        ages, failed = zip(*self.units, strict=True)
        return fit(LifeData(ages, failed))

    @cached_property
    def rows(self) -> tuple[RankRow, ...]:
        return rank_table(self.fit)

    @cached_property
    def failures(self) -> list[int]:
        """The places of the failed units, by rising age."""
        return [row.row for row in self.rows if row.failed]

    @cached_property
    def values(self) -> Values:
        intercept = regression_summary(self.fit).intercept
        assert intercept is not None
        found = self.fit.parameters | {"intercept": intercept.value}
        for row in self.rows:
            columns = {"order": row.order, "reverse": row.reverse_rank, "adjusted": row.adjusted_rank}
            columns |= {"median": row.median_rank, "x": row.x, "y": row.y}
            found |= {f"{name}-{row.row}": value for name, value in columns.items() if value is not None}
        return found | self.sums(found)

    def sums(self, values: Values) -> Values:
        """What a line through these x and y is worked from."""
        x, y = (np.array([values[f"{axis}-{place}"] for place in self.failures]) for axis in "xy")
        across, up = x - x.mean(), y - y.mean()
        return {
            "mean_x": x.mean(),
            "mean_y": y.mean(),
            "sxy": across @ up,
            "sxx": across @ across,
            "syy": up @ up,
        }
