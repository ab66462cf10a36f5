"""`fleetlife offline FOLDER`"""

import argparse
from pathlib import Path

from fleet.cli.project import tell
from fleet.operations.offline import PYTHONS, build_offline_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, help="a new folder, to carry to the closed network")
    parser.add_argument(
        "--python",
        action="append",
        choices=PYTHONS,
        help="only for this Python; may be repeated (default: all)",
    )
    parser.add_argument(
        "--installer", type=Path, metavar="FILE", help="Python's own installer for Windows, to put in too"
    )


def run(arguments: argparse.Namespace) -> int:
    digest = build_offline_folder(arguments.folder, arguments.python or PYTHONS, arguments.installer, tell)
    print(
        f"{arguments.folder} is ready. On Windows, double-click FleetLife.cmd in it.\n"
        f"Send this SHA-256 of its SHA256SUMS by another way, to compare with: py run.py verify\n{digest}"
    )
    return 0
