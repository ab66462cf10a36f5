"""Replacing the data with a backup's, all or nothing.

One transaction drops the tables, builds them as the backup's release had them, loads the rows and
migrates them up to this release. SQLite and PostgreSQL can both roll all of that back.
"""

import base64
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from django.conf import settings
from django.core.management.color import no_style
from django.db import DatabaseError, connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from fleet.operations.archive import Manifest, TableDump, later_release, read_rows, verified_manifest
from fleet.operations.backup import uploaded_files, write_dated_backup
from fleet.operations.errors import OperatorError
from fleet.operations.tables import (
    MIGRATIONS_TABLE,
    MigrationKey,
    data_tables,
    holds_data,
    unknown_migrations,
)
from fleet.records.bulk import insert_rows


def restore_backup(path: Path, *, overwrite: bool, tell: Callable[[str], None]) -> Manifest:
    manifest = verified_manifest(path)
    if unknown := unknown_migrations(MigrationLoader(None), manifest.migrations):
        raise later_release(f"migration {unknown[0]}")
    if holds_data() or uploaded_files():
        if not overwrite:
            raise OperatorError(
                "not-empty",
                "This FleetLife already holds data, so nothing was restored. "
                "To replace all of it with the backup's, add --overwrite.",
            )
        tell(f"The data being replaced is kept in {write_dated_backup('before-restore')}")
    media = Path(settings.MEDIA_ROOT).resolve()
    with ZipFile(path) as archive, tempfile.TemporaryDirectory(dir=media.parent, prefix="restoring-") as name:
        scratch = Path(name)
        _extract_files(archive, manifest, scratch / "new")
        try:
            # SQLite lets tables be altered in a transaction only if its checks were turned off before.
            with ExitStack() as undo:
                with connection.constraint_checks_disabled(), transaction.atomic():
                    _replace_tables(archive, manifest)
                    for source, target in ((media, scratch / "old"), (scratch / "new", media)):
                        if source.exists():
                            source.rename(target)
                            undo.callback(target.rename, source)
                undo.pop_all()
        except DatabaseError as error:
            raise OperatorError(
                "restore-failed", f"The database refused the backup, and is as it was before: {error}"
            ) from error
    return manifest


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
    model_of = {model._meta.db_table: model for model in _migrate(manifest.migrations)}
    if differing := model_of.keys() ^ manifest.tables.keys():
        raise _mismatch(min(differing))
    with _foreign_keys_checked_at_the_end():
        for table, dump in manifest.tables.items():
            _load_table(archive, dump, model_of[table])
    _execute(connection.ops.sequence_reset_sql(no_style(), list(model_of.values())))
    _migrate(None)


def _migrate(wanted: list[MigrationKey] | None) -> list[type[models.Model]]:
    """Apply the migrations named, or all, and return the models as they then are."""

    def settle(action: str, *_: Any) -> None:
        # PostgreSQL will not alter a table whose changed rows still wait for their checks.
        if action == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    targets = executor.loader.graph.leaf_nodes()
    plan = executor.migration_plan(targets)
    if wanted is not None:
        plan = [(step, backwards) for step, backwards in plan if (step.app_label, step.name) in wanted]
    state = executor.migrate(targets, plan=plan)
    every_model = state.apps.get_models(include_auto_created=True)
    return [model for model in every_model if model._meta.managed and not model._meta.proxy]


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
