"""Each part's β with its bounds, and the verdict, by the best that its terms allow."""

import numpy as np

from analysis.arrays import Flags, Floats, Integers
from analysis.data import LifeData
from analysis.decisions._evidence import Evidence
from analysis.decisions._grouping import largest_by, smallest_by, sum_by
from analysis.decisions._pooled_fit import PooledFit
from analysis.decisions.verdict import (
    EQUAL_AGES,
    FAILURES_BEFORE_INTERVAL,
    FAILURES_BEFORE_OLDEST,
    INCONCLUSIVE,
    TOO_FEW_FAILURES,
    WEAR_OUT,
    WITH_FLYING_HOURS,
    WITH_SURVIVORS,
    Judgements,
    judge_groups,
    verdicts_of,
)
from analysis.messages import Message, gettext_noop
from analysis.reading import MINIMUM_FAILURES_TO_RANK

YOUNG_FLEET = Message(
    "verdict-young-fleet",
    gettext_noop(
        "These units have not had the time to reach the TBO, so their removals alone cannot confirm "
        "wear-out. Add the flying hours."
    ),
)
NO_PEAK = Message(
    "verdict-no-peak",
    gettext_noop(
        "The ages that the log watched are too narrow to show how failures change with age. "
        "Check the log's period and the dates."
    ),
)


def judge_parts(evidence: Evidence, fit: PooledFit) -> tuple[Judgements, Flags, Flags]:
    """Also which parts are judged by their failures alone, and which of those ran under several TBOs."""
    data, term = evidence.watched.data, evidence.watched.term
    part = evidence.part[term]
    failures = evidence.by_part(evidence.failures * evidence.is_pooled)
    alone = (evidence.by_part(evidence.is_rated) == 0) | (
        (evidence.by_part(evidence.failures * ~evidence.is_rated) > 0)
        & (
            (evidence.by_part(evidence.failures * evidence.is_rated) == 0)
            | (failures < MINIMUM_FAILURES_TO_RANK)
        )
    )
    listed = evidence.by_part(evidence.is_pooled & ~evidence.has_survivors) == 0
    basis = np.where(evidence.by_part(evidence.has_hours) > 0, WITH_FLYING_HOURS, WITH_SURVIVORS).astype(
        object
    )
    basis[alone] = np.where(np.isfinite(evidence.interval), FAILURES_BEFORE_INTERVAL, FAILURES_BEFORE_OLDEST)[
        alone
    ]
    figures = fit.shape()
    reason = np.full(len(alone), None, dtype=object)
    reason[~fit.fitted] = EQUAL_AGES
    reason[fit.likelihood.part[~fit.fitted[fit.likelihood.part]]] = NO_PEAK
    reason[alone | (failures < MINIMUM_FAILURES_TO_RANK)] = TOO_FEW_FAILURES

    # The critical values were simulated for units watched from new, so there they are used to the full.
    entered = (
        evidence.by_part(
            evidence.by_term((data.entry > 0) | (evidence.units != data.count)) * evidence.has_survivors
        )
        > 0
    )
    from_new = fit.fitted & listed & ~entered
    rows, interval, mixed, young = _comparable_failures(evidence, alone)
    rows |= from_new[part] & evidence.has_survivors[term]
    own = np.unique(part[rows])
    judged = judge_groups(
        LifeData(data.time[rows], data.failed[rows], data.count[rows]),
        part[rows],
        interval=interval[own],
        complete=from_new[own],
    )
    figures[:, own] = judged.beta, judged.lower, judged.upper
    basis[own], reason[own] = judged.basis, judged.reason
    failures[alone] = 0
    failures[own] = judged.failures

    verdict = verdicts_of(figures[1], figures[2])
    unconfirmed = young & (verdict == WEAR_OUT)
    verdict[unconfirmed], reason[unconfirmed], figures[:, unconfirmed] = INCONCLUSIVE, YOUNG_FLEET, np.nan
    beta, lower, upper = figures
    return (
        Judgements(evidence.ids, verdict, lower, upper, beta, basis, failures.astype(np.int64), reason),
        alone,
        mixed,
    )


def _comparable_failures(evidence: Evidence, alone: Flags) -> tuple[Flags, Floats, Flags, Flags]:
    """The rows to judge; and by part their TBO, whether there were several, and whether the fleet is young.

    A young fleet's failures are all early, which beside an old fleet's would pass for infant mortality. So
    they are left out where the rest are enough.
    """
    terms, term, count = evidence.watched.terms, evidence.watched.term, len(alone)
    enough = evidence.by_part(evidence.failures * terms.could_reach) >= MINIMUM_FAILURES_TO_RANK
    used = alone[evidence.part] & (terms.could_reach | ~enough[evidence.part]) & (evidence.failures > 0)
    timed = used & np.isfinite(terms.interval)
    interval = smallest_by(evidence.part[timed], terms.interval[timed], count)
    mixed = interval < largest_by(evidence.part[timed], terms.interval[timed], count)
    rows, part = evidence.failed & used[term], evidence.part[term]
    for each in np.flatnonzero(mixed):
        own = np.flatnonzero(rows & (part == each))
        interval[each], rows[own] = _under_one_interval(evidence, own)
    return rows, interval, mixed, sum_by(part, rows & ~terms.could_reach[term], count) > 0


def _under_one_interval(evidence: Evidence, rows: Integers) -> tuple[float, Flags]:
    """The TBO that keeps most failures: those under it, and those under a longer one that came before it.

    Failures under a shorter TBO had no chance to reach it, and would pass for infant mortality.
    """
    watched = evidence.watched
    interval, age = watched.terms.interval[watched.term[rows]], watched.data.time[rows]
    candidates = np.unique(interval[np.isfinite(interval)])
    keeps = [(interval == each) | ((interval > each) & (age <= each)) for each in candidates]
    best = int(np.argmax([watched.data.count[rows][kept].sum() for kept in keeps]))
    return float(candidates[best]), keeps[best]
