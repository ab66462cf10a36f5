"""Applying migrations inside one transaction, which SQLite and PostgreSQL can both roll back."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import OperationalError, connection, models, transaction
from django.db.migrations.executor import MigrationExecutor

from fleet.operations.errors import OperatorError
from fleet.operations.tables import MIGRATIONS_TABLE, MigrationKey, data_tables

LOCK_WAIT_SECONDS = 120
# PostgreSQL's codes for a statement that timed out, and for a deadlock.
_GAVE_WAY = ("57014", "40P01")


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
    """Wait long for one table only, holding no other.

    A reader may hold one table and need the next. So the rest are taken before PostgreSQL would look for a
    deadlock and end that reader; failing that, all are let go, and the one in use is waited for first.
    """
    with connection.cursor() as cursor:
        cursor.execute("SELECT setting::int FROM pg_settings WHERE name = 'deadlock_timeout'")
        brief = cursor.fetchone()[0] / 4000
        give_up_at = time.monotonic() + LOCK_WAIT_SECONDS
        while (until := give_up_at) > time.monotonic():
            try:
                with transaction.atomic():
                    for table in tables:
                        milliseconds = max(round(1000 * (until - time.monotonic())), 20)
                        cursor.execute(f"SET LOCAL statement_timeout = {milliseconds}")
                        cursor.execute(f"LOCK TABLE {connection.ops.quote_name(table)}")
                        until = min(until, time.monotonic() + brief)
                    cursor.execute("SET LOCAL statement_timeout = 0")
                return
            except OperationalError as error:
                if getattr(error.__cause__, "sqlstate", "") not in _GAVE_WAY:
                    raise
                tables = sorted(tables, key=table.__ne__)
    raise OperatorError(
        "database-busy",
        "The database has been in use for two minutes on end, so nothing was changed. "
        "Let running jobs and backups finish, or stop FleetLife, and try again.",
    )
