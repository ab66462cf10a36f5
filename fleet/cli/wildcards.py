"""`rank *.xlsx` on Windows, whose shells leave wildcards to the program."""

import argparse
import glob
import os
from pathlib import Path


def expand_wildcards(arguments: argparse.Namespace) -> None:
    """In every argument that takes several files."""
    for name, value in vars(arguments).items():
        if isinstance(value, list) and all(isinstance(each, Path) for each in value):
            setattr(arguments, name, [path for each in value for path in _matches(each)])


def _matches(path: Path) -> list[Path]:
    # Unlike Path.exists, this raises nothing for a name that Windows forbids.
    if not {"*", "?"} & set(str(path)) or os.path.exists(path):  # noqa: PTH110
        return [path]
    # To Windows a bracket is a plain letter.
    found = map(Path, sorted(glob.glob(str(path).replace("[", "[[]"))))  # noqa: PTH207
    # Excel keeps a hidden ~$ file beside each open workbook.
    files = [each for each in found if each.is_file() and not each.name.startswith("~$")]
    if not files:
        raise FileNotFoundError(f"No file matches {path}")
    return files
