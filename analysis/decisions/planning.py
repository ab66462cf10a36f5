"""The fit that forecasts and reviews rest on: Weibull maximum likelihood, with the survivors."""

from decimal import ROUND_DOWN, ROUND_HALF_EVEN, Context

import numpy as np

from analysis.data import LifeData
from analysis.decisions._grouping import merged_rows
from analysis.decisions.watched import INEXACT_AGES
from analysis.fitting import fit
from analysis.messages import InputError, Message, gettext_noop
from analysis.reading import MINIMUM_FAILURES_TO_RANK
from analysis.reasons import too_few_failures
from analysis.result import Fit

SURVIVORS_MISSING = Message(
    "survivors-missing",
    gettext_noop(
        "Failures alone understate a part's life, so there is no forecast or suggested TBO. Add the "
        "survivors from every squadron: the units that reached the interval, and the ages of those still "
        "installed."
    ),
)


def planning_fit(data: LifeData, *, complete: bool) -> Fit:
    """Raises InputError, saying what is missing, for data that cannot support a plan."""
    if not complete:
        raise InputError(SURVIVORS_MISSING)
    if data.has_intervals:
        raise InputError(INEXACT_AGES)
    failures = int(data.count[data.failed & (data.time > 0)].sum())
    if failures < MINIMUM_FAILURES_TO_RANK:
        raise InputError(too_few_failures(failures, MINIMUM_FAILURES_TO_RANK))
    if data.has_entry:
        return fit(data, method="mle")
    rows = merged_rows(np.zeros(len(data), dtype=np.int64), data.time, data.failed, data.count)
    return fit(LifeData(rows.age, rows.failed, rows.units), method="mle")


def age_text(age: float, digits: int = 3, *, down: bool = False) -> str:
    """An age as a sentence shows it: to three digits, like the figures beside it."""
    rounded = Context(digits, ROUND_DOWN if down else ROUND_HALF_EVEN).create_decimal(f"{age:.12g}")
    return f"{float(rounded):,.12g}"
