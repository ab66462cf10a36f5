"""The lives of many parts at once, from the hours that their logs watched."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
from scipy import special

from analysis.arrays import Flags, Floats
from analysis.bounds import Estimate
from analysis.decisions import _fit_checks as checks
from analysis.decisions import _review_texts as texts
from analysis.decisions._evidence import Evidence
from analysis.decisions._grouping import smallest_by, sum_by
from analysis.decisions._pooled_fit import PooledFit
from analysis.decisions._shapes import judge_parts
from analysis.decisions.advice import DEFAULT_B_PERCENT, SMALLEST_EXTENSION, Grounds, advise
from analysis.decisions.life import Life, YearCheck
from analysis.decisions.rates import TAIL, mtbur
from analysis.decisions.verdict import Judgements
from analysis.decisions.watched import FAILURES_ONLY, FLYING_HOURS, MIXED, SURVIVORS, Watched
from analysis.messages import Message

# Fewer than the arithmetic keeps, so that neither the batch nor the order of rows can show in a result.
_DIGITS = 6


def estimate_lives(watched: Watched) -> dict[Any, Life]:
    """The life, verdict and default advice of every part in the terms, by its id."""
    batch = Batch.of(watched)
    return dict(zip(batch.evidence.ids.tolist(), batch.lives(), strict=True))


def _rounded(values: Floats) -> list[Any]:
    """As plain numbers, with None for what is not finite."""
    return [float(f"{each:.{_DIGITS}g}") if math.isfinite(each) else None for each in values.tolist()]


def _estimates(figures: Any) -> list[Estimate | None]:
    rows = zip(*map(_rounded, figures), strict=True)
    return [None if row == (None, None, None) else Estimate(*row) for row in rows]


def target_hazard(percent: float) -> float:
    return -math.log1p(-percent / 100)


@dataclass(frozen=True, eq=False)
class Batch:
    """Lists and arrays are by part."""

    evidence: Evidence
    fit: PooledFit
    judgements: Judgements
    alone: Flags
    mixed_intervals: Flags

    @classmethod
    def of(cls, watched: Watched) -> Self:
        evidence = Evidence(watched)
        fit = PooledFit.of(evidence)
        return cls(evidence, fit, *judge_parts(evidence, fit))

    def b_lives(self, percent: float) -> list[Estimate | None]:
        return _estimates(self.fit.age_at_hazard(target_hazard(percent)))

    def grounds(self, percent: float, b_lives: list[Estimate | None]) -> list[Grounds]:
        evidence, fit = self.evidence, self.fit
        assured = np.nan_to_num(fit.age_at_hazard(target_hazard(percent), assured=True)[1])
        all_survivors = self._lacking(evidence.has_survivors) == 0
        # Units that failed on installation are in no fit, but count against a promise of few failures.
        at_zero = evidence.by_part(evidence.removals - evidence.failures)
        in_all = np.nan_to_num(self._shares[2]) * (1 + at_zero / np.maximum(self.judgements.failures, 1))
        assured[(at_zero > 0) & (100 * in_all > percent)] = 0
        may_extend = all_survivors & (assured >= SMALLEST_EXTENSION * evidence.interval)
        columns = (
            evidence.interval.tolist(),
            evidence.oldest_age.tolist(),
            self.judgements.verdict,
            (~self.alone).tolist(),
            [each and each.value for each in b_lives],
            _rounded(assured),
            _rounded(self._shares[2]),
            all_survivors.tolist(),
            (self._lacking(evidence.watched.terms.dated) == 0).tolist(),
            checks.second_mode_is_plausible(fit, may_extend).tolist(),
            self._ages_disagree.tolist(),
            self._years.disagree.tolist(),
        )
        return [Grounds(percent, *row) for row in zip(*columns, strict=True)]

    def lives(self) -> list[Life]:
        evidence, judged = self.evidence, self.judgements
        known = ~np.isnan(evidence.unit_hours)
        hours = evidence.by_part(np.where(known, evidence.unit_hours, 0))
        hours[hours == 0] = np.nan
        between = mtbur(evidence.by_part(evidence.removals * known), hours)
        unit_hours, mtburs = _rounded(hours), _estimates([between.value, between.lower, between.upper])
        betas = _estimates([judged.beta, judged.lower, judged.upper])
        alphas, shares = _estimates(self.fit.age_at_hazard(1)), _estimates(self._shares)
        b10, years = self.b_lives(DEFAULT_B_PERCENT), self._year_checks()
        bases, lacks = self._bases(), self._lacks()
        lives = []
        for part, found in enumerate(self.grounds(DEFAULT_B_PERCENT, b10)):
            advice = advise(found)
            lives.append(
                Life(
                    basis=bases[part],
                    failures=int(judged.failures[part]),
                    interval=found.interval if found.interval < math.inf else None,
                    unit_hours=unit_hours[part],
                    oldest_age=found.oldest_age,
                    beta=betas[part],
                    alpha=alphas[part],
                    fails_before_tbo=shares[part],
                    mtbur=mtburs[part],
                    b10=b10[part],
                    verdict=found.verdict,
                    reason=judged.reason[part],
                    verdict_basis=str(judged.basis[part]),
                    mixed_intervals=bool(self.mixed_intervals[part]),
                    advice=advice.advice,
                    suggested_interval=advice.suggested_interval,
                    rule=advice.rule,
                    lacks=lacks[part] or ("survivors" if advice.rule == "keep-needs-survivors" else None),
                    misfit=misfit(advice.rule, years[part]),
                    years=years[part],
                )
            )
        return lives

    def _lacking(self, has: Flags) -> Floats:
        """How many of each part's terms lack something. A term with nothing in it lacks nothing."""
        evidence = self.evidence
        return evidence.by_part(~has & ((evidence.removals > 0) | (evidence.unit_hours > 0)))

    def _bases(self) -> list[str]:
        evidence = self.evidence
        kinds = evidence.has_survivors, evidence.has_hours, evidence.is_pooled & ~evidence.is_rated
        used = np.array([evidence.by_part(kind) > 0 for kind in kinds])
        cases = [self.alone, used.sum(axis=0) > 1, used[0]]
        return np.select(cases, [FAILURES_ONLY, MIXED, SURVIVORS], FLYING_HOURS).tolist()

    def _lacks(self) -> list[str]:
        evidence = self.evidence
        has_rate = evidence.is_rated | (evidence.unit_hours > 0)
        cases = [
            (self._lacking(has_rate) > 0) | (evidence.by_part(has_rate) == 0),
            self._lacking(evidence.is_rated) > 0,
            self._lacking(evidence.watched.terms.dated | ~evidence.has_survivors) > 0,
        ]
        return np.select(cases, ["flying-hours", "airframe-hours", "period"], "").tolist()

    @cached_property
    def _shares(self) -> Floats:
        """The share failing before the TBO. Without a line, survivors still set an upper bound.

        It is the binomial bound for the fewest units watched at any age before the TBO.
        """
        evidence, steps, count = self.evidence, self.evidence.steps, len(self.alone)
        before = steps.age < evidence.interval[steps.part]
        fewest = np.minimum(
            sum_by(steps.part, steps.leaving, count),
            smallest_by(steps.part[before], evidence.still_watched[before], count),
        )
        bounded = ~self.fit.fitted & ~self.alone & (fewest > 0.5)
        removals = evidence.by_part(evidence.removals * evidence.has_survivors)
        shares = self.fit.fails_before_interval()
        shares[2, bounded] = special.betaincinv(removals[bounded] + 1, fewest[bounded], 1 - TAIL)
        return shares

    @cached_property
    def _ages_disagree(self) -> Flags:
        return checks.ages_disagree(self.fit)

    @cached_property
    def _years(self) -> checks.YearTable:
        return checks.check_years(self.fit)

    def _year_checks(self) -> list[tuple[YearCheck, ...]]:
        table = self._years
        rows = list(
            map(
                YearCheck,
                table.year.tolist(),
                table.expected.round(3).tolist(),
                map(round, table.logged.tolist()),
            )
        )
        ends = np.searchsorted(table.part, np.arange(len(self.alone) + 1)).tolist()
        return [tuple(rows[first:end]) for first, end in pairwise(ends)]


def misfit(rule: str, years: tuple[YearCheck, ...]) -> Message | None:
    if rule == "years-disagree":
        worst = max(years, key=lambda each: abs(math.sqrt(each.logged) - math.sqrt(max(each.expected, 0))))
        return texts.years_disagree(*worst)
    return texts.AGES_DISAGREE if rule == "ages-disagree" else None
