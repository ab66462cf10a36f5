"""run.py, copied beside requirements that a tiny folder of wheels satisfies."""

import os
import runpy
import shutil
import subprocess
import sys
import tomllib
from zipfile import ZipFile

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from fleet.operations.offline import PYTHONS
from tests.support import ROOT

ECHO = "import os, sys, tiny\nprint(tiny.VERSION, os.path.basename(os.getcwd()), *sys.argv[1:])\nsys.exit(7)"


def pin(checkout, version, with_wheel=True):
    (checkout / "requirements.txt").write_text(f"tiny=={version}\n")
    if with_wheel:
        with ZipFile(checkout / "wheels" / f"tiny-{version}-py3-none-any.whl", "w") as wheel:
            about = f"tiny-{version}.dist-info"
            wheel.writestr("tiny.py", f"VERSION = {version}")
            wheel.writestr(f"{about}/METADATA", f"Metadata-Version: 2.1\nName: tiny\nVersion: {version}\n")
            wheel.writestr(f"{about}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
            wheel.writestr(f"{about}/RECORD", "tiny.py,,\n")


@pytest.mark.processes
def test_it_installs_once_with_no_network_mends_itself_and_hands_over(tmp_path):
    checkout, elsewhere = tmp_path / "a checkout", tmp_path / "elsewhere"
    for folder in (checkout / "fleet", checkout / "wheels", elsewhere):
        folder.mkdir(parents=True)
    shutil.copy(ROOT / "run.py", checkout)
    (checkout / "fleet" / "__main__.py").write_text(ECHO)

    def start(*words):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen(
            [sys.executable, checkout / "run.py", *words], cwd=elsewhere, text=True, **pipes
        )

    pin(checkout, 1)
    together = [start(), start("rank", "log.csv")]
    (served, told), (ranked, also_told) = (process.communicate() for process in together)
    assert (served, ranked) == ("1 elsewhere serve --samples\n", "1 elsewhere rank log.csv\n")
    assert (told + also_told).count("Installing") == 1
    assert [process.returncode for process in together] == [7, 7]

    # An install that finds no wheel says so, and leaves the one that worked.
    pin(checkout, 2, with_wheel=False)
    assert "must hold all of requirements.txt" in start().communicate()[1]
    pin(checkout, 1)
    assert start("--room").communicate() == ("1 elsewhere serve --samples --room\n", "")

    # An install that was interrupted may have left a package half written.
    (checkout / ".venv" / "unfinished").touch()
    next((checkout / ".venv").rglob("tiny.py")).unlink()
    assert start("fit").communicate()[0] == "1 elsewhere fit\n"


def test_an_old_python_is_told_so(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 9, 2))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11"):
        runpy.run_path(str(ROOT / "run.py"))


def test_a_python_without_venv_is_told_the_remedy(tmp_path, monkeypatch):
    shutil.copy(ROOT / "run.py", tmp_path)
    monkeypatch.setattr(subprocess, "call", lambda *_args, **_options: 1)
    with pytest.raises(SystemExit, match="apt install python3-venv"):
        runpy.run_path(str(tmp_path / "run.py"))["main"]([])


@pytest.fixture
def script(tmp_path):
    """run.py's own names, which a test may replace."""
    shutil.copy(ROOT / "run.py", tmp_path)
    return runpy.run_path(str(tmp_path / "run.py"))["main"].__globals__


def test_a_python_that_is_too_new_is_blamed_instead_of_the_network(script, monkeypatch):
    assert "If it could not connect" in script["remedy"](ROOT / "requirements.txt")
    monkeypatch.setattr(sys, "version_info", (3, 99, 0))
    assert script["remedy"](ROOT / "requirements.txt").endswith(f"Python {PYTHONS[0]} to {PYTHONS[-1]}.")


def test_the_tests_use_every_core_unless_told_otherwise(script, monkeypatch):
    monkeypatch.setattr(os, "environ", os.environ.copy())
    monkeypatch.chdir(ROOT)
    script.update(install=lambda _pins: None, hand_over=" ".join)
    assert script["main"](["test", "-n0"]) == "pytest -n logical --dist loadfile -n0"
    assert script["main"](["test", "--pdb"]) == "pytest --pdb"


def test_the_extras_stay_once_they_are_asked_for(script):
    installed = []
    script.update(install=lambda pins: installed.append(pins.name), hand_over=len)
    script["VENV"].mkdir()
    for words in ([], ["extras"], []):
        script["main"](words)
    assert installed == ["requirements.txt", "requirements-operator.txt", "requirements-operator.txt"]


def test_the_pins_satisfy_the_project_and_name_no_index():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    before = set()
    for extra, needs in {"": project["dependencies"], **project["optional-dependencies"]}.items():
        lines = (ROOT / f"requirements{extra and '-'}{extra}.txt").read_text().splitlines()
        assert before <= set(lines)
        before, pins = set(lines), list(map(Requirement, lines))
        assert not any(pin.url for pin in pins)
        for need in map(Requirement, needs):
            versions = [
                next(iter(pin.specifier)).version for pin in pins if pin.name == canonicalize_name(need.name)
            ]
            assert (versions or need.name == "fleetlife") and all(each in need.specifier for each in versions)
