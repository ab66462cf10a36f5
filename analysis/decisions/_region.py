"""The parameters that a pooled likelihood allows, as a map from two standard normal scores.

The first score is the signed root of β's profile likelihood ratio, and the second that of λ at that β. The
circle of radius 1.645 then maps to the outline whose extremes are every quantity's 90% bounds, and a normal
draw maps to a plausible β and λ. The likelihood itself is needed only at a few values of β.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial import chebyshev

from analysis.arrays import Flags, Floats, Integers
from analysis.decisions._calibration import censored_critical_values
from analysis.decisions._installations import share_failed
from analysis.decisions._pooled_likelihood import PooledLikelihood

BOUND_SCORE = 1.6448536
_LOWEST, _HIGHEST = np.log(0.01), np.log(10_000)
_NODES = chebyshev.chebpts2(9)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1)).astype(float)
_FINE = np.linspace(-1, 1, 41)
_REACH, _LEAST_REACH, _MOST_REACH = 3.6, 3.0, 7.0
_SCORES = np.linspace(-3.5, 3.5, 29)
_PROBE = 2.0
_ANGLES = np.arange(48) * 2 * np.pi / 48
_MOST_STEPS, _MOST_RANGES = 60, 6
_READINGS_AT_ONCE = 1000


class _Peak(NamedTuple):
    place: Floats
    height: Floats
    deviation: Floats


def _climb(
    heights: Callable[[Integers, Floats], Floats],
    start: Floats,
    spacing: Floats,
    tolerance: float,
    limits: tuple[float, float] = (-np.inf, np.inf),
) -> _Peak:
    """The peaks of many functions, each to within `tolerance` standard errors before a last step.

    Newton's method, but through three points it draws A x − B eˣ, the shape of a Poisson likelihood.
    """
    place, height, deviation = np.clip(start, *limits), np.empty(len(start)), np.empty(len(start))
    below, above = np.full(len(start), -np.inf), np.full(len(start), np.inf)
    active = np.arange(len(start))
    for attempt in range(_MOST_STEPS):
        x, h = place[active], spacing[active]
        left, middle, right = heights(active, x[:, None] + h[:, None] * [-1, 0, 1]).T
        b = (2 * middle - left - right) / (2 * np.cosh(h) - 2)
        a = ((right - left) / 2 + b * np.sinh(h)) / h
        peaked, longest = (a > 0) & (b > 0), 1.5 * 1.5**attempt
        rising = np.where(peaked, a > b, right > left)
        step = np.log(np.where(peaked, a, 1)) - np.log(np.where(peaked, b, 1))
        step = np.where(peaked, np.clip(step, -longest, longest), np.where(rising, longest, -longest))
        deviation[active] = 1 / np.sqrt(np.maximum(a, 0.25))
        found = peaked & (np.abs(step) < tolerance * deviation[active])
        height[active] = middle + np.where(found, a * step - b * np.expm1(np.where(found, step, 0)), 0)

        below[active[rising]], above[active[~rising]] = x[rising], x[~rising]
        low, high = below[active], above[active]
        trusted = found | ((x + step > low) & (x + step < high))
        place[active] = np.clip(np.where(trusted, x + step, (low + high) / 2), *limits)
        active = active[~found & (np.abs(place[active] - x) > h / 100)]
        if not len(active):
            break
    return _Peak(place, height, deviation)


def _poisson_offset(scaled_score: Floats) -> Floats:
    """The δ at which eᵟ − 1 − δ is half the square of the argument."""
    near = np.minimum(scaled_score, 2)
    return near - near**2 / 6 + near**3 / 36 + (scaled_score - near) / 2


def _profile(likelihood: PooledLikelihood, readings: Integers, log_beta: Floats, *, probe: bool) -> Floats:
    """At each β: the best λ, its likelihood and, if probed, its standard error below and above."""
    beta = np.exp(log_beta)
    exposure = likelihood.exposure(readings, beta).ravel()
    readings, beta = readings.repeat(beta.shape[1]), beta.ravel()
    peak = _climb(
        lambda some, tried: likelihood.at(readings[some], beta[some], exposure[some], tried),
        likelihood.first_log_hazard(readings, beta, exposure),
        np.full(len(beta), 0.1),
        tolerance=0.2 if probe else 0.5,
    )
    figures = [peak.place, peak.height]
    if probe:
        tried = peak.place[:, None] + _poisson_offset(np.outer(peak.deviation, [-_PROBE, _PROBE]))
        fall = peak.height[:, None] - likelihood.at(readings, beta, exposure, tried)
        figures.extend(peak.deviation * _PROBE / np.sqrt(2 * np.clip(fall.T, 0.2, 20)))
    return np.reshape(figures, (-1, *log_beta.shape))


def _along(table: Floats, place: Floats) -> Floats:
    """Each row of the table, read at that row's fractional places."""
    place = np.clip(place, 0, table.shape[1] - 1)
    cell = np.minimum(place.astype(np.int64), table.shape[1] - 2)
    left, right = (np.take_along_axis(table, each, axis=1) for each in (cell, cell + 1))
    return left + (right - left) * (place - cell)


