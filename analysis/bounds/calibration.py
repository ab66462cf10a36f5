"""Calibrated bounds: simulate the estimator in use, on samples censored like the one observed.

If a sample from the standard law gives the estimates (m, s), then scale / s and
location − m × scale / s are parameters that would have turned that sample into the observed
estimates. Their percentiles are exact bounds for a complete sample, or one stopped at a failure.

Simulated samples keep the observed number of failures and their order among the suspensions, so
every one has an estimate. On the scale of cumulative hazard, the exposure that the units gather
between one failure and the next is a standard exponential variable, whatever the censoring. So each
gap between failures is redrawn, and its suspensions keep their relative places in it.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from analysis.arrays import BLOCK_ROWS, Floats, Segments
from analysis.bounds.uncertainty import Draws
from analysis.data import LifeData
from analysis.distributions import Family
from analysis.laws import SMALLEST_EXTREME_VALUE
from analysis.life_distribution import LifeDistribution
from analysis.likelihood import Likelihood, Rows
from analysis.messages import InputError, Message, gettext_noop
from analysis.options import FitOptions
from analysis.ranks import ranked_points
from analysis.regression import fit_lines
from analysis.weibull_solver import solve_samples

MOST_FAILURES = 1000
_SEED = 1939
_MOST_DRAWS, _FEWEST_DRAWS = 9_999, 1_999
_DRAWS_BEYOND_A_BOUND = 10
# Draws × ages in each: what is spent by choice, and at most.
_USUAL_WORK, _MOST_WORK = 200_000, 5_000_000
_SUSPENSION_BINS = 50

_TOO_MANY_FAILURES = Message(
    "too-many-to-calibrate",
    gettext_noop("Calibration is limited to %(limit)s failures; with more it makes little difference."),
    {"limit": f"{MOST_FAILURES:,}"},
)
_TOO_CONFIDENT = Message(
    "too-confident-to-calibrate", gettext_noop("Calibration at so high a confidence would take too long.")
)
_NEEDS_EXACT_AGES = Message(
    "calibration-needs-ages",
    gettext_noop("Calibration needs exact failure ages, of units that were watched from new."),
)
_UNSOLVED = Message("calibration-unsolved", gettext_noop("Some simulated samples could not be fitted."))


def calibrated_draws(model: LifeDistribution, data: LifeData, options: FitOptions, tail: float) -> Draws:
    """Raises InputError with the reason where calibration cannot apply."""
    design = Design.of(model, data)
    width = design.width if options.method == "mle" else data.failures
    draws = min(max(_USUAL_WORK // width, _FEWEST_DRAWS), _MOST_DRAWS)
    draws = max(draws, round(_DRAWS_BEYOND_A_BOUND / tail) - 1)
    if draws * width > _MOST_WORK:
        raise InputError(_TOO_CONFIDENT)
    points = ranked_points(data.ungrouped() if options.ungroup else data, options.ranks)
    plot = (tuple(points.count), tuple(points.probability))
    location, scale = _standard_estimates(design, options, plot, draws)
    candidate_scale = model.scale / scale
    return Draws(model.location - location * candidate_scale, candidate_scale, tail)


# Complete samples of one size share their simulation, and so do several bounds on one fit.
@lru_cache(maxsize=16)
def _standard_estimates(
    design: "Design", options: FitOptions, plot: tuple[tuple[float, ...], tuple[float, ...]], draws: int
) -> Floats:
    """The locations and scales estimated from simulated samples whose true ones are 0 and 1."""
    family, (count, probability) = options.family, plot
    plotted, y = np.cumsum(count).astype(np.int64) - 1, family.paper_y(probability)

    def estimate(edges: Floats) -> Floats:
        if options.method == "mle":
            return _most_likely(family, design, edges)
        x = design.failures(edges)[:, plotted]
        x = family.law.at_cumulative_hazard(x) if family.free_scale else x
        samples = Segments.of_sizes(np.full(len(x), len(y)))
        return np.array(fit_lines(family, x.ravel(), np.tile(y, len(x)), samples, options.method)[:2])

    edges = design.simulate(draws)
    estimates = np.hstack([estimate(block) for block in np.array_split(edges, edges.size // BLOCK_ROWS + 1)])
    if not np.isfinite(estimates).all():
        raise InputError(_UNSOLVED)
    return estimates


@dataclass(frozen=True)
class Design:
    """Gap k follows the k-th failure. The last gap holds the units that outran every failure."""

    at_risk: tuple[float, ...]
    """The mean number of units at risk in each gap; 0 in the last if no unit outran the failures."""
    gap: tuple[int, ...]
    place: tuple[float, ...]
    """How far through its gap each suspension lies, from 0 to 1."""
    count: tuple[float, ...]

    @classmethod
    def of(cls, model: LifeDistribution, data: LifeData) -> Self:
        if data.has_intervals or data.has_entry:
            raise InputError(_NEEDS_EXACT_AGES)
        if data.failures > MOST_FAILURES:
            raise InputError(_TOO_MANY_FAILURES)
        failure_ages = np.sort(data.failures_only().ungrouped().time)
        suspended = data.select(~data.failed & (data.time > 0))
        ages, which = np.unique(suspended.time, return_inverse=True)
        count = np.bincount(which, suspended.count, len(ages))
        gap = np.searchsorted(failure_ages, ages, side="right")
        edges = np.append(0, model.cumulative_hazard(np.append(failure_ages, data.time.max())))
        width = np.diff(edges)[gap]
        into_gap = model.cumulative_hazard(ages) - edges[gap]
        # A gap can vanish in rounding where the hazard is extreme; its suspensions then sit at its end.
        place = np.divide(
            into_gap, width, out=(ages > np.append(0, failure_ages)[gap]) * 1.0, where=width > 0
        )

        gaps = len(failure_ages) + 1
        later = count.sum() - np.bincount(gap, count, gaps).cumsum()
        at_risk = np.arange(gaps)[::-1] + later + np.bincount(gap, count * place, gaps)
        # Neighbouring suspensions are pooled, keeping their exposure, so a big fleet costs no more.
        bins = gap * _SUSPENSION_BINS + np.arange(len(ages)) * _SUSPENSION_BINS // max(len(ages), 1)
        _, first, which = np.unique(bins, return_index=True, return_inverse=True)
        pooled = np.bincount(which, count).astype(float)
        pooled_place = np.bincount(which, count * place) / pooled
        return cls(tuple(at_risk), tuple(gap[first]), tuple(pooled_place), tuple(pooled))

    @property
    def width(self) -> int:
        return len(self.at_risk) - 1 + len(self.count)

    def simulate(self, draws: int) -> Floats:
        """For each sample, the cumulative hazard at the edges of the gaps: 0, each failure, the end."""
        generator = np.random.default_rng(_SEED)
        gaps, at_risk = len(self.at_risk), np.array(self.at_risk)
        exposure = generator.standard_exponential((draws, gaps))
        if self.at_risk[-1] > 0:
            # Observation stopped between failure r and the unseen failure r + 1, so the whole exposure
            # is made Gamma(r + ½): halfway between the usual 2r and 2r + 2 degrees of freedom.
            exposure *= generator.beta(gaps - 0.5, 0.5, (draws, 1))
        widths = exposure / np.where(at_risk > 0, at_risk, np.inf)
        return np.concatenate([np.zeros((draws, 1)), widths.cumsum(axis=1)], axis=1)

    def failures(self, edges: Floats) -> Floats:
        return edges[:, 1:-1]

    def suspensions(self, edges: Floats) -> Floats:
        gap = np.array(self.gap, dtype=np.int64)
        start = edges[:, gap]
        return np.maximum(start + (edges[:, gap + 1] - start) * self.place, 1e-300)


def _most_likely(family: Family, design: Design, edges: Floats) -> Floats:
    failed, suspended = design.failures(edges), design.suspensions(edges)
    samples, failures = failed.shape
    if not family.free_scale:
        exposure = failed.sum(axis=1) + (suspended * design.count).sum(axis=1)
        return np.array([np.log(exposure / failures), np.ones(samples)])
    failed, suspended = family.law.at_cumulative_hazard(failed), family.law.at_cumulative_hazard(suspended)
    if family.law is SMALLEST_EXTREME_VALUE:
        return np.array(
            solve_samples(
                np.concatenate([failed, suspended], axis=1).ravel(),
                np.tile(np.arange(design.width) < failures, samples),
                np.tile(np.append(np.ones(failures), design.count), samples),
                Segments.of_sizes(np.full(samples, design.width)),
            )
        )
    # Each sample is centred and scaled on its own, so that near ties stay well conditioned.
    centre = failed.mean(axis=1, keepdims=True)
    spread = np.concatenate([failed, suspended], axis=1).max(axis=1, keepdims=True) - failed[:, :1]
    likelihood = Likelihood(
        family.law,
        Rows((failed - centre) / spread, np.ones(failures)),
        Rows((suspended - centre) / spread, np.array(design.count)),
    )
    start = likelihood.line(-centre[:, 0] / spread[:, 0], 1 / spread[:, 0])
    location, scale = likelihood.location_scale(*likelihood.maximise(*start))
    return np.array([centre[:, 0] + spread[:, 0] * location, spread[:, 0] * scale])
