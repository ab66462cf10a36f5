"""Parts that are probably one, though the rules of `parts.py` keep them apart. A person decides."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple, Protocol

from rapidfuzz.distance import OSA

from analysis.messages import Message, gettext_noop
from fleet.logs.values.identifiers import bare_stem_key, name_key, part_key

_LOOK_ALIKES = str.maketrans("OQILSBZ", "0011582")
_STOCK_NUMBER = re.compile(r"(?:NSN)?\d{13}")
_FILLERS = {"assy", "unit", "and", "of", "the", "ชุด"}
# In a shorter number or word, one other character makes another number or word.
_SHORTEST_NUMBER, _SHORTEST_WORD, _LONGEST_TEXT = 5, 4, 40
_LIKE_WORDS = 0.75
# So many parts with one key are a series, such as the sizes of a bolt, and not slips of the pen.
_LARGEST_BLOCK = 40

# The strongest first.
_REASONS = {
    "same-number": gettext_noop("The P/Ns are the same, punctuation aside."),
    "look-alike-characters": gettext_noop("The P/Ns differ only in characters that look alike, as O and 0."),
    "same-stem": gettext_noop("The P/Ns differ only in the dash number."),
    "mistyped-number": gettext_noop("The P/Ns differ by one character, or by two that are swapped."),
    "stock-number": gettext_noop(
        "The names are alike, and one of the numbers looks like a stock number (NSN)."
    ),
    "no-number": gettext_noop("The names are alike, and one of them has no P/N."),
}


class NamedPart(Protocol):
    """A pooled Part, a KnownPart, or anything else with these."""

    @property
    def name(self) -> str: ...
    @property
    def unit(self) -> str: ...
    @property
    def part_numbers(self) -> Sequence[str]: ...


class Double(NamedTuple):
    """The places of two parts in the lists that were given."""

    first: int
    second: int
    reason: Message


class _Keys(NamedTuple):
    unit: str
    numbers: frozenset[str]
    stems: frozenset[str]
    words: tuple[str, ...]

    @property
    def lacks_number(self) -> bool:
        return all(map(_STOCK_NUMBER.fullmatch, self.numbers))


def probable_doubles(parts: Sequence[NamedPart], others: Sequence[NamedPart] | None = None) -> list[Double]:
    """Pairs among `parts`; or, with `others`, pairs of one of `parts` and one of those. The surest first."""
    keys = [_keys(part) for part in (*parts, *(others or ()))]
    offset = 0 if others is None else len(parts)
    found = []
    for first, second in _candidates(keys):
        wanted = others is None or first < offset <= second
        if wanted and (code := _reason(keys[first], keys[second])):
            found.append(Double(first, second - offset, Message(code, _REASONS[code])))
    order = list(_REASONS)
    return sorted(found, key=lambda each: (order.index(each.reason.code), each.first, each.second))


def double_warning(one: NamedPart, other: NamedPart, reason: Message) -> Message:
    template = gettext_noop("“%(one)s” and “%(other)s” are fitted apart, but may be one part. %(reason)s")
    return Message(
        "probable-double", template, {"one": label_of(one), "other": label_of(other), "reason": reason}
    )


def label_of(part: NamedPart) -> str:
    numbers = ", ".join(part.part_numbers)
    return f"{part.name} ({numbers})" if numbers and numbers != part.name else part.name


def _keys(part: NamedPart) -> _Keys:
    # A part with no name is called by its number.
    words = [] if part.name in part.part_numbers else name_key(part.name).split()
    return _Keys(
        part.unit,
        frozenset(map(part_key, part.part_numbers)),
        frozenset(bare_stem_key(number) for number in part.part_numbers),
        tuple(word for word in words if word not in _FILLERS),
    )


def _candidates(keys: list[_Keys]) -> set[tuple[int, int]]:
    """Pairs that share a key, which spares comparing each of thousands of parts with every other."""
    blocks: dict[Hashable, set[int]] = defaultdict(set)
    by_word: dict[Hashable, set[int]] = defaultdict(set)
    for place, each in enumerate(keys):
        for key in _number_blocks(each):
            blocks[each.unit, key].add(place)
        for word in each.words:
            by_word[each.unit, len(each.words), word[:2]].add(place)
    pairs = {
        pair
        for block in blocks.values()
        if len(block) <= _LARGEST_BLOCK
        for pair in combinations(sorted(block), 2)
    }
    for place, each in enumerate(keys):
        if each.lacks_number and each.words:
            alike = set.intersection(*(by_word[each.unit, len(each.words), word[:2]] for word in each.words))
            pairs.update((min(place, other), max(place, other)) for other in alike - {place})
    return pairs


def _number_blocks(keys: _Keys) -> Iterator[Hashable]:
    yield from (("stem", stem) for stem in keys.stems)
    for number in keys.numbers:
        yield "looks", number.translate(_LOOK_ALIKES)
        if _SHORTEST_NUMBER <= len(number) <= _LONGEST_TEXT:
            # Two numbers one slip apart are equal once each has lost at most one character.
            yield number
            yield from (number[:at] + number[at + 1 :] for at in range(len(number)))


def _reason(one: _Keys, other: _Keys) -> str | None:
    if one.numbers & other.numbers:
        return "same-number"
    pairs = list(product(one.numbers, other.numbers))
    if any(first.translate(_LOOK_ALIKES) == second.translate(_LOOK_ALIKES) for first, second in pairs):
        return "look-alike-characters"
    alike = _same_words(one.words, other.words)
    if one.stems & other.stems:
        return "same-stem" if _may_be_one_name(one.words, other.words) else None
    slip = any(
        min(len(first), len(second)) >= _SHORTEST_NUMBER and OSA.distance(first, second, score_cutoff=1) == 1
        for first, second in pairs
    )
    if slip and _may_be_one_name(one.words, other.words):
        return "mistyped-number"
    if alike and one.lacks_number != other.lacks_number and one.numbers and other.numbers:
        return "stock-number"
    return "no-number" if alike and not (one.numbers and other.numbers) else None


def _same_words(one: Sequence[str], other: Sequence[str]) -> bool:
    return bool(one) and len(one) == len(other) and _all_among(one, other)


def _may_be_one_name(one: Sequence[str], other: Sequence[str]) -> bool:
    """One has words left out, or none at all; or one is in Thai and the other in English."""
    shorter, longer = sorted((one, other), key=len)
    return _all_among(shorter, longer) or _is_english(one) != _is_english(other)


def _is_english(words: Sequence[str]) -> bool:
    return all(map(str.isascii, words))


def _all_among(words: Sequence[str], others: Sequence[str]) -> bool:
    left = list(others)
    for word in sorted(words, key=lambda word: word not in others):
        match = word if word in left else next((each for each in left if _like(word, each)), None)
        if match is None:
            return False
        left.remove(match)
    return True


def _like(one: str, other: str) -> bool:
    """Misspelt, or cut short."""
    shorter, longer = sorted((one, other), key=len)
    if len(shorter) < _SHORTEST_WORD or any(map(str.isdigit, longer)):
        return False
    return longer.startswith(shorter) or OSA.normalized_similarity(one, other) >= _LIKE_WORDS
