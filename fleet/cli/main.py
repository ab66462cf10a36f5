"""`fleetlife COMMAND`: 0 for a result, 1 for input that gives none, 2 for a wrong call."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from analysis.messages import InputError
from fleet.cli.wildcards import expand_wildcards

# Each is a module of this package with `add_arguments(parser)` and `run(arguments)`.
COMMANDS = {
    "rank": "rank the parts in removal logs by β",
    "monitor": "removal rates, alerts and rogues from logs and flying hours",
    "fit": "fit a distribution to a data sheet",
    "serve": "start the web application",
    "simulate": "add a simulated force, or write it as files",
    "backup": "write all data to one file",
    "restore": "load a backup",
    "backup-key": "make the key for encrypted backups",
    "offline": "build a folder that installs on Windows with no network",
    "password": "give a user a new password",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Redirected on Windows, output would be in a code page that has no β.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    parser = argparse.ArgumentParser(
        prog="fleetlife", description="Weibull reliability of time-change items."
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        # Only the chosen command is loaded, so that `fit` never waits for Django.
        if words[:1] == [name]:
            module = importlib.import_module(f"fleet.cli.{name.replace('-', '_')}")
            module.add_arguments(command)
    arguments = parser.parse_args(words)
    try:
        expand_wildcards(arguments)
        status: int = module.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(f"fleetlife: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:
        # The reader, such as `head`, has what it wanted; Python must not flush again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        print(f"fleetlife: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return status
