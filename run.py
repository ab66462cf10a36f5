#!/usr/bin/env python3
"""Install what FleetLife needs into .venv, then hand over to it.

python3 run.py [--port N] [--room] [--open]   start FleetLife, with the sample logs on the first start
python3 run.py test [OPTIONS]                 run the tests on every core; the options are pytest's
python3 run.py extras                         add what directory sign-in and encrypted backups need
python3 run.py verify                         check an offline folder against its hashes
python3 run.py COMMAND [--help]               rank, fit, monitor, serve, simulate, backup, restore,
                                              backup-key, password or offline

If a folder named wheels lies beside this file, everything is installed from it, with no network.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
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
# Once asked for, the extras are kept up to date with the rest.
WITH_EXTRAS = VENV / "with-extras"
HASHES = ROOT / "SHA256SUMS"
NEWEST_PYTHON = (3, 15)


def main(words: list[str]) -> int:
    if words[:1] in (["-h"], ["--help"], ["help"]):
        print(__doc__)
        return 0
    if words[:1] == ["test"]:
        install(ROOT / "requirements-test.txt")
        os.chdir(ROOT)
        # Each test process has a core, so NumPy's own threads would only fight for them.
        os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
        cores = (
            []
            if {"--pdb", "--trace", "-s", "no:xdist"} & set(words)
            else ["-n", "logical", "--dist", "loadfile"]
        )
        return hand_over(["pytest", *cores, *words[1:]])
    if words == ["verify"]:
        print(f"All {verify('')} files are whole. The SHA-256 of {HASHES.name} is\n{sha256_of(HASHES)}")
        return 0
    needs_extras = WITH_EXTRAS.exists() or words[:1] in (["extras"], ["backup-key"], ["offline"])
    install(ROOT / ("requirements-operator.txt" if needs_extras else "requirements.txt"))
    if words[:1] == ["extras"]:
        WITH_EXTRAS.touch()
        print("The operator's extra packages are installed.")
        return 0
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
        if HASHES.exists():
            verify("wheels/")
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
    if status:
        sys.exit(f"The install failed. {remedy(requirements)}")


def remedy(requirements: Path) -> str:
    python = f"Python {sys.version_info[0]}.{sys.version_info[1]} on {sysconfig.get_platform()}"
    if sys.version_info[:2] > NEWEST_PYTHON or sys.maxsize < 2**32:
        newest = ".".join(map(str, NEWEST_PYTHON))
        return f"This is {python}, and FleetLife's packages are built for 64-bit Python 3.11 to {newest}."
    if WHEELS.is_dir():
        return f"{WHEELS} must hold all of {requirements.name} for {python}."
    return (
        "pip gives the reason above. If it could not connect, see docs/offline.md. "
        f"If it could not find or build a package, there is none for {python}: try another Python."
    )


def verify(prefix: str) -> int:
    """Stop unless the offline folder's files under `prefix` are as they were built. Returns their number."""
    if not HASHES.exists():
        sys.exit(f"There is no {HASHES}. Only a folder built with `run.py offline` has one.")
    listed = {line[66:]: line[:64] for line in HASHES.read_text(encoding="utf-8").splitlines()}
    names = {name for name in listed if name.startswith(prefix)}
    # An added wheel or module would be run too.
    for path in (*ROOT.glob("*.py"), *ROOT.glob("wheels/*"), *ROOT.glob("[!.]*/**/*.py")):
        name = path.relative_to(ROOT).as_posix()
        if name.startswith(prefix) and not name.startswith("."):
            names.add(name)
    wrong = [n for n in sorted(names) if not (ROOT / n).is_file() or sha256_of(ROOT / n) != listed.get(n)]
    if wrong:
        sys.exit("These files are missing, changed or added. Copy the folder again.\n" + "\n".join(wrong))
    return len(names)


def sha256_of(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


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
    # Where no install ever finished, the remedy may have been another Python, so this one takes over.
    is_wanted = f"import pip, sys; sys.exit(not {INSTALLED.exists()} and sys.hexversion != {sys.hexversion})"
    if PYTHON.exists() and call([str(PYTHON), "-c", is_wanted], quietly=True) == 0:
        return
    INSTALLED.unlink(missing_ok=True)
    # Links to the other Python would be kept, and on Windows the packages built for it.
    for folder in (PYTHON.parent, VENV / "Lib"):
        shutil.rmtree(folder, ignore_errors=True)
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
