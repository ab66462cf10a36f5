"""Loading what a selection knows about some parts."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Flags, Integers
from fleet.accounts.models import Squadron
from fleet.counting.assessment import Assessment, Counting
from fleet.counting.facts import Facts, Fleet, PartFacts
from fleet.counting.unit_table import Objects, Units, day_numbers
from fleet.logs.memory import without_cycle_collection
from fleet.logs.parts import number_key
from fleet.ranking.fleets import aircraft_numbers, fleets_of, lacking_period
from fleet.ranking.selection import REMOVED, Selection
from fleet.records.models import AircraftType, NoneReached, Part, RecordKind, ReportedResult
from fleet.records.none_reached import holding
from fleet.records.selectors import stated_intervals

# The fields of Record that Units takes as they are.
_PLAIN = (
    "part",
    "squadron",
    "aircraft_type",
    "age",
    "failed",
    "count",
    "interval",
    "note",
    "stated_survivor",
)
_OTHERS = ("id", "source", "aircraft", "kind", "installed_on", "removed_on", "observed_on", "part_number")


@dataclass(frozen=True, eq=False)
class Evidence:
    parts: Mapping[int, Part]
    """As the selection's wing, or headquarters, knows them."""
    logged: Units
    columns: dict[str, Objects]
    """More fields of the same records; always `part_number`."""
    reported: list[ReportedResult]
    """Oldest first."""
    fleets: Sequence[Fleet]
    wing_id: int | None
    """The one wing that it is of, if it is."""
    shared: "_Shared"

    def of_wing(self, wing_id: int) -> Self:
        wing_of = self.shared.wing_of
        return replace(
            self._take(self.wing == wing_id),
            parts=_parts(self.parts, wing_id),
            reported=[each for each in self.reported if wing_of[each.squadron_id] == wing_id],
            fleets=[each for each in self.fleets if wing_of[each.squadron] == wing_id],
            wing_id=wing_id,
        )

    def of_part(self, part_id: int) -> Self:
        reported = [each for each in self.reported if each.part_id == part_id]
        own = self._take(np.flatnonzero(self.logged.part == part_id))
        return replace(own, parts={part_id: self.parts[part_id]}, reported=reported)

    def _take(self, rows: NDArray) -> Self:
        columns = {name: column[rows] for name, column in self.columns.items()}
        return replace(self, logged=self.logged.take(rows), columns=columns)

    @cached_property
    def counting(self) -> Counting:
        newest_report = {result.part_id: result for result in self.reported}
        stated = self.shared.stated_intervals
        parts = {
            pk: PartFacts(
                part.name,
                self.part_numbers.get(pk, ()),
                part.unit,
                part.origin,
                stated.get((pk, self.wing_id)) or stated.get((pk, None)),
                newest_report.get(pk),
            )
            for pk, part in self.parts.items()
        }
        return Counting(
            Facts(parts, self.logged, self.fleets, self.shared.type_names, self.shared.aircraft_numbers)
        )

    @property
    def units(self) -> Units:
        return self.counting.facts.units

    @property
    def assessments(self) -> dict[int, Assessment]:
        return self.counting.assessments

    @cached_property
    def wing(self) -> Integers:
        squadrons, squadron = np.unique(self.logged.squadron, return_inverse=True)
        return np.array([self.shared.wing_of[each] for each in squadrons.tolist()], dtype=np.int64)[squadron]

    @cached_property
    def part_numbers(self) -> dict[int, list[str]]:
        """Those in the selection; the catalogue may know others, from wings out of scope."""
        pairs = set(zip(self.logged.part.tolist(), self.columns["part_number"], strict=True))
        pairs.update((result.part_id, result.part_number) for result in self.reported)
        for fleet in self.fleets:
            pairs.update(
                (pk, fleet.parts_list[pk].part_number) for pk in fleet.parts_list.keys() & self.parts.keys()
            )
        numbers: dict[int, dict[str, str]] = defaultdict(dict)
        for part_id, number in sorted(pairs):
            if number:
                numbers[part_id].setdefault(number_key(number), number)
        return {part_id: list(spellings.values()) for part_id, spellings in numbers.items()}


