"""A folder from which FleetLife installs on 64-bit Windows with no network."""

import hashlib
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from fleet.operations.errors import OperatorError
from fleet.operations.extras import require_extra

SOURCE = Path(__file__).resolve().parents[2]
PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
PINS = "requirements-operator.txt"
# Named one by one, so that no secret or data lying in the checkout can travel.
CONTENTS = (
    *("analysis", "docs", "fleet", "locale", "static", "templates"),
    *("FleetLife.cmd", "README.md", "pyproject.toml", "run.py", "requirements.txt", PINS),
)
WINDOWS = {
    "os_name": "nt",
    "sys_platform": "win32",
    "platform_system": "Windows",
    "platform_machine": "AMD64",
    "implementation_name": "cpython",
    "platform_python_implementation": "CPython",
}


def build_offline_folder(
    folder: Path, pythons: Sequence[str], installer: Path | None, tell: Callable[[str], None]
) -> str:
    """Returns the SHA-256 of its list of hashes. A build that fails leaves no folder."""
    require_extra("cyclonedx", "The offline folder")
    from fleet.operations.materials import bill_of_materials

    if not (SOURCE / PINS).exists():
        raise OperatorError("no-checkout", "Build the offline folder from a checkout: python3 run.py offline")
    if folder.exists() or any(folder.resolve().is_relative_to(SOURCE / name) for name in CONTENTS):
        raise OperatorError("folder-exists", f"Name a new folder outside the code; {folder} is not one.")
    folder.mkdir(parents=True)
    try:
        _copy_product(folder)
        if installer:
            shutil.copy(installer, folder)
        for python in pythons:
            tell(f"Fetching the packages for Python {python}.")
            _fetch(pins_for(python), python, folder / "wheels")
        (folder / "bom.json").write_text(bill_of_materials(folder, installer), encoding="utf-8")
        files = sorted(path for path in folder.rglob("*") if path.is_file())
        lines = (f"{sha256_of(path)}  {path.relative_to(folder).as_posix()}\n" for path in files)
        (folder / "SHA256SUMS").write_bytes("".join(lines).encode())
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    return sha256_of(folder / "SHA256SUMS")


def pins_for(python: str) -> list[str]:
    """Chosen here, because pip judges a pin's condition by the Python that runs it, not by --platform."""
    from packaging.requirements import Requirement

    pins = map(Requirement, (SOURCE / PINS).read_text(encoding="utf-8").splitlines())
    # A pin may be for the early or the late releases of one version.
    releases = [WINDOWS | {"python_version": python, "python_full_version": f"{python}.{n}"} for n in (0, 99)]
    return [
        f"{pin.name}{pin.specifier}"
        for pin in pins
        if pin.marker is None or any(pin.marker.evaluate(release) for release in releases)
    ]


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _copy_product(folder: Path) -> None:
    # The compiled translations are made again at the first start, which would spoil their hashes.
    unwanted = shutil.ignore_patterns("__pycache__", "*.mo", ".*")
    for name in CONTENTS:
        if (SOURCE / name).is_dir():
            shutil.copytree(SOURCE / name, folder / name, ignore=unwanted)
        else:
            shutil.copy(SOURCE / name, folder)


def _fetch(pins: list[str], python: str, wheels: Path) -> None:
    target = ["--platform", "win_amd64", "--implementation", "cp", "--python-version", python]
    options = ["--quiet", "--no-deps", "--only-binary", ":all:", "--dest", str(wheels)]
    if subprocess.call([sys.executable, "-m", "pip", "download", *target, *options, *pins], stdout=2):
        raise OperatorError(
            "no-wheels", f"The packages for Python {python} could not be fetched. pip gives the reason above."
        )
