"""Bringing the database up to this release."""

import logging
from collections.abc import Callable

from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from fleet.operations.backup import note_backup, safety_copy
from fleet.operations.errors import OperatorError
from fleet.operations.migrating import changing_tables, migrate
from fleet.operations.tables import unknown_migrations

logger = logging.getLogger(__name__)


def upgrade(*, may_change_data: bool, tell: Callable[[str], None]) -> None:
    executor = MigrationExecutor(connection)
    applied = executor.loader.applied_migrations
    if unknown := unknown_migrations(executor.loader, applied):
        raise OperatorError(
            "newer-database",
            f"A later release of FleetLife has used this database (it has migration {unknown[0]}). "
            "Install that release, or restore the backup made before the upgrade.",
        )
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return
    if applied and not may_change_data:
        raise OperatorError(
            "older-database",
            "The database is from an earlier release. Stop the web and worker processes, "
            "then run: fleetlife serve --prepare",
        )
    kept = safety_copy("before-upgrade") if applied else None
    if kept:
        tell(f"Upgrading the database. Its backup is {kept}")
    try:
        with changing_tables():
            migrate()
            emit_post_migrate_signal(verbosity=0, interactive=False, db=connection.alias)
    except OperatorError:
        raise
    except Exception as error:
        logger.exception("The upgrade failed")
        raise OperatorError(
            "upgrade-failed",
            f"The upgrade failed, and the database is as it was before: {error}\n"
            "Remove the cause and start again, or put the earlier release back, which still opens it.",
        ) from error
    if kept:
        note_backup(kept)
