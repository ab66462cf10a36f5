"""A mixture of two Weibulls beside other libraries, on simulated samples of 100 records, in one run.

    pip install -r benchmarks/requirements.txt
    python -m benchmarks.peers_mixture

Times are CPU time. Exits with 1 if FleetLife is under 10 times as fast as a peer, or less likely.
"""

import sys
import time
import warnings
from collections.abc import Callable

import numpy as np
import surpyval
from reliability.Fitters import Fit_Weibull_Mixture

from analysis import LifeData, Mixture, fit

SAMPLES, RECORDS, TARGET = 12, 100, 10
ROUNDING = 1e-6
TRUTHS = (Mixture(0.4, 3, 10, 4, 40), Mixture(0.25, 1.5, 150, 5, 1000), Mixture(0.6, 2.5, 300, 6, 900))


def with_fleetlife(ages: np.ndarray, failed: np.ndarray) -> Mixture:
    return Mixture(**fit(LifeData(ages, failed), "mixture").parameters)


def with_reliability(ages: np.ndarray, failed: np.ndarray) -> Mixture:
    found = Fit_Weibull_Mixture(ages[failed], ages[~failed], show_probability_plot=False, print_results=False)
    return Mixture(found.proportion_1, found.beta_1, found.alpha_1, found.beta_2, found.alpha_2)


def with_surpyval(ages: np.ndarray, failed: np.ndarray) -> Mixture:
    found = surpyval.MixtureModel(dist=surpyval.Weibull, m=2)
    found.fit(ages, (~failed).astype(int))
    (alpha1, beta1), (alpha2, beta2) = found.params
    return Mixture(found.w[0], beta1, alpha1, beta2, alpha2)


FITTERS: dict[str, Callable[[np.ndarray, np.ndarray], Mixture]] = {
    "FleetLife": with_fleetlife,
    "reliability": with_reliability,
    "SurPyval": with_surpyval,
}


def main() -> int:
    warnings.simplefilter("ignore")  # The peers' optimisers warn as they search.
    generator = np.random.default_rng(1)
    seconds, heights = np.zeros((2, SAMPLES, len(FITTERS)))
    for sample in range(SAMPLES):
        truth = TRUTHS[sample % len(TRUTHS)]
        # Every other sample is stopped when 9 in 10 are expected to have failed.
        lives, end = truth.quantile(generator.random(RECORDS)), truth.b_life(90) if sample % 2 else np.inf
        ages, failed = np.minimum(lives, end), lives < end
        for place, fitter in enumerate(FITTERS.values()):
            times = []
            for _ in range(2):
                start = time.process_time()
                model = fitter(ages, failed)
                times.append(time.process_time() - start)
            seconds[sample, place] = min(times)
            heights[sample, place] = np.log(np.where(failed, model.pdf(ages), model.reliability(ages))).sum()

    ratios, above = seconds.sum(axis=0) / seconds[:, 0].sum(), heights - heights[:, :1]
    print(
        "| Library | ms a fit | Times FleetLife's | Log-likelihood less FleetLife's |\n|---|---:|---:|---:|"
    )
    for place, name in enumerate(FITTERS):
        gaps = f"{above[:, place].min():.2g} to {above[:, place].max():.2g}"
        print(f"| {name} | {1000 * seconds[:, place].mean():.1f} | {ratios[place]:.1f} | {gaps} |")
    return 0 if ratios[1:].min() >= TARGET and above.max() <= ROUNDING else 1


if __name__ == "__main__":
    sys.exit(main())
