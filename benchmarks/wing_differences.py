"""Whether a simulated wing with half the life is found, and equal wings are left alone.

    python -m benchmarks.wing_differences

Exits with 1 if equal wings get small p-values too often, or the short-lived wing of a large fleet is missed.
"""

import sys

import numpy as np
from numpy.typing import ArrayLike

from analysis.decisions import SHORTER, Differences, compare_groups, difference_threshold, simulate_histories

WINGS = 12
TABLE_OF_50_PARTS = difference_threshold(50 * WINGS)
LEVELS = (0.05, 1e-3, 1e-4, 1e-5)
REPORTING = {"all": np.arange(WINGS) >= 0, "half": np.arange(WINGS) % 2 == 0, "none": np.arange(WINGS) < 0}


def compare_simulated(
    parts: int,
    positions: ArrayLike,
    reporting: str,
    *,
    beta: float = 1.5,
    first_wing_life: float = 1.0,
    intervals: ArrayLike = 1000.0,
    seed: int = 1,
) -> Differences:
    """Five years at 40 hours a month, with α 1,000 hours. Only the reporting wings give their survivors."""
    wings_of_part = np.arange(WINGS).repeat(np.broadcast_to(np.asarray(positions), WINGS))
    wing, part = np.tile(wings_of_part, parts), np.arange(parts).repeat(len(wings_of_part))
    interval = np.broadcast_to(np.asarray(intervals), WINGS)[wing]
    units = simulate_histories(
        len(wing),
        beta=beta,
        alpha=1000,
        interval=interval,
        usage_per_month=40,
        months=60,
        life_factor=np.where(wing == 0, first_wing_life, 1),
        seed=seed,
    )
    complete = REPORTING[reporting][wing]
    logged = units.failed | complete[units.position]
    position = units.position[logged]
    return compare_groups(
        units.life_data.select(logged),
        part[position],
        wing[position],
        interval=interval[position],
        complete=complete[position],
    )


def equal_wings_hold() -> bool:
    fleets: dict[str, tuple[ArrayLike, ArrayLike]] = {
        "1 position a wing": (1, 1000.0),
        "1 to 24 positions": ([1, 1, 1, 2, 2, 2, 3, 4, 6, 8, 12, 24], 1000.0),
        "6 positions; intervals 600 to 1,500": (6, [600.0, 1000.0, 1500.0] * 4),
    }
    print("Equal wings: share of p-values at or below a level, over that level (at most 1 is valid)\n")
    print(f"| Fleet | Wings with survivors | Tests | {' | '.join(f'{level:g}' for level in LEVELS)} |")
    print("|---" * (3 + len(LEVELS)) + "|")
    holds = True
    for name, (positions, intervals) in fleets.items():
        for reporting in REPORTING:
            tables = [
                compare_simulated(5000, positions, reporting, intervals=intervals, seed=seed)
                for seed in range(5)
            ]
            tests = sum(table.tests for table in tables)
            allowed = tests * np.array(LEVELS)
            small = np.array([sum((table.p_value <= level).sum() for table in tables) for level in LEVELS])
            holds &= bool((small <= allowed + 2 * np.sqrt(allowed)).all())
            print(f"| {name} | {reporting} | {tests:,} | {' | '.join(f'{r:.2f}' for r in small / allowed)} |")
    return holds


def short_life_is_found() -> bool:
    print("\nOne wing with half the life, in a table of 50 parts: % found (% of its equal wings marked)\n")
    print(
        "| β | Positions a wing | Survivors from all wings | From half | From none |\n|---|---|---|---|---|"
    )
    holds = True
    for beta in (1.0, 3.0):
        for positions in (4, 16, 64):
            cells = []
            for reporting in REPORTING:
                table = compare_simulated(500, positions, reporting, beta=beta, first_wing_life=0.5)
                marked, first = table.p_value <= TABLE_OF_50_PARTS, table.group_ids == 0
                found = (marked & (table.direction == SHORTER))[first].sum() / 500
                holds &= bool(found >= 0.95 or positions < 64 or reporting == "none")
                cells.append(f"{100 * found:.0f} ({100 * marked[~first].mean():.2f})")
            print(f"| {beta:g} | {positions} | {' | '.join(cells)} |")
    return holds


if __name__ == "__main__":
    sys.exit(int(not all([equal_wings_hold(), short_life_is_found()])))
