"""`fleetlife restore FILE`"""

import argparse
from pathlib import Path

from fleet.cli.project import connect, tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a file written by fleetlife backup")
    parser.add_argument("--key", type=Path, metavar="FILE", help="the secret key of an encrypted backup")
    parser.add_argument(
        "--overwrite", action="store_true", help="replace the data that is here, after backing it up"
    )


def run(arguments: argparse.Namespace) -> int:
    connect()
    from fleet.audit.trail import at_the_command_line
    from fleet.operations.restore import restore_backup

    with at_the_command_line():
        manifest = restore_backup(
            arguments.file, overwrite=arguments.overwrite, tell=tell, key_file=arguments.key
        )
    print(
        f"Restored the data of {manifest.made_at[:16].replace('T', ' ')} UTC "
        f"(rows: {manifest.rows:,}; files: {len(manifest.files):,}). Sign in with the passwords of that time."
    )
    return 0
