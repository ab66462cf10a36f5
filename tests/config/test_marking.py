import io

import openpyxl
import pytest

from fleet.samples import LOGS
from tests.imports.uploading import account, log, preview, removals, store
from tests.operations.installs import environment, fleetlife
from tests.people import client_of

MARKING = "Official use & <ลับ>"


@pytest.fixture
def browser(engineer, settings):
    settings.MARKING = MARKING
    store(engineer, log(removals(1, 2, 3, 4)))
    return client_of(engineer)


def page_headers(content):
    return {sheet.oddHeader.center.text for sheet in openpyxl.load_workbook(io.BytesIO(content))}


def test_every_kind_of_page_carries_it(browser, client, monkeypatch):
    pages = [
        browser.get(path, follow=True) for path in ("/", "/brief/", "/nowhere/", "/help/", "/api/v1/docs/")
    ]
    pages += [client.get(path) for path in ("/sign-in/", "/join/")]
    monkeypatch.setattr("fleet.accounts.token_views.page", None)
    browser.raise_request_exception = False
    pages.append(browser.get("/tokens/"))
    assert pages[-1].status_code == 500
    assert all("Official use &amp; &lt;ลับ&gt;" in page.text for page in pages)


def test_every_kind_of_export_carries_it_and_still_reads_back(browser, engineer):
    as_csv, as_excel = (browser.get("/records/", {"download": f"records.{kind}"}) for kind in ("csv", "xlsx"))
    workbook = browser.post("/workbook/")
    for answer in (as_csv, as_excel, workbook):
        content = answer.getvalue()
        assert answer.filename.startswith("[Official use & _ลับ_] ")
        if answer is as_csv:
            assert content.decode("utf-8-sig").startswith(f"{MARKING}\r\n")
        else:
            assert page_headers(content) == {"&BOfficial use && <ลับ>"}  # bold, and & doubled
        assert account(preview(engineer, content, answer.filename)) == (0, 0, 4, 0)


@pytest.mark.processes
def test_the_commands_workbook_carries_it(tmp_path):
    env = environment(tmp_path, MARKING="Official use")
    done = fleetlife(env, "rank", LOGS / "c130h_601sqn.csv", "--xlsx", tmp_path / "out.xlsx")
    assert done.returncode == 0, done.stderr
    assert page_headers((tmp_path / "out.xlsx").read_bytes()) == {"&BOfficial use"}


def test_with_none_set_nothing_is_added(engineer):
    answer = client_of(engineer).get("/records/", {"download": "records.csv"})
    assert answer.filename == "records.csv"
    assert "marking" not in client_of(engineer).get("/tokens/").text
