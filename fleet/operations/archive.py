"""The backup file: a zip that SQLite and PostgreSQL write and read alike.

`manifest.json` gives the format's version, the migrations applied, and each table's and file's member
with its SHA-256. Each line of a table's member is a JSON list of rows. Floats are written in full, and
moments in UTC to the microsecond.
"""

import base64
import hashlib
import json
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any, Self
from uuid import UUID
from zipfile import BadZipFile, ZipFile

from fleet.operations.errors import OperatorError

FORMAT = "fleetlife-backup"
VERSION = 1
MANIFEST = "manifest.json"
MANIFEST_CHECKSUM = "manifest.sha256"
# What reading a cut, altered or foreign zip can raise.
DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError)


@dataclass
class Member:
    name: str
    sha256: str


@dataclass
class TableDump(Member):
    columns: list[str]
    rows: int


@dataclass
class Manifest:
    made_at: str
    migrations: list[tuple[str, str]] = field(default_factory=list)
    tables: dict[str, TableDump] = field(default_factory=dict)
    files: dict[str, Member] = field(default_factory=dict)

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())

    def write(self, archive: ZipFile) -> None:
        content = json.dumps({"format": FORMAT, "version": VERSION} | asdict(self), indent=1).encode()
        archive.writestr(MANIFEST_CHECKSUM, write_member(archive, MANIFEST, [content]).sha256)

    @classmethod
    def read(cls, archive: ZipFile) -> Self:
        stored = json.loads(archive.read(MANIFEST))
        if stored["format"] != FORMAT:
            raise ValueError("it is in another format")
        if stored["version"] > VERSION:
            raise later_release(f"format {stored['version']}")
        _verify(archive, Member(MANIFEST, archive.read(MANIFEST_CHECKSUM).decode()))
        return cls(
            stored["made_at"],
            [(app, name) for app, name in stored["migrations"]],
            {table: TableDump(**dump) for table, dump in stored["tables"].items()},
            {path: Member(**member) for path, member in stored["files"].items()},
        )


def verified_manifest(path: Path) -> Manifest:
    """Read the whole backup, and refuse it unless every member is as it was written."""
    try:
        with ZipFile(path) as archive:
            manifest = Manifest.read(archive)
            for member in (*manifest.tables.values(), *manifest.files.values()):
                _verify(archive, member)
        for name in manifest.files:
            if any(way.anchor or ".." in way.parts for way in (PurePosixPath(name), PureWindowsPath(name))):
                raise ValueError(f"its file {name!r} lies outside the data folder")
    except OperatorError:
        raise
    except DAMAGE as error:
        raise OperatorError(
            "damaged-backup",
            f"{path} is not a FleetLife backup, or is damaged ({error}). Use another copy of it.",
        ) from error
    return manifest


def later_release(sign: str) -> OperatorError:
    return OperatorError(
        "newer-backup", f"A later release of FleetLife made this backup ({sign}). Upgrade, then restore it."
    )


def write_member(archive: ZipFile, name: str, pieces: Iterable[bytes]) -> Member:
    checksum = hashlib.sha256()
    with archive.open(name, "w", force_zip64=True) as stream:
        for piece in pieces:
            checksum.update(piece)
            stream.write(piece)
    return Member(name, checksum.hexdigest())


def encode_rows(rows: Sequence[Sequence[Any]]) -> bytes:
    return json.dumps(rows, default=_portable, separators=(",", ":"), ensure_ascii=False).encode() + b"\n"


def read_rows(archive: ZipFile, table: TableDump) -> Iterator[list[Any]]:
    with archive.open(table.name) as stream:
        for line in stream:
            yield from json.loads(line)


def _portable(value: Any) -> str | int:
    """A value as Django keeps it in SQLite; PostgreSQL reads the same text."""
    if isinstance(value, datetime) and value.tzinfo:
        value = value.astimezone(UTC).replace(tzinfo=None)
    if isinstance(value, date | time | Decimal):
        return str(value)
    if isinstance(value, UUID):
        return value.hex
    if isinstance(value, timedelta):
        return value // timedelta(microseconds=1)
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    raise TypeError(f"A backup has no form for {type(value).__name__}")


def _verify(archive: ZipFile, member: Member) -> None:
    with archive.open(member.name) as stream:
        if hashlib.file_digest(stream, "sha256").hexdigest() != member.sha256:  # type: ignore[call-overload]
            raise ValueError(f"{member.name} does not match its checksum")
