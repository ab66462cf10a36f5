"""The TBO that applies to a part in a scope."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from analysis.arrays import Floats, Integers


def applying_interval(
    stated: float | None, logged: float | None, listed: Iterable[float | None], reported: float | None
) -> float | None:
    """A person's decision, then the records in scope, then the parts lists, then a reported result."""
    if stated or logged:
        return stated or logged
    counts = Counter(filter(None, listed))
    return min(counts, key=lambda interval: (-counts[interval], interval), default=reported)


def commonest_intervals(group: Integers, interval: Floats) -> dict[int, float]:
    """By group, the TBO in most rows. A tie goes to the shorter."""
    given = interval > 0
    values, value = np.unique(interval[given], return_inverse=True)
    pairs, rows = np.unique(group[given] * len(values) + value, return_counts=True)
    groups, value = np.divmod(pairs, max(len(values), 1))
    best_last = np.lexsort((-value, rows))
    return dict(zip(groups[best_last].tolist(), values[value[best_last]].tolist(), strict=True))
