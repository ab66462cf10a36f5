"""How often a richer model is offered, and a fit said to contradict its survivors, on simulated data.

    python -m benchmarks.richer_models
    python -m benchmarks.richer_models --coverage          # how often their 90% bounds hold
    python -m benchmarks.richer_models --critical-gains    # the table in analysis/compound/offer.py

Exits with 1 if a richer model is offered for more than 6% of true single Weibulls of any design.
"""

import sys
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from analysis import (
    DISTRIBUTIONS,
    CombinedModes,
    InputError,
    LifeData,
    LifeModel,
    Lognormal,
    Weibull,
    fit,
)
from analysis.compound.models import COMPOUNDS, Mixture, TwoModes, WeakBatch
from analysis.compound.offer import FALSE_OFFERS, TABLED_FAILURES
from analysis.compound.search import most_likely_compound

MOST_FALSE_OFFERS = 0.06
NULL_SAMPLES, RICHER_SAMPLES, CRITICAL_SAMPLES, COVERAGE_SAMPLES = 400, 150, 700, 200
Random = np.random.Generator
Watch = Callable[[Random, np.ndarray], LifeData]


def until(end: float, generator: Random, lives: np.ndarray) -> LifeData:
    return LifeData(np.minimum(lives, end), lives <= end)


def staggered(oldest: float, generator: Random, lives: np.ndarray) -> LifeData:
    ends = generator.uniform(0, oldest, len(lives))
    return LifeData(np.minimum(lives, ends), lives <= ends)


def from_mid_life(generator: Random, lives: np.ndarray) -> LifeData:
    """A log of 400 hours of a fleet's life, with a TBO of 1,000. Earlier failures are not in it."""
    entry = generator.uniform(-300, 1000, len(lives))
    ends, entry = np.minimum(entry + 400, 1000), np.maximum(entry, 0)
    seen = lives > entry
    return LifeData(np.minimum(lives, ends)[seen], (lives <= ends)[seen], entry=entry[seen])


def rounded(generator: Random, lives: np.ndarray) -> LifeData:
    return until(1000, generator, np.maximum(np.round(lives / 50) * 50, 10))


def inspected(generator: Random, lives: np.ndarray) -> LifeData:
    found = np.minimum(np.ceil(lives / 100) * 100, 1000)
    return LifeData(found, lives <= 1000, last_inspected=found - 100)


COMPLETE, AT_TBO = partial(until, np.inf), partial(until, 1000)
SINGLE: dict[str, tuple[LifeModel, int, Watch]] = {
    "Complete, 12 units, β 0.7": (Weibull(0.7, 1000), 12, COMPLETE),
    "Complete, 30 units, β 3": (Weibull(3, 1000), 30, COMPLETE),
    "Complete, 100 units, β 1": (Weibull(1, 1000), 100, COMPLETE),
    "10% fail before the TBO, 100 units, β 1": (Weibull(1, 9500), 100, AT_TBO),
    "Half fail before the TBO, 60 units, β 0.6": (Weibull(0.6, 1840), 60, AT_TBO),
    "Ages spread, 150 units, β 2": (Weibull(2, 1300), 150, partial(staggered, 1000)),
    "Begun in mid-life, 200 units, β 1.5": (Weibull(1.5, 1800), 200, from_mid_life),
    "Ages rounded to 50 hours, 100 units, β 2": (Weibull(2, 1400), 100, rounded),
    "Inspected every 100 hours, 100 units, β 2": (Weibull(2, 1400), 100, inspected),
}
RICHER: dict[str, tuple[LifeModel, int, Watch]] = {
    "Lognormal, 60 units": (Lognormal(6, 1), 60, COMPLETE),
    "A weak batch of 10%, 100 units": (WeakBatch(0.1, 3, 140), 100, AT_TBO),
    "Two populations, 50 units": (Mixture(0.4, 4, 250, 4, 1000), 50, COMPLETE),
    "A bathtub, 300 units": (TwoModes(0.6, 300_000, 10, 1300), 300, AT_TBO),
}


