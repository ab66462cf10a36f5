"""Setting Django up for the commands that need the database."""

import os
import sys

import django
from django.apps import apps
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import DatabaseError, connection

from fleet.operations.errors import OperatorError


def load_settings() -> None:
    try:
        if not apps.ready:
            os.environ["DJANGO_SETTINGS_MODULE"] = "fleet.config.settings"
            django.setup()
    except ImproperlyConfigured as error:
        raise OperatorError("settings", str(error)) from error


def connect(*, only_to_read: bool = False) -> None:
    """Load the settings and reach the database, whatever state its tables are in."""
    load_settings()
    try:
        connection.ensure_connection()
    except DatabaseError as error:
        remedy = (
            f"Check the data folder {settings.DATA_DIR}, or restore a backup into a new one."
            if settings.EMBEDDED
            else "Check FLEETLIFE_DATABASE_URL, and that PostgreSQL is running."
        )
        raise OperatorError("database", f"The database cannot be opened: {error}\n{remedy}") from error
    if connection.vendor == "postgresql" and not only_to_read:
        _require_utf8(connection.connection.info.parameter_status("server_encoding"))


def _require_utf8(encoding: str) -> None:
    if encoding != "UTF8":
        raise OperatorError(
            "database-encoding",
            f"The database's encoding is {encoding}, and FleetLife needs UTF8 for Thai. Make one with:\n"
            "  createdb --encoding UTF8 --template template0 --owner USER NAME\n"
            "If this database holds data, fleetlife backup can still read it. Restore that into the new one.",
        )


def open_project(*, upgrade_server: bool = False) -> None:
    """Connect, and bring the tables up to this release, backing them up first. Import models after this.

    Other processes may be using a server's database, so it is upgraded only when the caller says so.
    """
    connect()
    from fleet.operations.upgrade import upgrade

    upgrade(may_change_data=settings.EMBEDDED or upgrade_server, tell=tell)


def tell(text: str) -> None:
    """Report progress where it cannot mix with a command's result."""
    print(text, file=sys.stderr, flush=True)
