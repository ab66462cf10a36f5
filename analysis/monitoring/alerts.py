"""Parts whose removal rate has risen, with false alarms held down over the whole force."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Flags, Floats, Integers
from analysis.monitoring.discoveries import discoveries
from analysis.monitoring.scatter import (
    SCATTERS,
    binomial_tail,
    scatter_evidence,
    scatter_weights,
    scattered_tail,
    usual_scatter,
)

SPANS = (3, 12)
MONTHS_BEFORE = 60
_STILL_A_RISE = 0.05


@dataclass(frozen=True, eq=False)
class Alerts:
    """A row for each part, and a column for each of SPANS.

    Only fleets that were watched both in the span and before it count. With none, `p_value` is NaN.
    """

    removals: Floats
    expected: Floats
    """In the span, had each fleet kept the rate that it had before."""
    p_value: Floats
    raised: Flags
    scatter: Floats
    """For each part, the variance of its monthly counts over their mean."""


def find_alerts(removals: Floats, exposure: Floats, part: Integers) -> Alerts:
    """Test each part's last 3 and 12 months against the five years before them.

    `removals` and `exposure` have a row for each part in each fleet, and a column for each month up to the
    one in question. `part` numbers the rows' parts from 0. A month with no exposure is missing.

    With r removals in U now and r₀ in U₀ before, p = P(Binomial(r + r₀, U / (U + U₀)) ≥ r). Each fleet has
    its own share, so a squadron whose log begins or stops does not pass for a change of rate.
    """
    parts = int(part.max(initial=-1)) + 1
    removals = np.where(exposure > 0, removals, 0)
    # The months in question stay out, or a rise would be taken for scatter.
    past = _before(max(SPANS))
    evidence = scatter_evidence(*(sum_by(part, each[:, past], parts) for each in (removals, exposure)))
    weights = scatter_weights(evidence, usual_scatter(evidence))
    found, expected, p_values = (np.full((parts, len(SPANS)), np.nan) for _ in range(3))
    for column, span in enumerate(SPANS):
        now, total, share, expected[:, column] = _compared(removals, exposure, part, parts, span)
        found[:, column], tested = now, total > 0
        p_values[tested, column] = scattered_tail(now[tested], total[tested], share[tested], weights[tested])
    return Alerts(found, expected, p_values, discoveries(p_values), weights @ SCATTERS)


def explains_rise(removals: Floats, expected: Floats, span: int) -> bool:
    """Whether one part's rise goes once the failures that its fit expects stand in for the exposure."""
    one = np.zeros(len(removals), dtype=np.int64)
    now, total, share, _ = _compared(np.where(expected > 0, removals, 0), expected, one, 1, span)
    return bool(total[0] and binomial_tail(now, total, share)[0] > _STILL_A_RISE)


def sum_by(group: Integers, rows: Floats, groups: int) -> Floats:
    sums = np.zeros((groups, *rows.shape[1:]))
    np.add.at(sums, group, rows)
    return sums


def _before(span: int) -> slice:
    return slice(-span - MONTHS_BEFORE, -span)


def _compared(
    removals: Floats, exposure: Floats, part: Integers, parts: int, span: int
) -> tuple[Floats, Floats, Floats, Floats]:
    """By part: the removals now, now and before, the share that falls now by chance, and those expected."""
    now, hours = (each[:, -span:].sum(axis=1) for each in (removals, exposure))
    before, hours_before = (each[:, _before(span)].sum(axis=1) for each in (removals, exposure))
    both = (hours > 0) & (hours_before > 0)
    now, hours, before, hours_before = now[both], hours[both], before[both], hours_before[both]
    by_chance = (now + before) * hours / (hours + hours_before)
    found, total, mean, expected = (
        sum_by(part[both], each, parts)
        for each in (now, now + before, by_chance, before * hours / hours_before)
    )
    # A sum of binomials has a lighter tail than the one binomial with their mean (Hoeffding).
    return found, total, mean / np.maximum(total, 1), expected
