"""Whether one group of a part's units (a wing, a dash number, a position) lives differently from the rest.

A log-rank count: each failure is shared among the groups by their units at risk at that age, which gives
a group's expected failures. Its observed failures are then a sum of unequal coin tosses, whose tails are
no heavier than the binomial's with the same mean (Hoeffding, 1956). The usual normal approximation is
far too light in the tail for a small group, and the tail is all that matters in a large table.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from analysis.arrays import Flags, Floats, Integers, Segments
from analysis.data import LifeData
from analysis.decisions._checks import column, numbered
from analysis.decisions._grouping import order_by_group_and_age, run_starts, sum_by
from analysis.messages import InputError, Message, gettext_noop
from analysis.reading import MINIMUM_FAILURES_TO_RANK

SHORTER, LONGER = -1, 1
FALSE_ALARM_CHANCE = 0.05
_OUTLYING_P_VALUE = 0.01
_MOST_OUTLIERS = 5

_NOTES = {
    (SHORTER, True): gettext_noop(
        "These units fail more often, for their age, than the others whose survivors are known."
    ),
    (LONGER, True): gettext_noop(
        "These units fail less often, for their age, than the others whose survivors are known."
    ),
    (SHORTER, False): gettext_noop(
        "These failures come at younger ages than the others. Survivors could not be compared, so check "
        "that these units have had as long in service: a newer fleet also has only young failures."
    ),
    (LONGER, False): gettext_noop(
        "These failures come at older ages than the others. Survivors could not be compared, so check "
        "that the other units have had as long in service, and that early failures are being logged here."
    ),
}


@dataclass(frozen=True, eq=False)
class Differences:
    """One entry for each cell, that is each group of each part, sorted by part and then by group.

    p_value: two-sided; NaN where the cell could not be tested.
    direction: SHORTER (−1) or LONGER (1) life than the rest; 0 for neither.
    with_survivors: whether the test used survivors, or failure ages alone.
    observed, expected: the cell's failures in that test, and its share were all groups alike.
    """

    part_ids: NDArray[Any]
    group_ids: NDArray[Any]
    p_value: Floats
    direction: Integers
    with_survivors: Flags
    observed: Floats
    expected: Floats

    @property
    def tests(self) -> int:
        return int(np.isfinite(self.p_value).sum())

    @property
    def different(self) -> Flags:
        """The cells to mark, if these cells are the whole table."""
        return self.p_value <= difference_threshold(self.tests)


def difference_threshold(tests: int, false_alarm_chance: float = FALSE_ALARM_CHANCE) -> float:
    """Mark a cell whose p-value is at most this, in a table with this many p-values (Bonferroni)."""
    return false_alarm_chance / max(tests, 1)


def difference_note(direction: int, with_survivors: bool) -> Message:
    """What a marked cell means."""
    code = "shorter-life" if direction == SHORTER else "longer-life"
    return Message(code, _NOTES[direction, bool(with_survivors)])


def compare_groups(
    data: LifeData,
    part_ids: ArrayLike,
    group_ids: ArrayLike,
    *,
    interval: ArrayLike | None,
    complete: ArrayLike,
) -> Differences:
    """Test each group of each part against the part's other groups.

    `interval` (NaN for none) and `complete` hold one value for each ROW, or one for all. A cell is complete
    if all its rows are. Complete cells are compared with each other, survivors included. Any other cell is
    compared with all the rest by failure ages alone, up to the part's shortest interval, so neither
    reporting survivors nor keeping another interval can make a group stand out.
    """
    if data.has_intervals or data.has_entry:
        template = gettext_noop("Comparing groups needs exact ages, from units watched since new.")
        raise InputError(Message("comparison-inexact-ages", template))
    parts, part = numbered("part_ids", part_ids, len(data))
    groups, group = numbered("group_ids", group_ids, len(data))
    keys, cell = np.unique(part * len(groups) + group, return_inverse=True)
    part_of_cell, group_of_cell = np.divmod(keys, max(len(groups), 1))

    cell_complete = sum_by(cell, ~column("complete", complete, len(data), bool), len(keys)) == 0
    intervals = column("interval", interval, len(data), float)
    shortest = np.full(len(parts), np.inf)
    np.minimum.at(shortest, part, np.where(intervals > 0, intervals, np.inf))

    order = order_by_group_and_age(part, data.time)
    rows = _Rows(part, cell, data.time, data.failed, data.count).take(order)
    results = _test_cells(rows.take(cell_complete[rows.cell]), part_of_cell)
    with_survivors = np.isfinite(results[0])

    wanted = (sum_by(part_of_cell, ~with_survivors, len(parts)) > 0)[rows.part]
    failures = rows.take(wanted & rows.failed & (rows.age <= shortest[rows.part]))
    p_value, observed, expected = np.where(with_survivors, results, _test_cells(failures, part_of_cell))
    direction = np.where(p_value < 1, np.sign(expected - observed), 0).astype(np.int64)
    return Differences(
        parts[part_of_cell], groups[group_of_cell], p_value, direction, with_survivors, observed, expected
    )


@dataclass(frozen=True)
class _Rows:
    part: Integers
    cell: Integers
    age: Floats
    failed: Flags
    count: Floats

    def take(self, rows: Flags | Integers) -> "_Rows":
        return _Rows(self.part[rows], self.cell[rows], self.age[rows], self.failed[rows], self.count[rows])


def _test_cells(rows: _Rows, part_of_cell: Integers) -> Floats:
    """The p-value, observed and expected failures of each cell.

    One bad wing makes all the others look good beside a rest that includes it. So a part's most extreme
    cell, if it stands out, is set aside, and the others must also differ from what remains.
    """
    p_value, observed, expected, extremity = _log_rank(rows, part_of_cell)
    latest_p_value = p_value
    for _ in range(_MOST_OUTLIERS):
        candidates = np.flatnonzero(latest_p_value < _OUTLYING_P_VALUE)
        if not len(candidates):
            break
        candidates = candidates[np.lexsort((-extremity[candidates], part_of_cell[candidates]))]
        outliers = candidates[run_starts(part_of_cell[candidates])]
        remaining = np.isin(part_of_cell, part_of_cell[outliers])
        remaining[outliers] = False
        rows = rows.take(remaining[rows.cell])
        latest_p_value, now_observed, now_expected, extremity = _log_rank(rows, part_of_cell)
        same_way = (now_observed > now_expected) == (observed > expected)
        retested = np.isfinite(latest_p_value)
        p_value = np.where(retested, np.where(same_way, np.maximum(p_value, latest_p_value), 1), p_value)
    return np.array([p_value, observed, expected])


def _log_rank(rows: _Rows, part_of_cell: Integers) -> tuple[Floats, Floats, Floats, Floats]:
    """Each cell's p-value, observed and expected failures, and a deviance that ranks underflowed p-values."""
    cells = len(part_of_cell)
    observed = sum_by(rows.cell, rows.count * rows.failed, cells)
    expected = sum_by(rows.cell, rows.count * _pooled_hazard(rows), cells)
    total = sum_by(part_of_cell, observed, cells)[part_of_cell]
    exposed = expected > 0
    has_rivals = sum_by(part_of_cell, exposed, cells)[part_of_cell] > 1
    tested = exposed & has_rivals & (total >= MINIMUM_FAILURES_TO_RANK)

    own, others = observed[tested], (total - observed)[tested]
    share = np.clip(expected[tested] / total[tested], np.finfo(float).tiny, 1 - np.finfo(float).epsneg)
    as_many = np.where(own > 0, special.betainc(np.maximum(own, 1), others + 1, share), 1)
    as_few = np.where(others > 0, special.betainc(np.maximum(others, 1), own + 1, 1 - share), 1)
    p_value, deviance = np.full((2, cells), np.nan)
    p_value[tested] = np.minimum(2 * np.minimum(as_many, as_few), 1)
    deviance[tested] = special.rel_entr(own, (own + others) * share) + special.rel_entr(
        others, (own + others) * (1 - share)
    )
    return p_value, observed, expected, deviance


def _pooled_hazard(rows: _Rows) -> Floats:
    """The Nelson–Aalen cumulative hazard of each row's part at the row's age. Rows are in that order."""
    if not len(rows.age):
        return np.zeros(0)
    new_age = run_starts(rows.part, rows.age)
    step = new_age.cumsum() - 1
    part = rows.part[new_age]
    parts = Segments.of_sizes(np.bincount(run_starts(part).cumsum() - 1))
    leaving = sum_by(step, rows.count, len(part))
    failing = sum_by(step, rows.count * rows.failed, len(part))
    at_risk = parts.spread(parts.sum(leaving)) - parts.running_sum(leaving) + leaving
    return parts.running_sum(failing / at_risk)[step]
