"""Maximum likelihood for one sample: an estimate, or the reason why none exists."""

import math

import numpy as np

from analysis import reasons
from analysis.arrays import Segments
from analysis.data import LifeData
from analysis.distributions import Family
from analysis.laws import SMALLEST_EXTREME_VALUE
from analysis.life_distribution import LifeDistribution
from analysis.likelihood import Likelihood
from analysis.messages import InputError
from analysis.regression import checked_model
from analysis.weibull_solver import log_ages, solve_samples


def most_likely(family: Family, data: LifeData) -> LifeDistribution:
    """The estimate for a family with a location and at most a scale."""
    latest_working = data.last_inspected.max(where=data.last_inspected > data.entry, initial=0.0)
    if latest_working == 0:
        raise InputError(reasons.NO_TIME_SURVIVED)
    # If one age fits every row, the likelihood only grows as the scatter shrinks to nothing.
    if family.free_scale and latest_working <= np.where(data.failed, data.time, np.inf).min():
        raise InputError(reasons.NO_SPREAD)

    simple = family.law is SMALLEST_EXTREME_VALUE and family.log_time and not data.has_intervals
    if simple and not family.free_scale:
        location, scale = math.log((data.count * (data.time - data.entry)).sum() / data.failures), 1.0
    elif simple and not data.has_entry:
        count = None if data.units == len(data) else data.count
        solution = solve_samples(log_ages(data.time), data.failed, count, Segments.whole(len(data)))
        location, scale = float(solution[0][0]), float(solution[1][0])
    else:
        location, scale = Likelihood.of(family, data).peak()
        if math.isnan(location):
            raise InputError(reasons.NO_MAXIMUM)
    return checked_model(family, location, scale)
