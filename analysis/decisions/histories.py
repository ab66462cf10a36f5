"""Simulated service histories with known true parameters, for trials and benchmarks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Flags, Floats, Integers
from analysis.data import LifeData
from analysis.decisions._checks import amounts, intervals_or_infinity
from analysis.decisions._renewal import TOO_MANY_REMOVALS, renewals
from analysis.messages import InputError

MOST_SIMULATED_UNITS = 20_000_000


@dataclass(frozen=True, eq=False)
class Histories:
    """One entry for each unit, by position and then in order of installation.

    Months count from the start of the window. A position's last unit is still installed: its
    `removed_month` is NaN and its `age` is that at the end of the window.
    """

    position: Integers
    installed_month: Floats
    removed_month: Floats
    age: Floats
    failed: Flags

    def __len__(self) -> int:
        return len(self.position)

    @property
    def still_installed(self) -> Flags:
        return np.isnan(self.removed_month)

    @property
    def reached_interval(self) -> Flags:
        return ~self.failed & ~self.still_installed

    @property
    def life_data(self) -> LifeData:
        return LifeData(self.age, self.failed)


def simulate_histories(
    positions: int,
    *,
    beta: ArrayLike,
    alpha: ArrayLike,
    interval: ArrayLike | None,
    usage_per_month: ArrayLike,
    months: float,
    first_month: ArrayLike = 0.0,
    life_factor: ArrayLike = 1.0,
    seed: int = 0,
) -> Histories:
    """Each position gets a new unit in `first_month`, and another at each failure or at the interval.

    Every array holds one value for each position, or one for all, so one call can make a whole force.
    `life_factor` multiplies α: 0.5 for the positions of a wing whose units last half as long.
    """
    if not 0 <= positions <= MOST_SIMULATED_UNITS:
        raise InputError(TOO_MANY_REMOVALS)
    rate = amounts("usage_per_month", usage_per_month, positions)
    end = amounts("months", months, 1)[0]
    start = np.minimum(amounts("first_month", first_month, positions, may_be_zero=True), end)
    usage = rate * (end - start)
    generations = renewals(
        np.random.default_rng(seed),
        age=np.zeros(positions),
        beta=amounts("beta", beta, positions),
        log_alpha=np.log(amounts("alpha", alpha, positions) * amounts("life_factor", life_factor, positions)),
        interval=intervals_or_infinity(interval, positions),
        usage=usage,
        most_removals=MOST_SIMULATED_UNITS - positions,
    )

    units = []
    usage_at_change, month_of_change = np.zeros(positions), start.copy()
    for removals in generations:
        changed = removals.position
        month = np.minimum(start[changed] + removals.usage / rate[changed], end)
        units.append((changed, month_of_change[changed], month, removals.age, removals.failed))
        usage_at_change[changed], month_of_change[changed] = removals.usage, month
    present_age = np.maximum(usage - usage_at_change, 0)
    never = np.full(positions, np.nan)
    units.append((np.arange(positions), month_of_change, never, present_age, np.zeros(positions, dtype=bool)))

    columns = [np.concatenate(pieces) for pieces in zip(*units, strict=True)]
    order = np.argsort(columns[0], kind="stable")
    return Histories(*(values[order] for values in columns))
