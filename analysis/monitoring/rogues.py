"""Serials that keep failing early, and aircraft that use more of a part than their hours explain."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.arrays import Flags, Floats, Integers
from analysis.monitoring.discoveries import FALSE_DISCOVERY_RATE, discoveries
from analysis.monitoring.scatter import (
    binomial_tail,
    scatter_evidence,
    scatter_weights,
    scattered_tail,
    usual_scatter,
)

LEAST_FAILURES = 3
NO_SERIAL = -1
# Serials and aircraft share one allowance of false discoveries. Half the serials' share is kept back for
# the selection that ranking leaves.
_SERIALS_RATE, _AIRCRAFT_RATE = FALSE_DISCOVERY_RATE / 4, FALSE_DISCOVERY_RATE / 2


@dataclass(frozen=True, eq=False)
class SerialTests:
    """One entry for each serial with at least three failures."""

    serial: Integers
    failures: Integers
    p_value: Floats
    rogue: Flags


@dataclass(frozen=True, eq=False)
class AircraftTests:
    """In the shape of the counts. `p_value` is NaN for an aircraft that was not tested."""

    expected: Floats
    """At the rate of the row's other aircraft."""
    p_value: Floats
    rogue: Flags


def find_rogue_serials(part: Integers, serial: Integers, age: Floats) -> SerialTests:
    """One entry for each failure. No two parts share a number in `serial`; NO_SERIAL is an unknown one.

    Each age is ranked among its part's failure ages, as a share u. The part's life distribution would not
    do: a serial that comes back within a short log has short lives by selection. For an ordinary serial with
    k failures, Σ −ln(1 − u) is Gamma(k) once the part has many failures. With few, Gamma(k) is too wide and
    hides even the six shortest lives. So the gamma takes the sum's exact mean and variance, those of k
    scores drawn from the part's n without replacement.
    """
    scores, known = -np.log1p(-_shares(part, age)), serial != NO_SERIAL
    serials, first, place, k = np.unique(
        serial[known], return_index=True, return_inverse=True, return_counts=True
    )
    sums, own = np.bincount(place, scores[known], len(serials)), part[known][first]
    n = np.bincount(part)[own]
    mean = np.bincount(part, scores)[own] / n
    variance = k * (np.bincount(part, scores**2)[own] / n - mean**2) * (n - k) / np.maximum(n - 1, 1)
    # There is nothing to rank against where the serial has all the failures, or all the ages are equal.
    tested = (k >= LEAST_FAILURES) & (variance > 1e-9)
    expected, scale = (k * mean)[tested], variance[tested] / (k * mean)[tested]
    p_values = special.gammainc(expected / scale, sums[tested] / scale)
    return SerialTests(serials[tested], k[tested], p_values, discoveries(p_values, _SERIALS_RATE))


def find_rogue_aircraft(removals: Floats, exposure: Floats) -> AircraftTests:
    """A row for each part in each fleet, and a column for each of that fleet's aircraft.

    An aircraft's share of its row's removals is tested against its share of the exposure, allowing for the
    scatter among the other aircraft.
    """
    removals = np.where(exposure > 0, removals, 0)
    total, hours = (np.broadcast_to(x.sum(axis=1, keepdims=True), x.shape) for x in (removals, exposure))
    tested = (exposure > 0) & (exposure < hours) & (total >= LEAST_FAILURES)
    share = np.divide(exposure, hours, out=np.zeros(exposure.shape), where=tested)
    p_values = np.full(exposure.shape, np.nan)
    p_values[tested] = binomial_tail(removals[tested], total[tested], share[tested])
    p_values[tested & (removals < LEAST_FAILURES)] = 1

    # Scatter only raises a p-value, so it matters only to those that could be believed.
    suspect = p_values <= _AIRCRAFT_RATE
    row, column = np.nonzero(suspect)
    others = exposure[row]
    others[np.arange(len(row)), column] = 0
    rows = tested.any(axis=1)
    prior = usual_scatter(scatter_evidence(removals[rows], exposure[rows]))
    weights = scatter_weights(scatter_evidence(removals[row], others), prior)
    p_values[suspect] = scattered_tail(removals[suspect], total[suspect], share[suspect], weights)
    expected = (total - removals) * share / (1 - share)
    return AircraftTests(expected, p_values, discoveries(p_values, _AIRCRAFT_RATE))


def _shares(part: Integers, age: Floats) -> Floats:
    """Rank / (n + 1) within each part. Equal ages share their mean rank."""
    if not len(age):
        return age
    order = np.lexsort((age, part))
    parts, ages = part[order], age[order]
    is_new = np.r_[True, (parts[1:] != parts[:-1]) | (ages[1:] != ages[:-1])]
    tie = is_new.cumsum() - 1
    middle = (np.flatnonzero(is_new) + (np.bincount(tie) + 1) / 2)[tie]
    first, end = (np.searchsorted(parts, parts, side) for side in ("left", "right"))
    shares = np.empty(len(age))
    shares[order] = (middle - first) / (end - first + 1)
    return shares
