"""Rows that stand on several sheets of one workbook."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter

from fleet.logs.matching import DETAILS, Identity, loose_identity
from fleet.logs.results import Row
from fleet.logs.values.identifiers import squadron_key

_TELLING = {"serial", "install_date", "removal_date"}


@dataclass
class Overlap:
    places: set[int]  # among the sheet's rows
    original: str  # the sheet that holds most of them


@dataclass
class _SheetRows:
    name: str
    identities: list[Identity]
    squadrons: list[str]
    fields: set[str]  # of Identity, that some row has
    states: set[str]
    ages: set[tuple[str, str]]  # with their parts
    repeated: set[int]


def find_overlaps(sheets: Mapping[str, Sequence[Row]]) -> dict[str, Overlap]:
    """By sheet name, the rows that a fuller sheet also holds.

    A copy may lack columns, so two sheets are compared on the fields that both have.
    """
    if len(sheets) < 2:
        return {}
    ordered = sorted(
        map(_prepare, sheets, sheets.values()),
        key=lambda sheet: (-len(sheet.fields), -len(sheet.identities), -len(sheet.states)),
    )
    overlaps = {}
    for position, sheet in enumerate(ordered):
        sources = _find_repeats(sheet, ordered[:position])
        if sources:
            sheet.repeated = set(sources)
            overlaps[sheet.name] = Overlap(sheet.repeated, Counter(sources.values()).most_common(1)[0][0])
    return overlaps


def _prepare(name: str, rows: Sequence[Row]) -> _SheetRows:
    identities = [loose_identity(row) for row in rows]
    fields = {"part", "unit", "age"} | {name for name in DETAILS if any(map(attrgetter(name), identities))}
    states, ages = {each.state for each in identities}, {(each.part, each.age) for each in identities}
    squadrons = [squadron_key(row.squadron) if row.squadron else "" for row in rows]
    return _SheetRows(name, identities, squadrons, fields, states, ages, set())


def _find_repeats(sheet: _SheetRows, fuller: list[_SheetRows]) -> dict[int, str]:
    sources: dict[int, str] = {}
    for other in fuller:
        if sheet.ages.isdisjoint(other.ages):
            continue
        # A sheet of failures alone may be a copy that lost the F/S column of a mixed one.
        lost_state = sheet.states == {"F"} and sheet.states < other.states
        key = attrgetter(*sheet.fields & other.fields, *(() if lost_state else ("state",)))
        both_named = any(sheet.squadrons) and any(other.squadrons)
        left = Counter(
            (key(each), both_named and other.squadrons[place])
            for place, each in enumerate(other.identities)
            if place not in other.repeated
        )
        for place, each in enumerate(sheet.identities):
            mark = (key(each), both_named and sheet.squadrons[place])
            if place not in sources and left[mark] > 0:
                left[mark] -= 1
                sources[place] = other.name
    if len(sources) > len(sheet.identities) / 2:
        return sources
    # On a sheet that is mostly its own, a part and an age in common may be chance.
    fields_of = {other.name: other.fields for other in fuller}
    return {
        place: name
        for place, name in sources.items()
        if any(getattr(sheet.identities[place], each) for each in fields_of[name] & _TELLING)
    }
