"""The fit that forecasts and reviews rest on: Weibull maximum likelihood, with the survivors."""

import numpy as np

from analysis.arrays import BLOCK_ROWS, Floats
from analysis.data import LifeData
from analysis.decisions._grouping import merged_rows
from analysis.fitting import fit
from analysis.messages import InputError, Message, gettext_noop
from analysis.reading import MINIMUM_FAILURES_TO_RANK
from analysis.reasons import too_few_failures
from analysis.result import Fit

SURVIVORS_MISSING = Message(
    "survivors-missing",
    gettext_noop(
        "Failures alone understate a part's life, so no forecast or advice is given. Add the survivors from "
        "every squadron: the units that reached the interval, and the ages of those still installed."
    ),
)
_INEXACT_AGES = Message(
    "planning-inexact-ages",
    gettext_noop("Forecasts and advice need exact failure ages, from units watched since new."),
)
# In units of 1 / √failures, which no standard error of ln β exceeds. The lower tail is the longer.
_LOG_BETA_GRID = np.linspace(-7, 5, 193)


def planning_fit(data: LifeData, *, complete: bool) -> Fit:
    """Raises InputError, saying what is missing, for data that cannot support a plan."""
    if not complete:
        raise InputError(SURVIVORS_MISSING)
    if data.has_intervals or data.has_entry:
        raise InputError(_INEXACT_AGES)
    failures = int(data.count[data.failed & (data.time > 0)].sum())
    if failures < MINIMUM_FAILURES_TO_RANK:
        raise InputError(too_few_failures(failures, MINIMUM_FAILURES_TO_RANK))
    rows = merged_rows(np.zeros(len(data), dtype=np.int64), data.time, data.failed, data.count)
    return fit(LifeData(rows.age, rows.failed, rows.units), method="mle")


def plausible_parameters(fitted: Fit, draws: int, generator: np.random.Generator) -> tuple[Floats, Floats]:
    """Draws of β and ln α, as likely as the data make them.

    With d failures and S = Σ age^β over all units, S / α^β is Gamma(d), and ln β has a density proportional
    to β^(d − k) Π failure^β / S^d. That is exact with k = 1 when every unit failed (Lawless, 1978), and with
    k = 0 when almost none did; k is taken as the share that failed.
    """
    data, failures, best_beta = (
        fitted.data.select(fitted.data.time > 0),
        fitted.failures,
        fitted.parameters["beta"],
    )
    log_oldest = np.log(data.time.max())
    log_age = np.log(data.time) - log_oldest
    grid = np.log(best_beta) + _LOG_BETA_GRID / np.sqrt(failures)
    pieces = np.array_split(np.exp(grid), min(len(grid), len(grid) * len(data) // BLOCK_ROWS + 1))
    log_exposure = np.log(
        np.concatenate([(np.exp(np.outer(betas, log_age)) * data.count).sum(axis=1) for betas in pieces])
    )
    failed_share = failures / (failures + (np.exp(best_beta * log_age) * data.count)[~data.failed].sum())
    log_density = (
        (failures - failed_share) * grid
        + np.exp(grid) * (log_age * data.count)[data.failed].sum()
        - failures * log_exposure
    )
    density = np.exp(log_density - log_density.max())
    cumulative = np.append(0, (density[1:] + density[:-1]).cumsum())
    log_beta = np.interp(generator.random(draws) * cumulative[-1], cumulative, grid)
    log_scale = np.interp(log_beta, grid, log_exposure) - np.log(generator.gamma(failures, size=draws))
    return np.exp(log_beta), log_oldest + log_scale / np.exp(log_beta)


def age_text(age: float) -> str:
    """An age as a sentence shows it: to four digits, like the figures beside it."""
    return f"{age:,.0f}" if 999.95 <= age < 1e12 else f"{age:.4g}"
