"""Warranty prediction from counts of units and failures by time in service."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.data import LARGEST_AGE, LARGEST_COUNT, SMALLEST_AGE
from analysis.distributions import LifeModel, Weibull
from analysis.messages import InputError, Message, gettext_noop
from analysis.ranks import PlotPoints, median_ranks
from analysis.reading import dae_cautions
from analysis.regression import regress

_BAD_TABLE = Message(
    "bad-warranty-table",
    gettext_noop("Give the months, the units and the failures as a number for each period."),
)
_BAD_WARRANTY = Message("bad-warranty", gettext_noop("The warranty must be a number of months above 0."))
_BAD_OLDER = Message("bad-older-units", gettext_noop("The older units must be a whole number, 0 or more."))
_TOO_FEW_PERIODS = Message(
    "too-few-periods", gettext_noop("A prediction needs failures in at least two periods. Add later periods.")
)
_BAD_MONTHS = gettext_noop("Row %(row)s: the months in service must be above 0, and differ from other rows.")
_BAD_COUNTS = gettext_noop(
    "Row %(row)s: units and failures must be whole numbers, 0 or more, with no more failures than units."
)
_EXTRAPOLATED = gettext_noop(
    "The last failures are at month %(months)s. The prediction assumes that no new failure mode appears."
)


@dataclass(frozen=True)
class WarrantyPeriod:
    """A line of the working. The last three values are None for a period without failures."""

    months: float
    units: int
    failures: int
    following: int
    """The units left once the period's suspensions are taken out."""
    increment: float | None = None
    order_number: float | None = None
    median_rank: float | None = None


@dataclass(frozen=True, eq=False)
class WarrantyPrediction:
    periods: tuple[WarrantyPeriod, ...]
    points: PlotPoints
    model: LifeModel
    r_squared: float | None
    population: int
    warranty_months: float
    cautions: tuple[Message, ...]

    @property
    def expected_failures(self) -> float:
        """By the end of the warranty, those already seen included."""
        return self.failures_by(self.warranty_months)

    def failures_by(self, months: ArrayLike) -> Any:
        return self.population * self.model.cdf(months)


def predict_warranty(
    months: ArrayLike, units: ArrayLike, failures: ArrayLike, warranty_months: float, older_units: int = 0
) -> WarrantyPrediction:
    """Each period ends at `months`, and its `units` include its `failures`.

    `older_units` have been in service beyond the last period without failing.
    """
    ends, sizes, failed = _checked_table(months, units, failures)
    if not 0 < warranty_months <= LARGEST_AGE:
        raise InputError(_BAD_WARRANTY)
    if not _is_count(np.array(older_units, dtype=float)):
        raise InputError(_BAD_OLDER)
    rows = np.argsort(ends)
    plotted = rows[failed[rows] > 0]
    if len(plotted) < 2:
        raise InputError(_TOO_FEW_PERIODS)

    population = int(sizes.sum() + older_units)
    periods, remaining, order_number = [], population, 0.0
    for end, size, count in zip(
        ends[rows].tolist(), sizes[rows].tolist(), failed[rows].tolist(), strict=True
    ):
        # A period's suspensions come before its failures.
        remaining -= int(size)
        following = remaining + int(count)
        increment = (population + 1 - order_number) / (1 + following)
        order_number += count * increment
        ranks = (increment, order_number, median_ranks(order_number, population, "bernard")) if count else ()
        periods.append(WarrantyPeriod(end, int(size), int(count), following, *ranks))

    rank = np.array([period.order_number for period in periods if period.failures])
    probability = median_ranks(rank, population, "bernard")
    points = PlotPoints(ends[plotted], probability, rank, failed[plotted], plotted, population)
    model, r_squared = regress(Weibull, points, "rry")
    cautions = dae_cautions(int(failed.sum()), model.parameters["beta"])
    if warranty_months > points.time[-1]:
        cautions += (Message("extrapolated", _EXTRAPOLATED, {"months": f"{points.time[-1]:g}"}),)
    return WarrantyPrediction(tuple(periods), points, model, r_squared, population, warranty_months, cautions)


def _is_count(numbers: Floats) -> Any:
    return (numbers >= 0) & (numbers <= LARGEST_COUNT) & (numbers == np.floor(numbers))


def _checked_table(months: ArrayLike, units: ArrayLike, failures: ArrayLike) -> Floats:
    try:
        table = np.array([months, units, failures], dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(_BAD_TABLE) from None
    if table.ndim != 2:
        raise InputError(_BAD_TABLE)
    ends, sizes, failed = table
    is_first = np.isin(np.arange(len(ends)), np.unique(ends, return_index=True)[1])
    checks = (
        ("bad-months", _BAD_MONTHS, (ends >= SMALLEST_AGE) & (ends <= LARGEST_AGE) & is_first),
        ("bad-warranty-counts", _BAD_COUNTS, _is_count(sizes) & _is_count(failed) & (failed <= sizes)),
    )
    for code, template, valid in checks:
        if not valid.all():
            raise InputError(Message(code, template, {"row": int(valid.argmin()) + 1}))
    return table
