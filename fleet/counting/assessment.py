"""The DAE fit and the verdict of many parts at once. Pages, API, workbooks and `rank` all start here."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis import MINIMUM_FAILURES_TO_RANK, Message, fit_groups
from analysis.arrays import Flags, Floats, Integers
from analysis.decisions import compare_groups, judge_groups
from fleet.counting.unit_table import Units


@dataclass(frozen=True, slots=True)
class Assessment:
    failures: int = 0
    suspensions: int = 0
    failures_at_zero: int = 0
    beta: float | None = None
    alpha: float | None = None
    r_squared: float | None = None
    verdict: str = ""
    beta_lower: float | None = None
    beta_upper: float | None = None
    basis: str = ""
    survivors_known: bool = False
    none_reached: bool = False
    """The survivors are taken as known, though none is recorded as having reached the TBO."""
    mixed_intervals: bool = False
    """Survivors are missing and the failures ran under several TBOs, so the verdict uses some of them."""
    reason: Message | None = None
    """Why there is no fit, or else why there is no verdict."""


class Cell(NamedTuple):
    """One group of a part's units, such as a wing's, and the test of it against the other groups."""

    failures: int
    suspensions: int
    beta: float | None
    alpha: float | None
    survivors_known: bool
    p_value: float | None
    direction: int
    tested_with_survivors: bool

    def is_different(self, threshold: float) -> bool:
        return self.p_value is not None and self.p_value <= threshold


def assess(units: Units) -> dict[int, Assessment]:
    """By part, for the parts that have any unit."""
    if not len(units):
        return {}
    ids, group = np.unique(units.part, return_inverse=True)
    data = units.life_data()
    fits = fit_groups(data, group, ungroup=True, minimum_failures=MINIMUM_FAILURES_TO_RANK)
    complete = np.bincount(group, units.lacks_survivors(group)) == 0
    interval, mixed, judged = _common_interval(units, group, complete)
    verdicts = judge_groups(data.select(judged), group[judged], interval=interval, complete=complete)
    none_reached = complete & np.isfinite(interval) & (np.bincount(group, units.reached) == 0)
    assessments = {}
    for place, part in enumerate(ids.tolist()):
        fitted = fits.fitted[place]
        judgement = verdicts.at(place) if fitted else None
        reason = judgement.reason if judgement else fits[place]
        assessments[part] = Assessment(
            failures=int(fits.failures[place] + fits.failures_at_zero[place]),
            suspensions=int(fits.suspensions[place]),
            failures_at_zero=int(fits.failures_at_zero[place]),
            beta=_finite(fits.beta[place]),
            alpha=_finite(fits.alpha[place]),
            r_squared=_finite(fits.r_squared[place]),
            verdict=(judgement and judgement.verdict) or "",
            beta_lower=_finite(judgement.lower) if judgement else None,
            beta_upper=_finite(judgement.upper) if judgement else None,
            basis=judgement.basis if judgement else "",
            survivors_known=bool(complete[place]),
            none_reached=bool(none_reached[place]),
            mixed_intervals=bool(mixed[place]),
            reason=reason if isinstance(reason, Message) else None,
        )
    return assessments


def compare(units: Units, groups: Integers) -> dict[int, dict[int, Cell]]:
    """By part, then by each row's group, a whole number of 0 or more."""
    if not len(units):
        return {}
    _, cell = np.unique(units.part * (groups.max() + 1) + groups, return_inverse=True)
    data = units.life_data()
    fits = fit_groups(data, cell, ungroup=True, minimum_failures=MINIMUM_FAILURES_TO_RANK)
    complete = np.bincount(cell, units.lacks_survivors(cell)) == 0
    tests = compare_groups(data, units.part, groups, interval=units.interval, complete=complete[cell])
    cells = map(
        Cell,
        (fits.failures + fits.failures_at_zero).tolist(),
        fits.suspensions.tolist(),
        map(_finite, fits.beta.tolist()),
        map(_finite, fits.alpha.tolist()),
        complete.tolist(),
        map(_finite, tests.p_value.tolist()),
        tests.direction.tolist(),
        tests.with_survivors.tolist(),
    )
    by_part: dict[int, dict[int, Cell]] = {}
    for part, group, each in zip(tests.part_ids.tolist(), tests.group_ids.tolist(), cells, strict=True):
        by_part.setdefault(part, {})[group] = each
    return by_part


def _common_interval(units: Units, group: Integers, complete: Flags) -> tuple[Floats, Flags, Flags]:
    """Each group's TBO for the verdict, whether its failures ran under several, and the rows to judge.

    Without survivors, the verdict needs failures that all had the chance to reach one age. Failures
    logged under a shorter TBO had not, and would pass for infant mortality. So it takes the TBO that
    keeps most: those logged under it, and those under a longer one that came before it.
    """
    shortest, longest = np.full((2, len(complete)), np.nan)
    np.fmin.at(shortest, group[units.failed], units.interval[units.failed])
    np.fmax.at(longest, group[units.failed], units.interval[units.failed])
    mixed = (shortest < longest) & ~complete
    judged = np.ones(len(units), dtype=bool)
    for place in np.flatnonzero(mixed):
        rows = np.flatnonzero((group == place) & units.failed)
        interval, age = np.nan_to_num(units.interval[rows], nan=np.inf), units.age[rows]
        candidates = np.unique(interval[np.isfinite(interval)])
        keeps = [(interval == each) | ((interval > each) & (age <= each)) for each in candidates]
        best = int(np.argmax([units.count[rows][kept].sum() for kept in keeps]))
        shortest[place], judged[rows] = candidates[best], keeps[best]
    return shortest, mixed, judged


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
