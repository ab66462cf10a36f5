"""The fitted Weibull of each part whose hours or survivors are known: its bounds, and what it expects."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from analysis.arrays import Flags, Floats, Integers
from analysis.decisions import _installations as lattice
from analysis.decisions._airframe_spread import STEADY_AFTER
from analysis.decisions._evidence import Evidence
from analysis.decisions._grouping import members, running_sum_by, smallest_by, sum_by
from analysis.decisions._installations import CELLS, bounded_exp, mean_service, share_failed
from analysis.decisions._pooled_likelihood import PooledLikelihood
from analysis.decisions._region import Region
from analysis.decisions.verdict import SAME_AGE
from analysis.decisions.watched import Airframes
from analysis.distributions import Weibull
from analysis.reading import MINIMUM_FAILURES_TO_RANK

# The one-sided 99% point of the normal distribution.
_ASSURED_SCORE = 2.3263479
_LARGEST_LOG_AGE = 230.0

Quantity = Callable[[Floats, Floats], Floats]


@dataclass(frozen=True, eq=False)
class PooledFit:
    """Results are by part of the evidence, and NaN for a part with no fit."""

    evidence: Evidence
    likelihood: PooledLikelihood
    region: Region
    reading: Integers
    """Each part's likelier reading, or −1."""

    @classmethod
    def of(cls, evidence: Evidence) -> Self:
        steps, count = evidence.steps, len(evidence.ids)
        first_failure = smallest_by(steps.part[steps.failures > 0], steps.age[steps.failures > 0], count)
        parts = np.flatnonzero(
            (evidence.by_part(evidence.failures * evidence.is_pooled) >= MINIMUM_FAILURES_TO_RANK)
            & (evidence.by_part(evidence.failures * evidence.is_rated) > 0)
            & (first_failure < evidence.oldest_record * (1 - SAME_AGE))
        )
        likelihood = PooledLikelihood.of(evidence, parts)
        region = Region.of(likelihood)
        reading = np.full(count, -1)
        reading[parts] = np.arange(len(parts))
        second = np.arange(len(parts), len(likelihood.part))
        likelier = region.log_likelihood[second] > region.log_likelihood[reading[likelihood.part[second]]]
        reading[likelihood.part[second[likelier]]] = second[likelier]
        reading[parts[~region.has_peak[reading[parts]]]] = -1
        return cls(evidence, likelihood, region, reading)

    @property
    def fitted(self) -> Flags:
        return self.reading >= 0

    def _of_parts(self, of_readings: Floats) -> Floats:
        return np.append(of_readings, np.nan)[self.reading]

    @cached_property
    def beta(self) -> Floats:
        return self._of_parts(self.region.best[0])

    @cached_property
    def _log_hazard(self) -> Floats:
        return self._of_parts(self.region.best[1])

    def log_hazard(self, part: Integers, age: Floats) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._log_hazard[part] + self.beta[part] * np.log(age / self.evidence.oldest_record[part])

    def hazard(self, part: Integers, age: Floats) -> Floats:
        return bounded_exp(self.log_hazard(part, age))

    @cached_property
    def _outline(self) -> tuple[Floats, Floats]:
        return self.region.outline()

    def _with_bounds(self, quantity: Quantity, outline: tuple[Floats, Floats]) -> Floats:
        """The value, and the lower and upper bounds that hold every reading."""
        best = quantity(*(each[:, None] for each in self.region.best))
        around, part, count = np.hstack([best, quantity(*outline)]), self.likelihood.part, len(self.reading)
        lower = smallest_by(part, around.min(axis=1), count)
        upper = -smallest_by(part, -around.max(axis=1), count)
        return np.where(self.fitted, [self._of_parts(best[:, 0]), lower, upper], np.nan)

    def shape(self) -> Floats:
        return self._with_bounds(lambda beta, _: beta, self._outline)

    def age_at_hazard(self, hazard: float, *, assured: bool = False) -> Floats:
        """α for a hazard of 1. With `assured` each bound holds at 99%, not 95%."""
        outline = self.region.outline(_ASSURED_SCORE) if assured else self._outline
        log_age = self._with_bounds(lambda beta, at_oldest: (np.log(hazard) - at_oldest) / beta, outline)
        return self.evidence.oldest_record * np.exp(np.clip(log_age, -_LARGEST_LOG_AGE, _LARGEST_LOG_AGE))

    def fails_before_interval(self) -> Floats:
        interval, part = self.evidence.interval, self.likelihood.part
        log_age = np.log(interval[part] / self.evidence.oldest_record[part])[:, None]
        share = self._with_bounds(
            lambda beta, at_oldest: share_failed(at_oldest + beta * log_age), self._outline
        )
        return np.where(np.isfinite(interval), share, np.nan)

    def plausible(self, part: int, draws: int, generator: np.random.Generator) -> tuple[Floats, Floats]:
        """Draws of β and ln α, as likely as the data make them."""
        return self._as_weibull(part, self.region.at(*generator.standard_normal((2, draws))))

    def middle(self, part: int) -> Weibull:
        beta, log_alpha = self._as_weibull(part, self.region.middle)
        return Weibull(float(beta), float(np.exp(np.clip(log_alpha, -_LARGEST_LOG_AGE, _LARGEST_LOG_AGE))))

    def _as_weibull(self, part: int, of_readings: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
        beta, at_oldest = (each[self.reading[part]] for each in of_readings)
        return beta, np.log(self.evidence.oldest_record[part]) - at_oldest / beta

    @cached_property
    def takes_second(self) -> Flags:
        """Whether the likelier reading is the second, for which airframes past one TBO are steady."""
        return self.reading >= len(np.unique(self.likelihood.part))

    @cached_property
    def airframes(self) -> Airframes:
        """Those of the fitted parts, as their likelier readings take them."""
        first, second = (
            spans.take((self.fitted & (self.takes_second == way))[self.evidence.part[spans.term]])
            for way, spans in enumerate(self.likelihood.airframes)
        )
        return first.joined(second)

    @cached_property
    def _shares(self) -> tuple[Integers, Integers, Floats]:
        """The likelier readings' shares, sorted by part: the part, the row, and ln H at the limit."""
        part, rows = members(self.likelihood.shares.reading, self.reading)
        return part, rows, self.log_hazard(part, self.likelihood.shares.limit[rows])

    def expected_in_spans(self, spans: Airframes) -> Floats:
        """The failures expected in spans of the fitted parts' flying-hours terms."""
        shares, (part, rows, at_limit) = self.likelihood.shares, self._shares
        own = np.searchsorted(shares.pool[rows], self.evidence.pools.of_term[spans.term])
        beta, from_new = self.beta[part], shares.from_new[rows]
        hours = np.array([spans.start, spans.end]) / shares.limit[rows][own]
        steady_rate = share_failed(at_limit) / mean_service(beta, at_limit)
        so_far = np.maximum(hours - from_new[own], 0) * steady_rate[own]
        for limits in (1, STEADY_AFTER):
            young = from_new == limits
            table = lattice.failures_from_new(beta[young], at_limit[young], limits * CELLS)
            row, place = (
                (young.cumsum() - 1)[own[young[own]]],
                np.minimum(hours[:, young[own]], limits) * CELLS,
            )
            cell = np.minimum(place.astype(np.int64), limits * CELLS - 1)
            so_far[:, young[own]] += table[row, cell] + (table[row, cell + 1] - table[row, cell]) * (
                place - cell
            )
        return spans.positions * (so_far[1] - so_far[0])

    @cached_property
    def expected_in_terms(self) -> Floats:
        """By term. 0 for a term with no fit, or with failures alone."""
        evidence, watched = self.evidence, self.evidence.watched
        rows = np.flatnonzero((evidence.has_survivors & self.fitted[evidence.part])[watched.term])
        term, data = watched.term[rows], watched.data
        gained = self.hazard(evidence.part[term], data.time[rows]) - self.hazard(
            evidence.part[term], data.entry[rows]
        )
        spans = self.airframes
        return sum_by(term, evidence.units[rows] * gained, len(evidence.part)) + sum_by(
            spans.term, self.expected_in_spans(spans), len(evidence.part)
        )

    def expected_shares(self) -> tuple[Integers, Floats]:
        """The steps with a failure, and the share of its part's expected failures that come by each."""
        steps, count = self.evidence.steps, len(self.reading)
        kept = np.flatnonzero(self.fitted[steps.part])
        hazard = self.hazard(steps.part[kept], steps.age[kept])
        left = steps.leaving[kept] * hazard
        by_then = running_sum_by(steps.part[kept], left) + hazard * self.evidence.still_watched[kept]
        total = sum_by(steps.part[kept], left, count)
        failing = steps.failures[kept] > 0
        kept, by_then = kept[failing], by_then[failing]

        part, rows, at_limit = self._shares
        counts = self.likelihood.installations(rows, self.beta[part], at_limit)
        reliability = lattice.reliability_at_edges(self.beta[part], at_limit)
        by_cell = (-np.diff(reliability) * counts).cumsum(axis=1)
        total += sum_by(part, by_cell[:, -1], count)
        place, share = members(part, steps.part[kept])
        limit = self.likelihood.shares.limit[rows][share]
        age = np.minimum(steps.age[kept][place], limit)
        cell = np.minimum(age / limit * CELLS, CELLS - 1).astype(np.int64)
        still_to_fail = np.exp(-self.hazard(part[share], age)) - reliability[share, cell + 1]
        by_then += sum_by(place, by_cell[share, cell] - counts[share, cell] * still_to_fail, len(kept))
        return kept, by_then / total[steps.part[kept]]

    @cached_property
    def dispersion(self) -> Floats:
        """How much more than Poisson's a count of failures varies, and never less."""
        return np.fmax(lattice.count_dispersion(self.beta, self._log_hazard), 1)
