"""Whether one group of a part's units (a wing, a dash number, a position) lives differently from the rest.

A log-rank count: each failure is shared among the groups by their units at risk at that age, which gives
a group's expected failures. Its observed failures are then a sum of unequal coin tosses, whose tails are
no heavier than the binomial's with the same mean (Hoeffding, 1956). The usual normal approximation is
far too light in the tail for a small group, and the tail is all that matters in a large table.

With flying hours the units at risk are not known, so the part's fitted life gives the expected failures.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from analysis.arrays import Flags, Floats, Integers, Segments
from analysis.data import LifeData
from analysis.decisions._checks import column, numbered
from analysis.decisions._evidence import Evidence
from analysis.decisions._grouping import order_by_group_and_age, run_starts, smallest_by, sum_by
from analysis.decisions._pooled_fit import PooledFit
from analysis.decisions.rates import TAIL
from analysis.decisions.watched import FAILURES_ONLY, SURVIVORS, Terms, Watched
from analysis.messages import InputError, Message, gettext_noop
from analysis.reading import MINIMUM_FAILURES_TO_RANK

SHORTER, LONGER = -1, 1
DIFFERENT, ALIKE, UNTOLD = "different", "alike", "untold"
FALSE_ALARM_CHANCE = 0.05
_ALIKE_WITHIN = 2.0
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
_RATE_NOTES = {
    SHORTER: gettext_noop(
        "These units fail more often, for their hours and ages, than the others whose hours are known."
    ),
    LONGER: gettext_noop(
        "These units fail less often, for their hours and ages, than the others whose hours are known. "
        "Check that every removal is being logged here."
    ),
}
_OUTCOMES = {
    DIFFERENT: gettext_noop("Differs from the rest."),
    ALIKE: gettext_noop("Alike: the failure rate is between half and twice that of the rest."),
    UNTOLD: gettext_noop("Cannot be told from the rest, for lack of data."),
}


@dataclass(frozen=True, eq=False)
class Differences:
    """One entry for each cell, that is each group of each part, sorted by part and then by group.

    p_value: two-sided; NaN where the cell could not be tested.
    direction: SHORTER (−1) or LONGER (1) life than the rest; 0 for neither.
    with_survivors: whether the test used every compared group's survivors.
    observed, expected: the cell's failures in that test, and its share were all groups alike.
    by_rates: whether the test used survivors or hours.
    ratio, ratio_lower, ratio_upper: the failure rate over the rest's, with 90% bounds. NaN unless `by_rates`.
    """

    part_ids: NDArray[Any]
    group_ids: NDArray[Any]
    p_value: Floats
    direction: Integers
    with_survivors: Flags
    observed: Floats
    expected: Floats
    by_rates: Flags = field(default_factory=lambda: np.zeros(0, dtype=bool))
    ratio: Floats = field(default_factory=lambda: np.zeros(0))
    ratio_lower: Floats = field(default_factory=lambda: np.zeros(0))
    ratio_upper: Floats = field(default_factory=lambda: np.zeros(0))

    @property
    def alike(self) -> Flags:
        """The cells shown to be like the rest. Finding no difference does not show that."""
        return (self.ratio_lower >= 1 / _ALIKE_WITHIN) & (self.ratio_upper <= _ALIKE_WITHIN)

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


def comparison_outcome(p_value: float | None, alike: bool, threshold: float) -> str:
    if p_value is not None and p_value <= threshold:
        return DIFFERENT
    return ALIKE if alike else UNTOLD


def outcome_note(outcome: str) -> Message:
    return Message(f"comparison-{outcome}", _OUTCOMES[outcome])


def difference_note(direction: int, with_survivors: bool, by_rates: bool = False) -> Message:
    """What a marked cell means."""
    code = "shorter-life" if direction == SHORTER else "longer-life"
    if by_rates and not with_survivors:
        return Message(code, _RATE_NOTES[direction])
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
    if data.has_intervals:
        template = gettext_noop("Comparing groups needs exact ages, not failures found at inspections.")
        raise InputError(Message("comparison-inexact-ages", template))
    parts, part = numbered("part_ids", part_ids, len(data))
    groups, group = numbered("group_ids", group_ids, len(data))
    keys, cell = np.unique(part * len(groups) + group, return_inverse=True)
    part_of_cell, group_of_cell = np.divmod(keys, max(len(groups), 1))
    cell_complete = sum_by(cell, ~column("complete", complete, len(data), bool), len(keys)) == 0
    intervals = column("interval", interval, len(data), float)
    shortest = smallest_by(cell, np.where(intervals > 0, intervals, np.inf), len(keys))
    terms = Terms(parts[part_of_cell], np.where(cell_complete, SURVIVORS, FAILURES_ONLY), shortest)
    return compare_lives(Watched(data, cell, terms), groups[group_of_cell])


def compare_lives(watched: Watched, group: ArrayLike) -> Differences:
    """Test each group of each part against the part's other groups. `group` holds an id for each TERM.

    Groups with survivors or hours are compared with each other by their rates, in the terms that have them.
    Any other is compared with all the rest by failure ages alone, up to the part's shortest interval.
    """
    evidence, data = Evidence(watched), watched.data
    groups, group_of_term = numbered("group", group, len(watched.terms))
    keys, cell_of_term = np.unique(evidence.part * len(groups) + group_of_term, return_inverse=True)
    part_of_cell, group_of_cell = np.divmod(keys, max(len(groups), 1))
    part, cell = evidence.part[watched.term], cell_of_term[watched.term]

    flown = evidence.by_part(~evidence.has_survivors & (evidence.unit_hours > 0)) > 0
    listed = np.flatnonzero((evidence.has_survivors & ~flown[evidence.part])[watched.term])
    rows = _Rows(part, cell, data.time, data.failed, evidence.units)
    entering = _Rows(part, cell, data.entry, np.zeros(len(data), dtype=bool), -evidence.units)
    at_risk = rows.take(listed).joined(entering.take(listed[data.entry[listed] > 0])).in_order()
    results = _test_cells(at_risk.counts, part_of_cell)
    with_survivors = np.isfinite(results[0])
    if flown.any():
        counts = _counts_by_rates(evidence, flown, cell_of_term, len(keys))
        results = np.where(with_survivors, results, _test_cells(lambda kept: counts * kept, part_of_cell))
    by_rates = np.isfinite(results[0])

    wanted = (sum_by(part_of_cell, ~by_rates, len(evidence.ids)) > 0)[part]
    shortest = smallest_by(evidence.part, watched.terms.interval, len(evidence.ids))
    failures = rows.take(wanted & data.failed & (data.time <= shortest[part])).in_order()
    results = np.where(by_rates, results, _test_cells(failures.counts, part_of_cell))
    p_value, observed, expected = results[:3]
    direction = np.where(p_value < 1, np.sign(expected - observed), 0).astype(np.int64)
    return Differences(
        evidence.ids[part_of_cell],
        groups[group_of_cell],
        p_value,
        direction,
        with_survivors,
        observed,
        expected,
        by_rates,
        *np.where(by_rates, results[3:], np.nan),
    )


def _counts_by_rates(evidence: Evidence, flown: Flags, cell: Integers, cells: int) -> Floats:
    """Each cell's failures, its expected failures to any scale, and how much more than Poisson's they vary.

    A part with no fitted life is compared by its plain rates.
    """
    terms = flown[evidence.part]
    fit = PooledFit.of(Evidence(evidence.watched.of_terms(terms)))
    own, fitted = fit.evidence, fit.fitted[fit.evidence.part]
    weight = np.where(fitted, fit.expected_in_terms, np.nan_to_num(own.unit_hours))
    dispersion = np.ones(cells)
    dispersion[cell[terms]] = fit.dispersion[own.part]
    observed = sum_by(cell[terms], own.failures * (weight > 0), cells)
    return np.array([observed, sum_by(cell[terms], weight, cells), dispersion])


@dataclass(frozen=True)
class _Rows:
    """A unit's entry is a row with a negative count, since it undoes the unit's risk at earlier ages."""

    part: Integers
    cell: Integers
    age: Floats
    failed: Flags
    count: Floats

    def take(self, rows: Flags | Integers) -> "_Rows":
        return _Rows(self.part[rows], self.cell[rows], self.age[rows], self.failed[rows], self.count[rows])

    def joined(self, other: "_Rows") -> "_Rows":
        return _Rows(*(np.append(values, getattr(other, name)) for name, values in vars(self).items()))

    def in_order(self) -> "_Rows":
        return self.take(order_by_group_and_age(self.part, self.age))

    def counts(self, kept: Flags) -> Floats:
        """Each cell's observed and expected failures among the kept cells, and a dispersion of 1."""
        rows, cells = self.take(kept[self.cell]), len(kept)
        observed = sum_by(rows.cell, rows.count * rows.failed, cells)
        # Rounding drops what is left when entries cancel exits.
        expected = sum_by(rows.cell, rows.count * _pooled_hazard(rows), cells).round(11)
        return np.array([observed, expected, np.ones(cells)])


