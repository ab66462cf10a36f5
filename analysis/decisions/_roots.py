"""Roots of many falling functions at once."""

from collections.abc import Callable

import numpy as np

from analysis.arrays import Flags, Floats, Integers

TOLERANCE = 1e-8
LONGEST_STEP = 2.0
SECANT_STEPS = 25
BISECTION_STEPS = 45


def falling_roots(
    functions_of: Callable[[Integers], Callable[[Floats], Floats]], start: Floats, run_per_fall: Floats
) -> Floats:
    """Where each function crosses zero, or ±infinity if it does not.

    `functions_of(chosen)` evaluates the chosen functions together; `run_per_fall` guesses at 1 / |slope|.
    Secant steps, with bisection when they leave the bracket. Each root stops by its own test, so it does
    not depend on the others in the batch.
    """
    roots = np.empty(len(start))
    chosen: Integers = np.arange(len(start))
    evaluate = functions_of(chosen)
    point, run = start, run_per_fall
    below, above = np.full(len(start), -np.inf), np.full(len(start), np.inf)
    searching: Flags = np.ones(len(start), dtype=bool)
    value = evaluate(point)
    for step in range(SECANT_STEPS + BISECTION_STEPS):
        below, above = np.where(value >= 0, point, below), np.where(value <= 0, point, above)
        bracketed = np.isfinite(below) & np.isfinite(above)
        secant = point + np.clip(value * run, -LONGEST_STEP, LONGEST_STEP)
        trusted = (run > 0) & (secant >= below) & (secant <= above) & (step < SECANT_STEPS)
        fallback = np.where(bracketed, (below + above) / 2, point + np.sign(value) * LONGEST_STEP)
        following = np.where(trusted, secant, fallback)

        found = searching & (np.abs(following - point) < TOLERANCE)
        roots[chosen[found]] = following[found]
        searching &= ~found
        if not searching.any():
            return roots
        if searching.mean() < 0.6:
            point, following, value, below, above = (
                array[searching] for array in (point, following, value, below, above)
            )
            chosen, searching = chosen[searching], searching[searching]
            evaluate = functions_of(chosen)

        following_value = evaluate(following)
        fall = value - following_value
        run = np.divide(following - point, fall, out=np.zeros(len(fall)), where=fall != 0)
        point, value = following, following_value
    roots[chosen[searching]] = ((below + above) / 2)[searching]
    return roots
