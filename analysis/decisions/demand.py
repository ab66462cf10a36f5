"""Removals to come, month by month: what is expected, and the simulated futures that give its range."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.bounds import Estimate
from analysis.messages import InputError, Message, gettext_noop

_RANGE = (0.05, 0.95)
_SUM_CAUTION = Message(
    "sum-of-forecasts",
    gettext_noop(
        "The total counts only the parts that have a forecast, and takes them as independent. Where most "
        "have had only a few failures it runs somewhat high, and its range is too narrow."
    ),
)


@dataclass(frozen=True, eq=False)
class Demand:
    """`expected` is by month; `futures` has a row of monthly counts for each simulated future.

    Each Estimate gives the expected number and the 90% range of the number that will really occur.
    """

    expected: Floats
    futures: Floats

    @property
    def monthly(self) -> Estimate:
        return _with_range(self.expected, self.futures)

    @property
    def cumulative(self) -> Estimate:
        return _with_range(self.expected.cumsum(), self.futures.cumsum(axis=1))

    @property
    def total(self) -> Estimate:
        whole = _with_range(self.expected.sum(), self.futures.sum(axis=1))
        return Estimate(float(whole.value), int(whole.lower), int(whole.upper))

    def __add__(self, other: "Demand") -> "Demand":
        return Demand(self.expected + other.expected, self.futures + other.futures)


def _with_range(expected: Floats | np.float64, futures: Floats) -> Estimate:
    lower, upper = np.quantile(futures, _RANGE, axis=0, method="inverted_cdf")
    # Over thousands of parts, small differences between the fits and the draws add up.
    nearest = np.rint(expected)
    return Estimate(
        expected, np.minimum(lower, nearest).astype(np.int64), np.maximum(upper, nearest).astype(np.int64)
    )


@dataclass(frozen=True, eq=False)
class Forecast:
    failures: Demand
    scheduled: Demand
    cautions: tuple[Message, ...]

    @property
    def removals(self) -> Demand:
        return self.failures + self.scheduled


def sum_forecasts(forecasts: Iterable[Forecast]) -> Forecast:
    """The fleet's forecast. Parts are taken as independent, and read one at a time to spare memory."""
    total = None
    generator = np.random.default_rng(0)
    for part in forecasts:
        # Parts with the same data and seed would otherwise have their bad futures together.
        order = generator.permutation(len(part.failures.futures))
        failures, scheduled = (
            Demand(each.expected, each.futures[order]) for each in (part.failures, part.scheduled)
        )
        if total is None:
            total = Forecast(failures, scheduled, (_SUM_CAUTION,))
        elif failures.futures.shape == total.failures.futures.shape:
            total = Forecast(total.failures + failures, total.scheduled + scheduled, total.cautions)
        else:
            template = gettext_noop("Only forecasts with the same months and runs can be added up.")
            raise InputError(Message("unlike-forecasts", template))
    if total is None:
        template = gettext_noop(
            "No part has a forecast. Add survivors and installed units for at least one part."
        )
        raise InputError(Message("no-forecasts", template))
    return total