def _test_cells(counts_among: Callable[[Flags], Floats], part_of_cell: Integers) -> Floats:
    """By cell: the p-value, the observed and expected failures, and the rate ratio with its bounds.

    One bad wing makes all the others look good beside a rest that includes it. So a part's most extreme
    cell, if it stands out, is set aside, and the others must also differ from what remains.
    """
    remaining = np.ones(len(part_of_cell), dtype=bool)
    results, extremity = _binomial_test(counts_among(remaining), part_of_cell)
    latest = results.copy()
    for _ in range(_MOST_OUTLIERS):
        candidates = np.flatnonzero(latest[0] < _OUTLYING_P_VALUE)
        if not len(candidates):
            break
        candidates = candidates[np.lexsort((-extremity[candidates], part_of_cell[candidates]))]
        outliers = candidates[run_starts(part_of_cell[candidates])]
        remaining &= np.isin(part_of_cell, part_of_cell[outliers])
        remaining[outliers] = False
        latest, extremity = _binomial_test(counts_among(remaining), part_of_cell)
        same_way = (latest[1] > latest[2]) == (results[1] > results[2])
        retested = np.isfinite(latest[0])
        results[0, retested] = np.where(same_way, np.maximum(results[0], latest[0]), 1)[retested]
        results[3:, retested] = latest[3:, retested]
    return results


