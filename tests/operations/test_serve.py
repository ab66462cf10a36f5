import queue
import socket
import webbrowser
from types import SimpleNamespace

import psutil
import pytest

from fleet.accounts.models import User
from fleet.cli import serve
from fleet.cli.main import main
from fleet.operations.network import room_addresses
from fleet.records.models import Record


@pytest.fixture
def adapters(monkeypatch):
    def have(down=(), **addresses):
        entries = {
            name: [SimpleNamespace(family=socket.AF_INET, address=ip)] for name, ip in addresses.items()
        }
        states = {name: SimpleNamespace(isup=name not in down) for name in addresses}
        monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
        monkeypatch.setattr(psutil, "net_if_stats", lambda: states)

    return have


@pytest.fixture
def start(db, settings, monkeypatch, capsys, tmp_path):
    """Run `fleetlife serve` with no socket and no server behind it, and return what it announced."""
    settings.ALLOWED_HOSTS, settings.PUBLIC_URL = ["localhost"], ""
    settings.DATA_DIR, settings.EMBEDDED = tmp_path, True

    class Listener(socket.socket):
        def getsockname(self):
            return self.__dict__["address"]

    def listen(host, port):
        listener = Listener()
        listener.address = (host, port)
        return listener

    monkeypatch.setattr(serve, "listen", listen)
    monkeypatch.setattr(serve, "_serve", lambda _listener, lines: print(*lines, sep="\n"))

    def run(*options):
        assert main(["serve", *options]) == 0
        return capsys.readouterr().out

    return run


def test_the_rooms_likeliest_address_comes_first(adapters):
    adapters(
        lo="127.0.0.1",
        docker0="172.17.0.1",
        eth0="10.0.0.7",
        eth1="169.254.3.3",
        eth2="192.168.9.9",
        wlan0="192.168.1.20",
        down=["eth2"],
    )
    assert room_addresses() == ["192.168.1.20", "10.0.0.7", "169.254.3.3", "172.17.0.1"]


def test_a_room_is_allowed_told_and_given_to_the_qr_code(start, adapters, settings):
    adapters(lo="127.0.0.1", eth0="10.0.0.7", wlan0="192.168.1.20")
    said = start("--room", "--port", "8123")
    assert settings.PUBLIC_URL == "http://192.168.1.20:8123"
    assert {"10.0.0.7", "192.168.1.20"} <= set(settings.ALLOWED_HOSTS)
    assert "Other devices open http://192.168.1.20:8123" in said
    assert "http://10.0.0.7:8123" in said


def test_a_public_address_that_was_set_is_kept(start, adapters, settings):
    adapters(wlan0="192.168.1.20")
    settings.PUBLIC_URL = "http://laptop.example:8000"
    assert "Other devices open http://laptop.example:8000" in start("--room")


def test_without_the_room_option_no_other_device_is_invited(start, adapters, settings):
    adapters(wlan0="192.168.1.20")
    assert "192.168" not in start()
    assert settings.PUBLIC_URL == ""
    assert "192.168.1.20" not in settings.ALLOWED_HOSTS


def test_a_room_needs_a_network(adapters, capsys):
    adapters(lo="127.0.0.1")
    assert main(["serve", "--room"]) == 1
    assert "no network" in capsys.readouterr().err


def test_the_password_is_shown_once_and_samples_come_only_with_the_first_start(start):
    password = start().split("Password:")[1].split()[0]
    assert User.objects.get(username="admin").check_password(password)
    assert "Password" not in start("--samples")
    assert not Record.objects.exists()


def test_an_interrupted_first_start_is_made_again(start, monkeypatch):
    def interrupt(_user):
        raise KeyboardInterrupt

    monkeypatch.setattr("fleet.imports.samples.load_samples", interrupt)
    assert main(["serve", "--samples"]) == 130
    assert "Password" in start()


@pytest.mark.parametrize("port", ["-1", "65536", "eighty"])
def test_an_impossible_port_is_a_wrong_call(port):
    with pytest.raises(SystemExit, match="2"):
        main(["serve", f"--port={port}"])


def test_a_second_start_on_one_data_folder_points_to_the_first_or_opens_it(start, monkeypatch, capsys):
    opened, statuses = queue.Queue(), []
    monkeypatch.setattr(webbrowser, "open", opened.put)

    def start_again(_listener, _lines):
        statuses.extend(main(["serve", "--port", "8124", *options]) for options in ([], ["--open"]))
        assert "in use by another FleetLife. Open http://127.0.0.1:8123" in capsys.readouterr().err

    with monkeypatch.context() as patch:
        patch.setattr(serve, "_serve", start_again)
        start("--port", "8123", "--open")
    assert statuses == [1, 0]
    assert [opened.get(timeout=30) for _ in range(2)] == ["http://127.0.0.1:8123"] * 2
    assert "FleetLife is at http://127.0.0.1:8124" in start("--port", "8124")
