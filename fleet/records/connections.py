"""What each new connection to the database is told."""

from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created
from django.dispatch import receiver


@receiver(connection_created)
def run_queries_uncompiled(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """With a whole force, PostgreSQL would take longer to compile a page's query than to run it."""
    if connection.vendor == "postgresql":
        connection.connection.execute("SET jit = off")
