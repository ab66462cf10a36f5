"""How often two designs are called different, on simulated Weibull samples fitted by the DAE method.

    python -m benchmarks.design_errors

Exits with 1 if designs of equal mean life are called different more often than a level allows, by
more than three standard errors.
"""

import math
import sys
from typing import NamedTuple

import numpy as np

from analysis import LifeData, Weibull, fit
from analysis.designs import CONFIDENCES, compare_designs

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


def main() -> int:
    allowed = 1 - np.array(CONFIDENCES)
    most = allowed + 3 * np.sqrt(allowed * (1 - allowed) / PAIRS)
    print("| Units | True β | Equal mean lives | The second's twice the first's |\n|---|---|---|---|")
    held = True
    for first, second in SCENARIOS:
        shares = [called_different(first, second, ratio, PAIRS) for ratio in (1, 2)]
        held &= bool((shares[0] <= most).all())
        cells = [" / ".join(f"{100 * share:.1f}" for share in each) for each in shares]
        names = [f"{one:g} and {other:g}" for one, other in zip(first, second, strict=True)]
        print("| " + " | ".join([*names, *cells]) + " |", flush=True)
    return 0 if held else 1


if __name__ == "__main__":
    sys.exit(main())
