#!/usr/bin/env python3
"""Install what FleetLife needs into .venv, then hand over to it.

python3 run.py [--port N] [--room]   start FleetLife, with the sample logs on the first start
python3 run.py test [OPTIONS]        run the tests; the options are pytest's
python3 run.py COMMAND [--help]      rank, fit, serve, simulate, backup, restore or password

If a folder named wheels lies beside this file, everything is installed from it, with no network.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

# Before any annotation is evaluated, which an old Python could not do.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        f"FleetLife needs Python 3.11 or later, and this is {sys.version.split()[0]}. Install a newer one."
    )

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
WHEELS = ROOT / "wheels"
# The pins of the last install that finished, and a mark that stays if one was interrupted.
INSTALLED = VENV / "installed.txt"
UNFINISHED = VENV / "unfinished"


def main(words: list[str]) -> int:
    if words[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if words[:1] == ["test"]:
        install(ROOT / "requirements-test.txt")
        os.chdir(ROOT)
        return hand_over(["pytest", *words[1:]])
    install(ROOT / "requirements.txt")
    is_start = not words or words[0].startswith("-")
    return hand_over(["fleet", "serve", "--samples", *words] if is_start else ["fleet", *words])


def install(requirements: Path) -> None:
    if is_installed(requirements):
        return
    VENV.mkdir(exist_ok=True)
    with (VENV / "lock").open("a") as lock:
        if not try_lock(lock.fileno()):
            tell("Waiting for another run.py to finish installing.")
            while not try_lock(lock.fileno()):
                time.sleep(0.5)
        if is_installed(requirements):
            return
        tell(f"Installing into {VENV}. This takes a few minutes, once.")
        make_venv()
        install_pins(requirements)


def install_pins(requirements: Path) -> None:
    was_interrupted = UNFINISHED.exists()
    options = ["--force-reinstall"] if was_interrupted else []
    if WHEELS.is_dir():
        options += ["--no-index", "--find-links", str(WHEELS)]
    UNFINISHED.touch()
    status = call([str(PYTHON), "-m", "pip", "install", "--quiet", *options, "-r", str(requirements)])
    if status == 0:
        INSTALLED.write_bytes(requirements.read_bytes())
    # pip fetches everything before it changes anything, so a lack of network leaves what worked.
    if status == 0 or (status == 1 and not was_interrupted):
        UNFINISHED.unlink()
    if status and WHEELS.is_dir():
        sys.exit(f"The install failed. {WHEELS} must hold all of {requirements.name} for this Python.")
    if status:
        sys.exit("The install failed. Check the network, or see Closed networks in docs/operators.md.")


def is_installed(requirements: Path) -> bool:
    if UNFINISHED.exists() or not (INSTALLED.exists() and PYTHON.exists()):
        return False
    return set(requirements.read_text().splitlines()) <= set(INSTALLED.read_text().splitlines())


def try_lock(descriptor: int) -> bool:
    """The system drops this lock when its holder dies, so an interrupted install blocks nobody."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def make_venv() -> None:
    if PYTHON.exists() and call([str(PYTHON), "-m", "pip", "--version"], quietly=True) == 0:
        return
    INSTALLED.unlink(missing_ok=True)
    # Links to a Python that has gone would be kept.
    for link in PYTHON.parent.glob("python*"):
        link.unlink()
    if call([sys.executable, "-m", "venv", str(VENV)]):
        sys.exit(
            "Python cannot make a virtual environment. On Debian or Ubuntu: sudo apt install python3-venv"
        )


def call(command: list[str], quietly: bool = False) -> int:
    output = subprocess.DEVNULL if quietly else sys.stderr
    return subprocess.call(command, stdout=output, stderr=output)


def hand_over(module_and_arguments: list[str]) -> int:
    # -P keeps a module in the caller's folder from standing in for one of ours.
    command = [str(PYTHON), "-P", "-m", *module_and_arguments]
    os.environ["PYTHONPATH"] = str(ROOT)
    if sys.platform != "win32":
        os.execv(PYTHON, command)
    # Windows has no true exec: the prompt would return while the server ran on.
    return subprocess.call(command)


def tell(text: str) -> None:
    """On standard error, so that a first `run.py rank --json` still prints only JSON."""
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        sys.exit(
            f"run.py: {error}\nKeep FleetLife in a folder that you may write to. Delete .venv to start anew."
        )
