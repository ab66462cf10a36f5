"""A preview's long lists, in small databases of their own, so that a page of a million is quick.

A file is written once, under a new name, and never changed.
"""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, overload

from fleet.imports.models import Import
from fleet.logs import Severity

Entry = dict[str, Any]

_OF_THE_FILE = ("sheets", "problems", "listed")  # the others are written anew on acceptance
_FILTERS = ("severity", "code")


def lists_path(upload: Import, name: str) -> Path:
    return upload.folder / f"{name}.sqlite3"


def rows_path(upload: Import, name: str) -> Path:
    return upload.folder / f"{name}.jsonl"


def write_lists(path: Path, lists: Mapping[str, Iterable[Entry]]) -> None:
    encode = json.JSONEncoder(ensure_ascii=False, default=str).encode
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("PRAGMA journal_mode=OFF")
        for name, entries in lists.items():
            database.execute(f"CREATE TABLE {name} (severity TEXT, code TEXT, body TEXT)")
            database.executemany(
                f"INSERT INTO {name} VALUES (?, ?, ?)",
                ((entry.get("severity"), entry.get("code"), encode(entry)) for entry in entries),
            )
        if "problems" in lists:
            for column in _FILTERS:
                database.execute(f"CREATE INDEX by_{column} ON problems ({column})")


def delete_files(paths: Iterable[Path]) -> None:
    for path in paths:
        # Windows keeps a file that a page is reading; it goes with the folder.
        with suppress(OSError):
            path.unlink()


class PreviewList(Sequence[Entry]):
    """One list of an upload, read only as far as it is sliced.

    Problems can be narrowed to one `severity` or `code`, or to those that leave their row in use.
    """

    def __init__(self, upload: Import, name: str, *, listed: bool = True, **filters: str | None) -> None:
        self._path = lists_path(
            upload, upload.contents_name if name in _OF_THE_FILE else upload.comparison_name
        )
        self._name = name
        self._filters = {column: filters[column] for column in _FILTERS if filters.get(column)}
        conditions = [f"{column} = :{column}" for column in self._filters]
        conditions += [] if listed else [f"severity != '{Severity.LISTED}'"]
        self._rows = f"{name} WHERE {' AND '.join(conditions)}" if conditions else name
        self._length: int | None = None

    def __len__(self) -> int:
        if self._length is None:
            self._length = sum(self._select(f"SELECT count(*) FROM {self._rows}"))
        return self._length

    def __iter__(self) -> Iterator[Entry]:
        return self._entries(0, -1)

    @overload
    def __getitem__(self, index: int) -> Entry: ...
    @overload
    def __getitem__(self, index: slice) -> list[Entry]: ...
    def __getitem__(self, index: int | slice) -> Entry | list[Entry]:
        if isinstance(index, slice):
            places = range(len(self))[index]
            return list(self._entries(places.start, len(places)))
        return next(self._entries(range(len(self))[index], 1))

    def _entries(self, first: int, count: int) -> Iterator[Entry]:
        query = f"SELECT body FROM {self._rows} ORDER BY rowid LIMIT {count} OFFSET {first}"
        return map(json.loads, self._select(query))

    def _select(self, query: str) -> Iterator[Any]:
        try:
            database = sqlite3.connect(f"{self._path.absolute().as_uri()}?mode=ro&immutable=1", uri=True)
        except sqlite3.OperationalError:
            return  # not read yet, or a newer reading has just replaced this one
        with closing(database):
            # A preview made by an earlier release lacks some lists.
            if not database.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [self._name]).fetchone():
                return
            yield from (value for (value,) in database.execute(query, self._filters))
