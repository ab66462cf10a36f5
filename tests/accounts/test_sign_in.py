from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client

from fleet.cli.main import main
from tests.people import PASSWORD, api_of, client_of

NEW_PASSWORD = "another long password"


def sign_in(username, password, address="127.0.0.1", **more):
    return Client(REMOTE_ADDR=address).post("/sign-in/", {"username": username, "password": password} | more)


@pytest.fixture
def locked(engineer):
    for attempt in range(5):
        sign_in("engineer", "a guess", f"127.0.0.{attempt + 1}")
    return engineer


def test_signing_in_leads_back_to_this_site_only(engineer):
    assert sign_in("engineer", PASSWORD, next="/jobs/").url == "/jobs/"
    assert sign_in("engineer", PASSWORD, next="https://elsewhere.invalid/").url == "/"


def test_signing_out_ends_the_session(engineer):
    browser = client_of(engineer)
    browser.post("/sign-out/")
    assert browser.get("/tokens/").url.startswith("/sign-in/")


@pytest.mark.parametrize("name", ["engineer", "nobody"])
def test_a_wrong_password_and_an_unknown_name_get_one_answer(engineer, name):
    assert "The user name or the password is wrong" in sign_in(name, "a guess").text
    assert "a guess" not in AccessAttempt.objects.get().post_data


def test_five_guesses_from_anywhere_lock_that_name_alone(locked, viewer):
    answer = sign_in("engineer", PASSWORD)
    assert answer.status_code == 429
    assert "locked for 15 minutes" in answer.text
    assert sign_in(" ｅngineer ", PASSWORD).status_code == 429
    assert sign_in("viewer", PASSWORD).status_code == 302


def test_the_lock_ends_on_time_even_if_the_user_keeps_trying(locked):
    for minutes, status in ((14, 429), (2, 302)):
        AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=minutes))
        assert sign_in("engineer", PASSWORD).status_code == status


def test_an_administrator_sees_the_lock_and_lifts_it(locked, administrator):
    browser = client_of(administrator)
    assert "Locked out" in browser.get("/users/").text
    assert "Unlock" in browser.get(f"/users/{locked.pk}/").text
    browser.post(f"/users/{locked.pk}/unlock/")
    assert sign_in("engineer", PASSWORD).status_code == 302


def test_a_reset_lifts_the_lock_and_ends_old_sessions_and_tokens(locked, administrator):
    old_browser, old_program, browser = client_of(locked), api_of(locked), client_of(administrator)
    browser.post(
        f"/users/{locked.pk}/password/", {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}
    )
    assert sign_in("engineer", NEW_PASSWORD).status_code == 302
    assert old_browser.get("/tokens/").status_code == 302
    assert old_program.get("/api/v1/me/").status_code == 401
    assert browser.get("/users/").status_code == 200


def test_the_command_line_gives_a_locked_user_a_new_password(locked, capsys):
    assert main(["password", "engineer"]) == 0
    assert sign_in("engineer", capsys.readouterr().out.split()[-1]).status_code == 302


def test_the_command_line_names_the_administrators_when_the_user_is_unknown(administrator, capsys):
    assert main(["password", "root"]) == 1
    assert "The administrators are: administrator." in capsys.readouterr().err


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("wrong", NEW_PASSWORD, "old password"),
        (PASSWORD, "short", "too short"),
        (PASSWORD, "password1", "common"),
    ],
)
def test_a_change_needs_the_old_password_and_a_good_new_one(engineer, old, new, complaint):
    form = {"old_password": old, "new_password1": new, "new_password2": new}
    assert complaint in str(client_of(engineer).post("/password/", form).context["form"].errors)


def test_changing_a_password_signs_out_only_the_other_browsers(engineer):
    here, there = client_of(engineer), client_of(engineer)
    here.post(
        "/password/", {"old_password": PASSWORD, "new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}
    )
    assert (here.get("/tokens/").status_code, there.get("/tokens/").status_code) == (200, 302)


def change_password(browser, old, new=NEW_PASSWORD):
    return browser.post("/password/", {"old_password": old, "new_password1": new, "new_password2": new})


def test_five_wrong_old_passwords_lock_the_name_and_none_is_stored(engineer):
    browser = client_of(engineer)
    assert [change_password(browser, "a guess").status_code for _ in range(5)] == [200, 200, 200, 200, 429]
    assert change_password(browser, PASSWORD).status_code == 429
    assert sign_in("engineer", PASSWORD).status_code == 429
    engineer.refresh_from_db()
    assert engineer.check_password(PASSWORD)
    stored = AccessAttempt.objects.get().post_data
    assert "guess" not in stored
    assert "another" not in stored


def test_a_reset_password_opens_nothing_until_it_is_changed(engineer, administrator):
    given = "given by the administrator"
    client_of(administrator).post(
        f"/users/{engineer.pk}/password/", {"new_password1": given, "new_password2": given}
    )
    browser = sign_in("engineer", given).client
    assert browser.get("/records/").url == browser.post("/tokens/").url == "/password/"
    assert browser.get("/records/", headers={"HX-Request": "true"})["HX-Redirect"] == "/password/"
    assert "password-change-required" in browser.get("/api/v1/records/").text
    assert "This is the old password" in change_password(browser, given, given).text

    change_password(browser, given)
    assert browser.get("/records/").status_code == browser.get("/api/v1/records/").status_code == 200


def test_a_new_user_can_be_made_to_choose_their_own_password(administrator):
    form = {"username": "planner", "role": "headquarters", "password1": PASSWORD, "password2": PASSWORD}
    client_of(administrator).post("/users/new/", form | {"must_change_password": "on"})
    assert sign_in("planner", PASSWORD).client.get("/").url == "/password/"