def _place_of(score: Floats) -> Floats:
    return (score - _SCORES[0]) / (_SCORES[1] - _SCORES[0])


def _polynomial(at_nodes: Floats) -> Floats:
    # Not a matrix product, whose rounding can depend on the size of the batch.
    return (at_nodes * _TO_COEFFICIENTS[:, None, :]).sum(axis=-1)


def _value(coefficients: np.ndarray, x: Floats) -> Floats:
    return np.asarray(chebyshev.chebval(x, coefficients[..., None], tensor=False), dtype=float)


def _nodes(likelihood: PooledLikelihood, readings: Integers) -> tuple[Floats, Floats]:
    """The ends of a range of ln β that holds all that is plausible, and the profile at its nodes."""
    peak = _climb(
        lambda some, tried: _profile(likelihood, readings[some], tried, probe=False)[1],
        likelihood.first_log_beta()[readings],
        0.7 / np.sqrt(likelihood.failures[readings]),
        tolerance=0.7,
        limits=(_LOWEST, _HIGHEST),
    )
    reach = np.clip(_poisson_offset(np.outer(peak.deviation, [-_REACH, _REACH])), -6, 3)
    ends, profile = np.empty((len(readings), 2)), np.empty((4, len(readings), len(_NODES)))
    active = np.arange(len(readings))
    for _ in range(_MOST_RANGES):
        wanted = peak.place[active, None] + reach[active]
        ends[active] = np.clip(wanted, _LOWEST, _HIGHEST)
        nodes = ends[active, :1] + np.diff(ends[active]) * (_NODES + 1) / 2
        profile[:, active] = _profile(likelihood, readings[active], nodes, probe=True)
        heights = profile[1, active]
        root = np.sqrt(2 * (heights.max(axis=1, keepdims=True) - heights[:, [0, -1]]))
        wrong = ((root < _LEAST_REACH) & (ends[active] == wanted)) | (root > _MOST_REACH)
        reach[active] *= np.where(wrong, np.clip((_REACH + 0.4) / np.maximum(root, 1), 0.5, 2), 1)
        active = active[wrong.any(axis=1)]
        if not len(active):
            break
    return ends, profile


