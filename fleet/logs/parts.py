"""Which rows are of one part. The command line and the importer both ask here.

1. Rows in different units never pool.
2. The same part number is the same part, however its name is spelt. Punctuation, spacing and a prefix such
   as P/N do not count; but numbers cut at different digits, as 1234-11 and 12341-1, need the same name too.
3. Dash numbers with the same stem and the same name, position aside, are one part.
4. A row with only a name joins the part of that name, if there is exactly one.
5. A known part keeps its part numbers, whatever rule 3 says; a new dash number joins it only if no
   other known part has an equal claim.

What is only alike never pools: `likeness.py` finds it, and a person decides.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import combinations
from operator import attrgetter
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from fleet.logs.values.identifiers import (
    bare_stem_key,
    digit_breaks,
    joined_name_key,
    name_key,
    number_key,
    part_key,
    stem_key,
)

__all__ = ["KnownPart", "Part", "name_key", "number_key", "part_key", "pool_rows", "stem_key"]


class OfAPart(Protocol):
    """A Row, a ReportedResult, or anything else with these."""

    @property
    def part_number(self) -> str: ...
    @property
    def name(self) -> str: ...
    @property
    def unit(self) -> str: ...
    @property
    def interval(self) -> float | None: ...


AnyRow = TypeVar("AnyRow", bound=OfAPart)
Ranked = TypeVar("Ranked", str, float)
_Spelling = tuple[str, str, str, float | None]
_spelling_of = attrgetter("unit", "part_number", "name", "interval")


@dataclass(frozen=True)
class KnownPart:
    id: int
    name: str
    unit: str
    part_numbers: Sequence[str] = ()
    other_names: Sequence[str] = ()  # of parts merged into it, or its own before it was renamed


@dataclass
class Part(Generic[AnyRow]):
    """The name and the interval are those in most rows; ties go to the first in order, and the shorter.

    All but `known_id` describes these rows alone, not the known part.
    """

    name: str  # the part number, if no row has a name
    part_numbers: list[str]  # sorted, each as most often spelt
    unit: str
    interval: float | None
    known_id: int | None
    rows: list[AnyRow] = field(repr=False)  # in the order given

    @property
    def number_keys(self) -> list[str]:
        return [number_key(number) for number in self.part_numbers]


class _Label(NamedTuple):
    """A spelling of a part, in the keys by which it compares."""

    unit: str
    number: str
    bare_number: str
    breaks: tuple[int, ...]
    stem: str
    name: str
    joined_name: str


@lru_cache(maxsize=65_536)
def _label(unit: str, number: str, name: str) -> _Label:
    breaks, stem = tuple(sorted(digit_breaks(number))), bare_stem_key(number)
    return _Label(
        unit, number_key(number), part_key(number), breaks, stem, name_key(name), joined_name_key(name)
    )


def pool_rows(rows: Sequence[AnyRow], known: Iterable[KnownPart] = ()) -> list[Part[AnyRow]]:
    """The parts, by name and part number. Every row is in exactly one; their order changes nothing."""
    counts = Counter(map(_spelling_of, rows))
    labels = {each: _label(*each[:3]) for each in counts}
    owners = _Pooling(set(labels.values()), list(known)).owners()
    spellings: dict[Hashable, dict[_Spelling, int]] = {owner: {} for owner in owners.values()}
    for spelling, label in labels.items():
        spellings[owners[label]][spelling] = counts[spelling]
    parts = {owner: _empty_part(own, owner) for owner, own in spellings.items()}
    lists = {spelling: parts[owners[label]].rows for spelling, label in labels.items()}
    for row, members in zip(rows, map(lists.__getitem__, map(_spelling_of, rows)), strict=True):
        members.append(row)
    return sorted(parts.values(), key=lambda part: (part.name, part.part_numbers, part.unit))


class _Pooling:
    """Each rule gives a label keys. Labels that share a key are linked, and a known part claims its keys."""

    def __init__(self, labels: set[_Label], known: list[KnownPart]) -> None:
        self.labels = labels
        known_labels = [
            (_label(part.unit, number, name), part.id)
            for part in known
            for name in (part.name, *part.other_names)
            for number in part.part_numbers or [""]
        ]
        self.disputed = _cut_differently([*labels, *(label for label, _id in known_labels)])
        # Where two known parts have one number, the one that was given last.
        self.id_of_number = {(label.unit, label.number): id_ for label, id_ in known_labels if label.number}
        self.claims: dict[Hashable, set[Hashable]] = defaultdict(set)
        for label, known_id in known_labels:
            self._claim(label, known_id)

    def owners(self) -> dict[_Label, Hashable]:
        """For each label, the id of a known part, or a key that the labels of one new part share."""
        owners: dict[_Label, Hashable] = {}
        for label in self.labels:
            if label.number and (known_id := self._known_by_number(label)) is not None:
                owners[label] = known_id
        for label, owner in owners.items():
            self._claim(label, owner)
        for group in _linked(
            {each: self._links(each) for each in self.labels - owners.keys() if each.number}
        ):
            claims = self._claimants([_families(label) for label in group if label.name])
            owners |= dict.fromkeys(group, claims.pop() if len(claims) == 1 else min(group))

        for label, owner in owners.items():
            for key in _names(label):
                self.claims[key].add(owner)
        for group in _linked({each: _names(each) for each in self.labels - owners.keys()}):
            for label in group:
                # A known part with this name and no number is where such rows went before.
                [family, joined_family], [name, joined_name] = _families(label), _names(label)
                claims = self._claimants([[family, name, joined_family, joined_name]])
                owners[label] = claims.pop() if len(claims) == 1 else min(group)
        return owners

    def _claim(self, label: _Label, owner: Hashable) -> None:
        for key in (*_families(label), *_names(label), *self._numbers(label)):
            self.claims[key].add(owner)

    def _claimants(self, choices: list[list[Hashable]]) -> set[Hashable]:
        """Of each list of keys, those who claim the first that is claimed."""
        return {each for keys in choices for each in next(filter(None, map(self.claims.get, keys)), ())}

    def _known_by_number(self, label: _Label) -> Hashable:
        if (exact := self.id_of_number.get((label.unit, label.number))) is not None:
            return exact
        # Several are doubles that nobody has merged yet. A third would not help.
        claims: set[Any] = self._claimants([self._numbers(label)])
        return min(claims, default=None)

    def _numbers(self, label: _Label) -> list[Hashable]:
        number = ("number", label.unit, label.bare_number)
        if number[1:] not in self.disputed:
            return [number]
        return [(*number, label.breaks), *([(*number, label.name)] if label.name else [])]

    def _links(self, label: _Label) -> list[Hashable]:
        return [(label.unit, label.number), *self._numbers(label), *(_families(label) if label.name else [])]


def _names(label: _Label) -> list[Hashable]:
    return [("name", label.unit, label.name), ("joined name", label.unit, label.joined_name)]


def _families(label: _Label) -> list[Hashable]:
    return [(name, label.stem) for name in _names(label)]


def _cut_differently(labels: Iterable[_Label]) -> set[tuple[str, str]]:
    """The units and bare numbers of which one spelling has a break that another lacks, and the reverse."""
    breaks = defaultdict(set)
    for label in labels:
        breaks[label.unit, label.bare_number].add(frozenset(label.breaks))
    return {
        key
        for key, cuts in breaks.items()
        if any(one - other and other - one for one, other in combinations(cuts, 2))
    }


def _linked(links: dict[_Label, list[Hashable]]) -> Iterator[list[_Label]]:
    """Groups of labels that share a link, however indirectly."""
    waiting = set(links)
    sharing = defaultdict(list)
    for label, keys in links.items():
        for link in keys:
            sharing[link].append(label)
    while waiting:
        group = [waiting.pop()]
        for label in group:
            for link in links[label]:
                joined = waiting.intersection(sharing.pop(link, ()))
                waiting -= joined
                group += joined
        yield group


def _commonest(counts: Counter[Ranked]) -> Ranked:
    return min(counts, key=lambda value: (-counts[value], value))


def _empty_part(counts: dict[_Spelling, int], owner: Hashable) -> Part[Any]:
    """`counts` says how many of its rows have each spelling."""
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    names, intervals = Counter[str](), Counter[float]()
    for (_unit, number, name, interval), count in counts.items():
        if number:
            spellings[number_key(number)][number] += count
        if name:
            names[name] += count
        if interval:
            intervals[interval] += count
    numbers = sorted(map(_commonest, spellings.values()))
    name, unit = _commonest(names) if names else "".join(numbers[:1]), next(iter(counts))[0]
    known_id = owner if isinstance(owner, int) else None
    return Part(name, numbers, unit, _commonest(intervals) if intervals else None, known_id, [])
