"""Several logs as one set of rows, as `fleetlife rank A B` needs."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from itertools import chain, repeat
from typing import NamedTuple

from analysis.messages import Message, gettext_noop
from fleet.counting.installed_lists import Entry, replaced_entries
from fleet.counting.removed_units import Logged, ended_units
from fleet.logs.matching import DETAILS, KnownRow, fingerprint, match_rows
from fleet.logs.parts import pool_rows
from fleet.logs.results import Log, Problem, Row, Severity
from fleet.logs.values.identifiers import number_key, part_key, squadron_key

Placed = tuple[int, Row]  # with the index of its log


class _Past(NamedTuple):
    """Of a removal that a later log has corrected."""

    first_log: int
    fingerprints: tuple[str, ...] = ()


@dataclass
class Combined:
    rows: list[Row] = field(default_factory=list)
    duplicates: int = 0  # rows of the logs that are left out, or replaced by a later version
    problems: list[tuple[int, Problem]] = field(default_factory=list)  # beyond each log's own; with its index
    lacks_period: list[bool] = field(default_factory=list)  # by row: no log with a period holds it


def combine_logs(logs: Sequence[Log]) -> Combined:
    """Within a squadron nothing counts twice, and a later log corrects an earlier one.

    Different squadrons all count. Rows of an unknown squadron may be of any, and are compared with all.
    """
    combined = Combined()
    removals: dict[str, list[Placed]] = defaultdict(list)
    installed: dict[str, list[Placed]] = defaultdict(list)
    pasts: dict[Row, _Past] = {}
    in_a_period: set[tuple[str, int]] = set()
    for index, log in enumerate(logs):
        for squadron, rows in _by_squadron(log).items():
            removed = [row for row in rows if not row.installed]
            held = _add_removals(combined, removals, pasts, squadron, index, removed)
            in_a_period.update(held if log.period else ())
            installed[squadron] += [(index, row) for row in rows if row.installed]
    if "" in installed and len(installed) == 2:
        installed[max(installed)] += installed.pop("")
    combined.rows = [row for placed in removals.values() for _, row in placed]
    combined.lacks_period = [
        (key, place) not in in_a_period for key, placed in removals.items() for place in range(len(placed))
    ]
    for squadron, units in installed.items():
        if units:
            own = [
                (pasts[row].first_log if row in pasts else index, row)
                for key in _comparable(removals, squadron)
                for index, row in removals[key]
            ]
            combined.rows += _still_installed(combined, logs, units, own)
    combined.lacks_period += [False] * (len(combined.rows) - len(combined.lacks_period))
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


def _note_duplicates(combined: Combined, index: int, count: int) -> None:
    template = gettext_noop("Rows that an earlier file also holds are counted once: %(count)s.")
    _note(combined, index, None, Message("duplicate-rows", template, {"count": count}))


def _add_removals(
    combined: Combined,
    removals: dict[str, list[Placed]],
    pasts: dict[Row, _Past],
    squadron: str,
    index: int,
    rows: list[Row],
) -> Iterator[tuple[str, int]]:
    """Gives the squadron and place, in `removals`, of each that this log holds."""
    earlier = [
        (key, place)
        for key in _comparable(removals, squadron)
        for place, (source, _) in enumerate(removals[key])
        if source != index
    ]
    known = [KnownRow(number, removals[key][place][1]) for number, (key, place) in enumerate(earlier)]
    if pasts:
        # An old version of a row, given again, does not take its correction back.
        in_file = set(map(fingerprint, rows))
        for number, each in enumerate(known):
            if past := pasts.get(each.row):
                latest = next(filter(in_file.__contains__, reversed(past.fingerprints)), "")
                known[number] = each._replace(fingerprint=latest)
    matches = match_rows(rows, known)
    for change in matches.changed:
        key, place = earlier[change.known.id]
        source, old = removals[key][place]
        row, past = _corrected(old, change.row), pasts.get(old, _Past(source))
        pasts[row] = _Past(past.first_log, (*past.fingerprints, fingerprint(old), fingerprint(change.row)))
        removals[key][place] = (index, row)
        template = gettext_noop(
            "This is row %(row)s of an earlier file, with changes. Only this version is counted."
        )
        _note(combined, index, change.row, Message("changed-row", template, {"row": change.known.row.row}))
    if matches.duplicates:
        _note_duplicates(combined, index, len(matches.duplicates))
    first_new = len(removals[squadron])
    removals[squadron] += [(index, row) for row in matches.new]
    seen = [*(known for _, known in matches.duplicates), *(change.known for change in matches.changed)]
    new = zip(repeat(squadron), range(first_new, len(removals[squadron])))
    return chain((earlier[each.id] for each in seen), new)


def _corrected(old: Row, new: Row) -> Row:
    """As in the record, a detail that the later file lacks stays, and so does the aircraft type."""
    kept = {name: getattr(old, name) for name in DETAILS if not getattr(new, name)}
    if new.survivor is None and new.failed == old.failed:
        kept["survivor"] = old.survivor
    return new._replace(aircraft_type=old.aircraft_type or new.aircraft_type, **kept)


def _still_installed(
    combined: Combined, logs: Sequence[Log], units: list[Placed], removals: list[Placed]
) -> list[Row]:
    """An undated list counts as made today, and the files as logged in their order."""
    placed = [*units, *removals]
    log_of = {id(row): index for index, row in placed}
    kept = []
    older: set[int] = set()
    repeated: Counter[int] = Counter()
    for part in pool_rows([row for _, row in placed]):
        listed = [(log_of[id(row)], row) for row in part.rows if row.installed]
        again = _repeated_lists(listed)
        repeated.update(index for index, _ in listed if index in again)
        listed = [unit for unit in listed if unit[0] not in again]
        replaced = replaced_entries([_entry(logs, *unit) for unit in listed])
        older.update(listed[place][0] for place in replaced)
        newest = [unit for place, unit in enumerate(listed) if place not in replaced]
        ended = _ended(logs, newest, [(log_of[id(row)], row) for row in part.rows if not row.installed])
        template = gettext_noop(
            "This unit has been removed since, so only its removal, in row %(row)s, is counted."
        )
        for place, removal in ended.items():
            _note(combined, *newest[place], Message("removed-since", template, {"row": removal.row}))
        kept += [row for place, (_, row) in enumerate(newest) if place not in ended]
    for index, count in sorted(repeated.items()):
        _note_duplicates(combined, index, count)
    for index in sorted(older):
        template = gettext_noop("Installed units of parts that a newer list also covers are left out.")
        _note(combined, index, None, Message("older-list", template))
    return kept


def _repeated_lists(units: list[Placed]) -> set[int]:
    """The logs that only give an earlier one's list of this part again, which makes it no newer."""
    lists = defaultdict(list)
    for index, row in units:
        lists[index].append(row)
    earlier: list[list[KnownRow]] = []
    repeated = set()
    for index, rows in sorted(lists.items()):
        compared = (match_rows(rows, known) for known in earlier)
        if any(not matches.new and not matches.absent for matches in compared):
            repeated.add(index)
        else:
            earlier.append([KnownRow(*each) for each in enumerate(rows)])
    return repeated


def _aircraft_type(logs: Sequence[Log], index: int, row: Row) -> str:
    if named := row.aircraft_type or logs[index].aircraft_type:
        return named.casefold()
    types = {log.aircraft_type for log in logs} - {""}
    return min(types).casefold() if len(types) == 1 else ""


def _entry(logs: Sequence[Log], index: int, row: Row) -> Entry:
    serial = row.serial and (part_key(row.part_number), number_key(row.serial))
    day = row.as_of or date.today()
    return Entry(_aircraft_type(logs, index, row), index + 1, day, serial, installed_on=row.install_date)


def _ended(logs: Sequence[Log], units: list[Placed], removals: list[Placed]) -> dict[int, Row]:
    today = date.today()

    def logged(placed: list[Placed]) -> list[Logged]:
        return [
            Logged(row._replace(aircraft_type=_aircraft_type(logs, index, row)), (index,), today)
            for index, row in placed
        ]

    ended = ended_units(logged(units), logged(removals)) if units else {}
    return {place: removals[at][1] for place, at in ended.items()}
