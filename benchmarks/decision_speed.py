"""The CPU time of verdicts, comparisons and forecasts at the scale of a whole force, against plain fits.

python -m benchmarks.decision_speed
"""

import time
from collections.abc import Callable

import numpy as np

from analysis import fit_groups
from analysis.decisions import Histories, compare_groups, forecast, judge, judge_groups, simulate_histories

PARTS, WINGS, POSITIONS = 5000, 12, 4
INTERVAL, USAGE, FORECAST_PARTS = 1000.0, 40.0, 200


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def simulate_force() -> Histories:
    positions = PARTS * WINGS * POSITIONS
    return simulate_histories(
        positions, beta=1.5, alpha=1000, interval=INTERVAL, usage_per_month=USAGE, months=64
    )


def main() -> None:
    units = simulate_force()
    data, cell = units.life_data, units.position // POSITIONS
    part, wing = np.divmod(cell, WINGS)
    first_parts = [
        (data.select(part == each), units.age[(part == each) & units.still_installed])
        for each in range(FORECAST_PARTS)
    ]

    def verdicts(complete: bool) -> object:
        return [judge_groups(data, ids, interval=INTERVAL, complete=complete) for ids in (part, cell)]

    def forecasts(runs: int) -> object:
        return [
            forecast(rows, ages, complete=True, usage_per_month=USAGE, interval=INTERVAL, runs=runs)
            for rows, ages in first_parts
        ]

    works: dict[str, Callable[[], object]] = {
        "Maximum likelihood fits of every part and cell": lambda: [
            fit_groups(data, ids, method="mle") for ids in (part, cell)
        ],
        "Their verdicts, with survivors": lambda: verdicts(True),
        "Their verdicts, failures only": lambda: verdicts(False),
        "Every wing against the rest": lambda: compare_groups(
            data, part, wing, interval=INTERVAL, complete=wing < 6
        ),
        "Simulating the records": simulate_force,
        f"{FORECAST_PARTS} verdicts, one at a time": lambda: [
            judge(rows, interval=INTERVAL, complete=False) for rows, _ in first_parts
        ],
        f"{FORECAST_PARTS} forecasts of 200 runs": lambda: forecasts(200),
        f"{FORECAST_PARTS} forecasts of 2,000 runs": lambda: forecasts(2000),
    }
    seconds = {name: cpu_seconds(work) for name, work in works.items()}
    plain_fits = next(iter(seconds.values()))
    print(f"{len(units):,} simulated records; {PARTS:,} parts by {WINGS} wings\n")
    print("| Work | CPU seconds | Times the plain fits |\n|---|---|---|")
    for name, spent in seconds.items():
        print(f"| {name} | {spent:.2f} | {spent / plain_fits:.1f} |")


if __name__ == "__main__":
    main()
