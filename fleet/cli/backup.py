"""`fleetlife backup [FILE]`"""

import argparse
from pathlib import Path

from fleet.cli.project import connect
from fleet.operations.errors import OperatorError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", type=Path, help="the file to write (default: a dated one among the backups)"
    )
    parser.add_argument("--overwrite", action="store_true", help="replace the file if it exists")


def run(arguments: argparse.Namespace) -> int:
    connect(only_to_read=True)
    from django.conf import settings

    from fleet.audit.trail import at_the_command_line
    from fleet.operations.backup import routine_backup
    from fleet.operations.tables import holds_data

    # A scheduled backup of the wrong folder must not look like a success.
    if not holds_data():
        place = settings.DATA_DIR if settings.EMBEDDED else "the database"
        raise OperatorError(
            "nothing-to-back-up",
            f"There is no FleetLife data in {place}. Check FLEETLIFE_DATA_DIR and FLEETLIFE_DATABASE_URL.",
        )
    path = arguments.file
    if path and (path.is_dir() or not path.parent.is_dir()):
        raise OperatorError("backup-place", f"Name a file in a folder that exists; {path} is not one.")
    if path and path.exists() and not arguments.overwrite:
        raise OperatorError("backup-exists", f"{path} exists. Choose another name, or add --overwrite.")
    with at_the_command_line():
        path, manifest = routine_backup("fleetlife", path=path)
    print(f"Wrote {path} (rows: {manifest.rows:,}; files: {len(manifest.files):,}).")
    if settings.BACKUP_PUBLIC_KEYS:
        print("It is encrypted. Restore it with --key.")
    return 0
