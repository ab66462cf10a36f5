"""Likelihood-ratio regions: all parameters whose log-likelihood is within a given drop of its peak.

The region is cut into slices of constant slope, each with a lowest and a highest offset. The bounds
on any quantity are its extremes along that outline, so one outline serves every age on a chart.
"""

from collections.abc import Callable

import numpy as np

from analysis import reasons
from analysis.arrays import Floats
from analysis.bounds.uncertainty import Outline
from analysis.data import LifeData
from analysis.distributions import Family, Weibull, Weibull3
from analysis.likelihood import Likelihood, Slopes, log_likelihood
from analysis.maximum_likelihood import most_likely
from analysis.messages import InputError, Message, gettext_noop
from analysis.minimum_life import fit_minimum_life, minimum_life_grid, profile_log_likelihood
from analysis.options import FitOptions, require_confidence

_OUTLINE_POINTS = 2048
_MINIMUM_LIFE_SLICES = 25
# A region that still goes on at a slope e^12 times smaller than the best is taken to have no end.
# With delayed entry the likelihood is lost in rounding much sooner.
_FARTHEST_LOG_SLOPE, _FARTHEST_WITH_ENTRY = 12.0, 4.0
_VANISHING_SLOPE = 1e-130
_BOTH_WAYS = np.array([-1.0, 1.0])

NO_CONTOUR = Message(
    "no-contour", gettext_noop("A contour can be drawn only for a distribution with two parameters.")
)
_OPEN_CONTOUR = Message(
    "open-contour",
    gettext_noop("The data are too few to close the contour at this confidence. Lower the confidence."),
)


def joint_contour(family: Family, data: LifeData, confidence: float) -> dict[str, Floats]:
    require_confidence(confidence)
    if family is Weibull3 or not family.free_scale:
        raise InputError(NO_CONTOUR)
    # Half of χ² with 2 degrees of freedom.
    outline = likelihood_outline(family, data, -np.log1p(-confidence))
    shown = np.arange(0, len(outline.scale) + 1, 8) % len(outline.scale)
    with np.errstate(over="ignore"):
        contour = family.parameters_at(outline.location[shown], outline.scale[shown])
    if outline.is_open or not np.isfinite(list(contour.values())).all():
        raise InputError(_OPEN_CONTOUR)
    return contour


def likelihood_outline(family: Family, data: LifeData, drop: float) -> Outline:
    best, likelihood = most_likely(family, data), Likelihood.of(family, data)
    region = _Region(likelihood, *likelihood.line(best.location, best.scale), drop)
    if not family.free_scale:
        return Outline(*likelihood.location_scale(region.offset_ends(region.slope).ravel(), np.ones(2)))

    farthest = _FARTHEST_WITH_ENTRY if data.has_entry else _FARTHEST_LOG_SLOPE
    lowest, highest = region.log_slope_ends(farthest)
    is_open = lowest <= -farthest
    # Much data makes the outline nearly an ellipse, which few slices describe.
    slices = 16 if likelihood.size > 1000 and highest - lowest < 2 else 256 if is_open else 64

    def slopes(points: int) -> Floats:
        angle = np.arange(points) * (2 * np.pi / points)
        return region.slope * np.exp((highest + lowest) / 2 + (highest - lowest) / 2 * np.cos(angle))

    slope = slopes(2 * slices)
    low, high = region.offset_ends(slope[: slices + 1])
    offset = np.concatenate([low, high[-2:0:-1]])
    if is_open:
        offset, slope = np.append(offset, [low[-1], high[-1]]), np.append(slope, [_VANISHING_SLOPE] * 2)
    else:
        # The offset is smooth and periodic in the angle, so its Fourier series fills in the outline.
        spectrum = np.fft.rfft(offset)[:-1] * (_OUTLINE_POINTS / len(offset))
        offset, slope = np.fft.irfft(spectrum, _OUTLINE_POINTS), slopes(_OUTLINE_POINTS)
    return Outline(*likelihood.location_scale(offset, slope), is_open)


def minimum_life_outline(data: LifeData, drop: float) -> Outline:
    """For the three-parameter Weibull: the two-parameter outlines at each plausible γ, together."""
    best, _ = fit_minimum_life(data, FitOptions("weibull3", "mle"))
    floor = log_likelihood(best, data) - drop
    grid = minimum_life_grid(data)
    lowest, _ = _last_plausible(data, best.gamma, grid[grid < best.gamma][::-1], floor)
    highest, closed = _last_plausible(data, best.gamma, grid[grid > best.gamma], floor)
    shares = (1 - np.cos(np.linspace(0, np.pi, _MINIMUM_LIFE_SLICES))) / 2
    gammas = np.append(lowest + (highest - lowest) * shares, best.gamma)
    outlines = [
        likelihood_outline(Weibull, data.after(gamma), profile_log_likelihood(data, gamma) - floor)
        for gamma in gammas
    ]
    if not closed:
        # Nothing but the first failure itself limits γ.
        gammas, outlines = np.append(gammas, data.time[data.failed].min()), [*outlines, outlines[-2]]
    return Outline(
        np.concatenate([outline.location[::4] for outline in outlines]),
        np.concatenate([outline.scale[::4] for outline in outlines]),
        any(outline.is_open for outline in outlines),
        minimum_life=gammas.repeat([len(outline.scale[::4]) for outline in outlines]),
    )


