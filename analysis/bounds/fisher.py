"""Fisher bounds, from the observed information at the peak of the likelihood."""

import numpy as np

from analysis import reasons
from analysis.bounds.uncertainty import Nudges
from analysis.data import LifeData
from analysis.distributions import Family
from analysis.likelihood import Likelihood
from analysis.maximum_likelihood import most_likely
from analysis.messages import InputError

# In standard errors: small enough to give a derivative, large enough to stay clear of rounding.
_NUDGE = 1e-5


def fisher_nudges(family: Family, data: LifeData, deviate: float) -> Nudges:
    """`deviate` is how many standard errors the bounds lie from the estimate."""
    best, likelihood = most_likely(family, data), Likelihood.of(family, data)
    offset, slope = likelihood.line(best.location, best.scale)
    peak = likelihood.at(offset, slope)
    offset_information = -peak.by_offset_twice[0]
    slope_information = peak.slope_information[0] if family.free_scale else np.inf
    if not (offset_information > 0 and slope_information > 0):
        raise InputError(reasons.NO_MAXIMUM)
    # Two uncorrelated directions: the offset alone, and the slope with the offset following its ridge.
    across, along = _NUDGE / np.sqrt(offset_information), _NUDGE / np.sqrt(slope_information)
    ridge = peak.ridge[0] * along
    location, scale = likelihood.location_scale(
        offset + np.array([0, across, -across, ridge, -ridge]), slope + np.array([0, 0, 0, along, -along])
    )
    return Nudges(location, scale, deviate / (2 * _NUDGE))
