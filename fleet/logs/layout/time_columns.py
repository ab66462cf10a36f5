"""Columns of times as Excel users paste them: one under any header, or one for each design."""

import re
from statistics import median
from typing import NamedTuple

from fleet.logs.files.grid import Grid
from fleet.logs.layout.header_rows import is_row_of_units
from fleet.logs.layout.headers import Vocabulary, spaced
from fleet.logs.layout.qualifiers import speaks_of_usage
from fleet.logs.layout.state_headers import Telling, tells_state
from fleet.logs.values.amounts import parse_amount
from fleet.logs.values.cells import Cell, text_of
from fleet.logs.values.states import is_mark, says_nothing, state_named
from fleet.logs.values.units import unit_in_header

_ROWS_JUDGED = 200
_MOST_TIMES_APART = 20  # columns with no header that differ more are a time and a count
_LABEL = re.compile(
    r"^(?:id|no|n|#|item|rank|order|unit|sample|specimen|serial|s/n|p/n)\b(?! [a-z\d]\b)|ลำดับ|หมายเลข|^ที่$"
)
_ONE_END = re.compile(
    r"\b(?:start|end|from|to|lower|upper|left|right|min|max|on|off|year|date|month)\b(?! fail)|เริ่ม|สิ้นสุด|วันที่"
)


class TimeColumns(NamedTuple):
    name: str
    header_index: int | None
    columns: dict[str, int]  # the times, and the states and counts that go with them


def time_columns(grid: Grid, vocabulary: Vocabulary[str]) -> list[TimeColumns]:
    """Empty for an ordinary table, with one column that is headed as the time."""
    top = range(min(len(grid), 20))
    first = next(
        (index for index in top if any(parse_amount(cell, "point") for cell in grid.cells(index))), None
    )
    if first is None:
        return []
    header = first - 1 - (first > 1 and is_row_of_units(grid.texts(first - 1))) if first else None
    texts = ("",) * len(grid.columns) if header is None else grid.texts(header)
    roles = {
        index: _role(texts[index], cells, vocabulary)
        for index, column in enumerate(grid.columns)
        if (cells := [cell for cell in column[first : first + _ROWS_JUDGED] if not says_nothing(cell)])
    }
    times = [index for index, role in roles.items() if role == "time"]
    if not _are_alike(grid, first, [(index, texts[index]) for index in times], vocabulary):
        return []
    if "other" in roles.values() and not all(speaks_of_usage(texts[index]) for index in times):
        return []
    above = (
        grid.texts(header - 1) if header and len({texts[index] for index in times}) < len(times) else texts
    )
    starts = [0, *times[1:]]
    if (kept := [role for role in roles.values() if role in ("time", "state")]) and kept[0] == "state":
        starts = [0, *(index + 1 for index in times[:-1])]  # each state stands before its time
    groups = []
    for index, start, stop in zip(times, starts, [*starts[1:], len(texts)], strict=True):
        own = {
            role: at
            for at, role in reversed(roles.items())
            if start <= at < stop and role not in ("label", "other")
        }
        groups.append(
            TimeColumns(
                next(filter(None, (above[index], *above[start:stop][:1], texts[index])), ""), header, own
            )
        )
    return groups


def _role(header: str, cells: list[Cell], vocabulary: Vocabulary[str]) -> str:
    amounts = [amount.value for cell in cells if (amount := parse_amount(cell, "point"))]
    are_numbers = len(amounts) >= 0.6 * len(cells)
    are_times = are_numbers and not all(map(is_mark, cells))
    match = vocabulary.match(header)
    if match and (match.name != "state" or not are_times or not state_named(header)):
        return match.name
    is_running = len(amounts) > 2 and amounts == list(range(1, len(amounts) + 1))
    if is_running or (_LABEL.search(spaced(header)) and not speaks_of_usage(header)):
        return "label"
    if are_times:
        return "time"
    says_state = tells_state(header, cells) != Telling.NO or all(state_named(text_of(cell)) for cell in cells)
    return "state" if says_state else "other"


def _are_alike(grid: Grid, first: int, times: list[tuple[int, str]], vocabulary: Vocabulary[str]) -> bool:
    """Whether these can be lives of the same kind, and the usual search for a header would not do."""
    headers = [header for _, header in times]
    ranks = {
        match.rank if (match := vocabulary.match(header)) and match.name == "time" else None
        for header in headers
    }
    units = {unit[:2] for header in headers if (unit := unit_in_header(header))}
    if (
        len(ranks) != 1
        or len(units) > 1
        or any(_ONE_END.search(spaced(header)) for header in headers[1:] and headers)
    ):
        return False
    if len(times) == 1:
        return ranks == {None} and bool(headers[0])
    if any(headers):
        return True
    columns = (
        [parse_amount(cell, "point") for cell in grid.columns[index][first:][:_ROWS_JUDGED]]
        for index, _ in times
    )
    middles = [median(amount.value for amount in column if amount) for column in columns]
    return max(middles) <= _MOST_TIMES_APART * min(middles)
