"""How often 90% bounds on β and B10 hold the true value, on simulated Weibull samples.

    python -m benchmarks.bounds_coverage

Exits with 1 if calibrated bounds cover outside 88% to 92% of complete samples, or outside 86% to 94%
of censored ones. Samples with fewer than 3 failures are drawn again. Every estimator here is
equivariant on log age, so the choice of the true β and α does not matter.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis import Bounds, LifeData, Weibull, fit

TRUTH = Weibull(beta=2.0, alpha=1000.0)
COMPLETE_SAMPLES, CENSORED_SAMPLES = 3000, 1000
FEWEST_FAILURES = 3


@dataclass(frozen=True)
class Scenario:
    name: str
    units: int
    suspension_ages: Callable[[np.random.Generator, int], np.ndarray | float] | None = None

    def draw(self, generator: np.random.Generator) -> LifeData:
        while True:
            lives = random_lives(generator, self.units)
            ends = self.suspension_ages(generator, self.units) if self.suspension_ages else np.inf
            if (lives <= ends).sum() >= FEWEST_FAILURES:
                return LifeData(np.minimum(lives, ends), lives <= ends)


def random_lives(generator: np.random.Generator, units: int) -> np.ndarray:
    return TRUTH.quantile(generator.random(units))


SCENARIOS = (
    *(Scenario(f"Complete, {units}", units) for units in (3, 5, 10, 30)),
    *(Scenario(f"Half of {units} suspended at random", units, random_lives) for units in (6, 10, 30)),
    Scenario("TBO at B50, 10 units", 10, lambda *_: TRUTH.b_life(50)),
    Scenario("TBO at B5, 100 units", 100, lambda *_: TRUTH.b_life(5)),
    Scenario(
        "Ages spread up to B20, 80 units", 80, lambda draw, units: draw.random(units) * TRUTH.b_life(20)
    ),
)


def misses(bounds: Bounds) -> list[tuple[bool, bool]]:
    """For β and B10: whether the lower bound is too high, and whether the upper is too low."""
    pairs = ((bounds.parameters["beta"], TRUTH.beta), (bounds.b_life(10), TRUTH.b_life(10)))
    return [(estimate.lower > truth, estimate.upper < truth) for estimate, truth in pairs]


def miss_rates(scenario: Scenario, samples: int, seed: int = 1) -> np.ndarray:
    """By bounds (calibrated regression, calibrated likelihood, Fisher), quantity and side."""
    generator, outcomes = np.random.default_rng(seed), []
    for _ in range(samples):
        data = scenario.draw(generator)
        regression, likelihood = fit(data), fit(data, method="mle")
        kinds = (regression.bounds(), likelihood.bounds(), likelihood.bounds("fisher"))
        outcomes.append([misses(bounds) for bounds in kinds])
    return np.mean(outcomes, axis=0)


def main() -> int:
    print("Percent covered; in brackets, the percent whose lower bound is too high.\n")
    columns = [f"{kind} {name}" for kind in ("DAE", "MLE", "Fisher") for name in ("β", "B10")]
    print("| Samples | " + " | ".join(columns) + " |\n|---|" + "---:|" * len(columns))
    held = True
    for scenario in SCENARIOS:
        samples, margin = (CENSORED_SAMPLES, 0.04) if scenario.suspension_ages else (COMPLETE_SAMPLES, 0.02)
        rates = miss_rates(scenario, samples)
        held &= bool((np.abs(rates[:2].sum(axis=2) - 0.1) <= margin).all())
        cells = [f"{100 * (1 - high - low):.1f} ({100 * high:.1f})" for high, low in rates.reshape(-1, 2)]
        print(f"| {scenario.name} | " + " | ".join(cells) + " |", flush=True)
    return 0 if held else 1


if __name__ == "__main__":
    sys.exit(main())
