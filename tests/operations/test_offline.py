"""The offline folder, with made-up wheels in place of the network. .ci/wheels asks for the real ones."""

import hashlib
import json
import subprocess
import sys
from zipfile import ZipFile

import pytest

from fleet.cli.main import main
from fleet.operations import offline


@pytest.fixture
def built(tmp_path, monkeypatch):
    def fetch(pins, python, wheels):
        wheels.mkdir(exist_ok=True)
        for name, version in (pin.split("==") for pin in pins):
            with ZipFile(wheels / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
                about = f"Name: {name}\nVersion: {version}\nLicense-Expression: MIT\n"
                wheel.writestr(f"{name}-{version}.dist-info/METADATA", about)

    monkeypatch.setattr(offline, "_fetch", fetch)
    (tmp_path / "python-setup.exe").write_bytes(b"made up")
    assert main(["offline", str(tmp_path / "out"), "--installer", str(tmp_path / "python-setup.exe")]) == 0
    return tmp_path / "out"


def run_py(folder, *words):
    return subprocess.run([sys.executable, folder / "run.py", *words], capture_output=True, text=True)


def test_the_pins_are_those_of_windows_and_of_the_python_asked_for():
    oldest, newest = (
        dict(pin.split("==") for pin in offline.pins_for(python)) for python in ("3.11", "3.15")
    )
    assert oldest["numpy"] != newest["numpy"]
    assert "async-timeout" in oldest.keys() - newest.keys()  # for 3.11.0 to 3.11.2
    assert "gunicorn" not in oldest
    assert {"waitress", "ldap3"} <= newest.keys()


def test_the_bill_names_every_wheel_and_vendored_library_with_its_hash(built):
    bill = json.loads((built / "bom.json").read_text())
    listed = {each["bom-ref"]: each for each in bill["components"]}
    assert bill["bomFormat"] == "CycloneDX"
    for path in (*built.glob("wheels/*"), built / "python-setup.exe"):
        [digest] = listed[path.relative_to(built).as_posix()]["hashes"]
        assert digest["content"] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert listed["static/vendor/bootstrap"]["version"].startswith("5.")
    assert not list(built.rglob(".*"))


def test_a_changed_missing_or_added_file_is_named_and_nothing_is_installed(capsys, built):
    assert run_py(built, "verify").stdout.split()[-1] == capsys.readouterr().out.split()[-1]
    changed, missing = sorted(built.glob("wheels/*"))[:2]
    changed.write_bytes(b"other")
    missing.unlink()
    (built / "wheels" / "added.whl").touch()
    (built / "fleet" / "added.py").touch()
    named = [f"wheels/{name}" for name in sorted([changed.name, missing.name, "added.whl"])]
    assert run_py(built, "verify").stderr.splitlines()[1:] == ["fleet/added.py", *named]
    assert run_py(built, "rank").stderr.splitlines()[2:] == named
    assert not (built / ".venv" / "pyvenv.cfg").exists()


def test_a_failed_build_leaves_nothing_and_no_folder_is_overwritten(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(subprocess, "call", lambda *_words, **_options: 1)
    assert (
        main(["offline", str(tmp_path / "out"), "--python", "3.13"]) == main(["offline", str(tmp_path)]) == 1
    )
    assert "Python 3.13 could not be fetched" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
