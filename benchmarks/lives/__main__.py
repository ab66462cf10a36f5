"""Verdicts, bounds, advice and forecasts on simulated logs, read by the product's own counting rules.

    python -m benchmarks.lives [verdicts] [advice] [forecasts] [wings] [--parts 1000] [--fleets young old]

A row shows the worst of its cells, or their range.
Exits with 1 if a cell misses a target, and lists those that do.
"""

import argparse
import math
import sys
from collections import defaultdict
from collections.abc import Iterable
from itertools import product

import numpy as np

from benchmarks.lives.counted import BOTH, HOURS, REMOVALS, SHORT_FORM, SURVIVORS, counted
from benchmarks.lives.fleets import FLEETS, Cell, Truth, simulate
from benchmarks.lives.measures import Measures, compared, forecasts, measure

LOG_LENGTHS, FAILURES = (0.25, 1, 4), (5, 10, 30)
RANDOM, INFANT, WEARING = (Truth(1, 0.2), Truth(1, 0.6)), Truth(0.5, 0.3), Truth(3, 0.3)
TRUTHS = (*RANDOM, INFANT, WEARING)
# Early failures, then a steep mode that takes as many again just short of the TBO.
BATHTUB = Truth(0.5, 0.0135, 20, 0.02)
ADVISED = {
    "Good, random: 2% fail": Truth(1, 0.02),
    "Good, wearing: 2% fail": Truth(3, 0.02),
    "Borderline, random: 9.5% fail": Truth(1, 0.095),
    "Borderline, wearing: 8% fail": Truth(3, 0.08),
    "Bathtub: 3.3% fail": BATHTUB,
}
MOST_FALSE, HELD, MOST_OFF, MOST_UNSAFE, MOST_BATHTUB = 0.08, (0.85, 0.95), 0.1, 0.02, 0.1
missed: list[str] = []


def check(what: str, excess: float) -> None:
    if excess > 0:
        missed.append(f"{what}: {100 * excess:.1f} points past the target")
        print("MISSED", missed[-1], file=sys.stderr, flush=True)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def head(title: str, *names: str) -> None:
    print(f"\n{title}\n")
    row(*names)
    print("|---" * len(names) + "|")


def span(values: Iterable[float], scale: float = 100, decimals: int = 0) -> str:
    found = [scale * each for each in values if not math.isnan(each)]
    return f"{min(found):.{decimals}f} to {max(found):.{decimals}f}" if found else ""


def check_cell(way: str, cell: Cell, found: Measures) -> None:
    name = f"{way}, {cell.fleet}, log {cell.log_length}, {cell.failures} failures, {cell.truth[:2]}"
    if cell.truth in RANDOM:
        check(f"False verdicts, {name}", max(found.infant, found.wear_out) - MOST_FALSE)
    if way != REMOVALS:
        check(f"Bounds too narrow, {name}", HELD[0] - found.held)
        check(f"Bounds too wide, {name}", (found.held - HELD[1]) * (cell.failures > 5))
        check(f"Median, {name}", abs(found.median - 1) - MOST_OFF)
    check(f"Unsafe extensions, {name}", found.unsafe - MOST_UNSAFE)


def verdicts(parts: int, fleets: list[str]) -> None:
    columns = "False infant", "False wear-out", "β 0.5 found", "β 3 found", "Bounds hold", "Median"
    head("Verdicts and bounds, in %", "Fleet", "Failures", "Records", *columns, "Of fitted", "Withheld")
    for fleet, failures in product(fleets, FAILURES):
        found: dict[str, dict[Cell, Measures]] = defaultdict(dict)
        # What a short form leaves unknown shows most where chance hides least.
        ways = (SURVIVORS, HOURS, *([SHORT_FORM] if failures == FAILURES[-1] else []), REMOVALS)
        for length, truth in product(LOG_LENGTHS, TRUTHS):
            logs = simulate(Cell(fleet, length, failures, truth), parts)
            for way in ways:
                found[way][logs.cell] = measure(logs, counted(logs, way))
                check_cell(way, logs.cell, found[way][logs.cell])
        for way, cells in found.items():
            row(fleet, failures, way, *summary(cells))


