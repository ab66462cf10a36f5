"""The method as a person works it: rounding on the way, and perhaps taking a wrong turn.

The right answer is always the engine's. This only tells what else a trainee may arrive at.
"""

import math
from typing import NamedTuple

import numpy as np

from fleet.workshops.marking import verdicts
from fleet.workshops.marking.problems import Problem, Values

_TEN = math.log(10)
_COLUMN_OF_LOGARITHM = {"x": "x", "inner": "y", "outer": "y", "power": "alpha"}


class Rounding(NamedTuple):
    """Decimals kept in the table, in its median ranks, and in β and the intercept."""

    table: int = 12
    median: int = 12
    line: int = 12
    intercept_from_rounded_beta: bool = False


class Route(NamedTuple):
    ranks_suspensions: bool = True
    failures_as_n: tuple[str, ...] = ()
    """The columns in whose formula n is the number of failures."""
    base_ten: tuple[str, ...] = ()
    """Of the logarithms "x", "inner" and "outer", and the "power" that gives α."""
    swaps_axes: bool = False
    solves_for_y: bool = False
    """After regressing x on y, turns the line round, as regression on X does."""
    intercept_sign: int = 1

    def can_be_taken_at(self, column: str) -> bool:
        """Any other step only inherits the mistake, and its figure may be reached in many other ways."""
        columns = {*self.failures_as_n, *(_COLUMN_OF_LOGARITHM[place] for place in self.base_ten)}
        columns |= {"adjusted", "median"} if "reverse" in columns or "adjusted" in columns else set()
        columns |= set() if self.ranks_suspensions else {"order"}
        columns |= {"x", "y", "beta"} if self.swaps_axes else set()
        columns |= {"intercept", "alpha"} if self.intercept_sign < 0 else set()
        return column in columns


ROUNDINGS = [
    Rounding(*table, line, early)
    for table in [(12, 12), (4, 4), (3, 3), (2, 3), (2, 2)]
    for line in (4, 3, 2)
    for early in (False, True)
]
MISTAKEN_ROUNDINGS = [Rounding(4, 4, 4, True), Rounding(3, 3, 3, True), Rounding(2, 3, 2, True)]
MISTAKEN_ROUTES = {
    verdicts.N_FAILURES_ONLY: [
        Route(failures_as_n=columns)
        for columns in [("median",), ("adjusted",), ("adjusted", "median"), ("reverse", "adjusted", "median")]
    ],
    verdicts.SUSPENSIONS_IGNORED: [
        Route(ranks_suspensions=False, failures_as_n=("reverse", "adjusted", "median")),
        Route(ranks_suspensions=False, failures_as_n=("reverse", "adjusted")),
    ],
    verdicts.AXES_SWAPPED: [Route(swaps_axes=True), Route(swaps_axes=True, solves_for_y=True)],
    verdicts.BASE_TEN: [
        Route(base_ten=tuple(places.split()))
        for places in [
            *("x", "inner", "outer", "power"),
            *("x outer", "inner outer", "x inner outer", "x inner outer power"),
        ]
    ],
    verdicts.INTERCEPT_SIGN: [Route(intercept_sign=-1)],
}


def work(problem: Problem, route: Route, rounding: Rounding) -> Values:
    """A value is NaN where the route leads nowhere, as past a median rank above 1."""
    with np.errstate(all="ignore"):
        table = _table(problem, route, rounding)
        return table | _line(problem.sums(table), route, rounding)


def _table(problem: Problem, route: Route, rounding: Rounding) -> Values:
    def n(column: str) -> int:
        return len(problem.failures if column in route.failures_as_n else problem.units)

    def log(value: float, place: str) -> float:
        return math.log(value) / (_TEN if place in route.base_ten else 1) if value > 0 else math.nan

    found: Values = {}
    adjusted = 0.0
    ranked = (row for row in problem.rows if row.failed or route.ranks_suspensions)
    for order, row in enumerate(ranked, 1):
        reverse = n("reverse") + 1 - order
        columns: Values = {"order": order, "reverse": reverse}
        if row.failed:
            adjusted = (reverse * adjusted + n("adjusted") + 1) / (reverse + 1 or math.nan)
            adjusted = round(adjusted, rounding.table)
            median = round((adjusted - 0.3) / (n("median") + 0.4), rounding.median)
            x = round(log(row.time, "x"), rounding.table)
            y = round(log(-log(1 - median, "inner"), "outer"), rounding.table)
            x, y = (y, x) if route.swaps_axes else (x, y)
            columns |= {"adjusted": adjusted, "median": median, "x": x, "y": y}
        found |= {f"{name}-{row.row}": value for name, value in columns.items()}
    return found


def _line(sums: Values, route: Route, rounding: Rounding) -> Values:
    slope, mean_x, mean_y = sums["sxy"] / sums["sxx"], sums["mean_x"], sums["mean_y"]
    if route.solves_for_y:
        slope, mean_x, mean_y = 1 / slope, mean_y, mean_x
    beta = round(slope, rounding.line)
    used = beta if rounding.intercept_from_rounded_beta else slope
    intercept = route.intercept_sign * round(mean_y - used * mean_x, rounding.line)
    alpha = np.exp(-intercept / beta * (_TEN if "power" in route.base_ten else 1))
    return {"beta": beta, "intercept": intercept, "alpha": alpha}
