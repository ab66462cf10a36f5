"""The standard laws of z = (x − location) / scale, where x is age or its logarithm.

The Weibull and exponential are the smallest-extreme-value law on log age; the lognormal and the
loglogistic are the normal and logistic laws on log age. One fitter therefore serves them all.
"""

from typing import Protocol

import numpy as np
from scipy import special

from analysis.arrays import Floats


class Law(Protocol):
    height: str
    """The y of a rank table, as a spreadsheet's heading writes it."""
    tail: float
    """This far above a point, or above the middle, the density has become negligible."""

    def log_pdf(self, z: Floats) -> Floats: ...

    def log_pdf_slopes(self, z: Floats) -> tuple[Floats, Floats]:
        """The first and second derivatives of the log density."""

    def log_cdf(self, z: Floats) -> Floats: ...

    def log_reliability(self, z: Floats) -> Floats: ...

    def log_hazard(self, z: Floats) -> Floats: ...

    def hazard_and_slope(self, z: Floats) -> tuple[Floats, Floats]: ...

    def at_cumulative_hazard(self, cumulative_hazard: Floats) -> Floats:
        """The z at which −ln R has this value."""


def _capped_exp(z: Floats) -> Floats:
    # Reliability is 0 long before the cap, and a finite value keeps 0 × ∞ out of derivatives.
    return np.exp(np.minimum(z, 600.0))


class SmallestExtremeValue:
    height, tail = "ln(ln(1/(1 − Median Rank)))", 8.0

    def log_pdf(self, z: Floats) -> Floats:
        return z - _capped_exp(z)

    def log_pdf_slopes(self, z: Floats) -> tuple[Floats, Floats]:
        hazard = _capped_exp(z)
        return 1 - hazard, -hazard

    def log_cdf(self, z: Floats) -> Floats:
        # Far to the left F = e^z to full precision, and e^z would underflow.
        return np.where(z < -40, z, np.log(-np.expm1(-_capped_exp(np.maximum(z, -40)))))

    def log_reliability(self, z: Floats) -> Floats:
        return -_capped_exp(z)

    def log_hazard(self, z: Floats) -> Floats:
        return z

    def hazard_and_slope(self, z: Floats) -> tuple[Floats, Floats]:
        hazard = _capped_exp(z)
        return hazard, hazard

    def at_cumulative_hazard(self, cumulative_hazard: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(cumulative_hazard)


class StandardNormal:
    height, tail = "NORM.S.INV(Median Rank)", 8.0

    def log_pdf(self, z: Floats) -> Floats:
        return -0.5 * z * z - 0.5 * np.log(2 * np.pi)

    def log_pdf_slopes(self, z: Floats) -> tuple[Floats, Floats]:
        return -z, np.full_like(z, -1.0)

    def log_cdf(self, z: Floats) -> Floats:
        return special.log_ndtr(z)

    def log_reliability(self, z: Floats) -> Floats:
        return special.log_ndtr(-z)

    def log_hazard(self, z: Floats) -> Floats:
        left, right = np.minimum(z, 0), np.maximum(z, 0)
        return np.where(z < 0, self.log_pdf(left) - self.log_reliability(left), np.log(self._hazard(right)))

    def hazard_and_slope(self, z: Floats) -> tuple[Floats, Floats]:
        hazard = self._hazard(z)
        return hazard, hazard * (hazard - z)

    def at_cumulative_hazard(self, cumulative_hazard: Floats) -> Floats:
        return -special.ndtri_exp(-cumulative_hazard)

    def _hazard(self, z: Floats) -> Floats:
        return np.sqrt(2 / np.pi) / special.erfcx(z / np.sqrt(2))


class Logistic:
    height, tail = "ln(Median Rank/(1 − Median Rank))", 25.0

    def log_pdf(self, z: Floats) -> Floats:
        return special.log_expit(z) + special.log_expit(-z)

    def log_pdf_slopes(self, z: Floats) -> tuple[Floats, Floats]:
        return -np.tanh(z / 2), -2 * np.exp(self.log_pdf(z))

    def log_cdf(self, z: Floats) -> Floats:
        return special.log_expit(z)

    def log_reliability(self, z: Floats) -> Floats:
        return special.log_expit(-z)

    def log_hazard(self, z: Floats) -> Floats:
        return special.log_expit(z)

    def hazard_and_slope(self, z: Floats) -> tuple[Floats, Floats]:
        return special.expit(z), np.exp(self.log_pdf(z))

    def at_cumulative_hazard(self, cumulative_hazard: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return cumulative_hazard + np.log(-np.expm1(-cumulative_hazard))


LOGISTIC = Logistic()
SMALLEST_EXTREME_VALUE = SmallestExtremeValue()
STANDARD_NORMAL = StandardNormal()


def standard_quantile(law: Law, probability: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return law.at_cumulative_hazard(-np.log1p(-probability))
