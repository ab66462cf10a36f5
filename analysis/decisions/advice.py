"""The one rule of advice on an interval, for the ranking's row and for the full review alike."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from analysis.decisions.verdict import INFANT_MORTALITY, WEAR_OUT

KEEP, SHORTEN, EXTEND, ROOT_CAUSE = "keep", "shorten", "extend", "root-cause"
ADVICE = (KEEP, SHORTEN, EXTEND, ROOT_CAUSE)
DEFAULT_B_PERCENT = 10.0

SMALLEST_EXTENSION, _LARGEST_EXTENSION = 1.1, 1.25
_SMALLEST_SAVING = 0.05
# A B-life this near the interval is within any fit's error, and not worth a change.
_NEAR_ENOUGH = 0.95


class Advice(NamedTuple):
    advice: str | None
    suggested_interval: float | None
    rule: str


@dataclass(frozen=True, slots=True)
class Grounds:
    """What the records show about one part, for one target: the share that may fail before the interval."""

    percent: float
    interval: float
    """Infinite for a part that has none."""
    oldest_age: float
    verdict: str | None
    is_rated: bool
    """Hours or survivors are known, at ages that are known."""
    b_life: float | None
    """None without a line. Infinite for an assumed β and no failure."""
    assured_life: float
    """The B-life's lower bound at 99%."""
    most_failing: float | None
    """The upper bound on the share that fails before the interval."""
    all_survivors: bool
    all_dated: bool
    second_mode: bool = False
    ages_disagree: bool = False
    years_disagree: bool = False


def advise(found: Grounds, cheapest: float = math.inf, saving: float = 0.0) -> Advice:
    """`cheapest` is the age of least cost, and `saving` the share it saves. Reliability comes before cost."""
    if not found.is_rated:
        return Advice(None, None, "needs-hours")
    if found.b_life is None:
        if found.most_failing is not None and 100 * found.most_failing <= found.percent:
            return Advice(KEEP, None, "keep-few-failures")
        return Advice(None, None, "needs-failures")
    if found.years_disagree:
        return Advice(None, None, "years-disagree")
    if found.second_mode and found.verdict != INFANT_MORTALITY:
        return Advice(KEEP, None, "keep-second-mode")
    if found.ages_disagree:
        return Advice(None, None, "ages-disagree")
    if found.verdict == INFANT_MORTALITY:
        return Advice(ROOT_CAUSE, None, "root-cause")

    interval = found.interval
    misses_target = found.b_life < _NEAR_ENOUGH * interval
    if found.verdict == WEAR_OUT:
        if cheapest < min(interval, found.b_life) and (saving >= _SMALLEST_SAVING or misses_target):
            return Advice(SHORTEN, cheapest, "shorten-for-cost")
        if misses_target:
            return Advice(
                SHORTEN, found.b_life, "shorten-for-reliability" if interval < math.inf else "set-an-interval"
            )
    if interval == math.inf:
        return Advice(KEEP, None, "keep-without-interval")

    supported = min(found.assured_life, _LARGEST_EXTENSION * min(interval, found.oldest_age))
    if supported < SMALLEST_EXTENSION * interval:
        return Advice(KEEP, None, "keep-without-wear-out" if misses_target else "keep-meets-target")
    if not found.all_survivors:
        return Advice(KEEP, None, "keep-needs-survivors")
    if not found.all_dated:
        return Advice(KEEP, None, "keep-needs-period")
    if cheapest < SMALLEST_EXTENSION * interval:
        return Advice(KEEP, None, "keep-for-cost")
    return Advice(EXTEND, min(supported, cheapest), "extend")
