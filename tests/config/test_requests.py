"""What every request passes through: limits, error pages, headers and static files."""

import gzip
import os
import re
import sqlite3
from contextlib import closing

import pytest
from django.contrib.staticfiles import finders
from django.db.backends.sqlite3.base import DatabaseWrapper
from django.db.utils import DatabaseErrorWrapper
from django.templatetags.static import static
from django.test import Client

from tests.people import api_of, client_of


@pytest.mark.parametrize(
    "address", ["/users/?search=a%00b", "/users/?%00=1", "/users/%00/", "/sign-in/?next=%00"]
)
def test_a_nul_in_the_address_is_refused(administrator, address):
    answer = client_of(administrator).get(address)
    assert answer.status_code == 400
    assert "NUL" in answer.text


def test_a_form_over_the_limit_is_told_the_limit(client, db, settings):
    settings.UPLOAD_MAX_BYTES = 2**20
    answer = client.post("/sign-in/", {"username": "x" * 2**20})
    assert answer.status_code == 413
    assert "limit of 1 MB" in answer.text


def test_an_unknown_host_is_told_the_remedy(client):
    answer = client.get("/sign-in/", headers={"Host": "elsewhere.invalid"})
    assert answer.status_code == 400
    assert "not set up to answer at this address" in answer.text


def test_a_missing_page_and_a_forbidden_one_look_the_same(engineer):
    for address in ("/nowhere/", "/users/"):
        answer = client_of(engineer).get(address)
        assert answer.status_code == 404
        assert "Page not found" in answer.text


def test_a_stale_form_says_that_nothing_was_saved(db):
    answer = Client(enforce_csrf_checks=True).post("/sign-in/", {"username": "engineer"})
    assert answer.status_code == 403
    assert "Nothing was saved" in answer.text


def test_a_crash_shows_no_detail_in_a_page_or_in_the_api(administrator, monkeypatch):
    def crash(*_args):
        raise RuntimeError("a detail")

    monkeypatch.setattr("fleet.accounts.people.locked_names", crash)
    monkeypatch.setattr("fleet.accounts.api.caller", crash)
    browser, program = client_of(administrator), api_of(administrator)
    browser.raise_request_exception = program.raise_request_exception = False
    page, answer = browser.get("/users/"), program.get("/api/v1/me/")
    assert (page.status_code, answer.status_code) == (500, 500)
    assert "Something went wrong" in page.text
    assert answer.json()["error"]["code"] == "server-error"
    assert "a detail" not in page.text + answer.text


def test_a_writer_that_sqlite_kept_waiting_too_long_is_told_why(administrator, monkeypatch, tmp_path):
    def write_second(*_args):
        first, second = (sqlite3.connect(tmp_path / "data.sqlite3", timeout=0) for _ in range(2))
        with closing(first), closing(second), DatabaseErrorWrapper(DatabaseWrapper({})):
            first.execute("BEGIN IMMEDIATE")
            second.execute("BEGIN IMMEDIATE")

    monkeypatch.setattr("fleet.accounts.people.locked_names", write_second)
    browser = client_of(administrator)
    browser.raise_request_exception = False
    page = browser.get("/users/")
    assert page.status_code == 503
    assert "busy with a large change" in page.text


def test_a_piece_of_a_page_sends_the_whole_window_to_sign_in(client):
    headers = {"HX-Request": "true", "HX-Current-URL": "http://testserver/jobs/?page=2"}
    assert client.get("/tokens/", headers=headers)["HX-Redirect"] == "/sign-in/?next=/jobs/%3Fpage%3D2"


def test_the_policy_allows_no_inline_script_and_no_other_host(client, db):
    policy = client.get("/sign-in/")["Content-Security-Policy"]
    directives = {name: sources for name, *sources in map(str.split, policy.split(";"))}
    assert directives["default-src"] == ["'self'"]
    assert "script-src" not in directives
    assert not re.search(r"https?:|\*|unsafe-eval", policy)


def test_a_large_script_is_compressed_only_for_those_who_ask(client):
    address = static("plotly/plotly.min.js")
    plain, packed = client.get(address), client.get(address, headers={"Accept-Encoding": "gzip, br"})
    content = packed.getvalue()
    assert int(packed["Content-Length"]) == len(content) < int(plain["Content-Length"]) / 2
    assert gzip.decompress(content) == plain.getvalue()
    assert packed["Vary"] == plain["Vary"] == "Accept-Encoding"
    assert packed["Content-Type"] == plain["Content-Type"]


def test_a_changed_file_gets_a_new_address_so_only_versioned_ones_are_kept(client, settings, tmp_path):
    file = tmp_path / "look.css"
    file.write_text("a {}")
    settings.STATICFILES_DIRS = [tmp_path]
    assert finders.find("look.css") == str(file)
    before = static("look.css")
    file.write_text("b {}")
    os.utime(file, (1e9, 1e9))
    assert static("look.css") != before
    assert "immutable" in client.head(static("look.css"))["Cache-Control"]
    assert client.head("/static/look.css")["Cache-Control"] == "no-cache"
