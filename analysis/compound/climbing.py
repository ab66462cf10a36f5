"""Newton's method for many starts at once, on surfaces that need not be concave."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from analysis.arrays import Flags, Floats, Integers

_SMALLEST_SHARE = 1e-5


class Surface(NamedTuple):
    """A row for each point. Far from the data a value may be −∞ or NaN, which counts as no better."""

    value: Floats
    gradient: Floats
    hessian: Floats


class Box(NamedTuple):
    lowest: Floats
    highest: Floats
    stride: Callable[[Floats], Floats]
    """The longest step in each coordinate from each point."""

    def touched_by(self, points: Floats) -> Flags:
        return (points <= self.lowest) | (points >= self.highest)


class Summits(NamedTuple):
    points: Floats
    surface: Surface
    reached: Flags


def climb(
    surface_at: Callable[[Floats, Integers], Surface], starts: Floats, box: Box, steps: int, tolerance: float
) -> Summits:
    """`surface_at` is given points, and the place of each among the starts.

    A climb ends when a full step would gain less than `tolerance`.
    """
    points, moving = np.clip(starts, box.lowest, box.highest), np.arange(len(starts))
    with np.errstate(all="ignore"):
        here = surface_at(points, moving)
        share, reached = np.ones(len(points)), np.zeros(len(points), dtype=bool)
        moving = moving[_is_finite(here)]
        for _ in range(steps):
            step, gain = _newton_step(points[moving], here.gradient[moving], here.hessian[moving], box)
            reached[moving] = gain < tolerance
            going = (gain >= tolerance) & (share[moving] > _SMALLEST_SHARE)
            moving, step = moving[going], step[going]
            if not len(moving):
                break
            tried = np.clip(points[moving] + share[moving, None] * step, box.lowest, box.highest)
            there = surface_at(tried, moving)
            better = (there.value >= here.value[moving]) & _is_finite(there)
            improved = moving[better]
            for kept, found in zip((points, *here), (tried, *there), strict=True):
                kept[improved] = found[better]
            share[moving] = np.minimum(share[moving] * np.where(better, 3, 0.3), 1)
    return Summits(points, here, reached)


def _is_finite(surface: Surface) -> Flags:
    return np.isfinite(surface.value + surface.gradient.sum(axis=1) + surface.hessian.sum(axis=(1, 2)))


def bends(hessian: Floats) -> tuple[Floats, Floats]:
    """The downward curvatures and their directions, after each coordinate is scaled to its own."""
    scale = 1 / np.sqrt(np.abs(np.einsum("bii->bi", hessian)) + 1e-12)
    sizes, directions = np.linalg.eigh(-hessian * scale[:, :, None] * scale[:, None, :])
    return sizes, directions * scale[:, :, None]


def _newton_step(points: Floats, gradient: Floats, hessian: Floats, box: Box) -> tuple[Floats, Floats]:
    """Taking every curvature as downward makes the step go uphill from a saddle too."""
    held = np.where(gradient > 0, points >= box.highest, points <= box.lowest)
    if held.any():
        gradient = np.where(held, 0, gradient)
        hessian = np.where(held[:, :, None] | held[:, None, :], -np.eye(points.shape[1]), hessian)
    sizes, directions = bends(hessian)
    along = np.einsum("bij,bi->bj", directions, gradient) / np.maximum(np.abs(sizes), 1e-9)
    step = np.einsum("bij,bj->bi", directions, along)
    excess = np.maximum(np.abs(step / box.stride(points)).max(axis=1, initial=0), 1)
    return step / excess[:, None], (step * gradient).sum(axis=1) / 2
