"""`fleetlife backup [FILE]`"""

import argparse
from pathlib import Path

from fleet.cli.project import connect
from fleet.operations.errors import OperatorError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", type=Path, help="the zip to write (default: a dated one in the data folder)"
    )
    parser.add_argument("--overwrite", action="store_true", help="replace the file if it exists")


def run(arguments: argparse.Namespace) -> int:
    connect()
    from django.conf import settings

    from fleet.operations.backup import dated_path, write_backup
    from fleet.operations.tables import holds_data

    # A scheduled backup of the wrong folder must not look like a success.
    if not holds_data():
        place = settings.DATA_DIR if settings.EMBEDDED else "the database"
        raise OperatorError(
            "nothing-to-back-up",
            f"There is no FleetLife data in {place}. Check FLEETLIFE_DATA_DIR and FLEETLIFE_DATABASE_URL.",
        )
    path = arguments.file or dated_path("fleetlife")
    if path.is_dir() or not path.parent.is_dir():
        raise OperatorError("backup-place", f"Name a file in a folder that exists; {path} is not one.")
    if path.exists() and not arguments.overwrite:
        raise OperatorError("backup-exists", f"{path} exists. Choose another name, or add --overwrite.")
    manifest = write_backup(path)
    print(f"Wrote {path} (rows: {manifest.rows:,}; files: {len(manifest.files):,}).")
    return 0
