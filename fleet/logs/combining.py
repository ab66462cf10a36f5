"""Several logs as one set of rows, as `fleetlife rank A B` needs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache

from analysis.messages import Message, gettext_noop
from fleet.logs.identifiers import number_key, squadron_key
from fleet.logs.installed_lists import Entry, replaced_entries
from fleet.logs.matching import KnownRow, match_rows, removed_since
from fleet.logs.parts import pool_rows
from fleet.logs.results import Log, Problem, Row, Severity

Placed = tuple[int, Row]  # with the index of its log


@dataclass
class Combined:
    rows: list[Row] = field(default_factory=list)
    duplicates: int = 0  # rows of the logs that are left out, or replaced by a later version
    problems: list[tuple[int, Problem]] = field(default_factory=list)  # beyond each log's own; with its index


def combine_logs(logs: Sequence[Log]) -> Combined:
    """Within a squadron nothing counts twice, and a later log corrects an earlier one.

    Different squadrons all count. Rows of an unknown squadron may be of any, and are compared with all.
    """
    combined = Combined()
    removals: dict[str, list[Placed]] = defaultdict(list)
    installed: dict[str, list[Placed]] = defaultdict(list)
    for index, log in enumerate(logs):
        for squadron, rows in _by_squadron(log).items():
            _add_removals(combined, removals, squadron, index, [row for row in rows if not row.installed])
            installed[squadron] += [(index, row) for row in rows if row.installed]
    if "" in installed and len(installed) == 2:
        installed[max(installed)] += installed.pop("")
    combined.rows = [row for placed in removals.values() for _, row in placed]
    for squadron, units in installed.items():
        if units:
            own = [placed for key in _comparable(removals, squadron) for placed in removals[key]]
            combined.rows += _still_installed(combined, logs, units, own)
    combined.duplicates = sum(len(log.rows) for log in logs) - len(combined.rows)
    return combined


def _by_squadron(log: Log) -> dict[str, list[Row]]:
    key_of = cache(squadron_key)
    groups = defaultdict(list)
    for row in log.rows:
        groups[key_of(row.squadron or log.squadron)].append(row)
    return groups


def _comparable(removals: dict[str, list[Placed]], squadron: str) -> list[str]:
    return [key for key in removals if key == squadron or "" in (key, squadron)]


def _note(combined: Combined, index: int, row: Row | None, message: Message) -> None:
    problem = Problem(row.sheet if row else "", row.row if row else None, None, message, Severity.WARNING)
    combined.problems.append((index, problem))


def _add_removals(
    combined: Combined, removals: dict[str, list[Placed]], squadron: str, index: int, rows: list[Row]
) -> None:
    earlier = [
        (key, place)
        for key in _comparable(removals, squadron)
        for place, (source, _) in enumerate(removals[key])
        if source != index
    ]
    known = [KnownRow(number, removals[key][place][1]) for number, (key, place) in enumerate(earlier)]
    matches = match_rows(rows, known)
    for change in matches.changed:
        key, place = earlier[change.known.id]
        removals[key][place] = (index, change.row)
        template = gettext_noop(
            "This is row %(row)s of an earlier file, with changes. Only this version is counted."
        )
        _note(combined, index, change.row, Message("changed-row", template, {"row": change.known.row.row}))
    if matches.duplicates:
        template = gettext_noop("Rows that an earlier file also holds are counted once: %(count)s.")
        _note(combined, index, None, Message("duplicate-rows", template, {"count": len(matches.duplicates)}))
    removals[squadron] += [(index, row) for row in matches.new]


def _still_installed(
    combined: Combined, logs: Sequence[Log], units: list[Placed], removals: list[Placed]
) -> list[Row]:
    """An undated list counts as made today, and the files as logged in their order."""
    placed = [*units, *removals]
    log_of = {id(row): index for index, row in placed}
    kept = []
    older: set[int] = set()
    for part in pool_rows([row for _, row in placed]):
        listed = [(log_of[id(row)], row) for row in part.rows if row.installed]
        replaced = replaced_entries([_entry(logs, *unit) for unit in listed])
        older.update(listed[place][0] for place in replaced)
        newest = [unit for place, unit in enumerate(listed) if place not in replaced]
        ended = _ended(newest, [(log_of[id(row)], row) for row in part.rows if not row.installed])
        template = gettext_noop(
            "This unit has been removed since, so only its removal, in row %(row)s, is counted."
        )
        for place, removal in ended.items():
            _note(combined, *newest[place], Message("removed-since", template, {"row": removal.row}))
        kept += [row for place, (_, row) in enumerate(newest) if place not in ended]
    for index in sorted(older):
        template = gettext_noop("Installed units of parts that a newer list also covers are left out.")
        _note(combined, index, None, Message("older-list", template))
    return kept


def _entry(logs: Sequence[Log], index: int, row: Row) -> Entry:
    types = {log.aircraft_type for log in logs} - {""}
    aircraft_type = row.aircraft_type or logs[index].aircraft_type or (min(types) if len(types) == 1 else "")
    serial = row.serial and (number_key(row.part_number), number_key(row.serial))
    return Entry(aircraft_type.casefold(), index + 1, row.as_of or date.today(), serial)


def _ended(units: list[Placed], removals: list[Placed]) -> dict[int, Row]:
    """Of one part, whose dash numbers are pooled already."""

    def pooled(placed: Iterable[Placed]) -> list[Row]:
        return [row._replace(part_number="1") for _, row in placed]

    if not units:
        return {}
    rows, last_list = pooled(units), max(index for index, _ in units)
    later = pooled(removal for removal in removals if removal[0] > last_list)
    return removed_since(rows, pooled(removals)) | removed_since(rows, later, logged_later=True)
