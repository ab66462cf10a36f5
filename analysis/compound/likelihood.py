"""The likelihood of a compound model with its derivatives, for many points at once.

As for one line, ln(age) is centred and scaled to u, and a line is z = slope × u − offset, with the
cumulative hazard e^z. A point is each line's offset and slope, then the log odds of the share.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from analysis.arrays import BLOCK_ROWS, Floats
from analysis.compound.climbing import Box, Surface
from analysis.compound.models import Compound
from analysis.data import LifeData
from analysis.distributions import Weibull
from analysis.likelihood import Likelihood

# A line can close in on one failure, and the likelihood then grows without limit. So β is capped.
STEEPEST_BETA, _GENTLEST_BETA = 50.0, 0.05
_LARGEST_LOG_ODDS = 25.0
_LARGEST_Z = 150.0
# The u of age 0: so far back that no hazard has gathered.
_BIRTH = -1e7
# A model under which no unit could have reached its entry age is no candidate, and is lost in rounding.
_MOST_HAZARD_AT_ENTRY = 50.0


class Rows(NamedTuple):
    """Each unit worked at `u`. It failed there if `exact`, or else by `end` if that is later."""

    u: Floats
    end: Floats
    exact: Floats
    weight: Floats
    """Negative for an entry age, which divides by R(entry)."""

    @property
    def failures(self) -> Floats:
        return self.weight * ((self.exact > 0) | (self.end > self.u))

    def pooled(self, edges: Floats) -> "Rows":
        """Rows of one kind between the same edges become one, at their mean."""
        kind = self.exact.astype(np.int64) + 2 * (self.weight < 0) + 4 * (self.end > self.u)
        cells = len(edges) + 1
        key = (kind * cells + np.searchsorted(edges, self.u)) * cells + np.searchsorted(edges, self.end)
        _, first, which = np.unique(key, return_index=True, return_inverse=True)
        weight = np.bincount(which, self.weight).astype(float)
        u, end = (np.bincount(which, self.weight * column) / weight for column in (self.u, self.end))
        return Rows(u, end, self.exact[first], weight)


@dataclass(frozen=True, eq=False)
class CompoundLikelihood:
    model: type[Compound]
    rows: Rows
    single: Likelihood
    """That of one Weibull line, whose centre and spread are shared."""
    single_beta: float

    @classmethod
    def of(cls, model: type[Compound], data: LifeData, single_beta: float) -> Self:
        one = Likelihood.of(Weibull, data)
        born = np.full(len(one.failed_before.u), _BIRTH)
        kinds = (one.exact, one.survived, one.failed_before, one.interval_ends)
        u = np.concatenate([one.exact.u, one.survived.u, born, one.interval_starts.u])
        end, weight = (np.concatenate(columns) for columns in zip(*kinds, strict=True))
        rows = Rows(u, end, (np.arange(len(u)) < len(one.exact.u)).astype(float), weight)
        return cls(model, rows.pooled(np.unique(np.append(u, end))), one, single_beta)

    def condensed(self, bins: int) -> Self:
        """Nearly the same surface from few rows. The bins are narrow both in age and in rank."""
        if len(self.rows.u) <= 2 * bins:
            return self
        ages, of_failures = np.unique(self.rows.end), np.unique(self.rows.end[self.rows.failures > 0])
        ranked = [each[:: 2 * len(each) // bins + 1] for each in (ages, of_failures)]
        edges = np.unique(np.concatenate([*ranked, np.linspace(ages[0], ages[-1], bins // 2)]))
        return replace(self, rows=self.rows.pooled(np.append(_BIRTH, edges)))

    @cached_property
    def box(self) -> Box:
        betas = min(_GENTLEST_BETA, self.single_beta / 10), max(STEEPEST_BETA, 10 * self.single_beta)
        gentlest, steepest = (beta * self.single.spread for beta in betas)
        lines, odds = self.model.lines, [_LARGEST_LOG_ODDS] * self.model.has_share
        farthest = 50 + steepest * (1 + np.abs(self.rows.end).max())

        def stride(points: Floats) -> Floats:
            longest, slopes = np.full(points.shape, 2.0), points[:, 1 : 2 * lines : 2]
            longest[:, : 2 * lines : 2], longest[:, 1 : 2 * lines : 2] = 2 + slopes, 0.7 * slopes
            return longest

        lowest = np.array([-farthest, gentlest] * lines + [-each for each in odds])
        return Box(lowest, np.array([farthest, steepest] * lines + odds), stride)

    def parameters_at(self, points: Floats) -> list[Floats]:
        """In the model's order: the share, then each line's β and α."""
        found = [special.expit(points[..., -1])] if self.model.has_share else []
        for line in range(self.model.lines):
            location, scale = self.single.location_scale(points[..., 2 * line], points[..., 2 * line + 1])
            found += [1 / scale, np.exp(np.clip(location, -700, 700))]
        return found

    def at(self, points: Floats) -> Surface:
        together = max(BLOCK_ROWS // len(self.rows.u), 1)
        terms = self._populations if self.model.has_share else self._modes
        with np.errstate(all="ignore"):
            blocks = [terms(points[first : first + together])[0] for first in range(0, len(points), together)]
        return blocks[0] if len(blocks) == 1 else Surface(*map(np.concatenate, zip(*blocks, strict=True)))

    def failures_of_lesser_line(self, points: Floats) -> Floats:
        """Each failure counts by the chance that the line caused it.

        A line's biggest heap counts as one: failures written down at one age do not make a population.
        """
        with np.errstate(all="ignore"):
            _, chances = (self._populations if self.model.has_share else self._modes)(points)
        failed = self.rows.failures > 0
        caused = np.stack([chances[:, failed], 1 - chances[:, failed]]) * self.rows.weight[failed]
        return (caused.sum(axis=2) - np.maximum(caused.max(axis=2) - 1, 0)).min(axis=0)

    @cached_property
    def _inspected(self) -> np.ndarray:
        return np.flatnonzero(self.rows.end > self.rows.u)

    @cached_property
    def _entered(self) -> np.ndarray:
        return np.flatnonzero(self.rows.weight < 0)

    def _lines(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """The slopes, z and e^z, by point, line and row."""
        end = 2 * self.model.lines
        slope = points[:, 1:end:2, None]
        z = np.minimum(slope * self.rows.u - points[:, :end:2, None], _LARGEST_Z)
        return slope, z, np.exp(z)

    def _within_intervals(self, points: Floats, hazard: Floats) -> tuple[Floats, Floats, Floats]:
        """The hazard gathered within each interval, with its first two derivatives by the slope."""
        lines = 2 * self.model.lines
        start, end, before = (
            self.rows.u[self._inspected],
            self.rows.end[self._inspected],
            hazard[..., self._inspected],
        )
        after = np.exp(
            np.minimum(points[:, 1:lines:2, None] * end - points[:, :lines:2, None], _LARGEST_Z + 1)
        )
        gathered = np.maximum(after - before, 1e-150)
        return gathered, after * end - before * start, after * end**2 - before * start**2

    def _populations(self, points: Floats) -> tuple[Surface, Floats]:
        """A row's likelihood is p L₁ + (1 − p) L₂. In a weak batch L₂ is 1 for a survivor, else 0."""
        u, _, exact, weight = self.rows
        slope, z, hazard = self._lines(points)
        own = exact * (z + np.log(slope)) - hazard
        by_offset = hazard - exact
        first = [by_offset, exact / slope - by_offset * u]
        second = [-hazard, hazard * u, -hazard * u**2 - exact / slope**2]
        if len(inspected := self._inspected):
            gathered, moved, bent = self._within_intervals(points, hazard)
            pull = 1 / np.expm1(gathered)
            give = pull * (1 + pull)
            own[..., inspected] += np.log(-np.expm1(-gathered))
            added = (
                *(-pull * gathered, pull * moved),
                *(pull * gathered - give * gathered**2, give * gathered * moved - pull * moved),
                pull * bent - give * moved**2,
            )
            for total, extra in zip(first + second, added, strict=True):
                total[..., inspected] += extra

        odds = points[:, -1:]
        other = own[:, 1] if self.model.lines == 2 else np.where(self.rows.failures > 0, -np.inf, 0)
        log_chance = np.logaddexp(own[:, 0] + odds, other)
        chance = np.exp(own[:, 0] + odds - log_chance)
        log_chance += special.log_expit(-odds)
        share, total = special.expit(odds[:, 0]), weight.sum()

        weights = np.stack([chance, 1 - chance][: self.model.lines], axis=1) * weight
        gradient, hessian = _by_line(weights, first, second, points.shape[1])
        gradient[:, -1] = weights[:, 0].sum(axis=1) - share * total
        hessian[:, -1, -1] = -share * (1 - share) * total
        apart = np.concatenate([_contrast(first), np.ones_like(chance)[:, None]], axis=1)
        hessian += _outer(apart, weights[:, 0] * (1 - chance))
        return Surface(self._total(log_chance, -log_chance), gradient, hessian), chance

    def _modes(self, points: Floats) -> tuple[Surface, Floats]:
        """Hazards add: a row has −H₁ − H₂, and a failure also ln(h₁ + h₂)."""
        u, _, exact, weight = self.rows
        slope, z, hazard = self._lines(points)
        log_rates = z + np.log(slope)
        log_rate = np.logaddexp(log_rates[:, 0], log_rates[:, 1])
        chances = np.exp(log_rates - log_rate[:, None])
        caused, rising = chances * exact, u + 1 / slope
        first = [hazard - caused, caused * rising - hazard * u]
        second = [-hazard, hazard * u, -hazard * u**2 - caused / slope**2]
        survived = hazard.sum(axis=1)
        log_chance = exact * log_rate - survived
        hessian = _outer(_contrast([-np.ones_like(rising), rising]), weight * caused[:, 0] * chances[:, 1])
        if len(inspected := self._inspected):
            gathered, moved, bent = self._within_intervals(points, hazard)
            both = gathered.sum(axis=1)
            pull = 1 / np.expm1(both)
            log_chance[:, inspected] += np.log(-np.expm1(-both))
            chances[..., inspected] = gathered / both[:, None]
            for total, extra in zip(first + second, (-gathered, moved, gathered, -moved, bent), strict=True):
                total[..., inspected] += pull[:, None] * extra
            hessian -= _outer(_interleaved([-gathered, moved]), weight[inspected] * pull * (1 + pull))
        gradient, separate = _by_line(weight, first, second, 4)
        return Surface(self._total(log_chance, survived), gradient, hessian + separate), chances[:, 0]

    def _total(self, log_chance: Floats, hazard: Floats) -> Floats:
        value = (log_chance * self.rows.weight).sum(axis=1) + self.single.constant
        if len(self._entered):
            value[hazard[:, self._entered].max(axis=1) > _MOST_HAZARD_AT_ENTRY] = -np.inf
        return value


def _by_line(weights: Floats, first: list[Floats], second: list[Floats], size: int) -> tuple[Floats, Floats]:
    """Sum each line's own derivatives into its places in the gradient and the Hessian."""
    sums = (np.array(first + second) * weights).sum(axis=-1)
    points, lines = sums.shape[1:]
    gradient, hessian = np.zeros((points, size)), np.zeros((points, size, size))
    offset = 2 * np.arange(lines)
    slope = offset + 1
    gradient[:, offset], gradient[:, slope] = sums[:2]
    hessian[:, offset, offset], hessian[:, slope, slope] = sums[2], sums[4]
    hessian[:, offset, slope] = hessian[:, slope, offset] = sums[3]
    return gradient, hessian


def _interleaved(first: list[Floats]) -> Floats:
    """Derivatives by point, coordinate and row."""
    return np.stack(first, axis=2).reshape(len(first[0]), -1, first[0].shape[-1])


def _contrast(first: list[Floats]) -> Floats:
    """The gradient of the first line's term less that of the second's."""
    apart = _interleaved(first)
    apart[:, 2:] *= -1
    return apart


def _outer(vectors: Floats, weights: Floats) -> Floats:
    return (vectors * weights[:, None]) @ vectors.transpose(0, 2, 1)
