"""What tests of every package share."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"


def outside_file(name):
    """A public data file that is not ours to ship; the test skips without it."""
    folder = Path(os.environ.get("FLEETLIFE_OUTSIDE_DATA", ROOT.parent / "shared" / "data" / "outside"))
    if not (folder / name).exists():
        pytest.skip(f"{name} is absent; set FLEETLIFE_OUTSIDE_DATA to the folder of public data")
    return folder / name


def require(present, what):
    """Skip where a tool or service is absent, except in CI, where its absence is a failure."""
    if present:
        return
    if os.environ.get("CI"):
        pytest.fail(f"CI needs {what}")
    pytest.skip(f"needs {what}")
