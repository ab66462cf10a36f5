"""How often two designs are called different, on simulated Weibull samples fitted by the DAE method.

    python -m benchmarks.design_errors

Exits with 1 if designs of equal mean life are called different more often than a level allows, by
more than three standard errors, or if the better of 5% against 20% failed is found in under 80% of pairs.
"""

import math
import sys
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from analysis import InputError, LifeData, Weibull, compare_observed, fit
from analysis.designs import CONFIDENCES, compare_designs
from analysis.observed import SIGNIFICANT

PAIRS = 2000


class Design(NamedTuple):
    units: int
    beta: float

    def draw(self, generator: np.random.Generator, mean_life: float) -> LifeData:
        truth = Weibull(beta=self.beta, alpha=mean_life / math.gamma(1 + 1 / self.beta))
        return LifeData(truth.quantile(generator.random(self.units)), np.ones(self.units, dtype=bool))


SCENARIOS = (
    (Design(3, 2), Design(3, 2)),
    (Design(6, 1), Design(12, 1)),
    (Design(6, 3), Design(12, 3)),
    (Design(6, 1), Design(12, 3)),
    (Design(12, 0.7), Design(6, 3)),
    (Design(30, 1.5), Design(30, 1.5)),
)


def called_different(first: Design, second: Design, ratio: float, pairs: int, seed: int = 1) -> np.ndarray:
    """The share at each confidence, when the second's mean life is `ratio` times the first's."""
    generator, calls = np.random.default_rng(seed), []
    for _ in range(pairs):
        fits = fit(first.draw(generator, 1000)), fit(second.draw(generator, 1000 * ratio))
        calls.append([level.significant for level in compare_designs(*fits).levels])
    return np.mean(calls, axis=0)


# Each design's units, β and share failed by the end of the test; 1 runs every unit to failure.
OBSERVED = (
    ((80, 2, 0.2), (80, 2, 0.05)),
    ((80, 0.7, 0.2), (80, 4, 0.05)),
    ((80, 4, 0.2), (80, 0.7, 0.05)),
    ((80, 2, 0.2), (80, 2, 0.2)),
    ((80, 2, 0.05), (80, 2, 0.05)),
    ((20, 1, 0.2), (200, 1, 0.2)),
    ((6, 2, 1), (12, 2, 1)),
)
LEAST_POWER = 0.8


def on_test(generator: np.random.Generator, units: int, beta: float, failed: float) -> LifeData:
    end = 1000 if failed < 1 else math.inf
    alpha = 1000 / (-math.log1p(-failed)) ** (1 / beta) if failed < 1 else 1000
    lives = alpha * generator.weibull(beta, units)
    return LifeData(np.minimum(lives, end), lives < end)


def within_the_ages_observed() -> bool:
    print("| Units | True β | Failed | First called better | Second called better |\n|---|---|---|---:|---:|")
    held = True
    for first, second in OBSERVED:
        generator, better = np.random.default_rng(1), np.zeros(2)
        for _ in range(PAIRS):
            with suppress(InputError):
                found = compare_observed(on_test(generator, *first), on_test(generator, *second))
                better[found.favoured] += found.significant / PAIRS
        most = SIGNIFICANT + 3 * math.sqrt(SIGNIFICANT * (1 - SIGNIFICANT) / PAIRS)
        held &= bool(better.sum() <= most if first[2] == second[2] else better[1] >= LEAST_POWER)
        names = [f"{one:g} and {other:g}" for one, other in zip(first, second, strict=True)]
        print("| " + " | ".join([*names, *(f"{100 * share:.1f}" for share in better)]) + " |", flush=True)
    return held


def main() -> int:
    held = within_the_ages_observed()
    print()
    allowed = 1 - np.array(CONFIDENCES)
    most = allowed + 3 * np.sqrt(allowed * (1 - allowed) / PAIRS)
    print("| Units | True β | Equal mean lives | The second's twice the first's |\n|---|---|---|---|")
    for first, second in SCENARIOS:
        shares = [called_different(first, second, ratio, PAIRS) for ratio in (1, 2)]
        held &= bool((shares[0] <= most).all())
        cells = [" / ".join(f"{100 * share:.1f}" for share in each) for each in shares]
        names = [f"{one:g} and {other:g}" for one, other in zip(first, second, strict=True)]
        print("| " + " | ".join([*names, *cells]) + " |", flush=True)
    return 0 if held else 1


if __name__ == "__main__":
    sys.exit(main())
