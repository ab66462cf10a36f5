"""`python -m fleet.translations [--check]`, from the root of a checkout."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from babel.messages.pofile import PoFileError

from fleet.translations.catalogue import catalogue_faults, update_catalogue
from fleet.translations.compiling import CATALOGUE
from fleet.translations.unmarked import unmarked_texts


def translation_faults(root: Path) -> list[str]:
    return [*catalogue_faults(root), *unmarked_texts(root)]


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m fleet.translations",
        description="Update the Thai catalogue from the marked texts, and list what is left to do.",
    )
    parser.add_argument("--check", action="store_true", help="change nothing, and fail if anything is left")
    parser.add_argument("--root", type=Path, default=Path(), help="the checkout (default: this folder)")
    arguments = parser.parse_args(argv)
    if not (arguments.root / "templates").is_dir():
        parser.error(f"{arguments.root.resolve()} is not the root of a checkout")
    try:
        if not arguments.check:
            update_catalogue(arguments.root)
        faults = translation_faults(arguments.root)
    except PoFileError as error:
        print(f"{CATALOGUE.as_posix()} cannot be read: {error}")
        return 1
    print("\n".join(faults) or "Every text has its Thai.")
    return 1 if faults and arguments.check else 0
