"""The Weibull likelihood of β with the scale profiled out, for many samples at once.

Write x = ln(age / oldest age), d for the failures and M = Σ exp(βx) / d over all units. With survivors
known, the profile log-likelihood per failure is

    ln β + β mean(x of failures) − ln M − 1.

Failures alone, each known to fall before a limit, have the same form with the last term replaced by
ln(λm / (1 − e^−λ)) − λm. Here m is the mean of (age / limit)^β and λ = (limit / α)^β its fitted hazard,
the root of 1/λ − 1/(e^λ − 1) = m, or 0 (α infinite) once m reaches ½. As the limit recedes the term
returns to −1, so a censored sample is simply one whose limit is infinitely far.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from analysis.arrays import Flags, Floats, Integers, Segments
from analysis.decisions._roots import falling_roots
from analysis.weibull_solver import solve_samples

# Below this mean power the limit has no effect in double precision.
SMALLEST_MEAN_POWER = 1e-6
SMALLEST_HAZARD = 1e-4


def hazard_at_limit(mean_power: Floats) -> Floats:
    """Solve 1/λ − 1/(e^λ − 1) = m: Kröger's inverse Langevin approximation, then Newton's method."""
    mean_power = np.clip(mean_power, SMALLEST_MEAN_POWER, 0.5 - SMALLEST_HAZARD / 12)
    langevin = 1 - 2 * mean_power
    square = langevin**2
    hazard = 2 * langevin * (3 - square * (6 + square - 2 * square**2) / 5) / (1 - square)
    for _ in range(2):
        odds = np.exp(-hazard) / -np.expm1(-hazard)
        hazard = hazard + (1 / hazard - odds - mean_power) / (1 / hazard**2 - odds * (1 + odds))
    return hazard


@dataclass(frozen=True)
class Profile:
    """Each sample's likelihood at one β."""

    log_likelihood: Floats
    mean_power: Floats
    failed_share: Floats
    """Failures among all units, a survivor counting as its share of the oldest unit's hazard."""


@dataclass(frozen=True)
class ShapeLikelihood:
    """The first three arrays are by row, and the last three by sample."""

    log_age: Floats
    units: Floats
    survivors: Floats
    samples: Segments
    failures: Floats
    mean_log_failure: Floats
    log_oldest_to_limit: Floats

    @classmethod
    def of(cls, age: Floats, failed: Flags, count: Floats, samples: Segments, limit: Floats) -> Self:
        """Ages are above 0. `limit` is infinite for every sample (survivors known), or for none."""
        log_age = np.log(age)
        log_oldest = samples.max(log_age)
        log_age -= samples.spread(log_oldest)
        failures = samples.sum(count * failed)
        mean_log_failure = samples.sum(count * failed * log_age) / failures
        to_limit = log_oldest - np.log(limit)
        return cls(log_age, count, count * ~failed, samples, failures, mean_log_failure, to_limit)

    def take(self, chosen: Integers) -> Self:
        """The samples at these rising positions."""
        if len(chosen) == len(self.failures):
            return self
        samples = Segments.of_sizes(self.samples.sizes[chosen])
        rows = np.arange(samples.sizes.sum()) + samples.spread(self.samples.starts[chosen] - samples.starts)
        return type(self)(
            self.log_age[rows],
            self.units[rows],
            self.survivors[rows],
            samples,
            self.failures[chosen],
            self.mean_log_failure[chosen],
            self.log_oldest_to_limit[chosen],
        )

    def at(self, log_beta: Floats) -> Profile:
        beta = np.exp(log_beta)
        powers = self._powers(beta)
        exposure = self.samples.sum(powers * self.units) / self.failures
        mean_power, hazard = self._truncation(beta, exposure)
        limit_term = np.log(hazard * mean_power / -np.expm1(-hazard)) - hazard * np.minimum(mean_power, 0.5)
        per_failure = log_beta + beta * self.mean_log_failure - np.log(exposure) + limit_term
        failed_share = self.failures / (self.failures + self.samples.sum(powers * self.survivors))
        return Profile(self.failures * per_failure, mean_power, failed_share)

    def best_log_beta(self) -> Floats:
        if np.isinf(self.log_oldest_to_limit).all():
            return -np.log(solve_samples(self.log_age, self.survivors == 0, self.units, self.samples)[1])

        def slopes_of(chosen: Integers) -> Callable[[Floats], Floats]:
            return self.take(chosen)._slope

        start = np.log(-1.3 / self.mean_log_failure)
        return falling_roots(slopes_of, start, np.full(len(start), 0.8))

    def _slope(self, log_beta: Floats) -> Floats:
        """The derivative in ln β, per failure. λ drops out because it is at its own optimum."""
        beta = np.exp(log_beta)
        powers = self._powers(beta) * self.units
        total = self.samples.sum(powers)
        mean_power, hazard = self._truncation(beta, total / self.failures)
        exposed_log_age = self.samples.sum(powers * self.log_age) / total
        far = mean_power <= SMALLEST_MEAN_POWER
        pull = np.where(far, 1, np.where(mean_power < 0.5, hazard * mean_power, 0))
        to_limit = np.where(far, 0, self.log_oldest_to_limit)
        return 1 + beta * (self.mean_log_failure - pull * exposed_log_age + (1 - pull) * to_limit)

    def _truncation(self, beta: Floats, exposure: Floats) -> tuple[Floats, Floats]:
        mean_power = np.maximum(exposure * np.exp(beta * self.log_oldest_to_limit), SMALLEST_MEAN_POWER)
        return mean_power, hazard_at_limit(mean_power)

    def _powers(self, beta: Floats) -> Floats:
        return np.exp(self.samples.spread(beta) * self.log_age)


def signed_root(best_log_beta: Floats, best: Floats, log_beta: Floats, tested: Floats) -> Floats:
    """The signed root of the likelihood ratio, from the best and the tested log-likelihoods."""
    return np.sign(best_log_beta - log_beta) * np.sqrt(2 * np.maximum(best - tested, 0))