def _tables(likelihood: PooledLikelihood, readings: Integers) -> tuple[Floats, Floats, Flags]:
    ends, (log_hazard, heights, below, above) = _nodes(likelihood, readings)
    highest = heights.max(axis=1, keepdims=True)
    curve = _polynomial(heights - highest)
    fine, slope, bend = _value(curve, _FINE), chebyshev.chebder(curve), chebyshev.chebder(curve, 2)
    start = top = _FINE[fine.argmax(axis=1)][:, None]
    for _ in range(3):
        top = top - _value(slope, top) / np.minimum(_value(bend, top), -1e-9)
        top = np.clip(top, np.maximum(start - 0.05, -1), np.minimum(start + 0.05, 1))
    best = _value(curve, top)

    # Sorting mends the rare ripple in a flat tail.
    root = np.sort(np.sign(_FINE - top) * np.sqrt(2 * np.maximum(best - fine, 0)), axis=1)
    cell = np.clip((root[:, None, :] <= _SCORES[:, None]).sum(axis=-1) - 1, 0, len(_FINE) - 2)
    left, right = (np.take_along_axis(root, each, axis=1) for each in (cell, cell + 1))
    within = np.clip((_SCORES - left) / np.maximum(right - left, 1e-9), 0, 1)
    x = np.where(_SCORES == 0, top, _FINE[cell] + within * (_FINE[1] - _FINE[0]))
    node = np.interp(x, _NODES, np.arange(len(_NODES)))
    tables = [
        ends[:, :1] + np.diff(ends) * (x + 1) / 2,
        _value(_polynomial(log_hazard), x),
        _along(below, node),
        _along(above, node),
    ]
    return np.array(tables), (best + highest)[:, 0], np.abs(top[:, 0]) < 1


@dataclass(frozen=True, eq=False)
class Region:
    """Every array is by reading."""

    tables: Floats
    """ln β, the best λ, and its standard errors below and above, at each of _SCORES."""
    log_likelihood: Floats
    has_peak: Flags
    critical: Floats
    """The first scores that bound β at 90%, lower and upper."""

    @classmethod
    def of(cls, likelihood: PooledLikelihood) -> Self:
        readings = np.arange(len(likelihood.part))
        tables = np.empty((4, len(readings), len(_SCORES)))
        heights, has_peak = np.empty(len(readings)), np.empty(len(readings), dtype=bool)
        for first in range(0, len(readings), _READINGS_AT_ONCE):
            block = readings[first : first + _READINGS_AT_ONCE]
            tables[:, block], heights[block], has_peak[block] = _tables(likelihood, block)
        log_beta, log_hazard = tables[:2, :, len(_SCORES) // 2]
        critical = -censored_critical_values(likelihood.failures, share_failed(log_hazard))[::-1]
        tables[2:] *= np.sqrt(likelihood.dispersion(np.exp(log_beta), log_hazard))[:, None]
        return cls(tables, heights, has_peak, critical)

    @property
    def best(self) -> tuple[Floats, Floats]:
        """β and λ."""
        return np.exp(self.tables[0, :, len(_SCORES) // 2]), self.tables[1, :, len(_SCORES) // 2]

    @property
    def middle(self) -> tuple[Floats, Floats]:
        """The β that is as often too low as too high, and the best λ with it. The best β runs high."""
        place = _place_of(self.critical.mean(axis=0)[:, None])
        return np.exp(_along(self.tables[0], place)[:, 0]), _along(self.tables[1], place)[:, 0]

    def at(self, first: Floats, second: Floats) -> tuple[Floats, Floats]:
        """β and λ by reading (rows) and pair of scores (columns), calibrated for the few failures."""
        lower, upper = self.critical[:, :, None]
        width = (upper - lower) / (2 * BOUND_SCORE)
        place = _place_of((lower + upper) / 2 + width * first)
        log_beta, log_hazard, below, above = (_along(table, place) for table in self.tables)
        deviation = np.where(second < 0, below, above)
        # A count's signed root runs low by a sixth of its relative error.
        return np.exp(log_beta), log_hazard + _poisson_offset(
            deviation * (np.sqrt(width) * second + deviation / 6)
        )

    def outline(self, score: float = BOUND_SCORE) -> tuple[Floats, Floats]:
        return self.at(score * np.cos(_ANGLES), score * np.sin(_ANGLES))