def _binomial_test(counts: Floats, part_of_cell: Integers) -> tuple[Floats, Floats]:
    """The results of `_test_cells`, and a deviance that ranks underflowed p-values."""
    cells, (observed, weight, dispersion) = len(part_of_cell), counts
    observed = observed.round(9)
    total, total_weight = (sum_by(part_of_cell, each, cells)[part_of_cell] for each in (observed, weight))
    exposed = weight > 0
    shares = np.divide(weight, total_weight, out=np.zeros(cells), where=exposed)
    has_rivals = sum_by(part_of_cell, exposed, cells)[part_of_cell] > 1
    tested = exposed & has_rivals & (total >= MINIMUM_FAILURES_TO_RANK)

    own, others = observed[tested] / dispersion[tested], (total - observed)[tested] / dispersion[tested]
    share = np.clip(shares[tested], np.finfo(float).eps, 1 - np.finfo(float).epsneg)
    some_own, some_others = np.where(own > 0, own, 1), np.where(others > 0, others, 1)
    as_many = np.where(own > 0, special.betainc(some_own, others + 1, share), 1)
    as_few = np.where(others > 0, special.betainc(some_others, own + 1, 1 - share), 1)
    least = np.where(own > 0, special.betaincinv(some_own, others + 1, TAIL), 0)
    most = np.where(others > 0, special.betaincinv(own + 1, some_others, 1 - TAIL), 1)

    results, deviance = np.full((6, cells), np.nan), np.full(cells, np.nan)
    results[1:3] = observed, shares * total
    results[0, tested] = np.minimum(2 * np.minimum(as_many, as_few), 1)
    own_shares = np.array([own / (own + others), least, most])
    with np.errstate(divide="ignore"):
        results[3:, tested] = own_shares / (1 - own_shares) * (1 - share) / share
    deviance[tested] = special.rel_entr(own, (own + others) * share) + special.rel_entr(
        others, (own + others) * (1 - share)
    )
    return results, deviance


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
    return parts.running_sum(failing / np.maximum(at_risk, np.maximum(failing, 1e-9)))[step]
