import io

import jsonschema
import pytest
from django.core.cache import cache
from rest_framework.exceptions import ParseError
from rest_framework.throttling import UserRateThrottle

from fleet.rest.parsers import StrictJSONParser
from fleet.rest.schema import ERROR_SCHEMA
from tests.people import PASSWORD, api_of


def refusal(answer):
    jsonschema.validate(answer.json(), ERROR_SCHEMA)
    return answer.status_code, answer.json()["error"]["code"]


def test_every_kind_of_refusal_has_the_one_shape(engineer, client, settings):
    api = api_of(engineer)
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 100
    assert refusal(client.get("/api/v1/me/")) == (401, "not-authenticated")
    assert refusal(api.get("/api/v1/nothing/")) == (404, "not-found")
    assert refusal(client.post("/api/v2/")) == (404, "not-found")
    assert refusal(api.get(f"/api/v1/wings/{10**30}/")) == (404, "not-found")
    assert refusal(api.get("/api/v1/wings/?page=9")) == (404, "not-found")
    assert refusal(api.get("/api/v1/wings/?search=%00")) == (400, "nul-character")
    assert refusal(api.get("/api/v1/squadrons/?wing=x")) == (400, "invalid")
    assert refusal(api.delete("/api/v1/me/")) == (405, "method-not-allowed")
    assert refusal(api.get("/api/v1/me/", headers={"Accept": "text/csv"})) == (406, "not-acceptable")
    assert refusal(api.post("/api/v1/me/", {"text": "x" * 100})) == (413, "too-large")


def test_a_post_without_its_last_slash_is_not_turned_into_a_get(engineer):
    assert refusal(api_of(engineer).post("/api/v1/jobs", {})) == (404, "not-found")


def test_a_caller_over_the_rate_is_told_how_long_to_wait(engineer, outsider, monkeypatch):
    cache.clear()
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": "2/hour"})
    api = api_of(engineer)
    *allowed, refused = (api.get("/api/v1/me/") for _ in range(3))
    assert [answer.status_code for answer in allowed] == [200, 200]
    assert refusal(refused) == (429, "throttled")
    assert int(refused["Retry-After"]) > 0
    assert api_of(outsider).get("/api/v1/me/").status_code == 200


@pytest.mark.parametrize(
    "body",
    [rb'{"a": ["\u0000"]}', rb'{"\ud800": 1}', b"[NaN]", b"[" * 40 + b"]" * 40, b"[" * 100_000, b"\xff"],
    ids=["nul", "surrogate", "nan", "deep", "very deep", "not text"],
)
def test_json_that_could_not_be_stored_is_refused(body):
    with pytest.raises(ParseError):
        StrictJSONParser().parse(io.BytesIO(body))


def test_thai_and_whole_surrogate_pairs_pass():
    assert StrictJSONParser().parse(io.BytesIO(rb'{"a": "\u0e01\ud83d\udee9"}')) == {"a": "ก🛩"}


def test_the_schema_states_the_limits_and_every_operations_errors(engineer, client):
    assert client.get("/api/v1/schema/").status_code == 401
    schema = api_of(engineer).get("/api/v1/schema/").json()
    assert "600 requests per minute" in schema["info"]["description"]
    operations = [operation for path in schema["paths"].values() for operation in path.values()]
    shapes = {
        operation["responses"][status]["content"]["application/json"]["schema"]["$ref"]
        for operation in operations
        for status in ("400", "401", "404", "429")
    }
    assert shapes == {"#/components/schemas/Error"}


def test_the_reference_page_tries_a_request_with_nothing_from_outside(visit, engineer):
    page = visit()
    page.goto("/api/v1/docs/")
    page.fill("[name=username]", engineer.username)
    page.fill("[name=password]", PASSWORD)
    page.press("[name=password]", "Enter")
    page.click('[data-path="/api/v1/me/"]')
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    assert '"engineer"' in page.inner_text(".live-responses-table .highlight-code")
