"""Two designs compared within the ages observed, with no distribution assumed: the log-rank test."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.arrays import Floats
from analysis.data import LifeData
from analysis.messages import InputError, Message, gettext_noop
from analysis.nonparametric import kaplan_meier, known_to_reach
from analysis.survivor_check import age_text

SIGNIFICANT = 0.05
# Up to this many units the normal approximation overstates the evidence, so the units are also shuffled.
_MOST_SHUFFLED = 60
_SHUFFLES, _SEED = 9_999, 1966

_NOTHING_SHARED = Message(
    "no-shared-ages",
    gettext_noop(
        "No unit failed at an age at which both designs were watched, so they cannot be compared. "
        "Run them longer, or add more units."
    ),
)
_BETTER = gettext_noop(
    "%(better)s lasts longer than %(worse)s within the ages observed: by age %(age)s, %(fewer)s%% of its "
    "units had failed, against %(more)s%% (%(p)s)."
)
_CROSSED = gettext_noop(
    "%(better)s fails less at first (%(p)s), but the curves meet: by age %(age)s, %(fewer)s%% of its units "
    "had failed, against %(more)s%% of %(worse)s. Choose by the age that matters to you."
)
_ALIKE = gettext_noop(
    "These data do not show a difference: by age %(age)s, %(fewer)s%% of %(better)s had failed, against "
    "%(more)s%% of %(worse)s, but chance alone could give that (%(p)s)."
)


@dataclass(frozen=True)
class ObservedComparison:
    age: float
    """The oldest age to which both were watched; where one design's units all failed, its median life."""
    failed: tuple[float, float]
    """The share of each that had failed by then (Kaplan-Meier)."""
    favoured: int
    """0 if the first design had fewer failures than its share of the units at risk, else 1."""
    p_value: float

    @property
    def significant(self) -> bool:
        return self.p_value < SIGNIFICANT

    def sentence(self, first: str, second: str) -> Message:
        better, worse = (second, first) if self.favoured else (first, second)
        fewer, more = self.failed[self.favoured], self.failed[1 - self.favoured]
        values = {
            "better": better,
            "worse": worse,
            "age": age_text(self.age, 6),
            "fewer": f"{100 * fewer:.3g}",
            "more": f"{100 * more:.3g}",
            "p": "p\xa0<\xa00.001" if self.p_value < 0.001 else f"p\xa0=\xa0{self.p_value:.2g}",
        }
        if not self.significant:
            return Message("designs-alike", _ALIKE, values)
        return Message(*(("design-better", _BETTER) if fewer < more else ("designs-cross", _CROSSED)), values)


def compare_observed(first: LifeData, second: LifeData) -> ObservedComparison:
    """Two-sided. It needs no fit, so one design may have no failures at all."""
    columns = ("time", "failed", "count", "last_inspected", "entry")
    both = LifeData(*(np.append(getattr(first, name), getattr(second, name)) for name in columns))
    in_first = np.arange(len(both)) < len(first)
    excess, variance = _by_scores(both, in_first) if both.has_intervals else _log_rank(both, in_first)
    if not variance > 0:
        raise InputError(_NOTHING_SHARED)
    p_value = 2 * float(special.ndtr(-abs(excess) / math.sqrt(variance)))
    if both.units <= _MOST_SHUFFLED and not both.has_entry:
        p_value = max(p_value, _shuffled(both, in_first))

    curves = kaplan_meier(first), kaplan_meier(second)
    oldest = min(first.time.max(), second.time.max())
    # Once every unit has failed the shares say nothing, so they are read earlier.
    spent = [curve for curve in curves if curve.at(oldest) < 1e-9]
    age = float(
        min((curve.time[(curve.reliability <= 0.5 + 1e-9).argmax()] for curve in spent), default=oldest)
    )
    failed = [1 - float(curve.at(age)) for curve in curves]
    return ObservedComparison(age, (failed[0], failed[1]), int(excess > 0), p_value)


def _log_rank(both: LifeData, in_first: np.ndarray) -> tuple[float, float]:
    """The first design's failures above those expected from its share of the units at risk."""
    ages, which = np.unique(both.time[both.failed], return_inverse=True)
    failures = np.bincount(which, both.count[both.failed], len(ages))
    at_risk = known_to_reach(both, ages)
    share = known_to_reach(both.select(in_first), ages) / at_risk
    variance = failures * share * (1 - share) * (at_risk - failures) / np.maximum(at_risk - 1, 1)
    return float(both.select(in_first).failures - (failures * share).sum()), float(variance.sum())


def _scores(both: LifeData) -> Floats:
    """Each unit's failures less the hazard that it met, under the pooled curve. They average 0."""
    curve = kaplan_meier(both)
    before = np.append(1, curve.reliability[:-1])
    hazard = np.append(0, (1 - curve.reliability / np.maximum(before, 1e-300)).cumsum())
    # The mean of that hazard over the steps in which a unit may have failed.
    drop = np.append(0, (before - curve.reliability).cumsum())
    met = np.append(0, ((before - curve.reliability) * hazard[1:]).cumsum())
    start, end, entry = (
        np.searchsorted(curve.time, ages, side="right")
        for ages in (np.maximum(both.last_inspected, both.entry), both.time, both.entry)
    )
    width = drop[end] - drop[start]
    faced = np.divide(met[end] - met[start], width, out=hazard[end], where=width > 1e-12)
    scores = both.failed - faced + np.where(both.entry > 0, hazard[entry], 0)
    return scores - np.average(scores, weights=both.count)


def _by_scores(both: LifeData, in_first: np.ndarray) -> tuple[float, float]:
    """For inspection data: the sum of the first design's scores, and its variance over all shuffles."""
    scores, own, units = _scores(both), both.count[in_first].sum(), both.units
    variance = own * (units - own) / (units * (units - 1)) * (both.count * scores**2).sum()
    return float((both.count * scores)[in_first].sum()), float(variance) if variance > 1e-12 else 0.0


def _shuffled(both: LifeData, in_first: np.ndarray) -> float:
    """The share of random splits of the units that set the designs at least as far apart."""
    copies = both.count.astype(np.int64)
    scores, own = _scores(both).repeat(copies), in_first.repeat(copies)
    # Sorted, and by the smaller group, so that the order of rows and of designs changes nothing.
    shuffled = np.random.default_rng(_SEED).permuted(np.tile(np.sort(scores), (_SHUFFLES, 1)), axis=1)
    sums = shuffled[:, : min(own.sum(), (~own).sum())].sum(axis=1)
    return float((1 + (np.abs(sums) >= abs(scores[own].sum()) - 1e-9).sum()) / (1 + _SHUFFLES))