def outcomes(truth: LifeModel, units: int, watch: Watch, samples: int) -> Counter[str]:
    generator, seen = np.random.default_rng(2), Counter[str]()
    for _ in range(samples):
        data = watch(generator, truth.quantile(generator.random(units)))
        with suppress(InputError):
            result = fit(data, method="mle" if data.has_entry else "rry")
            seen.update(fitted=1, contradicted=bool(result.contradiction), offered=bool(result.offer))
            seen.update([result.offer.model.name] if result.offer else [])
    return seen


def coverage() -> None:
    """Of the bounds on reliability at 500 hours."""
    print("| Truth | Fitted | Bounds hold |\n|---|---:|---:|")
    modes = CombinedModes(("early", "late"), (Weibull(0.7, 20_000), Weibull(5, 1400)))
    for name, (truth, units, watch) in (
        RICHER | {"Two named modes, 100 units": (modes, 100, AT_TBO)}
    ).items():
        if truth.name in DISTRIBUTIONS:
            continue
        generator, held = np.random.default_rng(3), []
        for _ in range(COVERAGE_SAMPLES):
            with suppress(InputError):
                if truth is modes:
                    lives = np.array([part.quantile(generator.random(units)) for part in modes.parts])
                    seen = watch(generator, lives.min(axis=0))
                    data = LifeData(seen.time, seen.failed, mode=np.take(modes.modes, lives.argmin(axis=0)))
                    bounds = fit(data, method="mle", combine_modes=True).bounds()
                else:
                    bounds = fit(
                        watch(generator, truth.quantile(generator.random(units))), truth.name
                    ).bounds()
                found = bounds.reliability(500)
                held.append(found.lower <= truth.reliability(500) <= found.upper)
        print(
            f"| {name} | {100 * len(held) / COVERAGE_SAMPLES:.0f} | {100 * np.mean(held):.0f} |", flush=True
        )


def with_failures(failures: int, design: str, generator: Random) -> LifeData:
    """β is 0.5: the gentler the true slope, the more room the cap on β leaves for chance."""
    if design == "staggered":
        lives, ends = generator.standard_exponential(40 * failures), generator.uniform(0, 0.5, 40 * failures)
        units = int(np.searchsorted((lives <= ends).cumsum(), failures)) + 1
        return LifeData(np.minimum(lives, ends)[:units] ** 2, (lives <= ends)[:units])
    if design == "complete":
        return LifeData(generator.standard_exponential(failures) ** 2)
    ages = np.append(-np.log1p(-0.1 * generator.random(failures)), -np.log(0.9)) ** 2
    return LifeData(ages, np.arange(failures + 1) < failures, [1] * failures + [9 * failures])


def critical_gains() -> None:
    for name, model in COMPOUNDS.items():
        row = []
        for failures in TABLED_FAILURES:
            generator, gains = np.random.default_rng(1), np.zeros((3, CRITICAL_SAMPLES))
            for place, design in enumerate(("complete", "at the TBO", "staggered")):
                for sample in range(CRITICAL_SAMPLES):
                    data = with_failures(max(failures, model.fewest_failures), design, generator)
                    with suppress(InputError):
                        gains[place, sample] = most_likely_compound(model, data).gain
            row.append(round(float(np.quantile(gains, 1 - FALSE_OFFERS, axis=1).max()), 1))
        print(f'    "{name}": {tuple(row)},', flush=True)


def main() -> int:
    if "--critical-gains" in sys.argv:
        critical_gains()
        return 0
    if "--coverage" in sys.argv:
        coverage()
        return 0
    columns = ("offered", *COMPOUNDS, "contradicted")
    print("| Truth | Any offer | Weak batch | Two populations | Two modes | Contradiction |")
    print("|---|---:|---:|---:|---:|---:|")
    held = True
    for name, scenario in (SINGLE | RICHER).items():
        seen = outcomes(*scenario, NULL_SAMPLES if name in SINGLE else RICHER_SAMPLES)
        held &= name in RICHER or seen["offered"] <= MOST_FALSE_OFFERS * seen["fitted"]
        cells = (f"{100 * seen[column] / seen['fitted']:.1f}" for column in columns)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    return 0 if held else 1


if __name__ == "__main__":
    sys.exit(main())
