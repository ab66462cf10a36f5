"""Flying hours as pages sum and compare them. Which rows count is for `fleet.counting` to say."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

from fleet.counting.flown import Flown
from fleet.counting.periods import DAY, joined, overlap
from fleet.flying.models import HOURS_FIGURES
from fleet.logs import FlyingRow, Period
from fleet.logs.values.identifiers import number_key

# By unit of age: the figures that are corrected with its rows.
_FIGURES_OF_UNIT = {
    "months": ("aircraft_count",),
    "hours": ("hours",),
    "apu-hours": ("apu_hours",),
    **{unit: (unit,) for unit in ("landings", "cycles", "starts")},
}
_AMOUNTS = ("hours", "apu_hours", "landings", "cycles", "starts")
_AGES = ("airframe_hours", "years_in_service")


def counting_rows(uploads: Iterable[Iterable[FlyingRow]]) -> list[FlyingRow]:
    """Each figure is corrected apart. Those of one aircraft and period are shown as one row."""
    flown = Flown(chain.from_iterable(uploads))
    merged: dict[tuple[str, Period], FlyingRow] = {}
    for unit, names in _FIGURES_OF_UNIT.items():
        for row in flown.rows_in(unit):
            key = number_key(row.aircraft), row.period
            figures = {name: value for name in (*names, *_AGES) if (value := getattr(row, name)) is not None}
            merged[key] = merged.get(key, FlyingRow(row.period, row.aircraft))._replace(**figures)
    return list(merged.values())


def total_hours(rows: Iterable[FlyingRow]) -> float | None:
    given = [row.hours for row in rows if row.hours is not None]
    return sum(given) if given else None


def aircraft_in(rows: Sequence[FlyingRow]) -> int | None:
    named = {number_key(row.aircraft) for row in rows if row.aircraft}
    return max([len(named), *(row.aircraft_count or 0 for row in rows)]) or None


def uncovered(periods: Iterable[Period], rows: Iterable[FlyingRow]) -> list[Period]:
    """The days of the periods for which no aircraft has a row."""
    flown, left = joined(row.period for row in rows), []
    for period in joined(periods):
        start = period.start
        for each in filter(None, (overlap(period, other) for other in flown)):
            left += [Period(start, each.start - DAY)] if start < each.start else []
            start = each.end + DAY
        left += [Period(start, period.end)] if start <= period.end else []
    return left


class EarlierHours:
    """A fleet's rows that count, to tell what a new row repeats or corrects."""

    def __init__(self, rows: Iterable[FlyingRow]) -> None:
        self._all = list(rows)
        self._of_aircraft = defaultdict(list)
        for row in self._all:
            self._of_aircraft[number_key(row.aircraft)].append(row)

    def overlapped_by(self, row: FlyingRow) -> list[FlyingRow]:
        """Those of which it replaces a figure."""
        key = number_key(row.aircraft)
        candidates = [*self._of_aircraft[key], *self._of_aircraft[""]] if key else self._all
        amounts = [name for name in _AMOUNTS if getattr(row, name) is not None] or ["aircraft_count"]
        return [
            each
            for each in candidates
            if overlap(each.period, row.period) and any(getattr(each, name) is not None for name in amounts)
        ]


def repeats(row: FlyingRow, earlier: FlyingRow) -> bool:
    """Whether it says nothing that the earlier row did not."""
    same_subject = (number_key(row.aircraft), row.period) == (number_key(earlier.aircraft), earlier.period)
    return same_subject and all(
        getattr(row, name) in (None, getattr(earlier, name)) for name in HOURS_FIGURES
    )
