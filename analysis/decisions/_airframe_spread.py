"""Airframes that are known only by their mean hours, spread in two ways: close together, and far apart.

In a young fleet the spread decides which ages the log watched. Either guess alone turns a wrong spread into
a false verdict, so both are fitted and the bounds hold both.
"""

import numpy as np
from scipy import special

from analysis.arrays import Floats, Integers
from analysis.decisions._evidence import Evidence
from analysis.decisions.watched import Airframes

STEADY_AFTER = 3
"""From this many TBOs on, a position's ages no longer depend on its airframe's."""

_AIRCRAFT = 24
_CHANCES = (np.arange(_AIRCRAFT) + 0.5) / _AIRCRAFT
# In another order, so that the oldest airframe is not also the busiest.
_USAGE_SCORES = special.ndtri(_CHANCES)[np.arange(_AIRCRAFT) * 7 % _AIRCRAFT]
# Half the range of the airframes' hours, as a share of their mean; and the scatter of their usage.
_CLOSE, _APART = (0.2, 0.15), (1.0, 0.3)
_WIDEST_IN_INTERVALS = 0.75

Readings = tuple[Airframes, Airframes]


def readings_of(evidence: Evidence, parts: Integers) -> Readings:
    """The spans of these parts. In the result `rough` marks those that were spread."""
    spans = evidence.airframes.take(np.isin(evidence.part[evidence.airframes.term], parts))
    interval = evidence.watched.terms.interval[spans.term]
    matters = spans.rough & (spans.start < STEADY_AFTER * interval)
    exact = spans.take(~matters, rough=np.zeros((~matters).sum(), dtype=bool))
    close, apart = (
        exact.joined(_spread(spans.take(matters), interval[matters], *way)) for way in (_CLOSE, _APART)
    )
    return close, apart


def _spread(spans: Airframes, interval: Floats, half_range: float, scatter: float) -> Airframes:
    reach = np.minimum(half_range * spans.start, _WIDEST_IN_INTERVALS * interval)
    start = spans.start[:, None] + np.outer(reach, 2 * _CHANCES - 1)
    usage = np.exp(scatter * _USAGE_SCORES)
    end = start + np.outer(spans.end - spans.start, usage / usage.mean())
    rows = np.arange(len(spans)).repeat(_AIRCRAFT)
    return spans.take(rows, start=start.ravel(), end=end.ravel(), positions=spans.positions[rows] / _AIRCRAFT)
