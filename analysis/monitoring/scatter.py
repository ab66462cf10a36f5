"""Counts that scatter more than Poisson's, as when one inspection finds several faults.

A count whose variance is φ times its mean is taken as negative binomial. Given their total n, such counts
are Dirichlet-multinomial with the concentration n / (φ − 1), and one of them is beta-binomial. A few years
of one part fix φ only roughly, so it keeps a weight for each of several φ, and the whole force is its prior.
"""

import numpy as np
from scipy import special

from analysis.arrays import Floats

SCATTERS = np.array([1, 1.25, 1.5, 2, 3, 4, 6, 9])
# What a force of very few parts starts from, worth two parts' evidence.
_PRIOR_PARTS = 2 * np.array([0.5, 0.15, 0.1, 0.1, 0.08, 0.04, 0.02, 0.01])
_ROUNDS = 40


def scatter_evidence(counts: Floats, exposure: Floats) -> Floats:
    """Each row's likelihood under each of SCATTERS, up to a factor. A cell with no exposure is left out."""
    counts = np.where(exposure > 0, counts, 0)
    totals = np.maximum(counts.sum(axis=1), 1)
    row, column = np.nonzero(counts)
    found, share = counts[row, column], exposure[row, column] / exposure.sum(axis=1)[row]
    logs = np.empty((len(counts), len(SCATTERS)))
    logs[:, 0] = np.bincount(row, found * np.log(share), len(counts))
    for place, scatter in enumerate(SCATTERS[1:], 1):
        whole = totals / (scatter - 1)
        cells = np.bincount(row, _log_rising(whole[row] * share, found), len(counts))
        logs[:, place] = cells - _log_rising(whole, counts.sum(axis=1))
    return np.exp(logs - logs.max(axis=1, keepdims=True))


def usual_scatter(evidence: Floats) -> Floats:
    """How common each of SCATTERS is among the rows, by expectation and maximisation."""
    prior = _PRIOR_PARTS / _PRIOR_PARTS.sum()
    for _ in range(_ROUNDS):
        rows = prior * ((1 / (evidence @ prior)) @ evidence) + _PRIOR_PARTS
        prior = rows / rows.sum()
    return prior


def scatter_weights(evidence: Floats, prior: Floats) -> Floats:
    weights = evidence * prior
    return weights / weights.sum(axis=1, keepdims=True)


def binomial_tail(found: Floats, total: Floats, share: Floats) -> Floats:
    """P(Binomial(total, share) ≥ found)."""
    return np.where(found > 0, special.betainc(np.maximum(found, 1), total - found + 1, share), 1.0)


def scattered_tail(found: Floats, total: Floats, share: Floats, weights: Floats) -> Floats:
    """The same chance, averaged over each test's weights for SCATTERS. It is never the smaller."""
    plain = binomial_tail(found, total, share)
    sizes = found.astype(np.int64)
    test = np.arange(len(sizes)).repeat(sizes)
    fewer, n = np.arange(len(test)) - (sizes.cumsum() - sizes)[test], total[test]
    log_ways = -np.log(n + 1) - special.betaln(fewer + 1, n - fewer + 1)
    mixed = weights[:, 0] * plain
    for place, scatter in enumerate(SCATTERS[1:], 1):
        inside, outside = (n * each / (scatter - 1) for each in (share[test], 1 - share[test]))
        logs = special.betaln(inside + fewer, outside + n - fewer) - special.betaln(inside, outside)
        mixed += weights[:, place] * (1 - np.bincount(test, np.exp(log_ways + logs), len(sizes)))
    return np.clip(mixed, plain, 1)


def _log_rising(start: Floats, steps: Floats) -> Floats:
    return special.gammaln(start + steps) - special.gammaln(start)
