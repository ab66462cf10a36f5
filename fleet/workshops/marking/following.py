"""What one step gives when it is worked from the numbers that a trainee has before them."""

import itertools
from collections.abc import Iterator

import numpy as np

from fleet.workshops.marking.problems import Problem, Values
from fleet.workshops.marking.typed import as_written
from fleet.workshops.marking.verdicts import Answers

# Of the sums that the test's page works out from the trainee's own x and y.
_DIGITS_OF_OWN_SUMS = 6


def following(problem: Problem, key: str, answers: Answers) -> Iterator[float]:
    """From the trainee's own answers, from the digits that a page prints, or from a mix of the two."""
    printed = {name: as_written(value) for name, value in problem.values.items()}
    with np.errstate(all="ignore"):
        own = problem.values | dict(answers)
        own |= problem.sums(own)
        on_the_test = own | {
            name: float(f"{own[name]:.{_DIGITS_OF_OWN_SUMS}g}") for name in problem.sums(own)
        }
        for first, second in itertools.product((printed, own, on_the_test, problem.values), repeat=2):
            yield from map(float, _one_step(problem, key, first, second))


def _one_step(problem: Problem, key: str, first: Values, second: Values) -> Iterator[np.float64]:
    """A step that uses two earlier results takes one from each set of values."""
    column, _dash, place = key.partition("-")
    n = np.float64(len(problem.units))
    if column == "reverse":
        yield n + 1 - first[f"order-{place}"]
    elif column == "adjusted":
        reverse = first[f"reverse-{place}"]
        for previous in _previous_ranks(problem, int(place), second):
            yield (reverse * previous + n + 1) / np.float64(reverse + 1)
    elif column == "median":
        yield (first[f"{'adjusted' if problem.is_censored else 'order'}-{place}"] - 0.3) / (n + 0.4)
    elif column == "y":
        yield np.log(-np.log1p(-np.float64(first[f"median-{place}"])))
    elif column == "beta":
        yield np.float64(first["sxy"]) / first["sxx"]
    elif column == "intercept":
        yield first["mean_y"] - np.float64(second["beta"]) * first["mean_x"]
    elif column == "alpha":
        beta = np.float64(second["beta"])
        yield np.exp(-first["intercept"] / beta)
        yield np.exp(first["mean_x"] - first["mean_y"] / beta)


def _previous_ranks(problem: Problem, place: int, values: Values) -> Iterator[float]:
    """Of the failure before this one: by age, and by the order that the trainee gave them."""
    own_order = sorted(problem.failures, key=lambda each: (values[f"order-{each}"], each))
    for order in (problem.failures, own_order):
        before = order[: order.index(place)]
        yield values[f"adjusted-{before[-1]}"] if before else 0