def summary(cells: dict[Cell, Measures]) -> list[str]:
    def of(*truths: Truth) -> list[Measures]:
        return [found for cell, found in cells.items() if cell.truth in truths]

    held = span(each.held for each in cells.values())
    return [
        f"{100 * max(each.infant for each in of(*RANDOM)):.1f}",
        f"{100 * max(each.wear_out for each in of(*RANDOM)):.1f}",
        span(each.infant for each in of(INFANT)),
        span(each.wear_out for each in of(WEARING)),
        held,
        span(each.median for each in cells.values()),
        span(each.median_of_fitted for each in cells.values()),
        held and f"{100 * max(each.withheld for each in cells.values()):.1f}",
    ]


def advice(parts: int) -> None:
    head("Extensions, in % of parts", "Part", "Failures", "Extended", "Unsafe, at worst")
    for (name, truth), failures in product(ADVISED.items(), FAILURES):
        if truth is BATHTUB and failures == 5:
            continue
        found = []
        for fleet, length, way in (("young", 4, BOTH), ("old", 1, SURVIVORS), ("scrambled", 0.25, SURVIVORS)):
            logs = simulate(Cell(fleet, length, failures, truth), parts)
            found.append(measure(logs, counted(logs, way)))
        unsafe, most = max(each.unsafe for each in found), MOST_BATHTUB if truth is BATHTUB else MOST_UNSAFE
        check(f"Unsafe extensions, {name}, {failures} failures", unsafe - most)
        row(name, failures, span((each.extended for each in found), decimals=1), f"{100 * unsafe:.1f}")


def next_year(parts: int) -> None:
    """The real failures are averaged over ten times the parts that are forecast, since they cost less."""
    names = [f"{length:g} TBO, {failures} failures" for length, failures in product(LOG_LENGTHS, (5, 30))]
    head(
        "Next year's failures: forecast in % of real (% of 90% ranges that held)", "Records", "Fleet", *names
    )
    results: dict[tuple[str, str], list[str]] = defaultdict(list)
    for fleet, length, failures in product(FLEETS, LOG_LENGTHS, (5, 30)):
        cells, each = (
            [Cell(fleet, length, failures, truth) for truth in TRUTHS],
            max(2 * parts // (failures + 3), 5),
        )
        real = sum(simulate(cell, 10 * each).failures_next_year.mean() for cell in cells)
        for way in (SURVIVORS, HOURS):
            found = np.array([forecasts(logs := simulate(cell, each), counted(logs, way)) for cell in cells])
            ratio = found[:, 0].sum() / real
            check(f"Forecast, {way}, {fleet}, log {length}, {failures} failures", abs(ratio - 1) - MOST_OFF)
            results[way, fleet].append(f"{100 * ratio:.0f} ({100 * found[:, 1].mean():.0f})")
    for names_of_row, figures in sorted(results.items()):
        row(*names_of_row, *figures)


def wings(parts: int) -> None:
    """Young and old wings side by side. Each part is a table of its own."""
    columns = "Equal wings: any mark", "Equal wings: called alike", "One fails twice as often: found"
    head("Six wings compared by their rates, in %", "Records", "β", "Failures a wing", *columns)
    for truth, failures in product((INFANT, RANDOM[0], WEARING), (5, 30)):
        worse = truth._replace(share=1 - (1 - truth.share) ** 2)
        fleets = enumerate(("old", "young", "scrambled") * 2)
        equal = [simulate(Cell(fleet, 1, failures, truth), parts, seed) for seed, fleet in fleets]
        bad = simulate(Cell("old", 1, 2 * failures, worse), parts)
        for way in (SURVIVORS, HOURS):
            first, *rest = (counted(logs, way) for logs in equal)
            marked, alike = compared([first, *rest])
            found = compared([counted(bad, way), *rest])[0][:, 0]
            shares = marked.any(axis=1).mean(), alike.mean(), found.mean()
            row(way, truth.beta, failures, *(f"{100 * each:.1f}" for each in shares))


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("tables", nargs="*", default=["verdicts", "advice", "forecasts", "wings"])
    parser.add_argument("--parts", type=int, default=1000)
    parser.add_argument("--fleets", nargs="+", choices=FLEETS, default=list(FLEETS), help="of the verdicts")
    options = parser.parse_args()
    if "verdicts" in options.tables:
        verdicts(options.parts, options.fleets)
    if "advice" in options.tables:
        advice(options.parts)
    if "forecasts" in options.tables:
        next_year(options.parts)
    if "wings" in options.tables:
        wings(options.parts)
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
