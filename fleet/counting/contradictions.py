"""The parts whose DAE line contradicts their survivors."""

import numpy as np
from scipy import special

from analysis import GroupFits, LifeData, Message
from analysis.arrays import Integers, Segments

# Well below the deviance at which `Fit.contradiction` speaks, so that the sieve never decides.
_WORTH_A_LOOK = 9.0


def contradictions(fits: GroupFits, data: LifeData, group: Integers) -> dict[int, Message]:
    """By group, numbered from 0. One pass over all the rows leaves few fits to be examined one by one."""
    order = np.lexsort((~data.failed, data.time, group))
    group, age, failed, count = group[order], data.time[order], data.failed[order], data.count[order]
    groups = Segments.of_sizes(np.bincount(group))
    at_risk = groups.spread(groups.sum(count)) - groups.running_sum(count) + count
    lasts = np.where(failed & (age > 0), 1 - count / at_risk, 1)
    observed = np.exp(groups.running_sum(np.log(lasts.clip(1e-12))))
    with np.errstate(all="ignore"):
        fitted = np.exp(-((age / fits.alpha[group]) ** fits.beta[group])).clip(1e-300, 1 - 1e-16)
        gap = special.rel_entr(observed, fitted) + special.rel_entr(1 - observed.clip(max=1), 1 - fitted)
        suspects = np.unique(
            group[~failed & fits.fitted[group] & (2 * at_risk / observed * gap > _WORTH_A_LOOK)]
        )
    found = {place: getattr(fits[place], "contradiction", None) for place in suspects.tolist()}
    return {place: caution for place, caution in found.items() if caution}
