"""Windows cannot be run here. These act its documented behaviour, and check what FleetLife does about it."""

import json
import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.exceptions import ImproperlyConfigured

from fleet.cli.main import main
from fleet.config import data_folder
from fleet.operations import network
from fleet.operations.errors import OperatorError
from fleet.samples import LOGS
from tests.support import ROOT

STORE_PYTHON = (
    r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.13_3.13.5.0_x64__qbz5n2kfra8p0"
)
STORE_COPY = "Local/Packages/PythonSoftwareFoundation.Python.3.12_qbz5n2kfra8p0/LocalCache/Local/FleetLife"


@pytest.fixture
def profile(monkeypatch, tmp_path):
    monkeypatch.delenv("FLEETLIFE_DATA_DIR")
    monkeypatch.setattr(data_folder, "IS_WINDOWS", True)
    monkeypatch.setattr(data_folder, "user_data_path", lambda name, appauthor: tmp_path / "Local" / name)
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("python", "used", "chosen"),
    [
        (r"C:\Python313", [], "Local/FleetLife"),
        (STORE_PYTHON, [], "FleetLife Data"),
        (STORE_PYTHON, ["Local/FleetLife"], "Local/FleetLife"),
        (STORE_PYTHON, [STORE_COPY], STORE_COPY),
        (r"C:\Python313", [STORE_COPY], STORE_COPY),
        (r"C:\Python313", [STORE_COPY, "FleetLife Data"], "FleetLife Data"),
    ],
)
def test_new_data_stays_out_of_the_stores_reach_and_old_data_is_found(
    profile, monkeypatch, python, used, chosen
):
    monkeypatch.setattr(sys, "base_prefix", python)
    for folder in used:
        (profile / folder / "files").mkdir(parents=True)
    assert data_folder.data_folder() == profile / chosen
    assert data_folder.goes_with_python(profile / chosen) == (chosen == STORE_COPY)


def test_a_new_folder_is_granted_to_the_user_by_name_once(profile, monkeypatch):
    commands = []
    monkeypatch.setattr(subprocess, "run", lambda command, **_options: commands.append(command))
    monkeypatch.setattr("psutil.Process.username", lambda _self: r"BASE\tech1")
    for _ in range(2):
        data_folder.make_private(profile / "data")
    [[program, *words]] = commands
    assert (program.name, words) == ("icacls.exe", [profile / "data", "/grant", r"BASE\tech1:(OI)(CI)F"])


def test_a_folder_that_an_elevated_start_left_closed_is_named_with_the_remedy(profile, monkeypatch):
    def deny(_path):
        raise PermissionError(13, "Access is denied")

    with monkeypatch.context() as patch, pytest.raises(ImproperlyConfigured, match=r"icacls .* /grant"):
        patch.setattr(os, "scandir", deny)
        data_folder.make_private(profile)


def test_the_port_is_held_alone_and_a_room_does_not_start_beside_a_server_on_loopback(monkeypatch):
    monkeypatch.setattr(network, "IS_WINDOWS", True)
    # An option that this system has, so that its being set can be seen.
    monkeypatch.setattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_KEEPALIVE, raising=False)
    with network.listen("127.0.0.1", 0) as first:
        assert first.getsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE)
        assert not first.getsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR)

        def bind_as_windows(listener, address, bind=socket.socket.bind):
            if address[0] != network.EVERY_INTERFACE:
                bind(listener, address)

        monkeypatch.setattr(socket.socket, "bind", bind_as_windows)
        monkeypatch.setattr(socket.socket, "listen", lambda _listener: None)
        with pytest.raises(OperatorError, match="is in use"):
            network.listen(network.EVERY_INTERFACE, first.getsockname()[1])


def test_wildcards_are_expanded_past_brackets_and_excels_lock_files(tmp_path, capsys):
    folder = tmp_path / "[Official use] logs"
    folder.mkdir()
    for name in ("c130h_601sqn.csv", "f16_102sqn.csv"):
        shutil.copy(LOGS / name, folder)
    (folder / "~$f16_102sqn.csv").write_bytes(b"\0")
    assert main(["rank", str(folder / "*.csv"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["rows"] == 31 + 50
    assert main(["rank", str(folder / "*.xls?")]) == 1
    assert "No file matches" in capsys.readouterr().err


def test_the_file_to_double_click_is_one_that_cmd_can_read():
    content = (ROOT / "FleetLife.cmd").read_bytes()
    assert content.isascii()
    assert content.count(b"\n") == content.count(b"\r\n")
    assert b'"%~dp0run.py" --open' in content
