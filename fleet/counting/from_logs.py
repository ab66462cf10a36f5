"""The facts and the ranking of files that are not in the database: the command line's, or a trainee's."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import chain
from typing import Any

from analysis.messages import Message, gettext_noop
from fleet.counting.assessment import Assessment, assess
from fleet.counting.combining import Combined, combine_logs
from fleet.counting.facts import Facts, Fleet, LogPeriod, PartFacts
from fleet.counting.flown import Flown
from fleet.counting.log_fleets import FleetNumbers, Names
from fleet.counting.parts_lists import updated_listing, with_units
from fleet.counting.periods import parts_covered, watched_period
from fleet.counting.unit_table import Units, day_numbers
from fleet.logs import FlyingRow, ListedPart, Log, Problem, ReportedResult, Row, Severity
from fleet.logs.likeness import double_warning, probable_doubles
from fleet.logs.parts import Part, pool_rows

_UNUSED_HOURS = gettext_noop(
    "No log is of the squadron and aircraft type of these flying hours (%(names)s), so they are not used. "
    "Name both in the log's title, or in its columns."
)


@dataclass(frozen=True)
class LoggedPart:
    name: str
    part_numbers: list[str]
    unit: str
    rows: list[Row]
    assessment: Assessment

    @property
    def interval(self) -> float | None:
        return self.assessment.interval

    @property
    def delta(self) -> float | None:
        return self.assessment.delta

    @property
    def reported(self) -> bool:
        return self.assessment.reported


@dataclass(frozen=True, eq=False)
class LogSet:
    """Files read together, a later one correcting an earlier. A part's id is its place in `parts`."""

    logs: Sequence[Log]
    failures_only: bool = False
    today: date = field(default_factory=date.today)

    @cached_property
    def combined(self) -> Combined:
        return combine_logs(self._named_logs)

    @cached_property
    def parts(self) -> list[Part[Any]]:
        logged: list[Any] = [*self.combined.rows, *(row for log in self.logs for row in log.reported)]
        parts = pool_rows(logged)
        if listed := [row for log in self._named_logs for row in log.parts_list]:
            parts = pool_rows([*logged, *with_units(listed, parts)])
        return self._as_first_logged(parts) if len(self.logs) > 1 else parts

    @cached_property
    def rows(self) -> list[list[Row]]:
        """By part, those that count. One after another, they are the rows of the facts' units."""
        return [
            [row for row in part.rows if isinstance(row, Row) and (row.failed or not self.failures_only)]
            for part in self.parts
        ]

    @cached_property
    def facts(self) -> Facts:
        rows = [row for of_part in self.rows for row in of_part]
        places = [self.fleet_numbers.numbers[row.squadron, row.aircraft_type] for row in rows]
        aircraft = {name: number for number, name in enumerate(sorted({"", *(row.aircraft for row in rows)}))}
        unplaced = {
            id(row)
            for row, lacks in zip(self.combined.rows, self.combined.lacks_period, strict=True)
            if lacks
        }
        units = Units.of(
            [row.age for row in rows],
            part=[place for place, of_part in enumerate(self.rows) for _ in of_part],
            squadron=[place[0] for place in places],
            aircraft_type=[place[1] for place in places],
            aircraft=[aircraft[row.aircraft] for row in rows],
            failed=[row.failed for row in rows],
            count=[row.quantity for row in rows],
            interval=[row.interval for row in rows],
            installed=[row.installed for row in rows],
            install_day=day_numbers([row.install_date for row in rows]),
            last_day=day_numbers([row.as_of if row.installed else row.removal_date for row in rows]),
            note=[row.note for row in rows],
            stated_survivor=[row.survivor for row in rows],
            lacks_period=[id(row) in unplaced for row in rows],
        )
        parts = {
            place: PartFacts(part.name, part.part_numbers, part.unit, reported=_newest_report(part))
            for place, part in enumerate(self.parts)
        }
        numbers = {number: name for name, number in aircraft.items()}
        return Facts(parts, units, list(self._fleets(units)), self.fleet_numbers.type_names, numbers)

    @cached_property
    def fleet_numbers(self) -> FleetNumbers:
        return FleetNumbers(
            chain.from_iterable(
                map(_names, rows) for log in self._named_logs for rows in (log.rows, log.flying)
            )
        )

    @cached_property
    def problems(self) -> list[tuple[int, Problem]]:
        """Beyond each log's own, each with its log's index."""
        numbers = self.fleet_numbers.numbers
        logged = {numbers[names] for names in {_names(row) for log in self._named_logs for row in log.rows}}
        found = list(self.combined.problems)
        for index, log in enumerate(self._named_logs):
            unused = [
                names for names in dict.fromkeys(map(_names, log.flying)) if numbers[names] not in logged
            ]
            # One file may hold the whole force's hours; that is only a doubt if some log goes without.
            if unused and logged - {numbers[_names(row)] for each in self._named_logs for row in each.flying}:
                names = "; ".join(" ".join(filter(None, each)) or "–" for each in unused)
                message = Message("unused-hours", _UNUSED_HOURS, {"names": names})
                found.append((index, Problem("", None, None, message, Severity.WARNING)))
        return found + self._probable_doubles()

    def _probable_doubles(self) -> list[tuple[int, Problem]]:
        found = []
        for one, other, why in probable_doubles(self.parts):
            row = self.parts[other].rows[0]
            logs = (index for index, log in enumerate(self._named_logs) if row in log.rows)
            warning = double_warning(self.parts[one], self.parts[other], why)
            found.append((next(logs, 0), Problem(row.sheet, row.row, None, warning, Severity.WARNING)))
        return found

    def ranking(self) -> list[LoggedPart]:
        """By rising β; then the unfitted, by falling number of failures."""
        assessments = assess(self.facts)
        ranked = [
            LoggedPart(part.name, part.part_numbers, part.unit, self.rows[place], assessments[place])
            for place, part in enumerate(self.parts)
            if assessments[place].has_data or any(isinstance(row, Row) for row in part.rows)
        ]
        return sorted(ranked, key=lambda part: (part.assessment.beta or math.inf, -part.assessment.failures))

    @cached_property
    def _named_logs(self) -> list[Log]:
        """A title speaks for the rows that name no squadron or type."""
        return [
            replace(log, rows=_named(log.rows, log), flying=_named(log.flying, log), parts_list=_typed(log))
            for log in self.logs
        ]

    def _as_first_logged(self, parts: list[Part[Any]]) -> list[Part[Any]]:
        """As in the record, the first file to hold a part names it, and a later one does not."""
        first: dict[tuple[str, str, str], tuple[int, str]] = {}
        for index, log in enumerate(self._named_logs):
            rows: list[Any] = [*log.rows, *log.reported, *log.parts_list]
            for part in pool_rows(rows):
                for row in part.rows:
                    first.setdefault((row.unit, row.part_number, row.name), (index, part.name))
        for part in parts:
            spellings = {(row.unit, row.part_number, row.name) for row in part.rows}
            part.name = min((first[each] for each in spellings if each in first), default=(0, part.name))[1]
        return parts

    def _fleets(self, units: Units) -> Iterator[Fleet]:
        numbers = self.fleet_numbers.numbers
        periods: dict[tuple[int, int], list[LogPeriod]] = defaultdict(list)
        flown: dict[tuple[int, int], list[FlyingRow]] = defaultdict(list)
        for log in self._named_logs:
            for row in log.flying:
                flown[numbers[_names(row)]].append(row)
            if period := watched_period(log, self.today):
                covered = LogPeriod(period, parts_covered(log.rows))
                for place in {numbers[names] for names in {_names(row) for row in log.rows if row.failed}}:
                    periods[place].append(covered)
        lists = self._parts_lists(units)
        for squadron, aircraft_type in sorted(set(numbers.values())):
            place = squadron, aircraft_type
            yield Fleet(*place, "", periods[place], Flown(flown[place]), lists.get(aircraft_type, {}))

    def _parts_lists(self, units: Units) -> dict[int, dict[int, ListedPart]]:
        """By aircraft type. A row that names none is of the types on which its part is logged."""
        lists: dict[int, dict[int, ListedPart]] = defaultdict(dict)
        for place, part in enumerate(self.parts if any(log.parts_list for log in self.logs) else ()):
            for row in part.rows:
                if isinstance(row, ListedPart):
                    named = self.fleet_numbers.type_number(row.aircraft_type)
                    logged = (
                        () if row.aircraft_type else set(units.aircraft_type[units.part == place].tolist())
                    )
                    for each in logged if named is None else [named]:
                        lists[each][place] = updated_listing(lists[each].get(place), row)
        return lists


def rank_rows(
    rows: Sequence[Row], reported: Sequence[ReportedResult] = (), *, failures_only: bool = False
) -> list[LoggedPart]:
    """The ranking of bare rows, with no period and no flying hours."""
    return LogSet([Log("text", None, rows=list(rows), reported=list(reported))], failures_only).ranking()


def _names(row: Row | FlyingRow) -> Names:
    return row.squadron, row.aircraft_type


def _named(rows: list[Any], log: Log) -> list[Any]:
    if not (log.squadron or log.aircraft_type):
        return rows
    return [
        _with_names(row, row.squadron or log.squadron, row.aircraft_type or log.aircraft_type) for row in rows
    ]


def _with_names(row: Any, squadron: str, aircraft_type: str) -> Any:
    """As `_replace` would, several times as fast."""
    at = row._fields.index("squadron")
    return tuple.__new__(type(row), (*row[:at], squadron, aircraft_type, *row[at + 2 :]))


def _typed(log: Log) -> list[ListedPart]:
    return [row._replace(aircraft_type=row.aircraft_type or log.aircraft_type) for row in log.parts_list]


def _newest_report(part: Part[Any]) -> ReportedResult | None:
    return next((row for row in reversed(part.rows) if isinstance(row, ReportedResult)), None)
