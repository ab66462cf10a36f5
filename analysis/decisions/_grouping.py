"""Sorting rows into groups."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Flags, Floats, Integers, Segments


def run_starts(*keys: NDArray[Any]) -> Flags:
    """True on each row where any key differs from the row before."""
    starts = np.zeros(len(keys[0]), dtype=bool)
    starts[:1] = True
    for key in keys:
        starts[1:] |= key[1:] != key[:-1]
    return starts


def sum_by(group: Integers, values: NDArray[Any], groups: int) -> Floats:
    return np.bincount(group, values, minlength=groups).astype(float)


def order_by_group_and_age(group: Integers, age: Floats) -> Integers:
    """As lexsort would give, but sooner: the two keys are packed into one integer."""
    age_rank = np.empty(len(age), dtype=np.int64)
    age_rank[np.argsort(age)] = np.arange(len(age))
    return np.argsort(group * len(age) + age_rank)


class MergedRows(NamedTuple):
    group: Integers
    age: Floats
    failed: Flags
    units: Floats


def merged_rows(group: Integers, age: Floats, failed: Flags, count: Floats) -> MergedRows:
    """Sorted by group, with like rows joined, so that neither order nor counts can change a rounding."""
    # Suspensions sort below failures; the step keeps one at age 0 apart from a failure there.
    signed_age = np.where(failed, age, np.nextafter(-age, -np.inf))
    order = order_by_group_and_age(group, signed_age)
    starts = run_starts(group[order], signed_age[order])
    first = order[starts]
    return MergedRows(
        group[first], age[first], failed[first], sum_by(starts.cumsum() - 1, count[order], len(first))
    )


def largest_by(group: Integers, values: Floats, groups: int, empty: float = 0.0) -> Floats:
    largest = np.full(groups, empty)
    np.maximum.at(largest, group, values)
    return largest


def smallest_by(group: Integers, values: Floats, groups: int) -> Floats:
    """Infinite for a group with no rows."""
    return -largest_by(group, -values, groups, -np.inf)


def members(owner: Integers, wanted: Integers) -> tuple[Integers, Integers]:
    """Join on a sorted column: each match's position in `wanted`, and its row in `owner`."""
    first = np.searchsorted(owner, wanted)
    sizes = np.searchsorted(owner, wanted, side="right") - first
    place = np.arange(len(wanted)).repeat(sizes)
    return place, np.arange(len(place)) + (first - sizes.cumsum() + sizes)[place]


def running_sum_by(group: Integers, values: Floats) -> Floats:
    """The cumulative sum within each run of a sorted column."""
    if not len(group):
        return np.zeros(0)
    return Segments.of_sizes(np.bincount(run_starts(group).cumsum() - 1)).running_sum(values)
