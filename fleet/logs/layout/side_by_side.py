"""Tables that stand beside each other on one sheet. Each becomes a sheet of its own."""

from dataclasses import replace
from itertools import compress

from fleet.logs.fields import Field
from fleet.logs.files.grid import Grid
from fleet.logs.layout.header_rows import fields_in, names_a_table
from fleet.logs.layout.qualifiers import speaks_of_installing
from fleet.logs.values.cells import Cell, column_letter, squash

_ROWS_SEARCHED = 20
_COLUMNS_SEARCHED = 300
_MOST_TABLES = 50
_Top = list[tuple[str, ...]]


def tables_side_by_side(grid: Grid) -> list[Grid]:
    """The first keeps the sheet's name. All keep their columns' letters."""
    top = [grid.texts(index)[:_COLUMNS_SEARCHED] for index in range(min(len(grid), _ROWS_SEARCHED))]
    starts, apart = [0], [True]
    while len(starts) < _MOST_TABLES and (cut := _next_table(grid, top, starts[-1])):
        starts.append(cut[0])
        apart.append(cut[1])
    if len(starts) == 1:
        return [grid]
    parts = [_part(grid, *bounds) for bounds in zip(starts, [*starts[1:], len(grid.columns)], strict=True)]
    for part, is_apart in zip(parts[1:], apart[1:], strict=True):
        part.beside, part.is_apart = grid.name, is_apart and part.numbers[-1] != parts[0].numbers[-1]
    return parts


def _header_between(top: _Top, start: int, stop: int | None) -> int | None:
    return next((index for index, texts in enumerate(top) if names_a_table(texts[start:stop])), None)


def _next_table(grid: Grid, top: _Top, start: int) -> tuple[int, bool] | None:
    """Its first column, and whether a blank one comes before it."""
    anchor = _header_between(top, start, None)
    if anchor is None:
        return None
    keys = [squash(text) for text in top[anchor]]
    first = next(column for column in range(start, len(keys)) if top[anchor][column])
    first_field = fields_in(top[anchor][first : first + 1])
    for column in range(first + 2, len(keys) - 1):
        is_apart = not any(texts[column - 1] for texts in top[anchor:]) and any(
            texts[column] for texts in top
        )
        repeats = keys[column] == keys[first] or bool(
            first_field & fields_in(top[anchor][column : column + 1])
        )
        if not (is_apart or repeats) or _header_between(top, start, column) is None:
            continue
        other = _header_between(top, column, None)
        if other is None or Field.AGE not in fields_in(top[other][column:]) | {_as_age(top[other][column:])}:
            continue
        if is_apart or not _is_replacement(grid, top[: anchor + 1], first, column):
            return column, is_apart
    return None


def _as_age(texts: tuple[str, ...]) -> str:
    return Field.AGE if Field.REMAINING in fields_in(texts) else ""


def _is_replacement(grid: Grid, header: _Top, first: int, second: int) -> bool:
    """The part that came off and the one that went on share their rows."""
    named = any(speaks_of_installing(texts[column]) for texts in header[-2:] for column in (first, second))
    ends = [max(compress(range(len(grid)), grid.columns[column]), default=0) for column in (first, second)]
    return named and ends[0] == ends[1]


def _part(grid: Grid, start: int, stop: int) -> Grid:
    own = grid.columns[start:stop]
    filled = [any(cell != "" for cell in row) for row in zip(*own, strict=True)]
    columns = [list(compress(column, filled)) for column in own]
    margin: list[list[Cell]] = [[""] * sum(filled) for _ in range(start)]
    letters = f"({column_letter(start)}:{column_letter(stop - 1)})"
    return replace(
        grid,
        name=f"{grid.name} {letters}".strip() if start else grid.name,
        numbers=list(compress(grid.numbers, filled)),
        columns=margin + columns,
        lengths=list(compress(grid.lengths, filled)),
    )
