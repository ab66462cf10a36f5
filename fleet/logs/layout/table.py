"""Picking a sheet's rows of data from among its headers, totals, remarks and merged cells."""

import re
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field

from fleet.logs.fields import AGE_SUM_FIELDS, Field, SheetKind
from fleet.logs.files.grid import Grid
from fleet.logs.layout.layout import Layout
from fleet.logs.layout.sections import sections_of
from fleet.logs.layout.totals import TOTAL_START, is_total_label
from fleet.logs.options import Correction, ReadOptions
from fleet.logs.values.cells import Cell, fold, indices_of, text_of

_PART = (Field.PART_NUMBER, Field.NAME)
_DITTO: set[Cell] = {'"', "”", "“", "''", "〃", "″", "-do-", "ditto"}
_LIKE_A_NUMBER = re.compile(r"[\w./,-]*\d[\w./,-]*")
_LIKE_AN_AGE = re.compile(r"\d[\d.,: ]*\S{0,12}")


@dataclass
class Table:
    """Rows of data with one layout. A sheet has several only if its header changes on the way down."""

    grid: Grid
    layout: Layout
    indices: list[int]  # in the grid
    cells: dict[Field, list[Cell]] = field(default_factory=dict)
    passed_over: list[int] = field(default_factory=list)  # row numbers of totals and remarks
    corrected: set[int] = field(default_factory=set)  # row numbers
    corrected_cells: set[tuple[int, Field]] = field(default_factory=set)

    def __len__(self) -> int:
        return len(self.indices)

    def number(self, place: int) -> int:
        return self.grid.numbers[self.indices[place]]

    def column(self, name: Field) -> list[Cell]:
        return self.cells[name] if name in self.cells else [""] * len(self)

    def cells_at(self, index: int) -> list[Cell]:
        """Any column of the sheet; as corrected, if it is a field's."""
        name = next(
            (name for name, at in self.layout.columns.items() if at == index and name in self.cells), None
        )
        return self.cells[name] if name else list(map(self.grid.columns[index].__getitem__, self.indices))

    def cell(self, name: Field, place: int) -> Cell:
        return self.cells[name][place] if name in self.cells else ""

    @property
    def figure(self) -> Field:
        """The field without which a row says nothing."""
        if self.layout.kind == SheetKind.PARTS_LIST:
            return Field.PER_AIRCRAFT if Field.PER_AIRCRAFT in self.cells else Field.INTERVAL
        of_kind = {SheetKind.REPORTED: Field.BETA, SheetKind.FLYING: Field.FLYING_HOURS}
        return of_kind.get(self.layout.kind, AGE_SUM_FIELDS[self.layout.age_sum][0])

    def place_of(self, number: int) -> int:
        """Of the first row with this number or a later one."""
        return bisect_left(self.indices, bisect_left(self.grid.numbers, number))

    def take_cells(self) -> None:
        for name, index in self.layout.columns.items():
            self.cells[name] = list(map(self.grid.columns[index].__getitem__, self.indices))

    def correct(self, corrections: Iterable[Correction]) -> None:
        for each in corrections:
            place = self.place_of(each.row)
            if each.sheet == self.grid.name and place < len(self) and self.number(place) == each.row:
                self.cells[each.field] = self.column(each.field)
                self.cells[each.field][place] = each.value.strip()
                self.corrected.add(each.row)
                self.corrected_cells.add((each.row, each.field))

    def drop(self, places: set[int]) -> None:
        if places:
            kept = [place for place in range(len(self)) if place not in places]
            self.indices = [self.indices[place] for place in kept]
            self.cells = {name: [column[place] for place in kept] for name, column in self.cells.items()}


def tables_of(grid: Grid, layout: Layout, options: ReadOptions) -> list[Table]:
    tables = [Table(grid, *section) for section in sections_of(grid, layout, options.answers)]
    for table in tables:
        table.take_cells()
        fill_merged(table)
        table.correct(options.corrections)
        _drop_totals_and_remarks(table)
        _fill_from_above(table, options.blank_parts == "as-above")
    return tables


def fill_merged(table: Table) -> None:
    """A cell merged down rows belongs to each. Rows that add only to a remark are one with the first."""
    names = {index: name for name, index in table.layout.columns.items()}
    fills: list[tuple[list[Cell], int, int]] = []
    covered: set[int] = set()
    for index, first, last in table.grid.merged:
        top = table.place_of(first)
        if index in names and top < len(table) and table.number(top) == first:
            stop = table.place_of(last + 1)
            fills.append((table.cells[names[index]], top, stop))
            if names[index] in (table.figure, *_PART):
                covered.update(range(top + 1, stop))
    own = [column for name, column in table.cells.items() if name != Field.NOTE]
    continuations = {
        place
        for place in covered
        if all(column[place] == "" for column in own) and not _has_own_number(table, place)
    }
    for column, top, stop in fills:
        column[top + 1 : stop] = [cell if cell != "" else column[top] for cell in column[top + 1 : stop]]
    if notes := table.cells.get(Field.NOTE):
        for place in sorted(continuations, reverse=True):
            if notes[place] != notes[place - 1]:
                notes[place - 1] = f"{text_of(notes[place - 1])} {text_of(notes[place])}"
    table.drop(continuations)


