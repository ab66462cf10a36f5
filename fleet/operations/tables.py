"""What the database holds of FleetLife's, whichever release made it."""

from collections.abc import Iterable

from django.apps import apps
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

MIGRATIONS_TABLE = "django_migrations"
# Its keys would sign anyone in who read them, so its rows neither enter a backup nor come back from one.
SESSIONS_TABLE = "django_session"

MigrationKey = tuple[str, str]


def applied_migrations() -> list[MigrationKey]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def unknown_migrations(loader: MigrationLoader, applied: Iterable[MigrationKey]) -> list[str]:
    """Those that this release lacks, which means that a later one applied them."""
    known = set(loader.disk_migrations)
    for migration in loader.disk_migrations.values():
        known.update(migration.replaces)
    return sorted(f"{app}.{name}" for app, name in applied if (app, name) not in known)


def data_tables() -> list[str]:
    """Found in the database itself, because the models describe only this release's tables."""
    labels = {app for app, _name in applied_migrations()}
    prefixes = tuple(f"{label}_" for label in labels)
    declared = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    return [
        table
        for table in connection.introspection.table_names()
        if table in declared or table.startswith(prefixes)
    ]


def holds_data() -> bool:
    """Whether anyone has stored anything. Django fills its own tables in an unused database."""
    ours = tuple(f"{app.label}_" for app in apps.get_app_configs() if app.name.startswith("fleet."))
    with connection.cursor() as cursor:
        for table in data_tables():
            if table.startswith(ours):
                cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
                if cursor.fetchone():
                    return True
    return False
