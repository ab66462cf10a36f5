"""What the data can support about β: its 90% bounds, and the verdict that they give."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.arrays import Flags, Floats, Integers, Segments
from analysis.data import LifeData
from analysis.decisions._calibration import Design, calibrated_bounds
from analysis.decisions._checks import column, numbered
from analysis.decisions._grouping import MergedRows, merged_rows, sum_by
from analysis.decisions._shape_likelihood import ShapeLikelihood
from analysis.messages import Message, gettext_noop
from analysis.reading import MINIMUM_FAILURES_TO_RANK

INFANT_MORTALITY = "infant-mortality"
WEAR_OUT = "wear-out"
INCONCLUSIVE = "inconclusive"
VERDICTS = (INFANT_MORTALITY, WEAR_OUT, INCONCLUSIVE)

# In the order of Design.
WITH_SURVIVORS = "with-survivors"
FAILURES_BEFORE_INTERVAL = "failures-before-interval"
FAILURES_BEFORE_OLDEST = "failures-before-oldest"
BASES = (WITH_SURVIVORS, FAILURES_BEFORE_INTERVAL, FAILURES_BEFORE_OLDEST)
# Given by `estimate_lives`, never by `judge`.
WITH_FLYING_HOURS = "with-flying-hours"

VERDICT_CONFIDENCE = 0.9
# Ages closer than this, as a ratio, differ only by a spreadsheet's rounding.
SAME_AGE = 1e-9

TOO_FEW_FAILURES = Message(
    "verdict-too-few-failures",
    gettext_noop("A verdict needs 3 failures at ages above 0. Keep recording removals."),
)
EQUAL_AGES = Message(
    "verdict-equal-ages",
    gettext_noop(
        "Every failure is recorded at the same age, so there is no verdict. "
        "Check whether the ages were rounded, or the removals were scheduled."
    ),
)
INEXACT_AGES = Message(
    "verdict-inexact-ages",
    gettext_noop(
        "A verdict needs exact failure ages, from units watched since new. "
        "For inspection data or entry ages, read the bounds of a maximum likelihood fit."
    ),
)


@dataclass(frozen=True)
class Judgement:
    """Where `verdict` is None so are the three figures, and `reason` says why."""

    verdict: str | None
    lower: float | None
    upper: float | None
    beta: float | None
    basis: str
    failures: int
    """The failures judged, which leaves out those at age 0."""
    reason: Message | None


@dataclass(frozen=True, eq=False)
class Judgements:
    """The fields of a Judgement as arrays that follow `ids`, which is sorted. A missing figure is NaN."""

    ids: NDArray[Any]
    verdict: NDArray[np.object_]
    lower: Floats
    upper: Floats
    beta: Floats
    basis: NDArray[np.object_]
    failures: Integers
    reason: NDArray[np.object_]

    def __len__(self) -> int:
        return len(self.ids)

    def at(self, position: int) -> Judgement:
        verdict = self.verdict[position]
        lower, upper, beta = (
            float(figures[position]) if verdict else None for figures in (self.lower, self.upper, self.beta)
        )
        failures = int(self.failures[position])
        return Judgement(verdict, lower, upper, beta, self.basis[position], failures, self.reason[position])


def judge(data: LifeData, *, interval: float | None, complete: bool) -> Judgement:
    """Judge one part. `interval` is its TBO, if it has one; `complete` says that its survivors are known."""
    return _judge(data, np.zeros(1), np.zeros(len(data), dtype=np.int64), interval, complete).at(0)


def judge_groups(
    data: LifeData, group_ids: ArrayLike, *, interval: ArrayLike | None, complete: ArrayLike
) -> Judgements:
    """Judge each group as `judge` would, to the last digit.

    `interval` (NaN for none) and `complete` hold one value for each group in order of sorted id, or one
    for all. A group that is not complete is judged by its failures alone, whatever suspensions it has.
    """
    return _judge(data, *numbered("group_ids", group_ids, len(data)), interval, complete)


def _judge(
    data: LifeData, ids: NDArray[Any], group: Integers, interval: ArrayLike | None, complete: ArrayLike
) -> Judgements:
    groups = len(ids)
    intervals = column("interval", interval, groups, float)
    survivors_known = column("complete", complete, groups, bool)
    used = (data.failed | survivors_known[group]) & (data.time > 0)
    inexact = sum_by(group, used & ((data.last_inspected < data.time) | (data.entry > 0)), groups) > 0
    rows = merged_rows(group[used], data.time[used], data.failed[used], data.count[used])

    failures = sum_by(rows.group, rows.units * rows.failed, groups)
    oldest, first_failure = np.zeros(groups), np.full(groups, np.inf)
    np.maximum.at(oldest, rows.group, rows.age)
    np.minimum.at(first_failure, rows.group[rows.failed], rows.age[rows.failed])

    reason = np.full(groups, None, dtype=object)
    reason[first_failure >= oldest * (1 - SAME_AGE)] = EQUAL_AGES
    reason[inexact] = INEXACT_AGES
    reason[failures < MINIMUM_FAILURES_TO_RANK] = TOO_FEW_FAILURES
    judged = ~reason.astype(bool)

    within_interval = np.isfinite(intervals) & (oldest <= intervals)
    cases = [survivors_known, within_interval]
    design = np.select(cases, [Design.CENSORED, Design.CUT_AT_INTERVAL], Design.CUT_AT_OLDEST)
    limit = np.select(cases, [np.inf, intervals], oldest)
    figures = np.full((3, groups), np.nan)
    for kind in Design:
        chosen = judged & (design == kind)
        if chosen.any():
            figures[:, chosen] = _estimate(rows, chosen, limit[chosen], kind)
    beta, lower, upper = figures

    verdict, basis = verdicts_of(lower, upper), np.array(BASES, dtype=object)[design]
    return Judgements(ids, verdict, lower, upper, beta, basis, failures.astype(np.int64), reason)


def verdicts_of(lower: Floats, upper: Floats) -> NDArray[np.object_]:
    """Read off the bounds on β. None where they are NaN."""
    verdict = np.full(len(lower), None, dtype=object)
    verdict[~np.isnan(lower)] = INCONCLUSIVE
    verdict[upper < 1] = INFANT_MORTALITY
    verdict[lower > 1] = WEAR_OUT
    return verdict


def _estimate(rows: MergedRows, chosen: Flags, limit: Floats, design: Design) -> Floats:
    """β, lower and upper for the chosen groups."""
    kept = chosen[rows.group]
    age, failed, units = rows.age[kept], rows.failed[kept], rows.units[kept]
    layout = Segments.of_sizes(np.bincount(rows.group, minlength=len(chosen))[chosen])
    figures = np.empty((3, len(limit)))
    for samples, span, block in layout.blocks(layout.sizes):
        likelihood = ShapeLikelihood.of(age[span], failed[span], units[span], block, limit[samples])
        figures[:, samples] = calibrated_bounds(likelihood, design)
    return figures
