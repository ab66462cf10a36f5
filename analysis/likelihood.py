"""One likelihood for exact, right-, left- and interval-censored data, counts and delayed entry.

Ages are mapped to u = (x − centre) / spread, and the parameters to a line z = slope × u − offset.
In (offset, slope) the log-likelihood is concave unless entry is delayed, so Newton's method finds
the one peak. Every function takes many pairs of parameters at once.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from analysis.arrays import BLOCK_ROWS, Flags, Floats
from analysis.data import LifeData
from analysis.distributions import Family
from analysis.laws import Law
from analysis.life_distribution import LifeDistribution

_MOST_STEPS = 100
_MOST_HALVINGS = 25
_HAIRLINE = 1e-6
_LAST_STEP = 1e-7
# The exponential's density is the same here as at age 0, which has no logarithm.
_NEARLY_ZERO = 1e-150


class Rows(NamedTuple):
    """Positions and weights. Positions have one row, or one for each pair of parameters."""

    u: Floats
    weight: Floats


NO_ROWS = Rows(np.empty(0), np.empty(0))


class Slopes(NamedTuple):
    """The log-likelihood with its first and second derivatives."""

    value: Floats
    by_offset: Floats
    by_slope: Floats
    by_offset_twice: Floats
    by_both: Floats
    by_slope_twice: Floats

    @property
    def ridge(self) -> Floats:
        """How far the best offset moves for a unit of slope."""
        return -self.by_both / self.by_offset_twice

    @property
    def slope_information(self) -> Floats:
        """The downward curvature along that ridge."""
        return -self.by_slope_twice - self.ridge * self.by_both


@dataclass(frozen=True, eq=False)
class Likelihood:
    law: Law
    exact: Rows
    survived: Rows
    """Suspensions, and entry ages with negative weights: entry divides by R(entry)."""
    failed_before: Rows = NO_ROWS
    interval_starts: Rows = NO_ROWS
    interval_ends: Rows = NO_ROWS
    centre: float = 0.0
    spread: float = 1.0
    constant: float = 0.0
    free_slope: bool = True

    @classmethod
    def of(cls, family: Family, data: LifeData) -> Self:
        def axis(ages: Floats) -> Floats:
            return np.log(np.maximum(ages, _NEARLY_ZERO)) if family.log_time else ages

        last_seen = data.last_inspected[data.last_inspected > 0]
        known = axis(np.append(data.time[data.failed], last_seen))
        centre = float(np.average(axis(data.time[data.failed]), weights=data.count[data.failed]))
        spread = (float(np.ptp(known)) or 1.0) if family.free_scale else 1.0

        def rows(ages: Floats, chosen: Flags) -> Rows:
            return Rows((axis(ages[chosen]) - centre) / spread, data.count[chosen])

        start = np.maximum(data.last_inspected, data.entry)
        width = data.time - start
        inspected = width > _HAIRLINE * data.time
        # A hairline interval would be lost to rounding; its chance is the density times its width.
        exact, hairline = data.failed & ~inspected, (width > 0) & ~inspected
        middle = data.time - width / 2
        watched = data.failed | (data.time > data.entry)
        suspended = rows(data.time, watched & ~data.failed)
        entered = rows(data.entry, watched & (data.entry > 0))
        # Densities are per unit of age, not of u.
        log_age_per_u = np.log(spread) + (axis(middle[exact]) if family.log_time else 0.0)
        log_widths = (data.count[hairline] * np.log(width[hairline])).sum()
        return cls(
            family.law,
            exact=rows(middle, exact),
            survived=Rows(np.append(suspended.u, entered.u), np.append(suspended.weight, -entered.weight)),
            failed_before=rows(data.time, inspected & (start == 0)),
            interval_starts=rows(start, inspected & (start > 0)),
            interval_ends=rows(data.time, inspected & (start > 0)),
            centre=centre,
            spread=spread,
            constant=float(log_widths - (data.count[exact] * log_age_per_u).sum()),
            free_slope=family.free_scale,
        )

    def line(self, location: Any, scale: Any) -> tuple[Floats, Floats]:
        return np.atleast_1d((location - self.centre) / scale), np.atleast_1d(self.spread / scale)

    def location_scale(self, offset: Floats, slope: Floats) -> tuple[Floats, Floats]:
        return self.centre + self.spread * offset / slope, self.spread / slope

    @property
    def size(self) -> int:
        return sum(
            len(rows.weight) for rows in (self.exact, self.survived, self.failed_before, self.interval_ends)
        )

    def at(self, offset: Floats, slope: Floats) -> Slopes:
        """Far from the data a value may be −∞ or NaN; callers treat both as no better."""
        # Pairs that share their positions are taken a few at a time, to keep the arrays small.
        together = len(offset) if self.exact.u.ndim == 2 else max(BLOCK_ROWS // self.size, 1)
        with np.errstate(all="ignore"):
            sums = [
                self._sum_terms(offset[first : first + together, None], slope[first : first + together, None])
                for first in range(0, len(offset), together)
            ]
        return Slopes(*np.concatenate(sums, axis=1))

    def _sum_terms(self, offset: Floats, slope: Floats) -> Floats:
        law, totals = self.law, np.zeros((6, len(offset)))
        totals[0] = self.constant
        if len(self.exact.weight):
            z = slope * self.exact.u - offset
            totals += _weighted(self.exact, law.log_pdf(z), *law.log_pdf_slopes(z))
            failures, steepness = self.exact.weight.sum(), slope[:, 0]
            totals[[0, 2, 5]] += failures * np.array([np.log(steepness), 1 / steepness, -1 / steepness**2])
        if len(self.survived.weight):
            z = slope * self.survived.u - offset
            totals -= _weighted(self.survived, -law.log_reliability(z), *law.hazard_and_slope(z))
        if len(self.failed_before.weight):
            z = slope * self.failed_before.u - offset
            log_cdf = law.log_cdf(z)
            ratio = np.exp(law.log_pdf(z) - log_cdf)
            totals += _weighted(
                self.failed_before, log_cdf, ratio, ratio * (law.log_pdf_slopes(z)[0] - ratio)
            )
        if len(self.interval_ends.weight):
            totals += self._interval_terms(offset, slope)
        return totals

    def _interval_terms(self, offset: Floats, slope: Floats) -> Floats:
        law, start, end = self.law, self.interval_starts.u, self.interval_ends.u
        z_start, z_end = slope * start - offset, slope * end - offset
        log_chance = log_chance_between(law, z_start, z_end)
        at_start, at_end = np.exp(law.log_pdf(z_start) - log_chance), np.exp(law.log_pdf(z_end) - log_chance)
        bend_start, bend_end = (
            at_start * law.log_pdf_slopes(z_start)[0],
            at_end * law.log_pdf_slopes(z_end)[0],
        )
        by_offset, by_slope = at_start - at_end, at_end * end - at_start * start
        terms = [
            log_chance,
            by_offset,
            by_slope,
            bend_end - bend_start - by_offset**2,
            bend_start * start - bend_end * end - by_offset * by_slope,
            bend_end * end**2 - bend_start * start**2 - by_slope**2,
        ]
        return np.array([_total(term, self.interval_ends.weight) for term in terms])

    def with_fixed_slope(self) -> Self:
        return replace(self, free_slope=False)

    def starting_offset(self, slope: Floats) -> Floats:
        """An offset that puts the oldest unit at z = 0, where no term overflows."""
        groups = (self.exact, self.survived, self.failed_before, self.interval_ends)
        return slope * max(rows.u.max() for rows in groups if len(rows.weight))

    def maximise(self, offset: Floats, slope: Floats) -> tuple[Floats, Floats]:
        """The peak reached from each start, or NaN where the steps do not die away."""
        here, stuck = self.at(offset, slope), np.zeros(len(offset), dtype=bool)
        for _ in range(_MOST_STEPS):
            offset_step, slope_step, concave = self._newton_step(here, offset, slope)
            size = np.maximum(np.abs(offset_step) / (1 + np.abs(offset)), np.abs(slope_step) / slope)
            settled = concave & (size < _LAST_STEP)
            moving = ~settled & ~stuck & np.isfinite(size)
            if not moving.any():
                break
            # No step may take more than nine tenths of the slope, which must stay positive.
            share = 0.9 * slope / np.maximum(-slope_step, 0.9 * slope)
            for _ in range(_MOST_HALVINGS):
                next_offset = np.where(moving, offset + share * offset_step, offset)
                next_slope = np.where(moving, slope + share * slope_step, slope)
                there = self.at(next_offset, next_slope)
                # Beside the peak the gain is below the rounding of the sum, and the step is safe.
                worse = moving & ~(there.value >= here.value) & ~(concave & (size < 1e-4))
                if not worse.any():
                    break
                share = np.where(worse, share / 2, share)
            offset, slope, here = next_offset, next_slope, there
            stuck |= worse
        return np.where(settled, offset + offset_step, np.nan), np.where(settled, slope + slope_step, np.nan)

    def _newton_step(self, here: Slopes, offset: Floats, slope: Floats) -> tuple[Floats, Floats, Flags]:
        """Eliminate the offset, then step the slope; where the surface is not concave, go uphill."""
        with np.errstate(all="ignore"):
            offset_bend = np.maximum(np.abs(here.by_offset_twice), 1e-300)
            concave = here.by_offset_twice < 0
            slope_step = np.zeros_like(slope)
            if self.free_slope:
                coupling = here.by_both / offset_bend
                slope_bend = -here.by_slope_twice - coupling * here.by_both
                concave &= slope_bend > 0
                slope_step = (here.by_slope + coupling * here.by_offset) / np.abs(slope_bend)
            offset_step = (here.by_offset + here.by_both * slope_step) / offset_bend
            # Where the surface is almost flat Newton's step is enormous: shorten it.
            reach = 10 + 10 * slope + np.abs(offset)
            excess = np.maximum(np.abs(offset_step) / reach, np.abs(slope_step) / (10 * slope))
            return offset_step / np.maximum(excess, 1), slope_step / np.maximum(excess, 1), concave

    def peak(self) -> tuple[float, float]:
        """The location and scale of greatest likelihood, or NaN."""
        slope = np.ones(1)
        offset, _ = self.with_fixed_slope().maximise(self.starting_offset(slope), slope)
        location, scale = self.location_scale(*self.maximise(offset, slope))
        return float(location[0]), float(scale[0])


def _total(terms: Floats, weight: Floats) -> Floats:
    # einsum, unlike a matrix product, never wakes a pool of threads.
    return np.einsum("ij,j->i", terms, weight)


def _weighted(rows: Rows, value: Floats, first: Floats, second: Floats) -> Floats:
    """The six sums for terms that depend on one z, from their derivatives in z."""
    second_by_u = second * rows.u
    terms = (value, -first, first * rows.u, second, -second_by_u, second_by_u * rows.u)
    return np.array([_total(term, rows.weight) for term in terms])


def log_chance_between(law: Law, z_start: Floats, z_end: Floats) -> Floats:
    """ln(F(end) − F(start)), taken from the nearer tail so that nothing cancels."""
    upper_tail = z_start > 0
    larger = np.where(upper_tail, law.log_reliability(z_start), law.log_cdf(z_end))
    smaller = np.where(upper_tail, law.log_reliability(z_end), law.log_cdf(z_start))
    with np.errstate(divide="ignore"):
        return larger + np.log(-np.expm1(smaller - larger))


def log_likelihood(model: LifeDistribution, data: LifeData) -> float:
    likelihood = Likelihood.of(type(model), data.after(model.minimum_life))
    return float(likelihood.at(*likelihood.line(model.location, model.scale)).value[0])
