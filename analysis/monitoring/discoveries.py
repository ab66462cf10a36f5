"""Which of many tests to believe."""

import numpy as np

from analysis.arrays import Flags, Floats

FALSE_DISCOVERY_RATE = 0.1


def discoveries(p_values: Floats, rate: float = FALSE_DISCOVERY_RATE) -> Flags:
    """Benjamini and Hochberg's rule, over all the p-values at once. NaN is a test that was not made."""
    ordered = np.sort(p_values[~np.isnan(p_values)])
    passing = ordered[ordered * len(ordered) <= rate * np.arange(1, len(ordered) + 1)]
    return p_values <= passing[-1] if len(passing) else np.zeros(p_values.shape, dtype=bool)
