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
