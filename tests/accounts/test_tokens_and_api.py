import re

import pytest
from django.utils import timezone

from fleet.accounts.models import Token
from fleet.accounts.tokens import MAX_TOKENS
from tests.people import api_of, client_of

ANY_JOB = "/api/v1/jobs/00000000-0000-0000-0000-000000000000/retry/"


def test_a_token_is_shown_once_stored_hashed_and_dead_once_revoked(engineer, client):
    browser = client_of(engineer)
    page = browser.post("/tokens/", {"name": "script", "days": 30})
    secret = re.search(r"fl_[\w-]{43}", page.text)[0]
    bearer = {"Authorization": f"Bearer {secret}"}
    assert "no-store" in page["Cache-Control"]
    assert secret not in browser.get("/tokens/").text + str(Token.objects.values().get())
    assert client.get("/api/v1/me/", headers=bearer).json()["username"] == "engineer"

    assert "Revoked" in browser.post(f"/tokens/{Token.objects.get().pk}/revoke/", follow=True).text
    assert client.get("/api/v1/me/", headers=bearer).status_code == 401


def test_an_expired_token_is_refused_and_listed_as_expired(engineer):
    program = api_of(engineer)
    Token.objects.update(expires_at=timezone.now())
    assert program.get("/api/v1/me/").status_code == 401
    assert "Expired" in client_of(engineer).get("/tokens/").text


def test_a_read_only_token_cannot_write(engineer):
    assert api_of(engineer, read_only=True).post(ANY_JOB).status_code == 403
    assert api_of(engineer).post(ANY_JOB).status_code == 404


def test_a_token_opens_no_page_and_is_revoked_only_by_its_owner(engineer, viewer):
    assert api_of(engineer).get("/tokens/").status_code == 302
    assert client_of(viewer).post(f"/tokens/{Token.objects.get().pk}/revoke/").status_code == 404


@pytest.mark.parametrize("days", [0, 367, 10**30, "soon"])
def test_a_token_lasts_from_a_day_to_a_year(engineer, days):
    assert (
        "days"
        in client_of(engineer).post("/tokens/", {"name": "script", "days": days}).context["form"].errors
    )


def test_a_user_has_a_limited_number_of_tokens(engineer):
    for _ in range(MAX_TOKENS):
        api_of(engineer)
    assert "Revoke one first" in client_of(engineer).post("/tokens/", {"name": "more", "days": 1}).text


def test_the_api_lists_only_the_units_that_the_caller_may_read(engineer, outsider, headquarters):
    def names(user, query):
        return [row["name"] for row in api_of(user).get(f"/api/v1/{query}").json()["results"]]

    assert names(engineer, "wings/") == ["Wing 6"]
    assert names(engineer, "squadrons/") == ["601 Squadron"]
    assert names(headquarters, "wings/") == ["Wing 1", "Wing 6"]
    assert names(headquarters, f"squadrons/?wing={outsider.wing_id}") == ["102 Squadron"]
    assert names(headquarters, "squadrons/?search=601") == ["601 Squadron"]
    assert api_of(engineer).get(f"/api/v1/squadrons/{outsider.squadron_id}/").status_code == 404
