"""Right-censored Weibull maximum likelihood beside other libraries, on simulated data, in one run.

    pip install -r benchmarks/requirements.txt
    python -m benchmarks.peers

Times are CPU time, the best of several runs, from plain arrays to β and α. Exits with 1 if a target
is missed or a peer finds a likelier answer that differs from ours.
"""

import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import lifelines
import numpy as np
import predictr
import surpyval
from reliability.Fitters import Fit_Weibull_2P
from scipy import stats

from analysis import LifeData, Weibull, fit, fit_groups
from analysis.likelihood import log_likelihood

PARTS, SMALL, LARGE = 10_000, 30, 100_000
# Peers fit one part at a time, so their time for a part is measured on the first few.
PEER_PARTS = 10
AGREEMENT = 1e-3
Fitter = Callable[[np.ndarray, np.ndarray], tuple[float, float]]


def with_fleetlife(ages: np.ndarray, failed: np.ndarray) -> tuple[float, float]:
    parameters = fit(LifeData(ages, failed), method="mle").parameters
    return parameters["beta"], parameters["alpha"]


def with_predictr(ages: np.ndarray, failed: np.ndarray) -> tuple[float, float]:
    analysis = predictr.Analysis(df=ages[failed].tolist(), ds=ages[~failed].tolist())
    analysis.mle()
    return analysis.beta, analysis.eta


def with_surpyval(ages: np.ndarray, failed: np.ndarray) -> tuple[float, float]:
    alpha, beta = surpyval.Weibull.fit(ages, (~failed).astype(int)).params
    return beta, alpha


def with_reliability(ages: np.ndarray, failed: np.ndarray) -> tuple[float, float]:
    result = Fit_Weibull_2P(ages[failed], ages[~failed], show_probability_plot=False, print_results=False)
    return result.beta, result.alpha


def with_lifelines(ages: np.ndarray, failed: np.ndarray) -> tuple[float, float]:
    result = lifelines.WeibullFitter().fit(ages, failed)
    return result.rho_, result.lambda_


def with_scipy(ages: np.ndarray, failed: np.ndarray) -> tuple[float, float]:
    beta, _, alpha = stats.weibull_min.fit(stats.CensoredData.right_censored(ages, ~failed), floc=0)
    return beta, alpha


PEERS: dict[str, Fitter] = {
    "predictr": with_predictr,
    "SurPyval": with_surpyval,
    "reliability": with_reliability,
    "lifelines": with_lifelines,
    "scipy.stats": with_scipy,
}


def simulate(parts: int, records: int) -> tuple[np.ndarray, np.ndarray]:
    """A row for each part, with its own β and α, and about a third of its units suspended."""
    generator = np.random.default_rng(1)
    beta, alpha = generator.uniform(0.6, 4, (parts, 1)), generator.uniform(200, 5000, (parts, 1))
    lives, ends = generator.standard_exponential((2, parts, records))
    return alpha * np.minimum(lives, 2 * ends) ** (1 / beta), lives <= 2 * ends


def best_time(work: Callable[[], Any]) -> tuple[float, Any]:
    """Repeats the work for about a second."""
    times: list[float] = []
    while sum(times) < 1:
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def fit_each(fitter: Fitter, ages: np.ndarray, failed: np.ndarray) -> np.ndarray:
    return np.array([fitter(*part) for part in zip(ages, failed, strict=True)])


def fit_together(ages: np.ndarray, failed: np.ndarray) -> np.ndarray:
    ids = np.arange(len(ages)).repeat(ages.shape[1])
    fits = fit_groups(LifeData(ages.ravel(), failed.ravel()), ids, method="mle")
    return np.column_stack([fits.beta, fits.alpha])


def agrees(ours: np.ndarray, theirs: np.ndarray, ages: np.ndarray, failed: np.ndarray) -> bool:
    """An answer may differ only where the peer stopped short of the peak."""
    return all(
        np.allclose(mine, other, rtol=AGREEMENT)
        or log_likelihood(Weibull(*mine), LifeData(*part)) > log_likelihood(Weibull(*other), LifeData(*part))
        for mine, other, *part in zip(ours, theirs, ages, failed, strict=True)
    )


def race(ages: np.ndarray, failed: np.ndarray) -> tuple[float, float, bool]:
    """Our seconds for a fit, the fastest peer's, and whether all the answers agree."""
    print(f"\n| {ages.shape[1]:,} records | ms a fit | Largest relative difference |\n|---|---:|---:|")
    our_time, ours = best_time(partial(fit_each, with_fleetlife, ages, failed))
    print(f"| FleetLife | {1000 * our_time / len(ages):.3f} | |")
    times, agreed = [], True
    for name, fitter in PEERS.items():
        seconds, theirs = best_time(partial(fit_each, fitter, ages, failed))
        times.append(seconds)
        agreed &= agrees(ours, theirs, ages, failed)
        print(
            f"| {name} | {1000 * seconds / len(ages):.3f} | {np.abs(theirs / ours - 1).max():.0e} |",
            flush=True,
        )
    return our_time / len(ages), min(times) / len(ages), agreed


def main() -> int:
    warnings.simplefilter("ignore")  # The peers' optimisers warn as they search.
    ages, failed = simulate(PARTS, SMALL)
    first = ages[:PEER_PARTS], failed[:PEER_PARTS]
    small, peer_small, small_agreed = race(*first)
    together, estimates = best_time(partial(fit_together, ages, failed))
    large, peer_large, large_agreed = race(*simulate(1, LARGE))
    same_together = np.allclose(estimates[:PEER_PARTS], fit_each(with_fleetlife, *first), rtol=1e-9)
    agreed = small_agreed and large_agreed and same_together and np.isfinite(estimates).all()

    results = (
        (f"{PARTS:,} parts of {SMALL} records, per part", together / PARTS, peer_small, 100),
        (f"One fit of {SMALL} records", small, peer_small, 1),
        (f"One fit of {LARGE:,} records", large, peer_large, 8),
    )
    print("\n| Work | FleetLife, ms | Times faster than the fastest peer | Target |\n|---|---:|---:|---:|")
    for name, ours, theirs, target in results:
        print(f"| {name} | {1000 * ours:.4f} | {theirs / ours:.1f} | {target} |")
    print("\nThe answers agree." if agreed else "\nThe answers differ.")
    return 0 if agreed and all(theirs / ours >= target for _, ours, theirs, target in results) else 1


if __name__ == "__main__":
    sys.exit(main())
