"""Checks of a fitted line against the log itself: the failures' ages, their years, and a second mode."""

from typing import NamedTuple

import numpy as np
from scipy import special

from analysis.arrays import Flags, Floats, Integers
from analysis.decisions._grouping import largest_by, members, run_starts, running_sum_by, sum_by
from analysis.decisions._installations import bounded_exp, share_failed
from analysis.decisions._pooled_fit import PooledFit
from analysis.decisions.watched import Years

FALSE_ALARM_CHANCE = 0.005
# About the 0.5% points of Cramér and von Mises's W² on simulated logs, with few units failed and with all.
_AGE_LIMITS = (0.42, 0.33)
# With hundreds of failures every line is a little wrong. A gap below this share changes no decision.
_SMALLEST_GAP = 0.1
# Real years differ by this much for reasons that no life model knows: weather, exercises, estimated dates.
_YEARLY_SCATTER = 0.15

_FIRST_MODE_FACTORS = (1.0, 0.85, 0.7, 0.55, 0.4, 0.25)
_SECOND_MODE_BETAS = (6.0, 12.0, 24.0, 48.0)
_SECOND_MODE_SHARES = (0.03, 0.07, 0.15, 0.25, 0.4, 0.6, 0.8)
# In twice the log-likelihood. It is low, since the question is "plausible", not "proven".
_SECOND_MODE_GAIN = 2.0


def ages_disagree(fit: PooledFit) -> Flags:
    """By part: whether the failures fall at other ages than the line expects."""
    steps, count = fit.evidence.steps, len(fit.reading)
    kept, expected = fit.expected_shares()
    part, failures = steps.part[kept], steps.failures[kept]
    gap = expected - (running_sum_by(part, failures) - failures / 2) / sum_by(part, failures, count)[part]
    share = share_failed(fit.log_hazard(np.arange(count), fit.evidence.oldest_record))
    limit = np.interp(share, (0, 1), _AGE_LIMITS)
    return (sum_by(part, failures * gap**2, count) > limit) & (
        largest_by(part, np.abs(gap), count) > _SMALLEST_GAP
    )


class YearTable(NamedTuple):
    """Sorted by part and year, but for `disagree`, which is by part."""

    part: Integers
    year: Integers
    expected: Floats
    logged: Floats
    disagree: Flags


def check_years(fit: PooledFit) -> YearTable:
    """The test shares out each term's own total, so a wing that differs from the rest does not fail it."""
    evidence, count = fit.evidence, len(fit.reading)
    years = evidence.watched.years
    years = years.take((evidence.is_rated & fit.fitted[evidence.part])[years.term])
    years = years.take(np.lexsort((years.year, years.term)))
    expected = _expected_in_years(fit, years)
    totals = [sum_by(years.term, each, len(evidence.part))[years.term] for each in (years.failures, expected)]
    shared_out = expected * totals[0] / np.maximum(totals[1], np.finfo(float).tiny)

    order = np.lexsort((years.year, evidence.part[years.term]))
    part, year = evidence.part[years.term][order], years.year[order]
    starts = run_starts(part, year)
    expected, shared_out, logged = (
        sum_by(starts.cumsum() - 1, each[order], starts.sum())
        for each in (expected, shared_out, years.failures)
    )
    part, year = part[starts], year[starts]
    # The floor forgives one failure dated in a year with next to no hours.
    deviance = 2 * special.kl_div(logged, np.maximum(shared_out, 0.1))
    scatter = fit.dispersion[part] + _YEARLY_SCATTER**2 * shared_out
    freedom = np.bincount(part, minlength=count) - 1
    chance = special.chdtrc(np.maximum(freedom, 1), sum_by(part, deviance / scatter, count))
    return YearTable(part, year, expected, logged, (freedom > 0) & (chance < FALSE_ALARM_CHANCE))


def _expected_in_years(fit: PooledFit, years: Years) -> Floats:
    evidence, watched, terms = fit.evidence, fit.evidence.watched, len(fit.evidence.part)
    known = sum_by(years.term, years.unit_hours, terms) > 0
    hours = np.where(known[years.term], years.unit_hours, 1)
    share = hours / sum_by(years.term, hours, terms)[years.term]

    # Each aircraft is taken to fly its share of every year's hours.
    place, row = members(years.term, fit.airframes.term)
    spans, flown = fit.airframes.take(place), running_sum_by(years.term, share)[row]
    length = spans.end - spans.start
    pieces = spans.take(
        np.arange(len(spans)),
        start=spans.start + length * (flown - share[row]),
        end=spans.start + length * flown,
    )
    expected = sum_by(row, fit.expected_in_spans(pieces), len(years))

    data = watched.data
    listed = np.flatnonzero(evidence.has_survivors[watched.term] & (data.time > data.entry))
    place, row = members(years.term, watched.term[listed])
    units = listed[place]
    part, since, until = evidence.part[watched.term[units]], watched.since[units], watched.until[units]
    timed = until >= since
    # A row without dates gains its hazard in step with the hours.
    gone = np.clip((years.year[row] + [[0], [1]] - since) / np.maximum(until - since, 1e-9), 0, 1)
    gone = np.where(timed, gone, [[0], [1]])
    hazard = fit.hazard(part, data.entry[units] + (data.time - data.entry)[units] * gone)
    gained = evidence.units[units] * (hazard[1] - hazard[0]) * np.where(timed, 1, share[row])
    return expected + sum_by(row, gained, len(years))


def second_mode_is_plausible(fit: PooledFit, wanted: Flags) -> Flags:
    """By part, for the wanted parts, whose terms all have survivors.

    Given their number, the failures' ages have the density β t^(β−1) Y(t) / Σ (age^β − entry^β), Y being the
    units at risk. Two modes mix two such densities. The second is tried steep, since a mode that starts just
    short of the interval is the one that an extension would meet.
    """
    steps, count = fit.evidence.steps, len(wanted)
    rows = np.flatnonzero(wanted[steps.part])
    part, log_age, failing = steps.part[rows], fit.likelihood.log_age[rows], steps.failures[rows] > 0

    def density(beta: Floats) -> Floats:
        powers = bounded_exp(beta * log_age)
        return (beta * powers / sum_by(part, steps.leaving[rows] * powers, count)[part])[failing]

    beta, failures = fit.beta[part], steps.failures[rows][failing]
    single = density(beta)
    seconds = [density(np.maximum(each, 2 * beta)) / single for each in _SECOND_MODE_BETAS]
    gain = np.zeros(count)
    for factor in _FIRST_MODE_FACTORS:
        first = density(factor * beta) / single
        for second in seconds:
            for share in _SECOND_MODE_SHARES:
                ratio = np.log((1 - share) * first + share * second)
                gain = np.maximum(gain, 2 * sum_by(part[failing], failures * ratio, count))
    return gain > _SECOND_MODE_GAIN
