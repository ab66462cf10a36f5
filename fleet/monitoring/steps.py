"""A trend's figures by month, quarter or year."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Self

from analysis import Estimate
from analysis.arrays import Floats
from analysis.decisions import mtbur
from analysis.monitoring import alert_level, removal_rate
from fleet.monitoring.months import MONTHS_A_YEAR, month_after, months_between
from fleet.monitoring.trends import EXPOSURE

MONTH, QUARTER, YEAR = "month", "quarter", "year"
STEP_MONTHS = {MONTH: 1, QUARTER: 3, YEAR: MONTHS_A_YEAR}


@dataclass(frozen=True)
class Figures:
    """Of some months. With no exposure they are missing, and every figure is None."""

    start: date
    months: int
    """Those that were watched."""
    exposure: float
    removals: int
    estimated: int
    """Removals whose date was estimated."""
    confirmed: int
    no_fault: int
    has_mtbur: bool = True
    """A part with no quantity per aircraft has none."""

    @classmethod
    def of(cls, tables: Mapping[str, Floats], months: slice, start: date, has_mtbur: bool = True) -> Self:
        exposure = tables[EXPOSURE][months]
        removals, estimated, confirmed, no_fault = (
            int(tables[name][months].sum()) for name in ("removals", "estimated", "confirmed", "no_fault")
        )
        return cls(
            start,
            int((exposure > 0).sum()),
            float(exposure.sum()),
            removals,
            estimated,
            confirmed,
            no_fault,
            has_mtbur,
        )

    @property
    def rate(self) -> float | None:
        return float(removal_rate(self.removals, self.exposure)) if self.exposure else None

    @cached_property
    def mtbur(self) -> Estimate | None:
        return mean_time(self.removals, self.exposure) if self.has_mtbur else None

    @cached_property
    def mtbf(self) -> Estimate | None:
        """A removal is a failure until the shop finds no fault. With no result at all, it is unknown."""
        is_known = self.has_mtbur and self.no_fault_share is not None
        return mean_time(self.removals - self.no_fault, self.exposure) if is_known else None

    @property
    def no_fault_share(self) -> float | None:
        """Of the removals that have the shop's result."""
        results = self.confirmed + self.no_fault
        return self.no_fault / results if results else None


def mean_time(removals: float, exposure: float) -> Estimate | None:
    """With no removal it has only its lower bound."""
    if not exposure:
        return None
    found = mtbur(removals, exposure)
    return Estimate(**Estimate(float(found.value), float(found.lower), float(found.upper)).to_json())


def by_step(
    tables: Mapping[str, Floats], first: date, step: str, has_mtbur: bool = True, last: int = 0
) -> list[Figures]:
    """Calendar months, quarters or years, oldest first: all of them, or the `last` few."""
    size, count = STEP_MONTHS[step], len(tables[EXPOSURE])
    before = (first.month - 1) % size
    return [
        Figures.of(tables, slice(max(start, 0), start + size), month_after(first, start), has_mtbur)
        for start in range(-before, count, size)[-last:]
    ]


def last_year(tables: Mapping[str, Floats], first: date, has_mtbur: bool = True) -> Figures:
    start = max(len(tables[EXPOSURE]) - MONTHS_A_YEAR, 0)
    return Figures.of(tables, slice(start, None), month_after(first, start), has_mtbur)


def familiar_level(steps: list[Figures], step: str, current: date, deviations: float = 2) -> float | None:
    """From the steps that ended before the last twelve months, and were watched throughout."""
    size = STEP_MONTHS[step]
    past = [each for each in steps if months_between(each.start, current) - size + 1 >= MONTHS_A_YEAR]
    return alert_level(
        [each.rate for each in past if each.months == size and each.rate is not None], deviations
    )
