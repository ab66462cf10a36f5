"""Reliability with no distribution assumed: Kaplan-Meier, and Turnbull's form for inspection data."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.arrays import Floats, Integers
from analysis.data import LifeData
from analysis.messages import InputError, Message, gettext_noop
from analysis.options import require_confidence
from analysis.ranks import PlotPoints

_MOST_SWEEPS = 20_000
_MOST_ROW_SWEEPS = 100_000_000
_INTERVALS_WITH_ENTRY = Message(
    "no-kaplan-meier",
    gettext_noop("No Kaplan-Meier curve can be drawn for inspection data with entry ages."),
)
_UNSETTLED = Message(
    "kaplan-meier-unsettled",
    gettext_noop("The Kaplan-Meier curve does not settle for this many overlapping inspection intervals."),
)


@dataclass(frozen=True, eq=False)
class StepCurve:
    """Reliability just after each age at which it steps down; it is 1 before the first.

    `lower` and `upper` are None for inspection data. `row` is one input row that failed at each age.
    """

    time: Floats
    reliability: Floats
    lower: Floats | None
    upper: Floats | None
    failures: Floats
    row: Integers


def kaplan_meier(data: LifeData, confidence: float = 0.9) -> StepCurve:
    """With two-sided Greenwood bounds, taken on ln(−ln R) so that they stay between 0 and 1."""
    require_confidence(confidence)
    if data.has_intervals:
        return _turnbull(data)
    failed = data.failures_only()
    time, first, which = np.unique(failed.time, return_index=True, return_inverse=True)
    failures = np.bincount(which, failed.count, len(time)).astype(float)
    entered = _units_before(np.where(data.entry > 0, data.entry, -1.0), data.count, time)
    at_risk = entered - _units_before(data.time, data.count, time)
    reliability = np.cumprod(1 - failures / at_risk)
    with np.errstate(divide="ignore", invalid="ignore"):
        error = np.sqrt(np.cumsum(failures / (at_risk * (at_risk - failures)))) / -np.log(reliability)
        stretch = np.exp(special.ndtri((1 + confidence) / 2) * error)
    # Once every unit has failed Greenwood's formula says nothing, and the last upper bound stands.
    lower = np.where(reliability > 0, reliability**stretch, 0.0)
    upper = np.where(reliability > 0, reliability ** (1 / stretch), 1.0)
    upper = np.where(reliability > 0, upper, np.minimum.accumulate(upper))
    return StepCurve(time, reliability, lower, upper, failures, failed.row[first])


def step_points(data: LifeData) -> PlotPoints:
    """Plot points for data that cannot be ranked, from the Kaplan-Meier curve; none if it has none."""
    try:
        curve = kaplan_meier(data)
    except InputError:
        nothing = np.empty(0)
        return PlotPoints(nothing, nothing, nothing, nothing, np.empty(0, dtype=np.int64), data.units)
    probability = 1 - curve.reliability
    if not data.has_intervals:
        # An exact failure plots halfway up its step.
        probability = (probability + np.append(0, probability[:-1])) / 2
    shown = probability < 1 - 1e-12
    rank = np.clip(probability * (data.units + 0.4) + 0.3, 0.5, data.units + 0.5)
    columns = (curve.time, probability, rank, curve.failures)
    time, probability, rank, failures = (column[shown] for column in columns)
    return PlotPoints(time, probability, rank, failures, curve.row[shown], data.units)


def _units_before(ages: Floats, count: Floats, time: Floats) -> Floats:
    order = np.argsort(ages)
    return np.append(0, count[order].cumsum())[np.searchsorted(ages[order], time)]


def _turnbull(data: LifeData) -> StepCurve:
    """Share each unit among the ages at which it may have failed, until the shares reproduce themselves."""
    if data.has_entry:
        raise InputError(_INTERVALS_WITH_ENTRY)
    failed = data.failures_only()
    time, first_row = np.unique(failed.time, return_index=True)
    exact = data.failed & (data.last_inspected == data.time)
    # A row covers the cells from `first` up to `end`; the last cell lies beyond every failure.
    first = np.searchsorted(time, data.last_inspected, side="right") - exact
    end = np.where(data.failed, np.searchsorted(time, data.time) + 1, len(time) + 1)
    cells = len(time) + 1
    spans, which = np.unique(first * (cells + 1) + end, return_inverse=True)
    first, end = np.divmod(spans, cells + 1)
    weight = np.bincount(which, data.count) / data.units

    share = np.full(cells, 1 / cells)
    for _ in range(min(_MOST_SWEEPS, _MOST_ROW_SWEEPS // len(spans))):
        reached = np.append(0, share.cumsum())
        pull = weight / (reached[end] - reached[first])
        gain = (np.bincount(first, pull, cells + 1) - np.bincount(end, pull, cells + 1)).cumsum()[:-1]
        share = share * np.maximum(gain, 0)
        # The log-likelihood of a unit is within this of its peak.
        if gain.max() - 1 < 1e-5:
            break
    else:
        raise InputError(_UNSETTLED)
    steps = share[:-1] * data.units > 1e-2
    reliability = share[::-1].cumsum()[::-1][1:] / share.sum()
    failures = share[:-1] * data.units
    return StepCurve(
        time[steps], reliability[steps], None, None, failures[steps], failed.row[first_row][steps]
    )
