"""A fleet's rows of flying hours, of which a later one corrects an earlier."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from fleet.counting.periods import DAY, joined, overlap
from fleet.counting.usage import DAYS_A_YEAR, FIGURES, Usage, amount_in
from fleet.logs import FlyingRow, Period
from fleet.logs.values.identifiers import number_key


class Flown:
    """The flying rows of one squadron's aircraft of one type, and their usage in any unit."""

    def __init__(self, rows_in_order_of_arrival: Iterable[FlyingRow] = ()) -> None:
        self._given = list(rows_in_order_of_arrival)
        self._usage: dict[str, Usage | None] = {}

    @cached_property
    def rows(self) -> list[FlyingRow]:
        return latest_rows(self._given)

    def rows_in(self, unit: str) -> list[FlyingRow]:
        """Each figure is corrected apart, so a file of APU hours leaves the flying hours standing."""
        return latest_rows(row for row in self._given if amount_in(row, unit) is not None)

    def __bool__(self) -> bool:
        return bool(self._given)

    def usage(self, unit: str) -> Usage | None:
        if unit not in self._usage:
            self._usage[unit] = Usage.of(self.rows_in(unit), unit, self._given)
        return self._usage[unit]


def latest_rows(rows: Iterable[FlyingRow]) -> list[FlyingRow]:
    """Of one squadron's aircraft of one type, in order of arrival: what no later row has replaced.

    A later row replaces the days that it covers, of its aircraft or of the type as a whole. The rest of
    an earlier row keeps its share of the hours.
    """
    kept: list[FlyingRow] = []
    taken: dict[str, list[Period]] = defaultdict(list)
    taken_by_any: list[Period] = []
    for row in reversed(list(rows)):
        aircraft = number_key(row.aircraft)
        later = joined([*taken[aircraft], *taken[""]]) if aircraft else joined(taken_by_any)
        kept += [_part_of(row, period) for period in reversed(_outside(row.period, later))]
        taken[aircraft] = joined([*taken[aircraft], row.period])
        taken_by_any = joined([*taken_by_any, row.period])
    return kept[::-1]


def _outside(period: Period, taken: Sequence[Period]) -> list[Period]:
    left, start = [], period.start
    for each in filter(None, (overlap(period, other) for other in taken)):
        if start < each.start:
            left.append(Period(start, each.start - DAY))
        start = each.end + DAY
    return [*left, Period(start, period.end)] if start <= period.end else left


def _part_of(row: FlyingRow, period: Period) -> FlyingRow:
    if period == row.period:
        return row
    share = period.days / row.period.days
    amounts: dict[str, Any] = {
        name: value * share for name in FIGURES.values() if (value := getattr(row, name)) is not None
    }
    airframe, days_after = row.airframe_hours, (row.period.end - period.end).days
    if airframe is not None and row.hours:
        flown_after = row.hours * days_after / row.period.days
        airframe = max(airframe - flown_after / (row.aircraft_count or 1), 0)
    years = row.years_in_service and max(row.years_in_service - days_after / DAYS_A_YEAR, 0)
    return row._replace(period=period, airframe_hours=airframe, years_in_service=years, **amounts)
