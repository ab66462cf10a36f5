"""Finding a sheet's header: its rows, and the headings that stand over several columns."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fleet.logs.fields import Field
from fleet.logs.files.grid import Grid
from fleet.logs.layout.qualifiers import is_heading, match_header, speaks_of_installing, speaks_of_removing
from fleet.logs.values.cells import squash
from fleet.logs.values.states import state_named
from fleet.logs.values.units import unit_named

_ROWS_SEARCHED = 100
_FIELDS = set(Field)
_FIGURES = {Field.AGE, Field.BETA, Field.PER_AIRCRAFT, Field.REMAINING, Field.USAGE_AT_REMOVAL}
_DIGIT = re.compile(r"\d")
_MINUTES = re.compile(r"(?:mins?|minutes|นาที)\.?", re.IGNORECASE)
_LATIN = re.compile("[A-Za-z]")


class Header(NamedTuple):
    indices: range  # in the grid
    own: tuple[str, ...]  # of each column: its text in the main row, or else in another
    names: tuple[str, ...]  # the same, after the heading over it if it has one
    stacks: list[tuple[str, ...]]  # all its texts, from the top down
    headings: tuple[str, ...]


def fields_in(texts: Iterable[str]) -> set[str]:
    return {match.name for text in texts if (match := match_header(text))} & _FIELDS


def names_a_table(texts: Iterable[str]) -> bool:
    names = fields_in(texts)
    return bool(names & {Field.PART_NUMBER, Field.NAME} and names & _FIGURES)


def find_header(grid: Grid) -> int:
    """The first row that names a part and an age; or else the likeliest row."""
    scores = []
    for index in range(min(len(grid), _ROWS_SEARCHED)):
        texts = grid.texts(index)
        if names_a_table(texts):
            return index
        names = fields_in(texts)
        words = sum(1 for text in texts if text and not text[0].isdigit())
        scores.append((len(names) if len(names) > 1 else 0, words, -index))
    # Rows of data may hold a header's word by chance, so only a clear lead beats an earlier row.
    most_names, most_words = (max(score[place] for score in scores) for place in (0, 1))
    return next(
        (-last for names, words, last in scores if names >= most_names - 1 and words >= 0.8 * most_words),
        -max(scores)[2],
    )


def is_row_of_units(texts: Sequence[str]) -> bool:
    """As "(hours)" under one header, and a dash or nothing under the others."""
    words = [text for text in texts if text.strip("-")]
    return all(not _DIGIT.search(word) and (unit_named(word) or word[0] in "([") for word in words)


def _continues_header(texts: Sequence[str], least_fields: int) -> bool:
    """A second row of a header: the other language, or the units."""
    filled = [text for text in texts if text]
    if any(_DIGIT.search(text) for text in filled):
        return False
    if len(fields_in(filled)) >= max(least_fields, len(filled) / 3):
        return True
    all_thai = len(filled) > 2 and not any(_LATIN.search(text) for text in filled)
    return least_fields == 1 and (all_thai or is_row_of_units(filled))


def _divides_headings(texts: Sequence[str], above: Sequence[str]) -> bool:
    """As "On" and "Off" under "A/C hours"."""
    filled = [text for text in texts if text]
    has_own_column = any(text and not over for text, over in zip(texts, above, strict=True))
    known = [
        text
        for text in filled
        if is_heading(text) or state_named(text) or unit_named(text) or _MINUTES.fullmatch(text)
    ]
    return has_own_column and len(known) > max(1, len(filled) / 2) and not any(map(_DIGIT.search, filled))


def _has_headings(texts: Sequence[str], below: Sequence[str]) -> bool:
    """A lone "Installed" is a title, unless it tells two like headers apart."""
    filled = [text for text in texts if text]
    if not any(map(is_heading, filled)) or any(_DIGIT.search(text) or len(text) > 40 for text in filled):
        return False
    headers = [squash(text) for text in below if text]
    if len(filled) > 1 or len(set(headers)) < len(headers):
        return len(filled) > 1 or not texts[0]
    return not texts[0] and not speaks_of_installing(filled[0]) and not speaks_of_removing(filled[0])


def title_of(grid: Grid, indices: range) -> str:
    return " ".join(text for index in indices[:10] for text in grid.texts(index) if text)[:500]


def header_at(grid: Grid, anchor: int, title_from: int = 0) -> Header:
    """With the rows around this one that belong to it, none above `title_from`."""
    first = last = anchor
    while first > max(title_from, anchor - 2) and (
        _continues_header(grid.texts(first - 1), 2) or _has_headings(grid.texts(first - 1), grid.texts(first))
    ):
        first -= 1
    while last < min(len(grid) - 1, anchor + 2) and (
        _continues_header(grid.texts(last + 1), 1)
        or _divides_headings(grid.texts(last + 1), grid.texts(last))
    ):
        last += 1
    indices = range(first, last + 1)
    rows = [list(grid.texts(index)) for index in indices]
    own = tuple(next(filter(None, (stack[anchor - first], *stack)), "") for stack in zip(*rows, strict=True))
    headings = [""] * len(own)
    for level in reversed(range(len(rows) - 1)):
        for start, stop in _spans(grid, indices[level], rows[level], rows[level + 1]):
            rows[level][start:stop] = headings[start:stop] = [rows[level][start]] * (stop - start)
    stacks = [tuple(filter(None, stack)) for stack in zip(*rows, strict=True)]
    names = tuple(
        " ".join(stack) if over else text for text, stack, over in zip(own, stacks, headings, strict=True)
    )
    return Header(indices, own, names, stacks, tuple(headings))


def _spans(grid: Grid, index: int, texts: Sequence[str], below: Sequence[str]) -> list[tuple[int, int]]:
    """The columns under each heading: as merged, or else up to the next heading or a repeated header."""
    merged = {first: last + 1 for row, first, last in grid.merged_across if row == grid.numbers[index]}
    spans = []
    for start, text in enumerate(texts):
        stop = start + 1
        if text and below[start] and start in merged:
            stop = min(merged[start], len(texts))
        elif below[start] and not merged and is_heading(text):
            while (
                stop < len(texts) and not texts[stop] and below[stop] and below[stop] not in below[start:stop]
            ):
                stop += 1
        if stop > start + 1 and any(below[start + 1 : stop]):
            spans.append((start, stop))
    return spans


def listed_headers(headers: Sequence[str]) -> str:
    names = [header[:40] for header in headers if header]
    return ", ".join(names[:20]) + (", …" if len(names) > 20 else "")
