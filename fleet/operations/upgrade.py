"""Bringing the database up to this release."""

from collections.abc import Callable

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from fleet.operations.backup import write_dated_backup
from fleet.operations.errors import OperatorError
from fleet.operations.tables import unknown_migrations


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
    if applied:
        tell(f"Upgrading the database. Its backup is {write_dated_backup('before-upgrade')}")
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
