"""What a bent Weibull plot may mean.

On a straight plot the gaps between successive log ages, each divided by its expected size, are
nearly independent exponential variables with one mean. A flat stretch is a run of gaps with a larger
mean. The run with the greatest likelihood ratio is found, and its place names the hint. One test of
that greatest ratio against simulated straight plots holds all false alarms together to 5%.
"""

import numpy as np

from analysis.arrays import Floats
from analysis.data import LifeData
from analysis.messages import Message, gettext_noop
from analysis.straightness import ChancePlots, chance_of_reaching

_FALSE_ALARMS = 0.05
_FEWEST_AGES = 8
_MOST_POINTS = 25
# A run in the middle has two ends to choose, so it must fit better to win (as in Akaike's criterion).
_PRICE_OF_SECOND_END = 1.5

_MIXED_MODES = Message(
    "mixed-modes",
    gettext_noop(
        "The plot bends upward, so two failure modes may be mixed: sort the failures by mode and fit each. "
        "Leaving out the units that survived bends a plot in the same way."
    ),
)
_MIXED_POPULATIONS = Message(
    "mixed-populations",
    gettext_noop(
        "The plot rises, flattens and rises again, so two populations may be mixed. "
        "Trace batches, overhaul shops and usage, and fit each population alone."
    ),
)
_MINIMUM_LIFE = Message(
    "minimum-life",
    gettext_noop(
        "The plot starts steeply and then flattens, so there may be a minimum life: try the three-parameter "
        "Weibull or the lognormal. A weak batch among sound units bends a plot in the same way."
    ),
)


def plot_hints(data: LifeData) -> tuple[Message, ...]:
    """At most one hint. It takes exact failures at 8 or more ages, of units watched from new."""
    data = data.select(data.time > 0)
    if data.has_intervals or data.has_entry or len(np.unique(data.time[data.failed])) < _FEWEST_AGES:
        return ()
    plots = ChancePlots.of(data, _MOST_POINTS)
    simulated = np.diff(np.log(plots.cumulative_hazards), axis=1)
    gaps = np.vstack([np.diff(np.log(plots.time)), simulated]) / simulated.mean(axis=0)

    start, end = np.triu_indices(gaps.shape[1] + 1, 1)
    before, after = start, gaps.shape[1] - end
    in_middle = (before >= 2) & (after >= 2)
    at_an_end = ((before == 0) | (after == 0)) & (before + after >= 3) & (end - start >= 2)
    start, end, in_middle = (column[in_middle | at_an_end] for column in (start, end, in_middle))
    # A gap that spans many failures varies less, and counts for more.
    precision = simulated.mean(axis=0) ** 2 / simulated.var(axis=0)
    evidence = _flatness(gaps, precision, start, end) - _PRICE_OF_SECOND_END * in_middle
    if chance_of_reaching(evidence[0].max(), evidence[1:].max(axis=1)) > _FALSE_ALARMS:
        return ()
    run = evidence[0].argmax()
    return (_MIXED_POPULATIONS if in_middle[run] else _MIXED_MODES if start[run] == 0 else _MINIMUM_LIFE,)


def _flatness(gaps: Floats, precision: Floats, start: np.ndarray, end: np.ndarray) -> Floats:
    """The log likelihood ratio for a larger mean in each run than outside it."""
    weights = np.append(0, precision.cumsum())
    sums = np.pad((gaps * precision).cumsum(axis=1), ((0, 0), (1, 0)))
    weight = (weights[end] - weights[start]) / weights[-1]
    share = np.clip((sums[:, end] - sums[:, start]) / np.maximum(sums[:, -1:], 1e-300), weight, 1 - 1e-12)
    return weights[-1] * (weight * np.log(weight / share) + (1 - weight) * np.log((1 - weight) / (1 - share)))
