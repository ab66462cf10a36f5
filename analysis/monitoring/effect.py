"""Whether an action worked: the removal rate after it against the rate before."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from scipy import special

from analysis.bounds import Estimate

_TAIL = 0.05
# An action is looked to for halving a rate, and a rate under twice the usual one is no longer an alarm.
_FACTOR = 2.0
_MOST_TIMES_THE_HOURS_BEFORE = 20


class Tally(NamedTuple):
    removals: float
    exposure: float


class Outcome(StrEnum):
    WORKED = "worked"
    HELPED = "helped"  # better than the bad rate, but short of the good one
    NO_EFFECT = "no-effect"
    TOO_EARLY = "too-early"
    NO_BASELINE = "no-baseline"  # the months before hold too little, however long one waits


@dataclass(frozen=True)
class Effect:
    outcome: Outcome
    ratio: Estimate | None = None
    """The rate after over the rate before, with 90% bounds."""
    more_exposure: float | None = None
    """While it is too early: about how much more would tell, if the action has worked."""


def rate_ratio(first: Tally, second: Tally, scatter: float = 1) -> Estimate:
    """The first rate over the second, with exact 90% bounds from the binomial share of their removals.

    Counts that scatter φ times as much as Poisson's hold the evidence of 1/φ as many.
    """
    mine, theirs, scale = (
        first.removals / scatter,
        second.removals / scatter,
        second.exposure / first.exposure,
    )
    low = special.betaincinv(mine, theirs + 1, _TAIL) if mine else 0.0
    high = special.betaincinv(mine + 1, theirs, 1 - _TAIL) if theirs else 1.0
    lower, upper = (float(scale * share / (1 - share)) if share < 1 else math.inf for share in (low, high))
    return Estimate(scale * mine / theirs if theirs else math.inf, lower, upper)


def judge_action(before: Tally, after: Tally, alert: Tally | None = None, scatter: float = 1) -> Effect:
    """`before` must leave out the months of `alert`: they were chosen for being bad, so any would beat them.

    After an alert, `before` is the usual rate. A good rate is then the usual one, and a bad rate twice that,
    or the least rise that the alert showed. With no alert, a bad rate is the one before, and a good rate
    half of it. The bounds on the ratio must exclude the bad rate for success, and the good one for failure.
    """
    if not before.exposure:
        return Effect(Outcome.NO_BASELINE)
    if alert and not before.removals:
        # A part that had never failed has no usual rate. Half a removal stands for "hardly ever".
        before = Tally(0.5, before.exposure)
    good, bad = 1 / _FACTOR, 1.0
    if alert and alert.exposure:
        good, bad = 1.0, float(np.clip(rate_ratio(alert, before, scatter).lower, math.sqrt(_FACTOR), _FACTOR))
    ratio = rate_ratio(after, before, scatter) if after.exposure else None
    if ratio and ratio.upper < bad:
        return Effect(Outcome.HELPED if ratio.lower > good else Outcome.WORKED, ratio)
    if ratio and ratio.lower > good:
        return Effect(Outcome.NO_EFFECT, ratio)
    rate = good * before.removals / before.exposure
    for more in before.exposure * np.geomspace(1e-3, _MOST_TIMES_THE_HOURS_BEFORE, 200):
        if (
            rate_ratio(Tally(after.removals + rate * more, after.exposure + more), before, scatter).upper
            < bad
        ):
            return Effect(Outcome.TOO_EARLY, ratio, float(more))
    return Effect(Outcome.NO_BASELINE, ratio)
