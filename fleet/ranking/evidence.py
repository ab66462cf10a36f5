"""Loading what a selection knows about some parts."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Integers
from fleet.accounts.models import Squadron
from fleet.counting.unit_table import Units, columns_of
from fleet.ranking.selection import REMOVED, Selection
from fleet.records.models import NoneReached, Part, RecordKind, ReportedResult
from fleet.records.none_reached import holding

_UNIT_COLUMNS = (
    "part",
    "squadron",
    "aircraft_type",
    "age",
    "failed",
    "count",
    "interval",
    "is_survivor",
    "kind",
)
_INSTALLED = RecordKind.INSTALLED.value


@dataclass(frozen=True, eq=False)
class Evidence:
    units: Units
    columns: dict[str, NDArray[np.object_]]
    """More fields of the same records; always `part_number`."""
    wing: Integers
    reported: list[ReportedResult]
    """Oldest first."""

    def of_wing(self, wing_id: int) -> Self:
        return self._take(
            self.wing == wing_id, [each for each in self.reported if each.squadron.wing_id == wing_id]
        )

    def of_part(self, part_id: int) -> Self:
        rows = np.flatnonzero(self.units.part == part_id)
        return self._take(rows, [each for each in self.reported if each.part_id == part_id])

    def _take(self, rows: NDArray, reported: list[ReportedResult]) -> Self:
        columns = {name: column[rows] for name, column in self.columns.items()}
        return type(self)(self.units.take(rows), columns, self.wing[rows], reported)

    @cached_property
    def part_numbers(self) -> dict[int, list[str]]:
        """Those in the selection; the catalogue may know others, from wings out of scope."""
        pairs = set(zip(self.units.part.tolist(), self.columns["part_number"], strict=True))
        pairs.update((result.part_id, result.part_number) for result in self.reported)
        numbers = defaultdict(list)
        for part_id, number in sorted(pairs):
            if number:
                numbers[part_id].append(number)
        return dict(numbers)


def load_evidence(selection: Selection, part_ids: Sequence[int], more: Sequence[str] = ()) -> Evidence:
    """For at most a few hundred parts. `more` names further fields of Record to load."""
    names = ["part_number", *more]
    records = selection.records().counted().filter(part__in=part_ids)
    columns = columns_of(list(records.values_list(*_UNIT_COLUMNS, *names)), len(_UNIT_COLUMNS) + len(names))
    *plain, kinds = columns[: len(_UNIT_COLUMNS)]
    installed = [kind == _INSTALLED for kind in kinds]
    units = _under_their_parts_interval(Units.from_columns([*plain, installed]))
    units = _with_statements(units, part_ids)
    wing_of = dict(Squadron.objects.values_list("pk", "wing"))
    squadrons, squadron = np.unique(units.squadron, return_inverse=True)
    extra: list[Any] = [np.array(column, dtype=object) for column in columns[len(_UNIT_COLUMNS) :]]
    return Evidence(
        _discount_cut_survivors(units, selection, part_ids),
        dict(zip(names, extra, strict=True)),
        np.array([wing_of[each] for each in squadrons.tolist()], dtype=np.int64)[squadron],
        list(selection.reported().filter(part__in=part_ids).select_related("squadron").order_by("pk")),
    )


def _under_their_parts_interval(units: Units) -> Units:
    """For the records that were logged without one."""
    blank = np.isnan(units.interval)
    if not blank.any():
        return units
    parts = units.part[blank].tolist()
    of_part = dict(Part.objects.filter(pk__in=set(parts)).values_list("pk", "interval"))
    interval = units.interval.copy()
    interval[blank] = np.array([of_part.get(part) for part in parts], dtype=float)
    return replace(units, interval=interval)


def _with_statements(units: Units, part_ids: Sequence[int]) -> Units:
    """What is true of all of a squadron's units is true of those that a filter leaves."""
    statements = holding(NoneReached.objects.filter(part__in=part_ids))
    if not statements:
        return units
    stated = {(each.part_id, each.squadron_id, each.aircraft_type_id) for each in statements}
    places = zip(units.part.tolist(), units.squadron.tolist(), units.aircraft_type.tolist(), strict=True)
    return replace(units, none_reached=np.array([place in stated for place in places], dtype=bool))


def _discount_cut_survivors(units: Units, selection: Selection, part_ids: Sequence[int]) -> Units:
    """A range of dates that drops a squadron's undated records leaves that squadron incomplete."""
    if not selection.is_dated:
        return units
    # A unit that is still installed has no removal date.
    if selection.dates == REMOVED:
        return units.without_survivors(units.survivor)
    dropped = selection.left_out_for_no_date().filter(part__in=part_ids)
    cut = set(dropped.values_list("part", "squadron").distinct())
    pairs = zip(units.part.tolist(), units.squadron.tolist(), strict=True)
    return units.without_survivors(np.array([pair in cut for pair in pairs], dtype=bool))
