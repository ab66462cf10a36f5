"""The run of months that a survey looks at."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Self

import numpy as np

from analysis.arrays import Floats, Integers
from fleet.counting.periods import DAY
from fleet.logs import Period

MONTHS_A_YEAR = 12


def month_after(day: date, months: int = 1) -> date:
    """The first day of the month so many after that of `day`."""
    year, month = divmod(day.year * MONTHS_A_YEAR + day.month - 1 + months, MONTHS_A_YEAR)
    return date(year, month + 1, 1)


def months_between(first: date, last: date) -> int:
    return (last.year - first.year) * MONTHS_A_YEAR + last.month - first.month


@dataclass(frozen=True)
class Months:
    first: date
    until: date
    """The last day that counts. It may cut the last month short."""
    current: date
    """The month up to which alerts are tested. A month that has only begun may follow it."""

    @classmethod
    def of(cls, periods: Iterable[Period], today: date, as_of: date | None = None) -> Self:
        """With no `as_of`, the current month is the last that a log has seen to its end."""
        until = as_of or today
        begun = [period for period in periods if period.start <= until]
        first = min((period.start for period in begun), default=until).replace(day=1)
        if as_of:
            return cls(first, until, until.replace(day=1))
        seen = min(max((period.end for period in begun), default=until), until)
        return cls(first, until, max(month_after(seen + DAY, -1), first))

    def __len__(self) -> int:
        return months_between(self.first, self.until) + 1

    @property
    def shown(self) -> int:
        """How many there are up to the current one."""
        return months_between(self.first, self.current) + 1

    @cached_property
    def periods(self) -> list[Period]:
        starts = [month_after(self.first, place) for place in range(len(self))]
        return [Period(start, min(month_after(start) - DAY, self.until)) for start in starts]

    def places_of(self, days: Floats) -> Integers:
        """Of days that lie within the months."""
        return np.searchsorted([period.start.toordinal() for period in self.periods], days, "right") - 1
