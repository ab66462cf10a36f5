"""Recognising rows that are already known, so that nothing is counted twice."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import filterfalse, product
from json.encoder import encode_basestring_ascii
from typing import NamedTuple

from fleet.logs.results import Row
from fleet.logs.values.identifiers import name_key, number_key, part_key, position_key

_MOST_PAIRS = 2500  # among more look-alikes than this, no pairing is sure enough to look for

_number_key = lru_cache(maxsize=65_536)(number_key)
_part_key = lru_cache(maxsize=65_536)(part_key)
_name_key = lru_cache(maxsize=4096)(name_key)
_position_key = lru_cache(maxsize=4096)(position_key)


class Identity(NamedTuple):
    """What tells one row from another, in forms that every file format gives alike. Absent is ""."""

    part: str
    unit: str
    age: str
    state: str
    serial: str
    aircraft: str
    position: str
    install_date: str
    removal_date: str
    as_of: str


DETAILS = ("serial", "aircraft", "position", "install_date", "removal_date", "as_of")


def identity(row: Row) -> Identity:
    return Identity(
        _number_key(row.part_number) or f"name:{_name_key(row.name)}",
        row.unit,
        f"{row.age:.8g}",
        "installed" if row.installed else "F" if row.failed else "S",
        number_key(row.serial),  # serials seldom repeat, so a cache would only churn
        _number_key(row.aircraft),
        _position_key(row.position),
        row.install_date.isoformat() if row.install_date else "",
        row.removal_date.isoformat() if row.removal_date else "",
        row.as_of.isoformat() if row.as_of else "",
    )


def loose_identity(row: Row) -> Identity:
    """For comparing, never for storing: AC529F-221 is P/N AC-529F-221."""
    exact = identity(row)
    return exact._replace(part=_part_key(row.part_number)) if row.part_number else exact


def fingerprint(row: Row) -> str:
    """32 hex digits, stored for ever: what goes into them must never change.

    It leaves out the note, failure mode, interval, quantity, squadron, sheet and row number. Look-alike
    removals share a fingerprint, so it is no unique key. Compare within one squadron.
    """
    as_json = f"[{', '.join(map(encode_basestring_ascii, identity(row)))}]"  # in half of json.dumps's time
    return hashlib.blake2b(as_json.encode(), digest_size=16).hexdigest()


class KnownRow(NamedTuple):
    id: int
    row: Row  # as the record stands now
    fingerprint: str = ""  # as imported; with it the old file still matches a record edited since
    quantity: int | None = None  # as imported, likewise


class Change(NamedTuple):
    row: Row
    known: KnownRow
    fields: tuple[str, ...]  # attributes of Row in which the file differs from the record


@dataclass
class Matches:
    """Every row given is in exactly one of the first three lists."""

    new: list[Row] = field(default_factory=list)  # a row whose quantity has grown has only the increase
    duplicates: list[tuple[Row, KnownRow]] = field(default_factory=list)
    changed: list[Change] = field(default_factory=list)  # known removals, corrected or completed
    absent: list[KnownRow] = field(default_factory=list)  # known, but not among the rows


def match_rows(rows: Sequence[Row], known: Sequence[KnownRow]) -> Matches:
    """Match a file's rows with one squadron's records. Each known unit answers for one unit only."""
    if not known:
        return Matches(new=list(rows))
    matches = _match_exactly(rows, known)
    if matches.new and matches.absent:
        _match_corrections(matches)
    _review_bare_counts(matches, rows, known)
    return matches


def _match_corrections(matches: Matches) -> None:
    _match_loosely(matches, lambda each: each, lambda new, old: True, with_installed=True)
    _match_loosely(matches, _same_age_key, lambda new, old: _agree(new, old) and _pinned(new, old))
    _match_loosely(matches, _same_serial_key, _same_installation)
    # Where the file repeats the record, a known row that has vanished from it has probably been edited.
    if _is_cumulative(matches):
        _match_loosely(matches, _same_age_key, _agree)
        _match_loosely(matches, _same_details_key, lambda new, old: True)
        _match_loosely(matches, _same_but_part_key, _pinned)


def _is_bare_count(row: Row) -> bool:
    """Such as "12 reached TBO", which looks the same every year."""
    details = row.serial, row.aircraft, row.install_date, row.removal_date
    return not row.failed and not row.installed and not any(details)


def _review_bare_counts(matches: Matches, rows: Sequence[Row], known: Sequence[KnownRow]) -> None:
    """Bare counts are new if the rest of the file is; otherwise a smaller quantity is a correction."""
    repeated = [*matches.duplicates, *((change.row, change.known) for change in matches.changed)]
    if any(_is_bare_count(row) for row, _ in repeated):
        in_file, stored, in_both = (
            sum(not _is_bare_count(row) for row in each)
            for each in (rows, (each.row for each in known), (row for row, _ in repeated))
        )
        if 2 * in_both < min(in_file, stored):
            _take_bare_counts_as_new(matches, rows, known)
    smaller = [
        (row, record)
        for row, record in matches.duplicates
        if row.quantity < record.row.quantity and row.quantity != record.quantity and not row.installed
    ]
    if smaller:
        # Among look-alikes the units may only be shared out differently.
        alike = Counter(map(identity, [*rows, *(each.row for each in known)]))
        corrected = {(row, record) for row, record in smaller if alike[identity(row)] == 2}
        matches.duplicates = [pair for pair in matches.duplicates if pair not in corrected]
        matches.changed += [Change(*pair, ("quantity",)) for pair in smaller if pair in corrected]


def _take_bare_counts_as_new(matches: Matches, rows: Sequence[Row], known: Sequence[KnownRow]) -> None:
    matches.duplicates = [pair for pair in matches.duplicates if not _is_bare_count(pair[0])]
    matches.changed = [change for change in matches.changed if not _is_bare_count(change.row)]
    matches.new = [*filterfalse(_is_bare_count, matches.new), *filter(_is_bare_count, rows)]
    taken = {record.id for _, record in matches.duplicates} | {change.known.id for change in matches.changed}
    absent = {record.id for record in matches.absent}
    matches.absent = [
        each for each in known if each.id in absent or (_is_bare_count(each.row) and each.id not in taken)
    ]


def _is_cumulative(matches: Matches) -> bool:
    """Whether most known removals of the file's parts are in it again, by part and age at least."""
    repeated = [row for row, _ in matches.duplicates] + [change.row for change in matches.changed]
    parts = {row.part_number for row in (*repeated, *matches.new)}
    new, absent = (
        Counter(
            _same_age_key(identity(row)) for row in rows if not row.installed and row.part_number in parts
        )
        for rows in (matches.new, [each.row for each in matches.absent])
    )
    alike = (new & absent).total()
    return len(repeated) + alike >= max(3, 2 * (absent.total() - alike))


