"""`fleetlife backup-key FILE`"""

import argparse
from pathlib import Path

from fleet.operations.encryption import make_key


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="where to write the secret key")


def run(arguments: argparse.Namespace) -> int:
    public_key = make_key(arguments.file)
    print(
        f"The secret key is in {arguments.file}. Keep two copies away from the server: "
        "without it, no backup can be restored.\n"
        "To encrypt backups, set this and start FleetLife again:\n"
        f"FLEETLIFE_BACKUP_PUBLIC_KEY={public_key}"
    )
    return 0
