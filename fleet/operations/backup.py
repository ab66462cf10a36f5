"""Writing every table and uploaded file to one archive, while the product runs."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.utils import timezone

from fleet.operations.archive import Manifest, TableDump, encode_rows, verified_manifest, write_member
from fleet.operations.errors import OperatorError
from fleet.operations.tables import applied_migrations, data_tables

# Rows may be large (a stored result, an upload's preview), and a line is read whole.
ROWS_A_LINE = 200
BYTES_A_PIECE = 1 << 20


def write_backup(path: Path) -> Manifest:
    """The file appears only when it is whole and has been read back, and only its owner can read it."""
    if path.resolve().is_relative_to(Path(settings.MEDIA_ROOT).resolve()):
        raise OperatorError("backup-place", f"Write the backup outside {settings.MEDIA_ROOT}.")
    descriptor, draft_name = tempfile.mkstemp(dir=path.parent, prefix=f"{path.name}.", suffix=".partial")
    draft = Path(draft_name)
    try:
        with os.fdopen(descriptor, "w+b") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
                _write_everything(archive)
            file.flush()
            os.fsync(file.fileno())
        manifest = verified_manifest(draft)
        draft.replace(path)
    except DatabaseError as error:
        raise OperatorError(
            "backup-failed", f"The database could not be read, so there is no backup: {error}"
        ) from error
    finally:
        draft.unlink(missing_ok=True)
    return manifest


def write_dated_backup(label: str) -> Path:
    path = dated_path(label)
    write_backup(path)
    return path


def dated_path(label: str) -> Path:
    """A name in the data folder that no backup has yet."""
    folder = settings.DATA_DIR / "backups"
    folder.mkdir(exist_ok=True)
    stem = f"{label}-{timezone.localtime():%Y%m%d-%H%M%S}"
    earlier = len(list(folder.glob(f"{stem}*.zip")))
    return folder / (f"{stem}-{earlier + 1}.zip" if earlier else f"{stem}.zip")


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
        cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}")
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
