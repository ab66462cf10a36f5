"""What is known of a table before its rows are read."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from analysis.messages import Message
from fleet.logs.fields import AGE_SUM_FIELDS, USAGE_FIELDS, AgeSum, Field, SheetKind
from fleet.logs.files.grid import Grid
from fleet.logs.layout.flying_headers import AcrossColumn
from fleet.logs.layout.headers import SURE, Match
from fleet.logs.values.cells import Cell, column_letter, squash

_ROWS_SAMPLED = 2000


def signature_of(headers: Sequence[str]) -> str:
    """Remembered layouts are stored under it, so it must never change."""
    words = "|".join(map(squash, headers)).rstrip("|")
    return hashlib.sha256(words.encode()).hexdigest()[:32] if words else ""


def column_keys(headers: Sequence[str]) -> list[str]:
    """They name columns in answers: by header, and by letter too where that is not enough."""
    keys = [squash(header) for header in headers]
    counts = Counter(keys)
    return [
        key if key and counts[key] == 1 else key + column_letter(index).lower()
        for index, key in enumerate(keys)
    ]


@dataclass
class Layout:
    header_indices: range  # in the grid; empty for a sheet with no header
    headers: tuple[str, ...]
    header_texts: tuple[str, ...]  # with the rows of a header that has several joined
    title: str = ""
    signature: str = ""
    anchor: int | None = None  # the header's main row, in the grid
    columns: dict[Field, int] = field(default_factory=dict)
    matches: dict[int, Match] = field(default_factory=dict)  # what each column seems to be, read or not
    chosen: set[Field] = field(default_factory=set)  # the fields that the user has settled
    ignored: set[int] = field(default_factory=set)  # the columns that the user has ruled out
    state_columns: list[int] = field(default_factory=list)  # besides Field.STATE's
    possible_states: list[int] = field(default_factory=list)  # columns to ask about before they are read
    rival_ages: list[int] = field(default_factory=list)  # columns with an equal claim to be the age
    age_sum: AgeSum = AgeSum.COLUMN
    kind: SheetKind = SheetKind.REMOVALS
    kind_doubt: Message | None = None
    unit: str | None = None
    across: list[AcrossColumn] = field(default_factory=list)  # of flying hours with a column for each period

    @property
    def missing(self) -> list[Field]:
        if self.kind == SheetKind.FLYING:
            has_figures = self.across or self.columns.keys() & {*USAGE_FIELDS, Field.PERIOD_END}
            return [] if has_figures else [Field.FLYING_HOURS]
        of_kind = {SheetKind.REPORTED: (Field.BETA, Field.ALPHA), SheetKind.PARTS_LIST: ()}
        needed = list(of_kind.get(self.kind, AGE_SUM_FIELDS[self.age_sum]))
        if Field.NAME not in self.columns:
            needed.append(Field.PART_NUMBER)
        return [name for name in needed if name not in self.columns]

    @property
    def heads_installed_units(self) -> bool:
        current = squash(self.header_text(Field.AGE)).startswith("current")
        return current or (Field.AS_OF in self.columns and Field.REMOVAL_DATE not in self.columns)

    def name_of(self, index: int) -> str:
        return self.headers[index] or column_letter(index)

    @cached_property
    def _keys(self) -> list[str]:
        return column_keys(self.headers)

    def key_of(self, index: int) -> str:
        return self._keys[index]

    def column_name(self, name: Field) -> str | None:
        return self.name_of(self.columns[name]) if name in self.columns else None

    def header_text(self, name: Field) -> str:
        return self.header_texts[self.columns[name]] if name in self.columns else ""

    def rank(self, name: Field) -> float:
        """How loosely its column's header fits the field. The user's own choice fits exactly."""
        match = self.matches.get(self.columns.get(name, -1))
        return match.rank if match and match.name == name else SURE

    def claimants(self, name: str) -> list[int]:
        """The columns that seem to be this, the likeliest first."""
        found = [(match.rank, index) for index, match in self.matches.items() if match.name == name]
        return [index for _, index in sorted(found) if index not in self.ignored]

    def sample(self, grid: Grid, index: int) -> list[Cell]:
        """Cells from all down a column, blanks included."""
        start = self.header_indices.stop
        stop = max(start + 1, grid.end_of_table)
        cells = grid.columns[index][start : stop : max(1, (stop - start) // _ROWS_SAMPLED)]
        header = {grid.columns[index][each] for each in self.header_indices} - {""}
        return [cell for cell in cells if cell not in header]

    def filled_sample(self, grid: Grid, name: Field) -> list[Cell]:
        cells = self.sample(grid, self.columns[name]) if name in self.columns else []
        return [cell for cell in cells if cell != ""]
