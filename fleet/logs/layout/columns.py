"""Finding a sheet's header, and which column holds which field."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from analysis.messages import InputError, Message, gettext_noop
from fleet.logs.fields import FIELDS_OF_KIND, USAGE_FIELDS, Field, SheetKind
from fleet.logs.files.grid import Grid
from fleet.logs.layout.flying_headers import AcrossColumn, FlyingHeader, flying_header_at, names_flying_hours
from fleet.logs.layout.headers import LOG_VOCABULARY, SURE, Match
from fleet.logs.layout.title import kind_named_by, names_a_parts_list, names_a_summary
from fleet.logs.options import SheetMapping
from fleet.logs.values.cells import Cell, column_letter, squash
from fleet.logs.values.states import State, is_yes_or_no, parse_state
from fleet.logs.values.units import unit_named

_ROWS_SEARCHED = 100
_ROWS_SAMPLED = 200
_TEMPLATE_MIDDLE = (Field.POSITION, Field.AIRCRAFT, Field.INSTALL_DATE, Field.INTERVAL)
_DIGIT = re.compile(r"\d")
_LATIN = re.compile("[A-Za-z]")


@dataclass
class Layout:
    header_indices: range  # in the grid; empty for a sheet with no header
    headers: tuple[str, ...]
    header_texts: tuple[str, ...]  # with the rows of a header that has several joined
    title: str = ""
    columns: dict[Field, int] = field(default_factory=dict)
    rival_ages: list[int] = field(default_factory=list)  # columns with an equal claim to be the age
    kind: SheetKind = SheetKind.REMOVALS
    unit: str | None = None
    across: list[AcrossColumn] = field(default_factory=list)  # of flying hours with a column for each period

    @property
    def signature(self) -> str:
        words = "|".join(map(squash, self.headers)).rstrip("|")
        return hashlib.sha256(words.encode()).hexdigest()[:32] if words else ""

    @property
    def missing(self) -> list[Field]:
        if self.kind == SheetKind.FLYING:
            has_figures = self.across or self.columns.keys() & {*USAGE_FIELDS, Field.PERIOD_END}
            return [] if has_figures else [Field.FLYING_HOURS]
        needed = {SheetKind.REPORTED: [Field.BETA, Field.ALPHA], SheetKind.PARTS_LIST: []}.get(
            self.kind, [Field.AGE]
        )
        if Field.NAME not in self.columns:
            needed.append(Field.PART_NUMBER)
        return [name for name in needed if name not in self.columns]

    @property
    def heads_installed_units(self) -> bool:
        current = squash(self.header_text(Field.AGE)).startswith("current")
        return current or (Field.AS_OF in self.columns and Field.REMOVAL_DATE not in self.columns)

    def column_name(self, name: Field) -> str | None:
        index = self.columns.get(name)
        return None if index is None else self.headers[index] or column_letter(index)

    def header_text(self, name: Field) -> str:
        return self.header_texts[self.columns[name]] if name in self.columns else ""


def fields_in(texts: Sequence[str]) -> set[str]:
    return {match.name for text in texts if (match := LOG_VOCABULARY.match(text))}


def _names_a_table(names: set[str]) -> bool:
    return bool(
        names & {Field.PART_NUMBER, Field.NAME} and names & {Field.AGE, Field.BETA, Field.PER_AIRCRAFT}
    )


def find_header(grid: Grid) -> int:
    """The first row that names a part and an age; or else the likeliest row."""
    scores = []
    for index in range(min(len(grid), _ROWS_SEARCHED)):
        texts = grid.texts(index)
        names = fields_in(texts)
        if _names_a_table(names):
            return index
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


def title_of(grid: Grid, indices: range) -> str:
    return " ".join(text for index in indices[:10] for text in grid.texts(index) if text)[:500]


def layout_at(grid: Grid, anchor: int | None, title_from: int = 0) -> Layout:
    """The layout under the header at this index. Rows from `title_from` up to it are its title."""
    if anchor is None:
        blank = ("",) * len(grid.columns)
        return Layout(range(0), blank, blank)
    first = last = anchor
    while first > max(title_from, anchor - 2) and _continues_header(grid.texts(first - 1), 2):
        first -= 1
    while last < min(len(grid) - 1, anchor + 2) and _continues_header(grid.texts(last + 1), 1):
        last += 1
    rows = [grid.texts(index) for index in sorted(range(first, last + 1), key=lambda index: index != anchor)]
    stacks = [[text for text in stack if text] for stack in zip(*rows, strict=True)]
    layout = Layout(
        header_indices=range(first, last + 1),
        headers=tuple(stack[0] if stack else "" for stack in stacks),
        header_texts=tuple(" ".join(stack) for stack in stacks),
        title=title_of(grid, range(title_from, first)),
    )
    _recognise_columns(grid, layout, stacks)
    layout.kind = _kind_of(grid, layout)
    return layout


def _recognise_columns(grid: Grid, layout: Layout, stacks: list[list[str]]) -> None:
    claims: dict[Field, list[tuple[float, int]]] = {}
    for index, stack in enumerate(stacks):
        texts = [*stack, " ".join(stack)] if len(stack) > 1 else stack
        matches = [match for text in texts if (match := LOG_VOCABULARY.match(text))]
        match = _checked_against_cells(
            grid, layout, index, min(matches, key=lambda each: each.rank, default=None)
        )
        if match:
            claims.setdefault(Field(match.name), []).append((match.rank, index))
    layout.columns = {name: min(claimants)[1] for name, claimants in claims.items()}
    _complete_template(layout)
    ages = claims.get(Field.AGE, [])
    rivals = [index for rank, index in ages if rank == min(ages)[0]]
    layout.rival_ages = rivals if len(rivals) > 1 else []


def _complete_template(layout: Layout) -> None:
    """The template's Thai header names nothing to the left of the position, so go by the template's order."""
    columns = layout.columns
    position = columns.get(Field.POSITION, 0)
    if position >= 3 and [columns.get(name) for name in _TEMPLATE_MIDDLE] == list(
        range(position, position + 4)
    ):
        for index, name in enumerate((Field.PART_NUMBER, Field.NAME, Field.SERIAL), position - 3):
            if index not in columns.values():
                columns.setdefault(name, index)


def _checked_against_cells(grid: Grid, layout: Layout, index: int, match: Match | None) -> Match | None:
    """ "Status" may hold anything, and F and S may stand under any header: the cells decide."""
    if match and (match.name not in (Field.STATE, Field.KIND) or match == Match(SURE, Field.STATE)):
        return match
    cells = _sample(grid, layout, index)
    header = layout.header_texts[index]
    states = {cell: parse_state(cell, header) for cell in set(cells)}
    readable = sum(states[cell] is not None for cell in cells)
    if match:
        return match if readable >= len(cells) / 2 else None
    in_words = {state for cell, state in states.items() if not is_yes_or_no(cell)}
    if State.FAILED in in_words and len(in_words - {None}) > 1 and readable >= 0.9 * len(cells):
        return Match(9, Field.STATE)
    return None


def _sample(grid: Grid, layout: Layout, index: int) -> list[Cell]:
    start = layout.header_indices.stop
    step = max(1, (len(grid) - start) // _ROWS_SAMPLED)
    return [cell for cell in grid.columns[index][start::step] if cell != ""]


def _all_installed(grid: Grid, layout: Layout) -> bool:
    if Field.STATE not in layout.columns:
        return False
    states = set(map(parse_state, set(_sample(grid, layout, layout.columns[Field.STATE]))))
    return states - {State.IN_STORE, None} == {State.INSTALLED} and Field.REMOVAL_DATE not in layout.columns


def _kind_of(grid: Grid, layout: Layout) -> SheetKind:
    columns = layout.columns
    if Field.BETA in columns and Field.ALPHA in columns:
        # A log with β and α worked out beside its ages is still a log.
        start = layout.header_indices.stop
        age = layout.column_name(Field.AGE)
        if age is None or all(cell == "" for cell in grid.columns[columns[Field.AGE]][start:]):
            return SheetKind.REPORTED
    if _is_parts_list(grid, layout):
        return SheetKind.PARTS_LIST
    if Field.KIND in columns:
        return SheetKind.REMOVALS
    named, titled = kind_named_by(grid.name), kind_named_by(layout.title)
    # Sheets are often copied with their title, so a name that speaks of survivors counts for more.
    kind = named if named in (SheetKind.INSTALLED, SheetKind.SUSPENSIONS) else titled or named
    if kind is None:
        installed = layout.heads_installed_units or _all_installed(grid, layout)
        return SheetKind.INSTALLED if installed else SheetKind.REMOVALS
    return SheetKind.REMOVALS if kind == SheetKind.INSTALLED and _has_removal_dates(layout) else kind


def _is_parts_list(grid: Grid, layout: Layout) -> bool:
    names = layout.columns.keys()
    if names & {Field.AGE, Field.SERIAL, Field.INSTALL_DATE, Field.REMOVAL_DATE, Field.STATE}:
        return False
    priced = Field.INTERVAL in names and bool(names & {Field.CHAPTER, Field.COST})
    return Field.PER_AIRCRAFT in names or priced or names_a_parts_list(f"{grid.name} {layout.title}")


def flying_layout(grid: Grid, header: FlyingHeader, title: str) -> Layout:
    stacks = [
        [text for text in stack if text] for stack in zip(*map(grid.texts, header.indices), strict=True)
    ]
    headers, texts = tuple(" ".join(stack[:1]) for stack in stacks), tuple(map(" ".join, stacks))
    return Layout(
        header.indices, headers, texts, title, header.columns, kind=SheetKind.FLYING, across=header.across
    )


def _as_flying_hours(grid: Grid, mapping: SheetMapping, as_log: Layout) -> Layout | None:
    if mapping.kind not in (None, SheetKind.FLYING) or (mapping.kind is None and not as_log.missing):
        return None
    named = as_log.header_indices[:1]
    for index in range(min(len(grid), 20)) if mapping.header_row is None else named:
        if header := flying_header_at(grid, index):
            title = title_of(grid, range(index))
            words = f"{grid.name} {title}"
            is_other = kind_named_by(words) or names_a_summary(words) or not header.across
            if mapping.kind or header.is_plain or names_flying_hours(words) or not is_other:
                return flying_layout(grid, header, title)
    return None


def _has_removal_dates(layout: Layout) -> bool:
    """A column headed only "Date" may as well be the date of a list."""
    match = LOG_VOCABULARY.match(layout.column_name(Field.REMOVAL_DATE) or "")
    return match == Match(SURE, Field.REMOVAL_DATE)


def mapped_layout(grid: Grid, mapping: SheetMapping) -> Layout:
    """The layout as recognised, overruled by whatever the mapping says."""
    layout = layout_at(grid, _header_index(grid, mapping))
    layout = _as_flying_hours(grid, mapping, layout) or layout
    if mapping.columns and not mapping.recognise_others:
        layout.columns = {}
    chosen = {name: _column_index(layout, column) for name, column in mapping.columns.items()}
    kept = {name: index for name, index in layout.columns.items() if index not in chosen.values()}
    layout.columns = {Field(name): index for name, index in (kept | chosen).items() if index is not None}
    if Field.AGE in chosen or Field.AGE not in layout.columns:
        layout.rival_ages = []
    is_flying = layout.kind == SheetKind.FLYING and Field.AGE not in chosen
    layout.kind = mapping.kind or (SheetKind.FLYING if is_flying else _kind_of(grid, layout))
    if layout.kind == SheetKind.PARTS_LIST and Field.QUANTITY in layout.columns:
        layout.columns.setdefault(Field.PER_AIRCRAFT, layout.columns[Field.QUANTITY])
    if layout.kind != SheetKind.SKIPPED:
        layout.columns = {
            name: index for name, index in layout.columns.items() if name in FIELDS_OF_KIND[layout.kind]
        }
    layout.unit = mapping.unit
    return layout


def _header_index(grid: Grid, mapping: SheetMapping) -> int | None:
    if mapping.header_row is None:
        return find_header(grid)
    if mapping.header_row == 0:
        return None
    if mapping.header_row not in grid.numbers:
        template = gettext_noop(
            "Row %(row)s is blank, so it cannot be the header. Choose the row with the headers."
        )
        raise InputError(Message("blank-header-row", template, {"row": mapping.header_row}))
    return grid.numbers.index(mapping.header_row)


def _column_index(layout: Layout, column: int | str | None) -> int | None:
    if column is None or (isinstance(column, int) and 0 <= column < len(layout.headers)):
        return column
    if isinstance(column, str):
        letters = [column_letter(index).lower() for index in range(len(layout.headers))]
        for names in (list(map(squash, layout.headers)), letters):
            if squash(column) and squash(column) in names:
                return names.index(squash(column))
    template = gettext_noop("There is no column “%(column)s”. The headers are: %(headers)s.")
    name = column if isinstance(column, str) else column_letter(abs(column))
    raise InputError(
        Message("no-such-column", template, {"column": name, "headers": listed_headers(layout.headers)})
    )


def listed_headers(headers: Sequence[str]) -> str:
    names = [header[:40] for header in headers if header]
    return ", ".join(names[:20]) + (", …" if len(names) > 20 else "")
