"""Replacing the data with a backup's, all or nothing.

One transaction drops the tables, builds them as the backup's release had them, loads the rows and
migrates them up to this release.
"""

import base64
import os
import shutil
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from django.conf import settings
from django.core.management.color import no_style
from django.db import DatabaseError, connection, models
from django.db.migrations.loader import MigrationLoader

from fleet.audit.trail import Action, record
from fleet.operations.archive import Manifest, TableDump, later_release, read_rows, verified_manifest
from fleet.operations.backup import note_backup, safety_copy, uploaded_files
from fleet.operations.encryption import decrypt, is_encrypted
from fleet.operations.errors import OperatorError
from fleet.operations.migrating import changing_tables, migrate
from fleet.operations.tables import (
    MIGRATIONS_TABLE,
    SESSIONS_TABLE,
    data_tables,
    holds_data,
    unknown_migrations,
)
from fleet.records.bulk import insert_rows

MOVE_TRIES, MOVE_PAUSE_SECONDS = 20, 0.5


def restore_backup(
    path: Path, *, overwrite: bool, tell: Callable[[str], None], key_file: Path | None = None
) -> Manifest:
    with _scratch_folder() as scratch:
        plain = path
        if is_encrypted(path):
            decrypt(path, plain := scratch / f"{path.name}.zip", key_file)
        manifest = verified_manifest(plain)
        if unknown := unknown_migrations(MigrationLoader(None), manifest.migrations):
            raise later_release(f"migration {unknown[0]}")
        kept = _keep_present_data(overwrite, tell)
        with ZipFile(plain) as archive:
            _extract_files(archive, manifest, scratch / "new")
            _replace_everything(archive, manifest, scratch)
    if kept:
        note_backup(kept)
    record(Action.RESTORE, path.resolve())
    return manifest


def _keep_present_data(overwrite: bool, tell: Callable[[str], None]) -> Path | None:
    if not (holds_data() or uploaded_files()):
        return None
    if not overwrite:
        raise OperatorError(
            "not-empty",
            "This FleetLife already holds data, so nothing was restored. "
            "To replace all of it with the backup's, add --overwrite.",
        )
    kept = safety_copy("before-restore")
    tell(f"The data being replaced is kept in {kept}")
    return kept


@contextmanager
def _scratch_folder() -> Iterator[Path]:
    # Not tempfile's: on Windows its folders admit only their owner, and the files would take that along.
    folder = Path(settings.MEDIA_ROOT).resolve().parent / f"restoring-{uuid.uuid4().hex[:8]}"
    folder.mkdir(mode=0o777 if os.name == "nt" else 0o700)
    try:
        yield folder
    finally:
        # Unless the present files could not be put back, and are here alone.
        if Path(settings.MEDIA_ROOT).exists() or not (folder / "old").exists():
            shutil.rmtree(folder, ignore_errors=True)


def _replace_everything(archive: ZipFile, manifest: Manifest, scratch: Path) -> None:
    media = Path(settings.MEDIA_ROOT).resolve()
    try:
        with ExitStack() as undo:
            with changing_tables():
                # The files first, because a migration may read them.
                for source, target in ((media, scratch / "old"), (scratch / "new", media)):
                    if source.exists():
                        _move(source, target)
                        undo.callback(_move, target, source)
                _replace_tables(archive, manifest)
            undo.pop_all()
    except DatabaseError as error:
        raise OperatorError(
            "restore-failed", f"The database refused the backup, and is as it was before: {error}"
        ) from error


def _move(source: Path, target: Path) -> None:
    """Windows moves no folder in which a file is open, and a virus scanner opens each new file a moment."""
    for tries_left in reversed(range(MOVE_TRIES)):
        try:
            source.rename(target)
        except PermissionError as error:
            if not tries_left:
                raise OperatorError(
                    "files-in-use",
                    f"{source} cannot be moved ({error.strerror}), so nothing was restored. "
                    "Stop FleetLife, close any program that has one of its files open, and try again.",
                ) from error
            time.sleep(MOVE_PAUSE_SECONDS)
        else:
            return


def _extract_files(archive: ZipFile, manifest: Manifest, folder: Path) -> None:
    folder.mkdir()
    for name, member in manifest.files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with archive.open(member.name) as source, (folder / name).open("wb") as target:
            shutil.copyfileobj(source, target)


def _replace_tables(archive: ZipFile, manifest: Manifest) -> None:
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    tables = [*data_tables(), MIGRATIONS_TABLE]
    _execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(table)}{cascade}" for table in tables)
    model_of = {model._meta.db_table: model for model in migrate(manifest.migrations)}
    if differing := model_of.keys() ^ manifest.tables.keys():
        raise _mismatch(min(differing))
    with _foreign_keys_checked_at_the_end():
        for table, dump in manifest.tables.items():
            if table != SESSIONS_TABLE:
                _load_table(archive, dump, model_of[table])
    _execute(connection.ops.sequence_reset_sql(no_style(), list(model_of.values())))
    migrate()


def _load_table(archive: ZipFile, dump: TableDump, model: type[models.Model]) -> None:
    field_of = {field.column: field for field in model._meta.local_concrete_fields}
    if field_of.keys() != set(dump.columns):
        raise _mismatch(model._meta.db_table)
    fields = [field_of[column] for column in dump.columns]
    # A migration may have put rows here, which the backup has too.
    _execute([f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}"])
    insert_rows(model, [field.name for field in fields], _decoded(read_rows(archive, dump), fields))


def _decoded(rows: Iterable[list[Any]], fields: list[models.Field]) -> Iterator[list[Any]]:
    decoders: dict[str, Callable[[Any], Any]] = {"BinaryField": base64.b64decode}
    if connection.features.has_native_duration_field:
        decoders["DurationField"] = "{} microseconds".format
    kinds = [field.get_internal_type() for field in fields]
    encoded = [(index, decoders[kind]) for index, kind in enumerate(kinds) if kind in decoders]
    for row in rows:
        for index, decode in encoded:
            if row[index] is not None:
                row[index] = decode(row[index])
        yield row


@contextmanager
def _foreign_keys_checked_at_the_end() -> Iterator[None]:
    if connection.vendor != "postgresql":
        yield
        connection.check_constraints()
        return
    # Adding a key checks a table in one query; keeping it would run one for each row.
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT conrelid::regclass::text, quote_ident(conname), pg_get_constraintdef(pg_constraint.oid) "
            "FROM pg_constraint JOIN pg_class ON pg_class.oid = conrelid "
            "WHERE contype = 'f' AND pg_table_is_visible(conrelid) AND relname = ANY(%s)",
            [data_tables()],
        )
        keys = cursor.fetchall()
    _execute(f"ALTER TABLE {table} DROP CONSTRAINT {name}" for table, name, _definition in keys)
    yield
    _execute(f"ALTER TABLE {table} ADD CONSTRAINT {name} {definition}" for table, name, definition in keys)
    # Until it has statistics, PostgreSQL plans for empty tables.
    _execute(f"ANALYZE {connection.ops.quote_name(table)}" for table in data_tables())


def _execute(statements: Iterable[str]) -> None:
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def _mismatch(table: str) -> OperatorError:
    return OperatorError(
        "backup-mismatch",
        f"The backup's table {table} is not as its migrations describe it, so nothing was restored. "
        "Restore it with the copy of FleetLife that made it.",
    )
