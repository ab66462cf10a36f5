"""N(t): how many units a log saw pass through age t, had none failed, from airframe hours alone.

Each position got a new unit at airframe hour 0, and another at each failure or at the limit. With w(x)
positions watched at airframe hour x, and M the expected installations, N(t) = ∫ w(t + x) dM(x).

Hours are counted in cells, CELLS to a limit. A life rounded to whole cells, keeping its mean, has
P(life > j) = R̄ⱼ, the mean reliability in cell j, so dM has the generating function 1 / ((1 − z) R̄(z)). An
FFT on a circle inside |z| = 1 does the division, and the sum with it.

Every function takes β and ln H, the log cumulative hazard at the limit, in shapes that broadcast.
"""

import numpy as np
from scipy import fft, special

from analysis.arrays import Floats, Integers

CELLS = 32
EDGES = np.arange(CELLS + 1) / CELLS
# The weight with which the FFT's later terms wrap around. Less would magnify its rounding errors.
_WRAP = 1e-5
_LARGEST_LOG = 300.0
_SMALL_HAZARD = 1e-8
_DISPERSIONS = (0.2, 6.0)


def bounded_exp(values: Floats) -> Floats:
    return np.exp(np.clip(values, -_LARGEST_LOG, _LARGEST_LOG))


def share_failed(log_hazard: Floats) -> Floats:
    return -np.expm1(-bounded_exp(log_hazard))


def mean_service(beta: Floats, log_hazard: Floats) -> Floats:
    """∫₀ᵀ R / T = Γ(1 + 1/β) P(1/β, H) / H^(1/β). It is at least R(T), which serves where P underflows."""
    hazard = bounded_exp(log_hazard)
    with np.errstate(divide="ignore"):
        log_mean = (
            special.gammaln(1 + 1 / beta) + np.log(special.gammainc(1 / beta, hazard)) - log_hazard / beta
        )
    exact = bounded_exp(np.clip(log_mean, -hazard, 0))
    return np.where(hazard < _SMALL_HAZARD, 1, exact)


def count_dispersion(beta: Floats, log_hazard: Floats) -> Floats:
    """A position's failures over many renewals: their variance over their mean. It is 1 for β = 1.

    Early failures come in bunches, and wear-out failures more evenly than chance. By renewal theory the
    ratio is E(I − ρX)² / F, where X is a unit's service, I is 1 if it failed, and ρ = F / E X.
    """
    failed, service = share_failed(log_hazard), mean_service(beta, log_hazard)
    square = mean_service(beta / 2, log_hazard)
    ratio = 1 - 2 * (service - (1 - failed)) / service + failed * square / service**2
    return np.clip(ratio, *_DISPERSIONS)


def reliability_at_edges(beta: Floats, log_hazard: Floats) -> Floats:
    powers = np.ones((*np.shape(beta), CELLS + 1))
    powers[..., 0], powers[..., 1:] = 0, bounded_exp(beta[..., None] * np.log(EDGES[1:]))
    return np.exp(np.maximum(powers * -bounded_exp(log_hazard)[..., None], -_LARGEST_LOG))


def watched_positions(
    owner: Integers, start: Floats, end: Floats, positions: Floats, owners: int, cells: int
) -> Floats:
    """w by owner and cell, from spans measured in limits. What lies past the last cell is left out."""
    steps = np.zeros(owners * (cells + 2))
    for hours, sign in ((start, 1), (end, -1)):
        place = np.minimum(hours * CELLS, cells)
        cell = owner * (cells + 2) + place.astype(np.int64)
        steps += np.bincount(cell, sign * positions * (1 - place % 1), len(steps))
        steps += np.bincount(cell + 1, sign * positions * (place % 1), len(steps))
    return np.maximum(steps.reshape(owners, cells + 2).cumsum(axis=1)[:, :cells], 0)


def _damping(cells: int) -> Floats:
    return _WRAP ** (np.arange(cells) / cells)


def summed_spectrum(values: Floats, cells: int) -> np.ndarray:
    """The generating function of `values` over (1 − z)."""
    z = _WRAP ** (1 / cells) * np.exp(-2j * np.pi * np.arange(cells // 2 + 1) / cells)
    return fft.rfft(values * _damping(cells)[: values.shape[-1]], cells) / (1 - z)


def _with_renewals(spectrum: np.ndarray, reliability: Floats, service: Floats) -> Floats:
    """The sequence whose summed spectrum is given, convolved with dM."""
    cells = 2 * (spectrum.shape[-1] - 1)
    in_cells = reliability[..., 1:] + reliability[..., :-1]
    # Scaling to the exact mean keeps the rate right even where a life is shorter than a cell.
    scale = in_cells.sum(axis=-1) / (service * CELLS)
    in_cells *= _damping(cells)[:CELLS]
    return fft.irfft(spectrum / fft.rfft(in_cells, cells), cells) * (scale[..., None] / _damping(cells))


def installations(spectrum: np.ndarray, reliability: Floats, service: Floats) -> Floats:
    """N by cell of age, from the summed spectrum of w reversed."""
    return _with_renewals(spectrum, reliability, service)[..., : -CELLS - 1 : -1]


def failures_from_new(beta: Floats, log_hazard: Floats, cells: int) -> Floats:
    """A position's expected failures by each edge of a cell of airframe hours, the first edge being 0."""
    reliability = reliability_at_edges(beta, log_hazard)
    failing = summed_spectrum(-np.diff(reliability), cells)
    in_cells = _with_renewals(failing, reliability, mean_service(beta, log_hazard))
    return np.concatenate([np.zeros((len(beta), 1)), in_cells.cumsum(axis=1)], axis=1)
