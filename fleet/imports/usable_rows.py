"""The usable rows of a file, kept on disk between its preview and its acceptance."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import compress
from pathlib import Path
from typing import Any, Self, get_args, get_type_hints

from fleet.logs import FlyingRow, ListedPart, Period, ReportedResult, Row
from fleet.logs.matching import fingerprint
from fleet.logs.results import rows_from

_ROWS_A_LINE = 20_000
_DATES = [name for name, kind in get_type_hints(Row).items() if date in get_args(kind)]
NO_SQUADRON = 0  # stands for a squadron that is yet to be chosen, and has no records


@dataclass
class UsableRows:
    rows: list[Row]
    reported: list[ReportedResult]
    squadron_id: int
    # By sheet, then by the text in the Squadron column.
    squadron_ids: dict[str, dict[str, int]]
    # Whether the file is one of the product's own exports.
    exported: bool
    # By sheet, then by row. They are costly, so those that a comparison needs are worked out once.
    fingerprints: dict[str, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    # Sheet, row and fingerprint of each corrected row as the file has it, and will have it next year.
    uncorrected: list[tuple[str, int, str]] = field(default_factory=list)
    # See `mended_rows.Mending`.
    mended: list[tuple[str, dict[str, str]]] = field(default_factory=list)
    # Sheet and row of those that are read as an earlier preview corrected them.
    mended_before: list[tuple[str, int]] = field(default_factory=list)
    flying: list[FlyingRow] = field(default_factory=list)
    parts_list: list[ListedPart] = field(default_factory=list)

    def keep_fingerprints(self, rows: Iterable[Row]) -> None:
        for row in rows:
            self.fingerprints[row.sheet][row.row] = self.fingerprint_of(row)

    def fingerprint_of(self, row: Row) -> str:
        return self.fingerprints[row.sheet].get(row.row) or fingerprint(row)

    def written_fingerprint_of(self, row: Row) -> str:
        """The one to store."""
        return self._uncorrected_at.get((row.sheet, row.row)) or self.fingerprint_of(row)

    @cached_property
    def _uncorrected_at(self) -> dict[tuple[str, int], str]:
        return {(sheet, row): mark for sheet, row, mark in self.uncorrected}

    def was_mended_before(self, row: Row) -> bool:
        return (row.sheet, row.row) in self._mended_places

    @cached_property
    def _mended_places(self) -> set[tuple[str, int]]:
        return {(sheet, row) for sheet, row in self.mended_before}

    def squadron_of(self, row: Row | FlyingRow) -> int:
        return self.squadron_ids[row.sheet][row.squadron]

    @property
    def squadrons(self) -> set[int]:
        return {pk for by_text in self.squadron_ids.values() for pk in by_text.values()}

    def save(self, path: Path) -> None:
        """Lines of JSON: all but the rows, then the rows by column, a share to each line."""
        head = {
            "reported": [result._asdict() for result in self.reported],
            "squadron_id": self.squadron_id,
            "squadron_ids": self.squadron_ids,
            "exported": self.exported,
            "uncorrected": self.uncorrected,
            "mended": self.mended,
            "mended_before": self.mended_before,
            "flying": [row._asdict() | {"period": list(map(str, row.period))} for row in self.flying],
            "parts_list": [row._asdict() for row in self.parts_list],
        }
        with path.open("w", encoding="ascii") as file:
            print(json.dumps(head), file=file)
            for start in range(0, len(self.rows), _ROWS_A_LINE):
                rows = self.rows[start : start + _ROWS_A_LINE]
                columns = dict(zip(Row._fields, map(_shortened, zip(*rows, strict=True)), strict=True))
                for name in _DATES:
                    columns[name] = [day and day.toordinal() for day in columns[name]]
                columns["fingerprint"] = [self.fingerprints[row.sheet].get(row.row) for row in rows]
                print(json.dumps(columns), file=file)

    @classmethod
    def load(cls, path: Path) -> Self:
        with path.open(encoding="ascii") as file:
            head = json.loads(next(file))
            reported = [ReportedResult(**result) for result in head.pop("reported")]
            flying = [
                FlyingRow(**row | {"period": Period(*map(date.fromisoformat, row["period"]))})
                for row in head.pop("flying", ())
            ]
            parts_list = [ListedPart(**row) for row in head.pop("parts_list", ())]
            usable = cls([], reported, flying=flying, parts_list=parts_list, **head)
            for columns in map(json.loads, file):
                marks = columns["fingerprint"]
                rows = rows_from(
                    zip(*(_column(columns, name, len(marks)) for name in Row._fields), strict=True)
                )
                for row, mark in compress(zip(rows, marks, strict=True), marks):
                    usable.fingerprints[row.sheet][row.row] = mark
                usable.rows += rows
        return usable


def _shortened(column: Sequence[Any]) -> Sequence[Any]:
    """Most columns of a log are absent, or the same all the way down. One value then stands for all."""
    return column[:1] if column[0] == column[-1] and column.count(column[0]) == len(column) else column


def _column(columns: dict[str, list[Any]], name: str, length: int) -> list[Any]:
    """Equal values become one object, which halves the memory that a million rows take."""
    values = columns.get(name) or [Row._field_defaults[name]]  # a preview of an earlier release lacks some
    shared = {value: date.fromordinal(value) if value and name in _DATES else value for value in set(values)}
    return list(map(shared.__getitem__, values)) * (length // len(values))