def _has_own_number(table: Table, place: int) -> bool:
    """A running number in the first column marks a record of its own."""
    return text_of(table.grid.columns[0][table.indices[place]]).isdigit()


def _drop_totals_and_remarks(table: Table) -> None:
    figures = table.column(table.figure)
    wordy = {cell for cell in set(figures) if isinstance(cell, str) and not _LIKE_AN_AGE.fullmatch(cell)}
    without_figure = set(indices_of(figures, wordy))
    doubtful = set(without_figure)
    for name in _PART:
        column = table.cells.get(name, [])
        labels = set(filter(is_total_label, set(column)))
        doubtful.update(indices_of(column, labels | {""}))
    if not doubtful:
        return
    last_figure = next((place for place in reversed(range(len(table))) if place not in doubtful), -1)
    known_parts = {
        cell
        for name in _PART
        for place, cell in enumerate(table.cells.get(name, []))
        if place not in doubtful
    }
    dropped = set()
    for place in sorted(doubtful):
        if table.number(place) in table.corrected:
            continue
        if _is_unfilled(table, place):
            dropped.add(place)
        elif _is_total(table, place) or (
            place in without_figure and _is_remark(table, place, known_parts, 0 <= last_figure < place)
        ):
            dropped.add(place)
            table.passed_over.append(table.number(place))
    table.drop(dropped)


def _is_unfilled(table: Table, place: int) -> bool:
    """A row of the form that was numbered in advance, and never used."""
    cells = table.grid.cells(table.indices[place])
    preset = {table.layout.columns.get(name) for name in (Field.QUANTITY, Field.UNIT)}
    if 0 not in table.layout.columns.values() and _has_own_number(table, place):
        preset.add(0)
    return all(cell == "" or index in preset for index, cell in enumerate(cells))


def _is_total(table: Table, place: int) -> bool:
    if any(table.cell(name, place) != "" for name in (Field.INSTALL_DATE, Field.REMOVAL_DATE)) and (
        table.cell(Field.INTERVAL, place) != ""
    ):
        return False
    number, name = (fold(text_of(table.cell(each, place))) for each in _PART)
    if is_total_label(number) or (is_total_label(name) and not _LIKE_A_NUMBER.fullmatch(number)):
        return True
    if number or name:
        return not (number and name) and _is_total_beside_part(table, place)
    return any(TOTAL_START.match(fold(text)) for text in _outside_note(table, place))


def _is_total_beside_part(table: Table, place: int) -> bool:
    """ "Total" in the first column, with the part that is totalled beside it."""
    return is_total_label(table.grid.columns[0][table.indices[place]])


def _outside_note(table: Table, place: int) -> list[str]:
    texts = table.grid.texts(table.indices[place])
    return [
        text for index, text in enumerate(texts) if text and index != table.layout.columns.get(Field.NOTE)
    ]


def _is_remark(table: Table, place: int, known_parts: set[Cell], below_table: bool) -> bool:
    """Of a row with no age: one that might be a removal is listed instead."""
    filled = sum(cell != "" for cell in table.grid.cells(table.indices[place]))
    if filled > (3 if below_table else 1) or (filled > 1 and _has_own_number(table, place)):
        return False
    if below_table and any(table.cell(name, place) in known_parts for name in _PART):
        return False
    marks = (Field.PART_NUMBER, Field.SERIAL)
    return not any(_LIKE_A_NUMBER.fullmatch(text_of(table.cell(name, place))) for name in marks)


def rows_without_part(table: Table) -> list[int]:
    first, *others = (table.cells[name] for name in _PART if name in table.cells)
    return [place for place in indices_of(first, {""}) if all(column[place] == "" for column in others)]


def _fill_from_above(table: Table, fill_parts: bool) -> None:
    """Ditto marks always mean the cell above. Blanks do only when the user says so."""
    for name in (*_PART, Field.INTERVAL, Field.AIRCRAFT, Field.INSTALL_DATE, Field.REMOVAL_DATE, Field.STATE):
        column = table.cells.get(name, [])
        marks = _DITTO.intersection(column)
        for place in indices_of(column, marks):
            column[place] = column[place - 1] if place else ""
    if fill_parts and not table.layout.missing:
        for place in rows_without_part(table):
            for name in (*_PART, Field.INTERVAL):
                if place and name in table.cells and table.cells[name][place] == "":
                    table.cells[name][place] = table.cells[name][place - 1]
