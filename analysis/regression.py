"""Straight lines through probability plots, for one sample or many at once."""

from typing import NamedTuple

import numpy as np

from analysis import reasons
from analysis.arrays import Floats, Segments
from analysis.distributions import Family
from analysis.life_distribution import LifeDistribution
from analysis.messages import InputError
from analysis.ranks import PlotPoints

# A scatter below a millionth of the age (β above a million) is rounding, not life data.
SMALLEST_SCALE = 1e-6
_LARGEST_LOG_AGE = 700.0


class Lines(NamedTuple):
    """x = location + scale × y for each sample; NaN where the points define no line."""

    location: Floats
    scale: Floats
    r_squared: Floats


def fit_lines(family: Family, x: Floats, y: Floats, samples: Segments, method: str) -> Lines:
    """Least squares on paper coordinates: y on x for "rry", x on y for "rrx"."""
    # Measuring from each sample's first point makes equal ages differ by exactly 0.
    first_x = x[samples.starts]
    shifted = x - samples.spread(first_x)
    mean_x, mean_y = samples.sum(shifted) / samples.sizes, samples.sum(y) / samples.sizes
    from_mean_x, from_mean_y = shifted - samples.spread(mean_x), y - samples.spread(mean_y)
    xx, xy = samples.sum(from_mean_x * from_mean_x), samples.sum(from_mean_x * from_mean_y)
    yy = samples.sum(from_mean_y * from_mean_y)
    with np.errstate(divide="ignore", invalid="ignore"):
        r_squared = np.minimum((xy / xx) * (xy / yy), 1.0)
        if not family.free_scale:
            # The exponential's line passes through the origin, and its slope is the mean life.
            xx, xy, yy = samples.sum(x * x), samples.sum(x * y), samples.sum(y * y)
        slope = np.where(xx > 0, xx / xy if method == "rry" else xy / yy, np.nan)
        if not family.free_scale:
            return Lines(np.log(slope), np.ones_like(slope), r_squared)
    return Lines(first_x + mean_x - slope * mean_y, slope, r_squared)


def within_range(family: Family, location: Floats | float, scale: Floats | float) -> np.ndarray:
    if family.log_time:
        return (scale >= SMALLEST_SCALE) & (np.abs(location) < _LARGEST_LOG_AGE)
    return np.isfinite(scale) & (scale > SMALLEST_SCALE * np.abs(location))


def checked_model(family: Family, location: float, scale: float) -> LifeDistribution:
    if not within_range(family, location, scale):
        raise InputError(reasons.OUT_OF_RANGE)
    return family.from_location_scale(location, scale)


def regress(family: Family, points: PlotPoints, method: str) -> tuple[LifeDistribution, float | None]:
    """The distribution whose line fits the points, and R² where the points have one."""
    x = np.log(points.time) if family.log_paper else points.time
    line = fit_lines(family, x, family.paper_y(points.probability), Segments.whole(len(x)), method)
    location, scale, r_squared = (float(values[0]) for values in line)
    if np.isnan(location):
        raise InputError(reasons.ONE_PLOTTED_AGE)
    return checked_model(family, location, scale), None if np.isnan(r_squared) else r_squared
