from types import SimpleNamespace

import pytest

from fleet.accounts import sessions
from fleet.audit.models import Event
from fleet.jobs.queue import enqueue
from tests.people import api_of, client_of


@pytest.fixture
def wait(settings, monkeypatch):
    settings.IDLE_MINUTES = 30
    now = [1e9]
    monkeypatch.setattr(sessions, "time", SimpleNamespace(time=lambda: now[0]))
    return lambda minutes: now.append(now.pop() + 60 * minutes)


def test_use_keeps_a_session_and_idleness_ends_it_with_the_reason(engineer, wait):
    browser, program = client_of(engineer), api_of(engineer)
    for minutes in (0, 29, 29):
        wait(minutes)
        assert browser.get("/tokens/").status_code == 200
    wait(31)
    page = browser.get("/tokens/", follow=True)
    assert page.redirect_chain == [("/sign-in/?next=/tokens/", 302)]
    assert "Signed out after 30 minutes without use" in page.text
    assert Event.objects.get(action="sign-out").details[0]["code"] == "idle"
    assert program.get("/api/v1/me/").status_code == 200


def test_an_idle_session_does_not_open_the_api_either(engineer, wait):
    browser = client_of(engineer)
    assert browser.get("/api/v1/me/").status_code == 200
    wait(31)
    assert browser.get("/api/v1/me/").status_code == 401


def test_a_progress_bar_keeps_nobody_signed_in(engineer, wait):
    browser, job = client_of(engineer), enqueue("export", owner=engineer)
    statuses = []
    for _ in range(3):
        statuses.append(browser.get(f"/jobs/{job.pk}/progress/").status_code)
        wait(20)
    assert statuses == [200, 200, 302]


def test_with_no_limit_a_session_is_neither_ended_nor_written(engineer, wait, settings):
    settings.IDLE_MINUTES = 0
    browser = client_of(engineer)
    browser.get("/tokens/")
    wait(10_000)
    assert browser.get("/tokens/").status_code == 200
    assert sessions.SEEN not in browser.session
