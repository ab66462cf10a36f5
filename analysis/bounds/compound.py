"""Bounds on a weak batch, two populations or two modes.

A likelihood-ratio bound is the extreme of a quantity over the points whose log-likelihood is within a
drop of its peak. With up to five parameters that region cannot be outlined, so each extreme is climbed
to from inside: maximise the quantity + weight × ln(height above the floor), as the weight falls to 0.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analysis.arrays import Floats, Integers
from analysis.bounds.quantities import Bounds, Estimate, checked_ages
from analysis.compound.climbing import Surface, bends, climb
from analysis.compound.models import Compound
from analysis.compound.search import Peak, in_order
from analysis.life_distribution import checked_probability

# A quantity on a scale without ends, from many models and an argument for each.
Quantity = Callable[[Compound, Floats], Floats]

_BINS = 300
_WEIGHTS = (0.5, 0.05, 0.004, 0.0003)
_STEPS = 25
_NUDGE = 1e-5
_ANCHOR_AGES = 16
# A band of more ages than this is read from the extremes already found, which lie just inside it.
_MOST_CLIMBED = 24
_LOG_ENDLESS = 250.0


def _log_hazard(models: Compound, ages: Floats) -> Floats:
    return np.log(models.cumulative_hazard(ages))


def _log_age(models: Compound, shares: Floats) -> Floats:
    return np.log(models.quantile(shares))


def _log_mean(models: Compound, _: Floats) -> Floats:
    return np.log(models.mean)


def _parameter(models: Compound, places: Floats) -> Floats:
    scaled = [(special.logit if name == "share" else np.log)(each) for name, each in vars(models).items()]
    return np.choose(places.astype(np.int64), scaled)


class Ellipsoid:
    """Fisher bounds: the delta method, along the axes of the information matrix."""

    def __init__(self, peak: Peak, deviate: float) -> None:
        self.likelihood, self.best, self.deviate = peak.likelihood, peak.points[0], deviate
        sizes, directions = bends(self.likelihood.at(self.best[None]).hessian)
        self.axes = (directions[0] / np.sqrt(sizes[0])).T

    def limits(self, quantity: Quantity, arguments: Floats) -> Floats:
        value, error = self._value_and_error(quantity, arguments)
        return np.array([value - self.deviate * error, value + self.deviate * error])

    def _value_and_error(self, quantity: Quantity, arguments: Floats) -> tuple[Floats, Floats]:
        points = np.tile(self.best, (len(arguments), 1))
        value, slopes = self._slopes(quantity, points, arguments, self.axes)
        return value, np.sqrt((np.where(np.isfinite(slopes), slopes, 0) ** 2).sum(axis=1))

    def _values(self, quantity: Quantity, points: Floats, arguments: Floats) -> Floats:
        shape = np.broadcast_shapes(points.shape[:-1], arguments.shape)
        parameters = (np.broadcast_to(each, shape) for each in self.likelihood.parameters_at(points))
        with np.errstate(all="ignore"):
            return quantity(self.likelihood.model.candidates(*parameters), np.broadcast_to(arguments, shape))

    def _slopes(
        self, quantity: Quantity, points: Floats, arguments: Floats, axes: Floats
    ) -> tuple[Floats, Floats]:
        nudges = _NUDGE * np.vstack([np.zeros(len(axes)), axes])
        values = self._values(quantity, points[:, None] + nudges, arguments[:, None])
        with np.errstate(invalid="ignore"):
            return values[:, 0], (values[:, 1:] - values[:, :1]) / _NUDGE


class Region(Ellipsoid):
    """Likelihood-ratio bounds."""

    def __init__(self, peak: Peak, deviate: float) -> None:
        super().__init__(peak, deviate)
        self.peak, self.rough = peak, peak.likelihood.condensed(_BINS)
        heights = self.rough.at(peak.points).value
        self.floor = heights[0] - max(deviate**2 / 2, 1e-6)
        self.summits = peak.points[heights > self.floor]

    def limits(self, quantity: Quantity, arguments: Floats) -> Floats:
        points = self._extremes
        if len(arguments) <= _MOST_CLIMBED:
            points = np.vstack([points, self._climb_from(points, quantity, arguments)])
        values = self._values(quantity, points[:, None], arguments)
        limits = np.array([np.fmin.reduce(values), np.fmax.reduce(values)])
        if quantity is _parameter:
            return np.where(self._open_ends(points), [[-np.inf], [np.inf]], limits)
        return limits

    def _open_ends(self, points: Floats) -> np.ndarray:
        """Where the region reaches a cap on a β or on the share, the data set no limit to it."""
        box, lines = self.rough.box, self.rough.model.lines
        ends = np.array([(points <= box.lowest).any(axis=0), (points >= box.highest).any(axis=0)])
        columns = [ends[:, -1]] if self.rough.model.has_share else []
        for line in range(lines):
            columns += [ends[:, 2 * line + 1], ends[:, 2 * line]]
        return np.column_stack(columns)

    @cached_property
    def _extremes(self) -> Floats:
        """The points at the extremes of each parameter, and of reliability at many ages."""
        ends, single = self.rough.rows.end, self.rough.single
        failures = np.quantile(ends[self.rough.rows.failures > 0], np.linspace(0, 1, _ANCHOR_AGES))
        u = np.append(failures, [failures[0] - 0.3, ends.max(), ends.max() + 0.1, ends.max() + 0.4])
        ages, places = (
            np.exp(single.centre + single.spread * np.unique(u)),
            np.arange(len(self.best), dtype=float),
        )
        points = np.vstack([self.summits, self._climb_from(self.summits, _parameter, places)])
        return np.vstack([points, self._climb_from(points, _log_hazard, ages)])

    def _climb_from(self, known: Floats, quantity: Quantity, arguments: Floats) -> Floats:
        """For each argument and each side, from the estimate and from the best of the known points."""
        values = np.nan_to_num(self._values(quantity, known[:, None], arguments))
        best_known = known[np.append(values.argmin(axis=0), values.argmax(axis=0))]
        _, error = self._value_and_error(quantity, arguments)
        # Measured in standard errors, one weight suits every quantity.
        pull = np.tile(
            np.append(-np.ones(len(error)), np.ones(len(error))) / np.tile(error.clip(1e-3, 3), 2), 2
        )
        points = np.vstack([np.tile(self.best, (len(best_known), 1)), self._drawn_in(best_known)])
        for weight in _WEIGHTS:
            surface = partial(self._barrier, quantity, np.tile(arguments, 4), pull, weight)
            points = climb(surface, points, self.rough.box, _STEPS, weight / 50).points
        return in_order(self.rough.model, points)

    def _drawn_in(self, points: Floats) -> Floats:
        """At the very edge the barrier allows only tiny steps, so start a little way uphill."""
        return climb(lambda at, _: self.rough.at(at), points, self.rough.box, 1, 0).points

    def _barrier(
        self,
        quantity: Quantity,
        arguments: Floats,
        pull: Floats,
        weight: float,
        points: Floats,
        which: Integers,
    ) -> Surface:
        height, gradient, hessian = self.rough.at(points)
        room = height - self.floor
        value, slopes = self._slopes(quantity, points, arguments[which], np.eye(points.shape[1]))
        gradient = gradient / room[:, None]
        return Surface(
            pull[which] * value + weight * np.log(room),
            pull[which, None] * slopes + weight * gradient,
            weight * (hessian / room[:, None, None] - gradient[:, :, None] * gradient[:, None, :]),
        )


@dataclass(frozen=True, eq=False)
class CompoundBounds(Bounds):
    region: Ellipsoid = field(repr=False)

    @cached_property
    def parameters(self) -> dict[str, Estimate]:
        values = self.model.parameters
        limits = self.region.limits(_parameter, np.arange(len(values), dtype=float)).T
        return {
            name: self._sided(value, *(special.expit(ends) if name == "share" else _restored(ends)))
            for (name, value), ends in zip(values.items(), limits, strict=True)
        }

    @cached_property
    def mean_life(self) -> Estimate:
        mean = self.model.mean
        return self._bound(mean, _log_mean, np.zeros(())) if np.isfinite(mean) else Estimate(mean)

    def quantile(self, probability: ArrayLike) -> Estimate:
        return self._bound(self.model.quantile(probability), _log_age, checked_probability(probability))

    def cumulative_hazard(self, time: ArrayLike) -> Estimate:
        ages = checked_ages(time)
        return self._bound(self.model.cumulative_hazard(ages), _log_hazard, ages)

    def _bound(self, value: Floats, quantity: Quantity, arguments: Floats) -> Estimate:
        if not arguments.size:
            return Estimate(value)
        lower, upper = _restored(self.region.limits(quantity, arguments.ravel())).reshape(2, *arguments.shape)
        return self._sided(value, np.minimum(lower, value), np.maximum(upper, value))


def _restored(logarithms: Floats) -> Floats:
    return np.exp(np.where(np.abs(logarithms) > _LOG_ENDLESS, np.copysign(np.inf, logarithms), logarithms))
