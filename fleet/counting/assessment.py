"""The one builder of a ranking's row. Pages, API, workbooks, reviews and `rank` all start here."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analysis import MINIMUM_FAILURES_TO_RANK, Message, fit_groups
from analysis.arrays import Flags, Floats
from analysis.decisions import Life, estimate_lives
from fleet.counting.bases import Bases
from fleet.counting.contradictions import contradictions
from fleet.counting.facts import Facts
from fleet.counting.holdings import Holdings
from fleet.counting.needs import KINDS, Need
from fleet.counting.terms import Counted, terms_of
from fleet.counting.usage import DAYS_A_YEAR
from fleet.logs.delta import delta_of


@dataclass(frozen=True, slots=True)
class Assessment:
    interval: float | None = None
    """The TBO in this scope."""
    types: tuple[str, ...] = ()
    failures: int = 0
    suspensions: int = 0
    failures_at_zero: int = 0
    beta: float | None = None
    """By the DAE method, as are the next three."""
    alpha: float | None = None
    delta: float | None = None
    r_squared: float | None = None
    reported: bool = False
    """β and α are a reported result's, because the records give none."""
    life: Life | None = None
    """As the records support it."""
    verdict: str = ""
    beta_lower: float | None = None
    beta_upper: float | None = None
    basis: str = ""
    """Of the verdict."""
    survivors_known: bool = False
    none_reached: bool = False
    """The survivors are taken as known, though none has reached the TBO and no hours confirm them."""
    counted_from_new: bool = False
    """Some survivors have no entry ages."""
    mixed_intervals: bool = False
    """Survivors are missing and the failures ran under several TBOs, so the verdict uses some of them."""
    reason: Message | None = None
    """Why there is no fit, or else why there is no verdict."""
    contradiction: Message | None = None
    """The caution, if the DAE's line contradicts the survivors."""
    needs: tuple[Need, ...] = ()
    failures_a_year: float | None = None
    cost: float | None = None
    """Of one unit, from the parts lists."""

    @property
    def advice(self) -> str:
        return (self.life and self.life.advice) or ""

    @property
    def has_data(self) -> bool:
        return bool(self.failures or self.suspensions or self.reported or self.life)