def _match_exactly(rows: Sequence[Row], known: Sequence[KnownRow]) -> Matches:
    units_left = [max(each.row.quantity, each.quantity or 0) for each in known]
    places: dict[str, list[int]] = defaultdict(list)
    for place in reversed(range(len(known))):
        for mark in {known[place].fingerprint, fingerprint(known[place].row)}:
            places[mark].append(place)
    matches = Matches()
    used = set()
    for row in rows:
        wanted, last = row.quantity, None
        waiting = places.get(fingerprint(row), [])
        while wanted and waiting:
            place = waiting[-1]
            if taken := min(wanted, units_left[place]):
                wanted, last = wanted - taken, known[place]
                units_left[place] -= taken
                used.add(place)
            if not units_left[place]:
                waiting.pop()
        if wanted or last is None:
            matches.new.append(row if last is None else row._replace(quantity=wanted))
        else:
            matches.duplicates.append((row, last))
    matches.absent = [each for place, each in enumerate(known) if place not in used]
    return matches


def _same_age_key(each: Identity) -> Hashable:
    return each.part, each.unit, each.age


def _same_serial_key(each: Identity) -> Hashable:
    return each.serial and (
        each.part,
        each.serial,
        each.install_date,
        each.removal_date if not each.install_date else "",
    )


def _same_details_key(each: Identity) -> Hashable:
    dated = each.install_date or each.removal_date
    return (each.serial or (each.aircraft and dated)) and each._replace(unit="", age="", state="")


def _same_but_part_key(each: Identity) -> Hashable:
    return each._replace(part="")


def _agree(one: Identity, other: Identity, names: Iterable[str] = DETAILS) -> bool:
    """No detail contradicts, though one side may lack it."""
    pairs = ((getattr(one, name), getattr(other, name)) for name in names)
    return all(first == second or not first or not second for first, second in pairs)


def _shares(one: Identity, other: Identity, *names: str) -> bool:
    return any(getattr(one, name) and getattr(one, name) == getattr(other, name) for name in names)


def _pinned(one: Identity, other: Identity) -> bool:
    """More than a part and an age in common."""
    dated = _shares(one, other, "install_date", "removal_date")
    return _shares(one, other, "serial") or (dated and _shares(one, other, "aircraft"))


