"""Which rows are of one part. The command line and the importer both ask here.

1. Rows in different units never pool.
2. The same part number is the same part, however its name is spelt.
3. Dash numbers with the same stem and the same name, position aside, are one part.
4. A row with only a name joins the part of that name, if there is exactly one.
5. A known part keeps its part numbers, whatever rule 3 says; a new dash number joins it only if no
   other known part has an equal claim.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from operator import attrgetter
from typing import Generic, NamedTuple, Protocol, TypeVar

from fleet.logs.values.identifiers import name_key, number_key, stem_key

__all__ = ["KnownPart", "Part", "name_key", "number_key", "pool_rows", "stem_key"]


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
    unit: str
    number: str
    name: str


def pool_rows(rows: Sequence[AnyRow], known: Iterable[KnownPart] = ()) -> list[Part[AnyRow]]:
    """The parts, by name and part number. Every row is in exactly one; their order changes nothing."""
    spelling_of = attrgetter("unit", "part_number", "name")
    key_of_name = cache(name_key)
    labels = {
        each: _Label(each[0], number_key(each[1]), key_of_name(each[2]))
        for each in set(map(spelling_of, rows))
    }
    owners = _owners(set(labels.values()), list(known))
    members: dict[Hashable, list[AnyRow]] = {owner: [] for owner in owners.values()}
    lists = {spelling: members[owners[label]] for spelling, label in labels.items()}
    for row in rows:
        lists[spelling_of(row)].append(row)
    parts = [_part_of(rows, owner if isinstance(owner, int) else None) for owner, rows in members.items()]
    return sorted(parts, key=lambda part: (part.name, part.part_numbers, part.unit))


def _owners(labels: set[_Label], known: list[KnownPart]) -> dict[_Label, Hashable]:
    """For each label, the id of a known part, or a key that the labels of one new part share."""
    id_of_number = {
        (part.unit, number_key(number)): part.id for part in known for number in part.part_numbers
    }
    ids_of_family: dict[_Label, set[int]] = defaultdict(set)
    owners_of_name: dict[tuple[str, str], set[Hashable]] = defaultdict(set)
    for part in known:
        for name in map(name_key, (part.name, *part.other_names)):
            owners_of_name[part.unit, name].add(part.id)
            for number in part.part_numbers or [""]:
                ids_of_family[_family(_Label(part.unit, number, name))].add(part.id)

    owners: dict[_Label, Hashable] = {}
    for label in labels:
        if (known_id := id_of_number.get((label.unit, label.number))) is not None:
            owners[label] = known_id
            ids_of_family[_family(label)].add(known_id)
    for group in _linked(label for label in labels if label.number and label not in owners):
        claims = {each for label in group if label.name for each in ids_of_family[_family(label)]}
        owners |= dict.fromkeys(group, claims.pop() if len(claims) == 1 else min(group))

    for label, owner in owners.items():
        owners_of_name[label.unit, label.name].add(owner)
    for label in labels - owners.keys():
        # A known part with this name and no number is where such rows went before.
        candidates = ids_of_family[label] or owners_of_name[label.unit, label.name]
        owners[label] = next(iter(candidates)) if len(candidates) == 1 else label
    return owners


def _family(label: _Label) -> _Label:
    return label._replace(number=stem_key(label.number))


def _linked(labels: Iterable[_Label]) -> Iterable[list[_Label]]:
    """Groups of labels that are joined, however indirectly, by rules 2 and 3."""

    def links(label: _Label) -> list[Hashable]:
        return [(label.unit, label.number), *([_family(label)] if label.name else [])]

    waiting = set(labels)
    sharing = defaultdict(list)
    for label in waiting:
        for link in links(label):
            sharing[link].append(label)
    while waiting:
        group = [waiting.pop()]
        for label in group:
            for link in links(label):
                joined = waiting.intersection(sharing.pop(link, ()))
                waiting -= joined
                group += joined
        yield group


def _commonest(counts: Counter[Ranked]) -> Ranked:
    return min(counts, key=lambda value: (-counts[value], value))


def _part_of(rows: list[AnyRow], known_id: int | None) -> Part[AnyRow]:
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    for number, count in Counter(row.part_number for row in rows if row.part_number).items():
        spellings[number_key(number)][number] = count
    numbers = sorted(map(_commonest, spellings.values()))
    names = Counter(row.name for row in rows if row.name)
    intervals = Counter(row.interval for row in rows if row.interval)
    name = _commonest(names) if names else "".join(numbers[:1])
    return Part(name, numbers, rows[0].unit, _commonest(intervals) if intervals else None, known_id, rows)