@dataclass(frozen=True, eq=False)
class Counting:
    """Some facts, and all that follows from them."""

    facts: Facts

    @cached_property
    def holdings(self) -> Holdings:
        return Holdings.of(self.facts)

    @cached_property
    def bases(self) -> Bases:
        return Bases(self.holdings)

    @cached_property
    def terms(self) -> Counted:
        return terms_of(self.bases)

    @cached_property
    def assessments(self) -> dict[int, Assessment]:
        """Of every part of the facts."""
        found = self._from_records() if len(self.holdings) else {}
        return {part_id: self._finished(part_id, found.get(part_id)) for part_id in self.facts.parts}

    def _finished(self, part_id: int, found: Assessment | None) -> Assessment:
        found = found or Assessment(self.facts.intervals[part_id])
        report = self.facts.parts[part_id].reported
        if found.beta is not None or report is None:
            return found
        # A reported result stays as it was published, under its own TBO.
        interval = report.interval or found.interval
        delta = delta_of(report.alpha, interval, report.delta)
        published = replace(found, beta=report.beta, alpha=report.alpha, interval=interval, delta=delta)
        return replace(published, reported=True, reason=None)

    def _from_records(self) -> dict[int, Assessment]:
        holdings, bases, units = self.holdings, self.bases, self.facts.units
        lives = estimate_lives(self.terms.watched) if len(self.terms.holding) else {}
        ids, of_holding = np.unique(holdings.part, return_inverse=True)

        def total(values: Floats | Flags) -> list[float]:
            return np.bincount(of_holding, values, len(ids)).tolist()

        days = np.where(holdings.has_period, holdings.of_coverage("days"), np.nan)
        a_year = holdings.count(units.failed & ~holdings.unwatched) * DAYS_A_YEAR / days
        columns = (
            ids.tolist(),
            total(holdings.has_units & holdings.lacks_survivors),
            total(holdings.count(units.reached & ~units.is_cut_off)),
            total(holdings.has_units & ~bases.is_confirmed),
            total(bases.is_from_new),
            total(np.where(holdings.failures > 0, a_year, 0)),
            total(holdings.has_period),
        )
        found, dae, types, needs = {}, self._by_the_dae_method(), self._types(), self._needs()
        for part_id, lacking, reached, unchecked, from_new, failures_a_year, periods in zip(
            *columns, strict=True
        ):
            life, interval = lives.get(part_id), self.facts.intervals[part_id]
            if part_id not in dae and life is None:
                continue
            fitted = dae.get(part_id, Assessment())
            costs = [row.cost for _, row in self.facts.listed.get(part_id, ()) if row.cost]
            found[part_id] = replace(
                _with_verdict(fitted, life),
                interval=interval,
                types=tuple(sorted(types[part_id])),
                delta=delta_of(fitted.alpha, interval),
                life=life,
                survivors_known=part_id in dae and not lacking,
                none_reached=bool(part_id in dae and not lacking and interval and unchecked and not reached),
                counted_from_new=bool(from_new),
                needs=tuple(needs[part_id]),
                failures_a_year=finite(round(failures_a_year, 6)) if periods else None,
                cost=max(costs, default=None),
            )
        return found

    def _by_the_dae_method(self) -> dict[int, Assessment]:
        units = self.facts.units
        if not len(units):
            return {}
        ids, group = np.unique(units.part, return_inverse=True)
        data = units.life_data()
        fits = fit_groups(data, group, ungroup=True, minimum_failures=MINIMUM_FAILURES_TO_RANK)
        cautions = contradictions(fits, data, group)
        return {
            part_id: Assessment(
                failures=int(fits.failures[place] + fits.failures_at_zero[place]),
                suspensions=int(fits.suspensions[place]),
                failures_at_zero=int(fits.failures_at_zero[place]),
                beta=finite(fits.beta[place]),
                alpha=finite(fits.alpha[place]),
                r_squared=finite(fits.r_squared[place]),
                reason=None if fits.fitted[place] else _message(fits[place]),
                contradiction=cautions.get(place),
            )
            for place, part_id in enumerate(ids.tolist())
        }

    def _types(self) -> dict[int, set[str]]:
        holdings, names, types = self.holdings, self.facts.type_names, defaultdict(set)
        shown = holdings.has_units | self.bases.counts
        for part_id, type_id in zip(
            holdings.part[shown].tolist(), holdings.aircraft_type[shown].tolist(), strict=True
        ):
            if name := names.get(type_id):
                types[part_id].add(name)
        return types

    def _needs(self) -> dict[int, list[Need]]:
        """Those that settle most come first, and among them the holding with most failures."""
        holdings, kind, needs = self.holdings, self.bases.need, defaultdict(list)
        asked = np.flatnonzero((kind != "") & (holdings.has_units | self.bases.counts))
        columns = (holdings.part, kind, holdings.squadron, holdings.aircraft_type)
        rows = zip(
            *(
                column[asked[np.argsort(-holdings.failures[asked], kind="stable")]].tolist()
                for column in columns
            ),
            strict=True,
        )
        for part_id, *need in sorted(rows, key=lambda row: KINDS.index(row[1])):
            needs[part_id].append(Need(*need))
        return needs


def assess(facts: Facts) -> dict[int, Assessment]:
    return Counting(facts).assessments


def _with_verdict(fitted: Assessment, life: Life | None) -> Assessment:
    if fitted.beta is None or life is None:
        return fitted
    judgement = life.judgement
    return replace(
        fitted,
        verdict=judgement.verdict or "",
        beta_lower=finite(judgement.lower),
        beta_upper=finite(judgement.upper),
        basis=judgement.basis,
        mixed_intervals=life.mixed_intervals,
        reason=judgement.reason,
    )


def _message(reason: object) -> Message | None:
    return reason if isinstance(reason, Message) else None


def finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
