"""The most likely compound model: many starts, and only a true peak with enough failures counts."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from analysis.arrays import Floats
from analysis.compound.climbing import bends, climb
from analysis.compound.likelihood import CompoundLikelihood, Rows
from analysis.compound.models import Compound, Mixture, TwoModes, WeakBatch
from analysis.data import LifeData
from analysis.distributions import Weibull
from analysis.maximum_likelihood import most_likely
from analysis.messages import InputError, Message, gettext_noop

# Three failures, allowing for the part of each that the other line takes.
_FEWEST_FOR_A_LINE = 2.5
_SEARCH_BINS = 100
_STEPS, _TOLERANCE = 50, 1e-9
_SMALLEST_GAIN, _SMALLEST_BEND = 1e-3, 1e-7

_TOO_FEW = gettext_noop(
    "This model needs at least %(failures)s failures, at %(ages)s or more different ages. "
    "Use one Weibull line until more are recorded."
)
_NO_WEAK_BATCH = Message(
    "no-weak-batch",
    gettext_noop(
        "These data show no weak batch: that takes many units running well past the last failures. "
        "Add the survivors, or use one Weibull line."
    ),
)
_NO_SECOND_LINE = Message(
    "no-second-line",
    gettext_noop(
        "These data do not fall into two groups with at least three failures in each, so any answer would "
        "be spurious. Use one Weibull line, or a weak batch if the failures stop early."
    ),
)


@dataclass(frozen=True, eq=False)
class Peak:
    model: Compound
    likelihood: CompoundLikelihood
    points: Floats
    """The estimate, and then any lower peaks."""
    log_likelihood: float
    gain: float
    """Twice the log-likelihood gained over one Weibull line."""


def most_likely_compound(model: type[Compound], data: LifeData) -> Peak:
    """Raises InputError with the reason where the data give no such model."""
    size = 2 * model.lines + model.has_share
    if data.failures < model.fewest_failures or len(np.unique(data.time[data.failed])) < size:
        values = {"failures": model.fewest_failures, "ages": size}
        raise InputError(Message("too-few-for-model", _TOO_FEW, values))
    single = most_likely(Weibull, data)
    likelihood = CompoundLikelihood.of(model, data, 1 / single.scale)
    line = likelihood.single.line(single.location, single.scale)
    single_height = to_beat = float(likelihood.single.at(*line).value[0])
    if model is Mixture and data.suspensions:
        # A weak batch is a mixture whose second population never fails.
        _, heights = _peaks(replace(likelihood, model=WeakBatch), np.ravel(line))
        to_beat = heights.max(initial=to_beat)
    points, heights = _peaks(likelihood, np.ravel(line))
    if not len(points) or heights[0] < to_beat + _SMALLEST_GAIN:
        raise InputError(_NO_WEAK_BATCH if model is WeakBatch else _NO_SECOND_LINE)
    found = model(*map(float, likelihood.parameters_at(points[0])))
    return Peak(found, likelihood, points, float(heights[0]), 2 * (float(heights[0]) - single_height))


def _peaks(likelihood: CompoundLikelihood, line: Floats) -> tuple[Floats, Floats]:
    """The distinct peaks and their heights, the highest first."""
    rough = likelihood.condensed(_SEARCH_BINS)
    starts = _STARTS[likelihood.model](rough.rows, line)
    points, heights = _climbed(rough, starts)
    return (points, heights) if rough is likelihood or not len(points) else _climbed(likelihood, points[:3])


def _climbed(likelihood: CompoundLikelihood, starts: Floats) -> tuple[Floats, Floats]:
    box = likelihood.box
    points, surface, reached = climb(lambda at, _: likelihood.at(at), starts, box, _STEPS, _TOLERANCE)
    kept = np.flatnonzero(reached & ~box.touched_by(points).any(axis=1))
    kept = kept[bends(surface.hessian[kept])[0][:, 0] > _SMALLEST_BEND]
    if likelihood.model.lines == 2 and len(kept):
        kept = kept[likelihood.failures_of_lesser_line(points[kept]) >= _FEWEST_FOR_A_LINE]
    kept = kept[np.unique(-surface.value[kept].round(6), return_index=True)[1]]
    return in_order(likelihood.model, points[kept]), surface.value[kept]


def in_order(model: type[Compound], points: Floats) -> Floats:
    """The shorter life first in a mixture, and the gentler slope first of two modes."""
    if model is Mixture:
        swapped = points[:, 0] / points[:, 1] > points[:, 2] / points[:, 3]
        return np.where(swapped[:, None], points[:, [2, 3, 0, 1, 4]] * [1, 1, 1, 1, -1], points)
    if model is TwoModes:
        return np.where(points[:, [1]] > points[:, [3]], points[:, [2, 3, 0, 1]], points)
    return points


def _line_through(u: Floats, weight: Floats) -> list[float]:
    """The line with the mean and the scatter of these failures."""
    mean = (u * weight).sum() / weight.sum()
    slope = np.pi / np.sqrt(6 * ((u - mean) ** 2 * weight).sum() / weight.sum() + 1e-3)
    return [slope * mean + np.euler_gamma, slope]


def _offset_for(rows: Rows, slope: float, failures: float, beyond: float = -np.inf) -> float:
    """The offset at which the units past an age are expected to give this many failures."""
    counted = (rows.weight > 0) & (rows.end >= beyond)
    z = slope * rows.end[counted]
    return z.max() + np.log((rows.weight[counted] * np.exp(z - z.max())).sum() / failures)


def _failures(rows: Rows) -> tuple[Floats, Floats]:
    failed = np.flatnonzero(rows.failures)
    failed = failed[np.argsort(rows.end[failed])]
    return rows.end[failed], rows.weight[failed]


def _weak_batch_starts(rows: Rows, line: Floats) -> Floats:
    u, weight = _failures(rows)
    failed = weight.sum() / (rows.weight[rows.weight > 0].sum() + 1)
    offset, slope = _line_through(u, weight)
    return np.array([[offset + later, slope, special.logit(failed) + later] for later in (0, 1.5)])


def _mixture_starts(rows: Rows, line: Floats) -> Floats:
    """The failures cut in two at several ages, and then stretches of them set against the single line."""
    u, weight = _failures(rows)
    rank, units = weight.cumsum() / weight.sum(), rows.weight[rows.weight > 0].sum()
    cuts = np.append(np.searchsorted(rank, [0.1, 0.25, 0.5, 0.75, 0.9]), np.diff(u).argmax()) + 1
    starts = []
    for cut in np.unique(cuts.clip(1, len(u) - 1)):
        early, late = weight[:cut].sum(), weight[cut:].sum()
        slope = _line_through(u[cut:], weight[cut:])[1]
        second = [_offset_for(rows, slope, late, float(u[cut])), slope]
        starts.append([*_line_through(u[:cut], weight[:cut]), *second, special.logit(early / units)])
    for low, high in ((0, 0.3), (0.2, 0.5), (0.35, 0.65), (0.5, 0.8), (0.7, 1)):
        first, last = np.searchsorted(rank, [low, high - 1e-9])
        stretch = slice(first, last + 1)
        odds = special.logit(0.7 * weight[stretch].sum() / units)
        starts.append([*_line_through(u[stretch], weight[stretch]), *line, odds])
    return np.array(starts)


def _two_mode_starts(rows: Rows, line: Floats) -> Floats:
    failures, slope = rows.failures.sum(), line[1]
    return np.array(
        [
            [
                *(_offset_for(rows, gentle * slope, (1 - late) * failures), gentle * slope),
                *(_offset_for(rows, steep * slope, late * failures), steep * slope),
            ]
            for gentle, steep, late in ((0.3, 1.3, 0.85), (0.5, 2, 0.6), (0.7, 5, 0.4), (0.8, 15, 0.25))
        ]
    )


_STARTS = {WeakBatch: _weak_batch_starts, Mixture: _mixture_starts, TwoModes: _two_mode_starts}