def _same_installation(one: Identity, other: Identity) -> bool:
    return _agree(one, other) and _shares(one, other, "install_date", "removal_date")


def _match_loosely(
    matches: Matches,
    key: Callable[[Identity], Hashable],
    accept: Callable[[Identity, Identity], bool],
    with_installed: bool = False,
) -> None:
    """Pair a new removal with an absent one only where each is the other's sole candidate.

    Look-alikes are as good as one candidate, since it does not matter which of them is taken.
    """
    groups: dict[Hashable, tuple[list[tuple[int, Identity]], ...]] = defaultdict(lambda: ([], []))
    for side, rows in enumerate((matches.new, [each.row for each in matches.absent])):
        for place, row in enumerate(rows):
            if (with_installed or not row.installed) and (found := key(each := loose_identity(row))):
                groups[found][side].append((place, each))
    paired: dict[int, int] = {}
    for new, old in groups.values():
        if len(new) * len(old) <= _MOST_PAIRS:
            paired |= _sole_pairs(new, old, accept)
    for one, other in sorted(paired.items()):
        row, record = matches.new[one], matches.absent[other]
        if fields := differences(row, record.row):
            matches.changed.append(Change(row, record, fields))
        else:
            matches.duplicates.append((row, record))
    taken = set(paired.values())
    matches.new = [row for place, row in enumerate(matches.new) if place not in paired]
    matches.absent = [each for place, each in enumerate(matches.absent) if place not in taken]


def _sole_pairs(
    new: list[tuple[int, Identity]],
    old: list[tuple[int, Identity]],
    accept: Callable[[Identity, Identity], bool],
) -> dict[int, int]:
    pairs = [pair for pair in product({each for _, each in new}, {each for _, each in old}) if accept(*pair)]
    firsts, seconds = Counter(first for first, _ in pairs), Counter(second for _, second in pairs)
    paired: dict[int, int] = {}
    for first, second in pairs:
        if firsts[first] == seconds[second] == 1:
            ones = [place for place, each in new if each == first]
            paired.update(zip(ones, [place for place, each in old if each == second], strict=False))
    return paired


def differences(row: Row, old: Row) -> tuple[str, ...]:
    """A detail that the file lacks is no change."""
    new_identity, old_identity = loose_identity(row), loose_identity(old)
    names = [
        name
        for name in ("age", "unit", *DETAILS)
        if getattr(new_identity, name) not in ("", getattr(old_identity, name))
    ]
    if new_identity.part != old_identity.part:
        names.append("part_number" if row.part_number or old.part_number else "name")
    return (*names, *(name for name in ("failed", "quantity") if getattr(row, name) != getattr(old, name)))


def pair_removals(
    installed: Sequence[Row], removals: Sequence[Row], accept: Callable[[int, int], bool]
) -> dict[int, int]:
    """By index: each removal in turn takes the first free unit of its serial or aircraft that is accepted."""
    candidates: dict[Hashable, list[int]] = defaultdict(list)
    for place, unit in enumerate(installed):
        for key in _places_of(loose_identity(unit)):
            candidates[key].append(place)
    ended: dict[int, int] = {}
    for at, removal in enumerate(removals if candidates else ()):
        for place in (
            each for key in _places_of(loose_identity(removal)) for each in candidates.get(key, ())
        ):
            if place not in ended and installed[place].quantity <= removal.quantity and accept(place, at):
                ended[place] = at
                break
    return ended


def _places_of(each: Identity) -> list[Hashable]:
    """A unit is known by its serial, or else by the aircraft that it is on."""
    keys = [("serial", each.serial), ("aircraft", each.aircraft)]
    return [(each.part, each.unit, name, value) for name, value in keys if value]


def ends(removal: Row, unit: Row, logged_later: bool) -> bool:
    """Whether this is the removal of that installed unit."""
    first, second = identity(removal), identity(unit)
    if not _agree(first, second, ("serial", "aircraft", "position", "install_date")):
        return False
    by_serial = _shares(first, second, "serial")
    if by_serial and _shares(first, second, "install_date"):
        return True
    if removal.age < unit.age:
        return False
    if removal.removal_date and unit.as_of:
        return removal.removal_date >= unit.as_of
    if removal.removal_date and unit.install_date and removal.removal_date <= unit.install_date:
        return False
    return logged_later or (_shares(first, second, "install_date") and _shares(first, second, "position"))
