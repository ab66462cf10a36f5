"""How often a forecast's 90% range holds what a simulated fleet then does.

    python -m benchmarks.forecast_coverage [PARTS]

Each fleet is simulated once, through its past and the 12 months that follow; the forecast sees only the
past. Exits with 1 if a part's range holds the outcome for under 87% of parts.
"""

import sys
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from analysis import InputError, LifeData
from analysis.decisions import PartForecast, forecast, simulate_histories, sum_forecasts

PAST_MONTHS, MONTHS_AHEAD, USAGE, INTERVAL = 60, 12, 40.0, 1000.0
PARTS, PARTS_IN_A_FLEET = 2000, 20
LEAST_HELD = 0.87


class Kind(NamedTuple):
    beta: float
    alpha: float
    positions: int


class Trial(NamedTuple):
    forecast: PartForecast
    failures: int
    removals: int


KINDS = (
    Kind(1.0, 5000, 20),
    Kind(3.0, 2000, 40),
    Kind(0.6, 1500, 30),
    Kind(3.0, 900, 60),
    Kind(1.0, 400, 100),
)


def trials(kind: Kind, parts: int, runs: int = 500) -> Iterator[Trial]:
    """Aircraft join over the five years. A part with too few failures for a forecast is passed over."""
    for seed in range(parts):
        units = simulate_histories(
            kind.positions,
            beta=kind.beta,
            alpha=kind.alpha,
            interval=INTERVAL,
            usage_per_month=USAGE,
            months=PAST_MONTHS + MONTHS_AHEAD,
            first_month=np.random.default_rng([1, seed]).uniform(0, PAST_MONTHS, kind.positions),
            seed=seed + 1,
        )
        known, removed = units.installed_month <= PAST_MONTHS, units.removed_month <= PAST_MONTHS
        age = np.where(removed, units.age, (PAST_MONTHS - units.installed_month) * USAGE)
        try:
            ahead = forecast(
                LifeData(age[known], (units.failed & removed)[known]),
                age[known & ~removed],
                complete=True,
                usage_per_month=USAGE,
                interval=INTERVAL,
                months=MONTHS_AHEAD,
                runs=runs,
            )
        except InputError as error:
            if error.message.code != "too-few-failures":
                raise
        else:
            later = units.removed_month > PAST_MONTHS
            yield Trial(ahead, int((units.failed & later).sum()), int(later.sum()))


def _held_by_fleets(results: list[Trial]) -> float:
    held = []
    for first in range(0, len(results) - PARTS_IN_A_FLEET + 1, PARTS_IN_A_FLEET):
        fleet = results[first : first + PARTS_IN_A_FLEET]
        total = sum_forecasts(trial.forecast for trial in fleet).failures.total
        held.append(total.lower <= sum(trial.failures for trial in fleet) <= total.upper)
    return float(np.mean(held))


def main(parts: int = PARTS) -> int:
    print(
        "| β | α / TBO | Positions | Past failures | Forecast / real failures | Range holds failures "
        f"| Range holds removals | 95% spares suffice | Range of {PARTS_IN_A_FLEET} parts holds |"
    )
    print("|---" * 9 + "|")
    least = 1.0
    for kind in KINDS:
        results = list(trials(kind, parts))
        rows = []
        for ahead, failures, removals in results:
            failing, removing = ahead.failures.total, ahead.removals.total
            rows.append(
                (
                    ahead.life.failures if ahead.life else 0,
                    failing.value,
                    failures,
                    failing.lower <= failures <= failing.upper,
                    removing.lower <= removals <= removing.upper,
                    removals <= ahead.spares(0.95),
                )
            )
        past, expected, real, *held = np.mean(rows, axis=0)
        least = min(least, *held)
        shares = " | ".join(f"{share:.0%}" for share in (*held, _held_by_fleets(results)))
        print(
            f"| {kind.beta:g} | {kind.alpha / INTERVAL:g} | {kind.positions} | {past:.0f} "
            f"| {expected:.1f} / {real:.1f} | {shares} |"
        )
    return int(least < LEAST_HELD)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
