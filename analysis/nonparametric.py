"""Reliability with no distribution assumed: Kaplan-Meier, and Turnbull's form for inspection data."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.arrays import Floats, Integers
from analysis.data import LifeData
from analysis.life_distribution import LifeModel
from analysis.messages import InputError, Message, gettext_noop
from analysis.options import require_confidence
from analysis.ranks import PlotPoints

_TINY = 1e-13
_MOST_SWEEPS = 20_000
_MOST_ROW_SWEEPS = 100_000_000
_UNSETTLED = Message(
    "kaplan-meier-unsettled",
    gettext_noop("The Kaplan-Meier curve does not settle for this many overlapping inspection intervals."),
)


@dataclass(frozen=True, eq=False)
class StepCurve:
    """Reliability just after each age at which it steps down; it is 1 before the first.

    `lower` and `upper` are None for inspection data. `row` is one input row that failed at each age.
    With entry ages the curve is that of the units which reached the age `start`.
    """

    time: Floats
    reliability: Floats
    lower: Floats | None
    upper: Floats | None
    failures: Floats
    row: Integers
    start: float = 0.0

    def at(self, ages: Floats | float) -> Floats:
        return np.append(1, self.reliability)[np.searchsorted(self.time, ages, side="right")]


def kaplan_meier(data: LifeData, confidence: float = 0.9) -> StepCurve:
    """With two-sided Greenwood bounds, taken on ln(−ln R) so that they stay between 0 and 1."""
    require_confidence(confidence)
    data = _watched_without_a_break(data)
    if data.has_intervals:
        return _turnbull(data)
    failed = data.failures_only()
    time, first, which = np.unique(failed.time, return_index=True, return_inverse=True)
    failures = np.bincount(which, failed.count, len(time)).astype(float)
    at_risk = known_to_reach(data, time)
    reliability = np.cumprod(1 - failures / at_risk)
    with np.errstate(divide="ignore", invalid="ignore"):
        error = np.sqrt(np.cumsum(failures / (at_risk * (at_risk - failures)))) / -np.log(reliability)
        stretch = np.exp(special.ndtri((1 + confidence) / 2) * error)
    # Once every unit has failed Greenwood's formula says nothing, and the last upper bound stands.
    lower = np.where(reliability > 0, reliability**stretch, 0.0)
    upper = np.where(reliability > 0, reliability ** (1 / stretch), 1.0)
    upper = np.where(reliability > 0, upper, np.minimum.accumulate(upper))
    return StepCurve(time, reliability, lower, upper, failures, failed.row[first], _first_entry(data))


def step_points(data: LifeData, model: LifeModel | None = None) -> PlotPoints:
    """Plot points for data that cannot be ranked, from the Kaplan-Meier curve; none if it has none.

    The data cannot tell how many failed before the first entry age, so that share is the model's.
    """
    try:
        curve = kaplan_meier(data)
    except InputError:
        nothing = np.empty(0)
        return PlotPoints(nothing, nothing, nothing, nothing, np.empty(0, dtype=np.int64), data.units)
    probability = 1 - curve.reliability
    if not data.has_intervals:
        # An exact failure plots halfway up its step.
        probability = (probability + np.append(0, probability[:-1])) / 2
    if curve.start and model is not None:
        probability = 1 - (1 - probability) * model.reliability(curve.start)
    shown = probability < 1 - 1e-12
    rank = np.clip(probability * (data.units + 0.4) + 0.3, 0.5, data.units + 0.5)
    columns = (curve.time, probability, rank, curve.failures)
    time, probability, rank, failures = (column[shown] for column in columns)
    return PlotPoints(time, probability, rank, failures, curve.row[shown], data.units)


def known_to_reach(data: LifeData, ages: Floats) -> Floats:
    """How many units were being watched, and known to be working, up to each age."""
    entered = _units_before(np.where(data.entry > 0, data.entry, -1.0), data.count, ages)
    return entered - _units_before(np.maximum(data.last_inspected, data.entry), data.count, ages)


def _first_entry(data: LifeData) -> float:
    return float(data.entry.min()) if len(data) else 0.0


def _watched_without_a_break(data: LifeData) -> LifeData:
    """Of the stretches of age between breaks, the units of that with the most failures.

    At a break, every unit in sight may have failed before the next ones entered. The estimate would fall
    to 0 there, and say nothing of all the later units.
    """
    if not data.has_entry or not data.failures:
        return data
    failed, working = data.failures_only(), np.maximum(data.last_inspected, data.entry)
    ages = np.union1d(failed.time, data.entry[data.entry > 0])
    through = _units_before(data.entry, data.count, ages) - _units_before(
        np.where(data.failed & (working == data.time), np.nextafter(working, 0), working), data.count, ages
    )
    earliest = np.minimum(working[data.failed], np.nextafter(failed.time, 0))
    may_fail = _units_before(earliest, failed.count, ages) > _units_before(failed.time, failed.count, ages)
    stretch = np.searchsorted(ages[(through <= 0) & may_fail], data.entry, side="right")
    return data.select(stretch == np.bincount(stretch, data.count * data.failed).argmax())


def _units_before(ages: Floats, count: Floats, time: Floats) -> Floats:
    order = np.argsort(ages)
    return np.append(0, count[order].cumsum())[np.searchsorted(ages[order], time)]


def _turnbull(data: LifeData) -> StepCurve:
    """Share each unit among the ages at which it may have failed, until the shares reproduce themselves.

    Each sweep is Kaplan-Meier on the shared-out units, so a unit is at risk only after its entry.
    """
    failed = data.failures_only()
    # A failure may also fall just before another unit's entry, where it counts against fewer (Frydman).
    time = np.union1d(failed.time, data.entry[(data.entry > 0) & (data.entry < failed.time.max())])
    exact = data.failed & (data.last_inspected == data.time)
    # A row covers the cells from `first` up to `end`; the last cell lies beyond every failure.
    first = np.searchsorted(time, np.maximum(data.last_inspected, data.entry), side="right") - exact
    end = np.where(data.failed, np.searchsorted(time, data.time) + 1, len(time) + 1)
    cells = len(time) + 1
    entry_cell = np.where(data.entry > 0, np.searchsorted(time, data.entry, side="right"), 0)
    entered = np.bincount(entry_cell, data.count, cells).cumsum() / data.units
    spans, which = np.unique(first * (cells + 1) + end, return_inverse=True)
    first, end = np.divmod(spans, cells + 1)
    weight = np.bincount(which, data.count) / data.units

    share = np.full(cells, 1 / cells)
    for _ in range(min(_MOST_SWEEPS, _MOST_ROW_SWEEPS // len(spans))):
        left = np.append(share[::-1].cumsum()[::-1], 0)
        pull = weight / np.maximum(left[first] - left[end], _TINY)
        gain = (np.bincount(first, pull, cells + 1) - np.bincount(end, pull, cells + 1)).cumsum()[:-1]
        failing = share * np.maximum(gain, 0)
        at_risk = entered - np.append(0, failing.cumsum()[:-1])
        hazard = np.minimum(failing / np.maximum(at_risk, _TINY), 1 - _TINY)
        before, share = share, np.append(hazard[:-1], 1) * np.append(1, np.cumprod(1 - hazard[:-1]))
        # No share is still growing, so the log-likelihood of a unit is about this near its peak.
        if (share - before <= 1e-5 * before + _TINY).all():
            break
    else:
        raise InputError(_UNSETTLED)
    failures = failing[:-1] * data.units
    steps, reliability = failures > 1e-2, share[::-1].cumsum()[::-1][1:]
    by_age = np.argsort(failed.time, kind="stable")
    rows = failed.row[by_age][np.searchsorted(failed.time[by_age], time[steps])]
    return StepCurve(time[steps], reliability[steps], None, None, failures[steps], rows, _first_entry(data))
