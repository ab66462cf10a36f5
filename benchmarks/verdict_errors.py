"""How often each verdict is given to simulated parts with a known β.

    python -m benchmarks.verdict_errors

Exits with 1 if a true β of 1 gets either verdict for over 7% of parts, or if a true β of 0.5 or 3 is
confirmed for under 85% of parts with 30 failures.
"""

import itertools
import math
import sys

import numpy as np

from analysis import LifeData
from analysis.decisions import INFANT_MORTALITY, WEAR_OUT, Judgements, judge_groups

PARTS = 10_000
MEAN_LIVES = (0.2, 1.0, 10.0)
FAILURES = (3, 5, 10, 30)
MOST_WRONG, LEAST_CONFIRMED = 0.07, 0.85
OBSERVATIONS = ("failures only", "with survivors", "failures only, interval unknown", "with installed units")
_YOUNG_AGES = 12


def judge_simulated(
    beta: float, mean_life: float, failures: int, observation: str, parts: int = PARTS, seed: int = 1
) -> Judgements:
    """Units run to failure or to an interval of 1, one after another, until this many have failed.

    "with installed units" stops each unit instead at one of 12 equally likely ages up to the interval.
    """
    generator = np.random.default_rng([seed, failures, round(10 * beta), round(10 * mean_life)])
    alpha = mean_life / math.gamma(1 + 1 / beta)
    stops = np.arange(1, _YOUNG_AGES + 1) / _YOUNG_AGES if observation == OBSERVATIONS[3] else np.ones(1)
    failing = -np.expm1(-((stops / alpha) ** beta))
    reach = generator.choice(failing, (parts, failures), p=failing / failing.sum())
    ages = alpha * (-np.log1p(-generator.random((parts, failures)) * reach)) ** (1 / beta)

    surviving = np.exp(-((stops / alpha) ** beta))
    survivors = generator.multinomial(
        generator.negative_binomial(failures, failing.mean(), parts), surviving / surviving.sum()
    )
    part_of_survivors, stop = np.nonzero(survivors)
    data = LifeData(
        np.append(ages, stops[stop]),
        np.arange(ages.size + len(stop)) < ages.size,
        np.append(np.ones(ages.size), np.minimum(survivors[part_of_survivors, stop], 1e9)),
    )
    return judge_groups(
        data,
        np.append(np.arange(parts).repeat(failures), part_of_survivors),
        interval=None if observation == OBSERVATIONS[2] else 1.0,
        complete=observation.startswith("with"),
    )


def _print_heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n\n| Observed | Mean life / TBO | {' | '.join(columns)} |")
    print("|---" * (2 + len(columns)) + "|")


def main() -> int:
    _print_heading("True β 1: % infant mortality / % wear-out", *(f"{size} failures" for size in FAILURES))
    most_wrong = 0.0
    for observation, mean_life in itertools.product(OBSERVATIONS, MEAN_LIVES):
        cells = []
        for failures in FAILURES:
            verdicts = judge_simulated(1, mean_life, failures, observation).verdict
            infant, worn = np.mean(verdicts == INFANT_MORTALITY), np.mean(verdicts == WEAR_OUT)
            most_wrong = max(most_wrong, infant, worn)
            cells.append(f"{100 * infant:.1f} / {100 * worn:.1f}")
        print(f"| {observation} | {mean_life:g} | {' | '.join(cells)} |")

    _print_heading("30 failures: % confirmed (% of bounds that hold the true β)", "β 0.5", "β 3")
    least_confirmed = 1.0
    for observation, mean_life in itertools.product(OBSERVATIONS, MEAN_LIVES):
        cells = []
        for beta, right in ((0.5, INFANT_MORTALITY), (3.0, WEAR_OUT)):
            judged = judge_simulated(beta, mean_life, 30, observation)
            confirmed = np.mean(judged.verdict == right)
            least_confirmed = min(least_confirmed, confirmed)
            held = np.mean((judged.lower <= beta) & (beta <= judged.upper))
            cells.append(f"{100 * confirmed:.1f} ({100 * held:.1f})")
        print(f"| {observation} | {mean_life:g} | {' | '.join(cells)} |")

    print(f"\nMost wrong {most_wrong:.1%}; least confirmed {least_confirmed:.1%}")
    return int(most_wrong > MOST_WRONG or least_confirmed < LEAST_CONFIRMED)


if __name__ == "__main__":
    sys.exit(main())