def _last_plausible(data: LifeData, inside: float, onward: Floats, floor: float) -> tuple[float, bool]:
    """Walk γ away from the peak until the likelihood passes the floor, or starts its last, endless rise."""
    height = np.inf
    for outside in onward:
        previous, height = height, profile_log_likelihood(data, outside)
        if height < floor:
            for _ in range(24):
                middle = (inside + outside) / 2
                if profile_log_likelihood(data, middle) < floor:
                    outside = middle
                else:
                    inside = middle
            return inside, True
        if height > previous and outside > inside:
            break
        inside = outside
    return inside, False


class _Region:
    def __init__(self, likelihood: Likelihood, offset: Floats, slope: Floats, drop: float) -> None:
        self.likelihood, self.offset, self.slope = likelihood, offset, slope
        self.peak = likelihood.at(offset, slope)
        self.drop = max(drop, 1e-9)

    def log_slope_ends(self, farthest_down: float) -> Floats:
        """ln(slope / best slope) at the two ends of the region."""

        def fall(distance: Floats) -> tuple[Floats, Floats]:
            slope = self.slope * np.exp(_BOTH_WAYS * distance)
            _, crest = self._crest(slope)
            return self.peak.value - crest.value, -_BOTH_WAYS * slope * crest.by_slope

        bend = self.peak.slope_information * self.slope**2
        farthest = np.array([farthest_down, np.inf])
        return _BOTH_WAYS * _distance_to(np.full(2, self.drop), fall, bend, farthest)

    def offset_ends(self, slope: Floats) -> Floats:
        """The lowest and the highest offset in the region at each slope."""
        offset, crest = self._crest(slope)
        way = _BOTH_WAYS.repeat(len(slope))
        offset, slope, top, bend = np.tile([offset, slope, crest.value, -crest.by_offset_twice], 2)

        def fall(distance: Floats) -> tuple[Floats, Floats]:
            there = self.likelihood.at(offset + way * distance, slope)
            return top - there.value, -way * there.by_offset

        room = np.maximum(top - self.peak.value + self.drop, 0)
        return (offset + way * _distance_to(room, fall, bend, np.inf)).reshape(2, -1)

    def _crest(self, slope: Floats) -> tuple[Floats, Slopes]:
        """The best offset at each slope, and the likelihood there."""
        likelihood = self.likelihood
        near, safe = self.offset + self.peak.ridge * (slope - self.slope), likelihood.starting_offset(slope)
        start = np.where(likelihood.at(near, slope).value > likelihood.at(safe, slope).value, near, safe)
        offset, _ = likelihood.with_fixed_slope().maximise(start, slope)
        if np.isnan(offset).any():
            raise InputError(reasons.NO_MAXIMUM)
        return offset, likelihood.at(offset, slope)


def _distance_to(
    drop: Floats, fall: Callable[[Floats], tuple[Floats, Floats]], bend: Floats, farthest: Floats | float
) -> Floats:
    """How far from a peak the log-likelihood has fallen by `drop`; `fall` gives the fall and its slope.

    The root of the fall is nearly straight in the distance, so Newton's method works on that,
    inside a bracket.
    """
    with np.errstate(all="ignore"):
        distance = np.fmin(np.sqrt(2 * drop / bend), 2.0)
        near, far = np.zeros_like(drop), np.full_like(drop, np.inf)
        settled = np.zeros(len(drop), dtype=bool)
        for _ in range(100):
            fallen, steepness = fall(distance)
            short = fallen < drop
            near, far = np.where(short, distance, near), np.where(short, far, distance)
            newton = distance + 2 * (np.sqrt(drop * fallen) - fallen) / steepness
            halfway = np.where(np.isfinite(far), (near + far) / 2, 3 * distance)
            # Far up an exponential wall Newton's steps are short, and halving is quicker.
            trusted = (newton >= near) & (newton <= np.minimum(far, 3 * distance)) & (fallen < 100 * drop)
            proposal = np.minimum(np.where(trusted, newton, halfway), farthest)
            previous, distance = distance, np.where(settled, distance, proposal)
            settled |= np.abs(distance - previous) <= 1e-7 * (1e-2 + distance)
            if settled.all():
                return distance
    raise InputError(reasons.NO_MAXIMUM)
