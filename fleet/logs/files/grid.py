"""A sheet's cells, held by column, whatever kind of file they came from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from fleet.logs import limits
from fleet.logs.values.cells import Cell, text_of

Progress = Callable[[float], None]  # told the fraction done, from 0 to 1
CHUNK_ROWS = 10_000
NO_VALUE = "="  # among faults, a formula with no saved value


@dataclass
class Marks:
    """What a sheet shows besides its values. Rows are by the spreadsheet's number, columns by index."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: dict[int, list[int]] = field(default_factory=dict)  # each row's columns
    colours: dict[int, list[tuple[int, str]]] = field(default_factory=dict)  # each row's columns, with RRGGBB
    has_colours: bool = False  # whether they could be read at all
    faults: dict[int, dict[int, str]] = field(default_factory=dict)  # by column and row: #REF!, or NO_VALUE


@dataclass
class Grid:
    """Blank rows are left out; `numbers` keeps the spreadsheet's number for each of the others."""

    name: str = ""
    hidden: bool = False
    numbers: list[int] = field(default_factory=list)
    columns: list[list[Cell]] = field(default_factory=list)
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # column; first and last row number
    delimiter: str = ""
    lengths: list[int] = field(default_factory=list)  # of a text file's rows, in cells
    merged_across: list[tuple[int, int, int]] = field(
        default_factory=list
    )  # row number; first and last column
    marks: Marks = field(default_factory=Marks)
    beside: str | None = None  # of a table that stands beside another: their sheet's name
    is_apart: bool = True  # such a table is plainly not the other half of the same rows

    def __len__(self) -> int:
        return len(self.numbers)

    @cached_property
    def end_of_table(self) -> int:
        """The index after the last row, leaving aside remarks under the table."""
        stop = len(self)
        while stop > max(0, len(self) - 10) and self.cells(stop - 1).count("") >= len(self.columns) - 1:
            stop -= 1
        return stop

    def cells(self, index: int) -> list[Cell]:
        return [column[index] for column in self.columns]

    def texts(self, index: int) -> tuple[str, ...]:
        return tuple(text_of(column[index]) if column[index] != "" else "" for column in self.columns)

    def extend(self, numbers: Sequence[int], columns: Sequence[Sequence[Cell]]) -> None:
        height, width = len(self) + len(numbers), max(len(self.columns), len(columns))
        limits.check_table_size(height, width, height * width)
        self.columns += [[""] * len(self) for _ in range(width - len(self.columns))]
        for index, column in enumerate(self.columns):
            column.extend(columns[index] if index < len(columns) else [""] * len(numbers))
        self.numbers.extend(numbers)


@dataclass
class Document:
    grids: list[Grid]
    encoding: str | None = None  # None for a workbook
    has_bad_bytes: bool = False
    properties: dict[str, str] = field(default_factory=dict)
    has_unread_marks: bool = False
