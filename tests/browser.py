"""Chromium against a live server. Any console error, or request to another host, fails the test."""

import os
import shutil
import threading

import pytest
from django.db import connection

from fleet.jobs.running import run_waiting_jobs
from tests.people import PASSWORD
from tests.support import require

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def chromium_path():
    names = [os.environ.get("FLEETLIFE_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    return next((path for name in names if name and (path := shutil.which(name))), None)


@pytest.fixture(scope="module")
def browser():
    require(chromium_path(), "Chromium")
    from playwright.sync_api import sync_playwright

    # Playwright keeps an event loop in this thread, which Django takes for asynchronous code.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        launched = playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)
        yield launched
        launched.close()


@pytest.fixture
def live_jobs(transactional_db):
    """Run queued jobs in a thread, as the embedded server does."""
    stop = threading.Event()

    def run():
        while not stop.wait(0.1):
            run_waiting_jobs()
        connection.close()

    thread = threading.Thread(target=run)
    thread.start()
    yield
    stop.set()
    thread.join()


@pytest.fixture
def visit(live_server, browser, live_jobs):
    """`visit(user)` gives a page signed in as that user; `visit()` a stranger's."""
    contexts, faults = [], []

    def check_host(request):
        if not request.url.startswith((live_server.url, "data:", "blob:")):
            faults.append(f"request to {request.url}")

    def open_page(user=None, width=1366, height=900):
        context = browser.new_context(base_url=live_server.url, viewport={"width": width, "height": height})
        context.set_default_timeout(60_000)
        contexts.append(context)
        page = context.new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", check_host)
        if user:
            page.goto("/sign-in/")
            page.fill("[name=username]", user.username)
            page.fill("[name=password]", PASSWORD)
            with page.expect_navigation():
                page.press("[name=password]", "Enter")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == [], faults


def wait_for_charts(page):
    """Wait until every chart is drawn, and say how many there are."""
    page.wait_for_selector(".chart[data-drawn]", state="attached")
    page.wait_for_selector(".chart:not([data-drawn])", state="detached")
    return page.locator(".chart .main-svg:first-child").count()


def refused_questions(page):
    """From now on every confirmation is answered with Cancel; the list fills with what was asked."""
    questions = []

    def refuse(dialog):
        questions.append(dialog.message)
        dialog.dismiss()

    page.on("dialog", refuse)
    return questions
