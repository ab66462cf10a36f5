"""Each trainee's own test, and its mark."""

import hashlib
import hmac
from collections.abc import Mapping, Sequence

import numpy as np

from analysis import failure_pattern
from fleet.workshops.marking import by_hand
from fleet.workshops.marking.problems import Problem, Unit
from fleet.workshops.marking.steps import Step
from fleet.workshops.marking.verdicts import AXES_SWAPPED, EARN_MARKS, SUSPENSIONS_IGNORED

FULL_MARK = 100
UNITS, FAILURES = 8, 5
_SHAPES = (0.6, 2.2, 5.5)


def draw_paper(secret: str, trainee_number: int) -> Problem:
    """Simulated ages that nobody can foresee without the workshop's secret."""
    seed = hmac.digest(secret.encode(), str(trainee_number).encode(), hashlib.sha256)
    generator = np.random.default_rng(int.from_bytes(seed))
    shape = generator.choice(_SHAPES)
    while True:
        ages = np.round(generator.uniform(400, 2000) * generator.weibull(shape, UNITS))
        failed = generator.permutation(UNITS) < FAILURES
        problem = Problem(tuple(map(Unit, ages.tolist(), failed.tolist())), "hours")
        if len(set(ages)) == UNITS and ages.min() >= 10 and ages.max() < 10_000 and _is_fair(problem):
            return problem


def _is_fair(problem: Problem) -> bool:
    """Ranks need adjusting, β is well inside one pattern, and the near misses are clear of the answer."""
    beta = problem.values["beta"]
    if problem.rows[0].failed and problem.rows[1].failed:
        return False
    if not 0.4 < beta < 8 or failure_pattern(0.85 * beta) != failure_pattern(1.15 * beta):
        return False
    near_misses = (
        by_hand.work(problem, route, by_hand.Rounding())
        for code in (SUSPENSIONS_IGNORED, AXES_SWAPPED)
        for route in by_hand.MISTAKEN_ROUTES[code]
    )
    return all(
        abs(missed[key] / problem.values[key] - 1) > least
        for missed in near_misses
        for key, least in (("beta", 0.04), ("alpha", 0.01))
    )


def step_marks(steps: Sequence[Step], verdicts: Mapping[str, str]) -> dict[str, float]:
    """Every step is worth the same, shared evenly among its boxes."""
    worth = FULL_MARK / len(steps)
    return {
        step.key: round(
            worth * sum(verdicts.get(box.key) in EARN_MARKS for box in step.boxes) / len(step.boxes), 2
        )
        for step in steps
    }
