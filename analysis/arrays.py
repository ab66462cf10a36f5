"""Array types, and arithmetic on many samples laid end to end in one array."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

# Working arrays of this length stay in the processor's cache.
BLOCK_ROWS = 32_768


@dataclass(frozen=True, eq=False)
class Segments:
    """Where each sample begins and how many rows it has. No sample is empty."""

    starts: Integers
    sizes: Integers

    @classmethod
    def of_sizes(cls, sizes: Integers) -> Self:
        return cls(sizes.cumsum() - sizes, sizes)

    @classmethod
    def whole(cls, rows: int) -> Self:
        return cls(np.zeros(1, dtype=np.int64), np.array([rows], dtype=np.int64))

    def sum(self, values: NDArray) -> Floats:
        return np.add.reduceat(values, self.starts, dtype=float)

    def max(self, values: Floats) -> Floats:
        return np.maximum.reduceat(values, self.starts)

    def spread(self, per_sample: NDArray) -> NDArray:
        """Each sample's value, in a shape that broadcasts against the rows."""
        return per_sample if len(self.sizes) == 1 else per_sample.repeat(self.sizes)

    def running_sum(self, values: Floats) -> Floats:
        """The cumulative sum within each sample."""
        # Cancelling each total at the next start keeps the sum small, and so its rounding error.
        steps = values.astype(float)
        steps[self.starts[1:]] -= self.sum(values)[:-1]
        running = steps.cumsum()
        return running - self.spread(running[self.starts] - values[self.starts])

    def blocks(self, work: NDArray) -> Iterator[tuple[slice, slice, "Segments"]]:
        """Runs of whole samples, each about BLOCK_ROWS of work: their samples, rows and layout."""
        block_of_sample = (work.cumsum() - work) // BLOCK_ROWS
        edges = [0, *(np.flatnonzero(np.diff(block_of_sample)) + 1), len(self.sizes)]
        for first, end in pairwise(edges):
            starts, sizes = self.starts[first:end], self.sizes[first:end]
            rows = slice(starts[0], starts[-1] + sizes[-1])
            yield slice(first, end), rows, Segments(starts - starts[0], sizes)