@dataclass(frozen=True)
class _Shared:
    """What every slice of one loading looks up."""

    revisions: dict[int, int]
    """Of the parts, before their records were read: a fit may be newer than this says, but never older."""
    wing_of: dict[int, int]
    type_names: dict[int, str]
    aircraft_numbers: dict[int, str]
    stated_intervals: dict[tuple[int, int | None], float]


@without_cycle_collection()
def load_evidence(selection: Selection, part_ids: Sequence[int], more: Sequence[str] = ()) -> Evidence:
    """For at most a few hundred parts. `more` names further fields of Record to load."""
    wing_of = dict(Squadron.objects.values_list("pk", "wing"))
    wing_id = wing_of.get(selection.squadron or 0, selection.wing)
    parts = _parts(part_ids, wing_id)
    names = list(dict.fromkeys([*_PLAIN, *_OTHERS, *more]))
    rows = list(selection.records().counted().filter(part__in=part_ids).values_list(*names))
    rows = [row for row in rows if row[0] in parts]
    columns: dict[str, Any] = dict(
        zip(names, zip(*rows, strict=True) if rows else [()] * len(names), strict=True)
    )
    fleets = fleets_of(selection, wing_of, part_ids)
    installed = np.array(columns["kind"], dtype=object) == RecordKind.INSTALLED.value
    units = Units.of(
        **{name: columns[name] for name in _PLAIN},
        aircraft=[each or 0 for each in columns["aircraft"]],
        installed=installed,
        install_day=day_numbers(columns["installed_on"]),
        last_day=np.where(installed, day_numbers(columns["observed_on"]), day_numbers(columns["removed_on"])),
    )
    units = replace(
        units,
        lacks_period=lacking_period(units, columns["id"], columns["source"], fleets),
        none_reached=_are_stated(units, part_ids),
        is_cut_off=_are_cut_off(units, selection, part_ids),
    )
    shared = _Shared(
        {pk: part.revision for pk, part in parts.items()},
        wing_of,
        dict(AircraftType.objects.values_list("pk", "name")),
        aircraft_numbers(fleets),
        stated_intervals(part_ids),
    )
    reported = selection.reported().filter(part__in=parts).select_related("squadron").order_by("pk")
    extra = {name: np.array(columns[name], dtype=object) for name in ("part_number", *more)}
    return Evidence(parts, units, extra, list(reported), fleets, wing_id, shared)


def _parts(part_ids: Iterable[int], wing_id: int | None) -> dict[int, Part]:
    return Part.objects.known_to(wing_id).order_by("pk").in_bulk(list(part_ids))


def _are_stated(units: Units, part_ids: Sequence[int]) -> Flags:
    """What is true of all of a squadron's units is true of those that a filter leaves."""
    statements = holding(NoneReached.objects.filter(part__in=part_ids))
    stated = {(each.part_id, each.squadron_id, each.aircraft_type_id) for each in statements}
    return _among(stated, units.part, units.squadron, units.aircraft_type)


def _are_cut_off(units: Units, selection: Selection, part_ids: Sequence[int]) -> Flags:
    """A range of dates that drops a squadron's undated records leaves that squadron incomplete."""
    # A unit that is still installed has no removal date.
    if selection.dates == REMOVED or not selection.is_dated:
        return np.full(len(units), selection.is_dated)
    dropped = selection.left_out_for_no_date().filter(part__in=part_ids)
    return _among(set(dropped.values_list("part", "squadron").distinct()), units.part, units.squadron)


def _among(keys: set[Any], *columns: Integers) -> Flags:
    if not keys:
        return np.zeros(len(columns[0]), dtype=bool)
    return np.array(
        [key in keys for key in zip(*(column.tolist() for column in columns), strict=True)], dtype=bool
    )
