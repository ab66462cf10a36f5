import base64
import hmac
import re
import time

import pytest
from django.test import Client

from fleet.accounts.models import Role
from fleet.cli.main import main
from fleet.config.environment import ROLES
from tests.people import PASSWORD, client_of


def code_of(key, steps_ahead=0, now=None):
    """RFC 6238, worked here apart from the library."""
    counter = int(now or time.time()) // 30 + steps_ahead
    digest = hmac.digest(base64.b32decode(key), counter.to_bytes(8), "sha1")
    return f"{int.from_bytes(digest[digest[-1] & 15 :][:4]) % 2**31 % 10**6:06}"


def set_up(browser):
    key = re.search(r'id="key"[^>]*>([^<]+)', browser.get("/codes/").text)[1].replace(" ", "")
    assert "This code is wrong" in browser.post("/codes/", {"code": code_of(key, 5)}).text
    assert browser.post("/codes/", {"code": code_of(key)}).url == "/"
    return key


def give_password(password=PASSWORD):
    browser = Client()
    browser.post("/sign-in/", {"username": "engineer", "password": password, "next": "/jobs/"})
    return browser


@pytest.fixture
def key(engineer):
    return set_up(client_of(engineer))


def test_the_tests_own_codes_are_those_of_the_rfc():
    assert code_of(base64.b32encode(b"12345678901234567890"), now=59) == "287082"  # appendix B


def test_the_password_alone_opens_nothing_and_a_code_works_once(key):
    browser, code = give_password(), code_of(key, 1)
    assert (browser.get("/tokens/").status_code, browser.get("/api/v1/me/").status_code) == (302, 401)
    in_thai = code.translate(str.maketrans("0123456789", "๐๑๒๓๔๕๖๗๘๙"))
    assert browser.post("/sign-in/code/", {"code": f"{in_thai[:3]} {in_thai[3:]}"}).url == "/jobs/"
    assert browser.get("/tokens/").status_code == 200
    assert "already used" in give_password().post("/sign-in/code/", {"code": code}).text


def test_a_code_without_the_password_opens_nothing(key):
    assert give_password("a guess").post("/sign-in/code/", {"code": code_of(key, 1)}).url == "/sign-in/"


def test_five_wrong_codes_lock_the_name_however_often_the_password_is_given(key):
    waiting = give_password()
    statuses = [
        give_password().post("/sign-in/code/", {"code": code_of(key, 9)}).status_code for _ in range(5)
    ]
    assert statuses == [200, 200, 200, 200, 429]
    assert waiting.post("/sign-in/code/", {"code": code_of(key, 1)}).status_code == 429
    assert waiting.get("/tokens/").status_code == 302


def test_a_reset_of_the_password_ends_the_wait_for_a_code(key):
    browser = give_password()
    main(["password", "engineer"])
    assert browser.post("/sign-in/code/", {"code": code_of(key, 1)}).url == "/sign-in/"


def test_turning_codes_on_signs_out_the_browsers_that_gave_none(engineer):
    here, there = client_of(engineer), client_of(engineer)
    set_up(here)
    assert (here.get("/tokens/").status_code, there.get("/tokens/").status_code) == (200, 302)


def test_a_role_that_needs_codes_can_do_nothing_else_first(engineer, viewer, settings):
    settings.CODES_REQUIRED_FOR = {"engineer"}
    browser = give_password()
    assert browser.get("/records/").url == browser.post("/tokens/").url == "/codes/"
    assert browser.get("/api/v1/me/").status_code == 403
    assert client_of(viewer).get("/tokens/").status_code == 200
    key = set_up(browser)
    assert browser.get("/tokens/").status_code == 200

    browser.post("/codes/", {"code": "none"})
    assert browser.get("/tokens/").status_code == 200
    browser.post("/codes/", {"code": code_of(key, 1)})
    assert browser.get("/tokens/").url == "/codes/"
    assert set_up(browser) != key


def test_the_administrator_removes_the_codes_of_a_lost_device(key, engineer, administrator):
    client_of(administrator).post(f"/users/{engineer.pk}/remove-codes/")
    assert give_password().get("/tokens/").status_code == 200


def test_the_command_line_removes_them_only_when_asked(key, capsys):
    for options, page in (([], "/sign-in/?next=/tokens/"), (["--remove-codes"], "/password/")):
        main(["password", "engineer", *options])
        assert give_password(capsys.readouterr().out.split()[-1]).get("/tokens/").url == page


def test_a_laptop_offers_no_codes_unless_a_role_needs_them(engineer, settings):
    settings.EMBEDDED = True
    assert not engineer.is_offered_codes
    settings.CODES_REQUIRED_FOR = {"administrator"}
    assert engineer.is_offered_codes


def test_the_setting_knows_every_role():
    assert set(ROLES) == set(Role.values)
