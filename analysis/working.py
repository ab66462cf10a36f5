"""The working of a regression as users know it from Excel: the rank table and the summary output."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.messages import InputError, Message, gettext_noop
from analysis.ranks import in_rank_order
from analysis.result import Fit

_NO_RANK_TABLE = Message(
    "no-rank-table",
    gettext_noop("There is no rank table for inspection data or for units with an entry age."),
)
_NO_SUMMARY = Message(
    "no-regression-summary",
    gettext_noop("A regression summary needs a fit by regression with at least three plotted points."),
)


@dataclass(frozen=True)
class RankRow:
    """One line of the DAE table. The values from `adjusted_rank` on are None for a suspension.

    `row` is the index in the input. A line with a count shows the ranks of its last unit.
    For the Weibull, x is ln(age) and y is ln ln(1 / (1 − median rank)).
    `lower_rank` and `upper_rank` are the 5% and 95% ranks, where they were asked for.
    """

    row: int
    time: float
    failed: bool
    count: int
    order: int
    reverse_rank: int
    adjusted_rank: float | None = None
    median_rank: float | None = None
    inverse_reliability: float | None = None
    x: float | None = None
    y: float | None = None
    lower_rank: float | None = None
    upper_rank: float | None = None


@dataclass(frozen=True)
class Coefficient:
    """With 95% limits. `t_stat` and `p_value` are None where the points lie exactly on the line."""

    value: float
    standard_error: float
    t_stat: float | None
    p_value: float | None
    lower: float
    upper: float


@dataclass(frozen=True)
class AnovaRow:
    df: int
    ss: float
    ms: float | None = None
    f: float | None = None
    significance_f: float | None = None


@dataclass(frozen=True)
class Residual:
    observation: int
    row: int
    predicted: float
    residual: float


@dataclass(frozen=True)
class RegressionSummary:
    """Excel's SUMMARY OUTPUT. `intercept` is None for the exponential, whose line has none."""

    multiple_r: float
    r_squared: float
    adjusted_r_squared: float
    standard_error: float
    observations: int
    regression: AnovaRow
    residual: AnovaRow
    total: AnovaRow
    intercept: Coefficient | None
    slope: Coefficient
    residuals: tuple[Residual, ...]


def rank_table(result: Fit, *, rank_bounds: bool = False) -> tuple[RankRow, ...]:
    """Every row of the fit by rising age. Raises InputError for inspection data or delayed entry."""
    if result.data.has_intervals or result.data.has_entry:
        raise InputError(_NO_RANK_TABLE)
    ordered, points = in_rank_order(result.plotted_data), result.points
    plotted = iter(
        np.column_stack(
            [
                points.adjusted_rank,
                points.probability,
                1 / (1 - points.probability),
                result.model.paper_x(points.time),
                result.model.paper_y(points.probability),
                *(points.rank_bounds() if rank_bounds else ()),
            ]
        ).tolist()
    )
    count = ordered.count.astype(np.int64)
    columns = (ordered.row, ordered.time, ordered.failed, count, count.cumsum())
    return tuple(
        RankRow(
            row, time, failed, units, order, ordered.units + 1 - order, *(next(plotted) if failed else ())
        )
        for row, time, failed, units, order in zip(*(column.tolist() for column in columns), strict=True)
    )


def regression_summary(result: Fit) -> RegressionSummary:
    """The regression behind a fit: y on x, or x on y for "rrx". Raises InputError where there is none."""
    points, model = result.points, result.model
    if result.r_squared is None or len(points) < 3:
        raise InputError(_NO_SUMMARY)
    x, y = model.paper_x(points.time), model.paper_y(points.probability)
    if result.options.method == "rrx":
        x, y = y, x
    # Without an intercept Excel measures the sums of squares from 0, not from the means.
    has_intercept = model.free_scale
    mean_x, mean_y = (float(x.mean()), float(y.mean())) if has_intercept else (0.0, 0.0)
    xx, total = float(((x - mean_x) ** 2).sum()), float(((y - mean_y) ** 2).sum())
    slope = float(((x - mean_x) * (y - mean_y)).sum()) / xx
    predicted = mean_y + slope * (x - mean_x)
    unexplained, explained = float(((y - predicted) ** 2).sum()), slope * (slope * xx)
    freedom = len(x) - 1 - has_intercept
    variance, r_squared = unexplained / freedom, min(explained / total, 1.0)

    slope_row = _coefficient(slope, math.sqrt(variance) / math.sqrt(xx), freedom)
    intercept_error = math.sqrt(variance * (1 / len(x) + mean_x**2 / xx))
    lines = zip(points.row.tolist(), predicted.tolist(), (y - predicted).tolist(), strict=True)
    return RegressionSummary(
        multiple_r=math.sqrt(r_squared),
        r_squared=r_squared,
        adjusted_r_squared=1 - (1 - r_squared) * (freedom + 1) / freedom,
        standard_error=math.sqrt(variance),
        observations=len(x),
        regression=AnovaRow(
            1, explained, explained, explained / variance if variance else None, slope_row.p_value
        ),
        residual=AnovaRow(freedom, unexplained, variance),
        total=AnovaRow(freedom + 1, total),
        intercept=_coefficient(mean_y - slope * mean_x, intercept_error, freedom) if has_intercept else None,
        slope=slope_row,
        residuals=tuple(Residual(number, *line) for number, line in enumerate(lines, 1)),
    )


def _coefficient(value: float, error: float, freedom: int) -> Coefficient:
    margin = float(special.stdtrit(freedom, 0.975)) * error
    t_stat = value / error if error else None
    p_value = None if t_stat is None else 2 * float(special.stdtr(freedom, -abs(t_stat)))
    return Coefficient(value, error, t_stat, p_value, value - margin, value + margin)
