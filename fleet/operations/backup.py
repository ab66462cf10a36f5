"""Writing every table and uploaded file to one archive, while the product runs."""

import logging
import os
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.utils import timezone

from analysis.messages import Message, gettext_noop
from fleet.audit.trail import Action, record
from fleet.operations.archive import Manifest, TableDump, encode_rows, verified_manifest, write_member
from fleet.operations.encryption import encrypt, is_encrypted
from fleet.operations.errors import OperatorError
from fleet.operations.tables import MIGRATIONS_TABLE, SESSIONS_TABLE, applied_migrations, data_tables

# Rows may be large (a stored result, an upload's preview), and a line is read whole.
ROWS_A_LINE = 200
BYTES_A_PIECE = 1 << 20
DRAFT_SECONDS = 24 * 3600
ENCRYPTED = Message("encrypted", gettext_noop("Encrypted"))

logger = logging.getLogger(__name__)


def write_backup(path: Path, public_keys: Sequence[str] = ()) -> Manifest:
    """The file appears only when it is whole and has been read back, and only its owner can read it."""
    if path.resolve().is_relative_to(Path(settings.MEDIA_ROOT).resolve()):
        raise OperatorError("backup-place", f"Write the backup outside {settings.MEDIA_ROOT}.")
    # What is to be encrypted never leaves the data folder in the clear.
    with _draft(settings.DATA_DIR if public_keys else path.parent) as plain:
        try:
            with _synced(plain) as file, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
                _write_everything(archive)
        except DatabaseError as error:
            raise OperatorError(
                "backup-failed", f"The database could not be read, so there is no backup: {error}"
            ) from error
        manifest = verified_manifest(plain)
        if not public_keys:
            plain.replace(path)
            return manifest
        with _draft(path.parent) as sealed:
            with _synced(sealed) as file:
                encrypt(plain, file, list(public_keys))
            sealed.replace(path)
    return manifest


def routine_backup(label: str, path: Path | None = None) -> tuple[Path, Manifest]:
    """One made as the settings say: in their folder unless `path` is given, and encrypted to their keys."""
    keys = settings.BACKUP_PUBLIC_KEYS
    path = path or _dated_path(backup_folder(), label, ".zip.age" if keys else ".zip")
    manifest = write_backup(path, keys)
    note_backup(path)
    return path, manifest


def safety_copy(label: str) -> Path:
    """A way back from an upgrade or a restore. It stays in the data folder, and needs no key.

    If the last copy with this label holds the same, that one serves, so that failed tries fill no disk.
    """
    last = max(_own_folder().glob(f"{label}-*.zip"), key=lambda path: path.stat().st_mtime_ns, default=None)
    path = _dated_path(_own_folder(), label, ".zip")
    manifest = write_backup(path)
    with suppress(OperatorError):
        if last and replace(verified_manifest(last), made_at=manifest.made_at) == manifest:
            path.unlink()
            return last
    return path


def note_backup(path: Path) -> None:
    try:
        with transaction.atomic():
            record(Action.BACKUP, path.resolve(), *[ENCRYPTED] * is_encrypted(path))
    except DatabaseError as error:
        # Another release's database may have no trail, and its backup is no less good.
        logger.warning("The backup %s is not in the audit trail: %s", path, error)


def backup_folder() -> Path:
    """A folder that was set is never made here: it may be a disk that is not plugged in."""
    if settings.BACKUP_DIR and not settings.BACKUP_DIR.is_dir():
        raise FileNotFoundError(f"FLEETLIFE_BACKUP_DIR names {settings.BACKUP_DIR}, which is no folder")
    return settings.BACKUP_DIR or _own_folder()


def _own_folder() -> Path:
    folder = settings.DATA_DIR / "backups"
    folder.mkdir(exist_ok=True)
    return folder


def _dated_path(folder: Path, label: str, suffix: str) -> Path:
    stem = f"{label}-{timezone.localtime():%Y%m%d-%H%M%S}"
    earlier = len(list(folder.glob(f"{stem}*")))
    return folder / (f"{stem}-{earlier + 1}{suffix}" if earlier else f"{stem}{suffix}")


@contextmanager
def _draft(folder: Path) -> Iterator[Path]:
    for left in folder.glob("backup-*.partial"):  # by a backup that was killed
        with suppress(OSError):
            if left.stat().st_mtime < time.time() - DRAFT_SECONDS:
                left.unlink()
    descriptor, name = tempfile.mkstemp(dir=folder, prefix="backup-", suffix=".partial")
    os.close(descriptor)
    try:
        yield Path(name)
    finally:
        Path(name).unlink(missing_ok=True)


@contextmanager
def _synced(path: Path) -> Iterator[IO[bytes]]:
    with path.open("w+b") as file:
        yield file
        file.flush()
        os.fsync(file.fileno())


def uploaded_files() -> list[Path]:
    return sorted(path for path in Path(settings.MEDIA_ROOT).rglob("*") if path.is_file())


def _write_everything(archive: ZipFile) -> None:
    manifest = Manifest(timezone.now().isoformat())
    copied: dict[Path, tuple[int, int]] = {}
    # Files have no snapshot. Copying them before the tables' snapshot, and what is new just after it,
    # keeps both those deleted and those added while the backup runs.
    _copy_files(archive, "files", manifest, copied)
    with _snapshot():
        manifest.migrations = applied_migrations()
        _copy_files(archive, "late-files", manifest, copied)
        for table in data_tables():
            manifest.tables[table] = _dump_table(archive, table)
    manifest.write(archive)


@contextmanager
def _snapshot() -> Iterator[None]:
    """See the database as it stood at the first read, without holding up its writers."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                # Before the first read: a moment taken during a restore would see its new tables empty.
                cursor.execute(f"LOCK TABLE {MIGRATIONS_TABLE} IN ACCESS SHARE MODE")
                yield
        else:
            # atomic() would begin with SQLite's write lock.
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                connection.connection.rollback()


def _dump_table(archive: ZipFile, table: str) -> TableDump:
    row_count = 0
    with connection.chunked_cursor() as cursor:
        wanted = " WHERE 1 = 0" if table == SESSIONS_TABLE else ""
        cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}{wanted}")
        columns = [column[0] for column in cursor.description]

        def lines() -> Iterator[bytes]:
            nonlocal row_count
            while rows := cursor.fetchmany(ROWS_A_LINE):
                row_count += len(rows)
                yield encode_rows(rows)

        member = write_member(archive, f"tables/{table}.jsonl", lines())
    return TableDump(member.name, member.sha256, columns, row_count)


def _copy_files(
    archive: ZipFile, folder: str, manifest: Manifest, copied: dict[Path, tuple[int, int]]
) -> None:
    for path in uploaded_files():
        with suppress(FileNotFoundError), path.open("rb") as file:
            status = os.fstat(file.fileno())
            state = (status.st_size, status.st_mtime_ns)
            if copied.get(path) != state:
                name = path.relative_to(settings.MEDIA_ROOT).as_posix()
                pieces = iter(partial(file.read, BYTES_A_PIECE), b"")
                manifest.files[name] = write_member(archive, f"{folder}/{name}", pieces)
                copied[path] = state
