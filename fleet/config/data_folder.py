"""Where the user's data is, and who may open it."""

import os
import subprocess
import sys
from pathlib import Path

import psutil
from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path

IS_WINDOWS = sys.platform == "win32"
# What the Microsoft Store's Python writes under %LOCALAPPDATA% lands here instead, in a folder for each
# version, which Windows deletes with that Python.
STORE_COPIES = "Packages/PythonSoftwareFoundation.*/LocalCache/Local/FleetLife"


def data_folder() -> Path:
    if chosen := os.environ.get("FLEETLIFE_DATA_DIR"):
        return Path(chosen).expanduser().resolve()
    usual = user_data_path("FleetLife", appauthor=False)
    if not IS_WINDOWS:
        return usual
    copies = sorted(usual.parent.glob(STORE_COPIES), key=lambda folder: -folder.stat().st_mtime)
    # Whichever Python starts FleetLife, it finds the data that another one left.
    for folder in (unredirected_folder(), usual, *copies):
        if _is_used(folder):
            return folder.resolve()
    return unredirected_folder() if "WindowsApps" in sys.base_prefix else usual


def unredirected_folder() -> Path:
    return Path.home() / "FleetLife Data"


def goes_with_python(folder: Path) -> bool:
    return folder.match(STORE_COPIES)


def make_private(folder: Path) -> None:
    try:
        if not folder.is_dir():
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if IS_WINDOWS:
                _let_this_user_in(folder)
        os.scandir(folder).close()
    except PermissionError as error:
        remedy = "Give this user the right to write there"
        if IS_WINDOWS:
            remedy = (
                'If it was made with "Run as administrator", run this in an administrator\'s command prompt: '
                f'icacls "{folder}" /grant "{psutil.Process().username()}:(OI)(CI)F"'
            )
        raise ImproperlyConfigured(
            f"The data folder {folder} cannot be opened. {remedy}, or set FLEETLIFE_DATA_DIR to another."
        ) from error


def _is_used(folder: Path) -> bool:
    try:
        return any(folder.iterdir())
    except PermissionError:
        return True  # an empty FleetLife elsewhere would look like lost data
    except OSError:
        return False


def _let_this_user_in(folder: Path) -> None:
    """On Windows 0o700 admits the owner, and an elevated process makes the Administrators group the owner."""
    icacls = Path(os.environ.get("SYSTEMROOT", "C:/Windows"), "System32", "icacls.exe")
    grant = f"{psutil.Process().username()}:(OI)(CI)F"
    subprocess.run([icacls, folder, "/grant", grant], capture_output=True, check=False)
