import pytest
from django.test import Client, RequestFactory, override_settings
from hypothesis import given
from hypothesis import strategies as st

from fleet.audit.models import Event
from fleet.config.middleware import client_address
from fleet.workshops import joining
from tests.workshops.room import schedule


@pytest.mark.parametrize(
    ("proxies", "header", "address"),
    [
        (0, "127.0.0.7", "127.0.0.1"),
        (1, "127.0.0.7", "127.0.0.7"),
        (1, "127.0.0.66, 127.0.0.7", "127.0.0.7"),  # the client wrote the first itself
        (2, "127.0.0.66, 127.0.0.7, 127.0.0.8", "127.0.0.7"),
        (2, "127.0.0.7", "127.0.0.1"),
        (1, "127.0.0.7:50123", "127.0.0.7"),
        (1, "[::1]:50123", "::1"),
        (1, "::1", "::1"),
        (1, "", "127.0.0.1"),
        (1, "[unknown", "127.0.0.1"),
    ],
)
def test_the_address_is_the_one_that_our_own_proxy_saw(db, settings, client, proxies, header, address):
    settings.PROXIES = proxies
    client.post("/sign-in/", {"username": "x", "password": "x"}, headers={"X-Forwarded-For": header})
    assert Event.objects.get().address == address


def test_one_guesser_behind_the_proxy_does_not_take_the_short_code_from_the_rest(
    facilitator, settings, monkeypatch
):
    settings.PROXIES = 1
    monkeypatch.setattr(joining, "GUESSES_AN_ADDRESS", 2)
    code = schedule(facilitator).short_code

    def join(address, typed):
        browser = Client(headers={"X-Forwarded-For": address})
        return browser.post("/join/", {"code": typed, "name": "trainee A"}).get("Location")

    assert [join("127.0.0.66", typed) for typed in ("wrong", "wrong", code)] == [None] * 3
    assert join("127.0.0.7", code) == "/room/"


@given(st.text(), st.ip_addresses().map(str))
def test_nothing_that_a_client_writes_changes_the_address_that_the_proxy_adds(written, seen):
    request = RequestFactory().get("/", headers={"X-Forwarded-For": f"{written}, {seen}"})
    with override_settings(PROXIES=1):
        assert client_address(lambda passed: passed.META["REMOTE_ADDR"])(request) == seen
