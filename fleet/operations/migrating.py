"""Applying migrations inside one transaction, which SQLite and PostgreSQL can both roll back."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import OperationalError, connection, models, transaction
from django.db.migrations.executor import MigrationExecutor

from fleet.operations.errors import OperatorError
from fleet.operations.tables import MIGRATIONS_TABLE, SESSIONS_TABLE, MigrationKey, data_tables

LOCK_WAIT_SECONDS = 120
_SHUT_SECONDS = 10
# Every signed-in request reads one of these before anything else.
_ENTRANCES = (SESSIONS_TABLE, "accounts_token")
_LOCK_NOT_AVAILABLE = "55P03"


@contextmanager
def changing_tables() -> Iterator[None]:
    """All or nothing, while everybody else waits."""
    # SQLite lets tables be altered in a transaction only if its checks were turned off before.
    with connection.constraint_checks_disabled(), transaction.atomic():
        if connection.vendor == "postgresql" and MIGRATIONS_TABLE in connection.introspection.table_names():
            _lock_tables([MIGRATIONS_TABLE, *data_tables()])
        yield


def migrate(wanted: list[MigrationKey] | None = None) -> list[type[models.Model]]:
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


def _lock_tables(tables: list[str]) -> None:
    """Never queue for a lock: a reader may hold one table and need the next, and that would be a deadlock.

    The entrances are shut first, so that requests under way finish while new ones wait. They are opened
    again now and then, for work under way that needs them.
    """
    stages = [*([table] for table in _ENTRANCES if table in tables), tables]
    for _ in range(LOCK_WAIT_SECONDS // _SHUT_SECONDS):
        until = time.monotonic() + _SHUT_SECONDS
        with transaction.atomic():
            if all(_lock_when_free(stage, until) for stage in stages):
                return
            transaction.set_rollback(True)
    raise OperatorError(
        "database-busy",
        "The database has been in use for two minutes on end, so nothing was changed. "
        "Let running jobs and backups finish, or stop FleetLife, and try again.",
    )


def _lock_when_free(tables: list[str], until: float) -> bool:
    while time.monotonic() < until:
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute(f"LOCK TABLE {', '.join(map(connection.ops.quote_name, tables))} NOWAIT")
        except OperationalError as error:
            if getattr(error.__cause__, "sqlstate", "") != _LOCK_NOT_AVAILABLE:
                raise
            time.sleep(0.05)
        else:
            return True
    return False
