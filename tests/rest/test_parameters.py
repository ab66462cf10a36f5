"""No route ignores a part of its query."""

import re

import pytest

from fleet.rest.api import openapi_schema
from tests.factories import add_records, make_part
from tests.people import api_of

ANY_JOB = "00000000-0000-0000-0000-000000000000"


def operations():
    """Each method and address, with the query parameters that the published schema gives it."""
    yield "GET", "/api/v1/schema/", []
    for path, by_method in openapi_schema()["paths"].items():
        for method, operation in by_method.items():
            parameters = operation.get("parameters", [])
            of_a_job = any(each["schema"].get("format") == "uuid" for each in parameters)
            address = re.sub(r"\{\w+\}", ANY_JOB if of_a_job else "1", path)
            yield (
                method.upper(),
                address,
                sorted(each["name"] for each in parameters if each["in"] == "query"),
            )


def test_every_route_refuses_an_unknown_parameter_and_names_the_known_ones(administrator):
    api = api_of(administrator)
    for method, address, known in operations():
        answer = api.generic(method, f"{address}?squadon=3&" + "&".join(f"{name}=" for name in known))
        assert answer.status_code == 400, (method, address)
        ((name, [reason]),) = answer.json()["error"]["fields"].items()
        assert name == "squadon"
        assert reason.endswith(f": {', '.join(known)}." if known else "takes none."), (method, address)


def test_a_stranger_is_asked_for_a_token_first(db, client):
    assert client.get("/api/v1/records/?squadon=3").status_code == 401


def test_head_is_checked_as_get_is(engineer):
    api = api_of(engineer)
    assert [api.head(f"/api/v1/records/?{name}=3").status_code for name in ("squadron", "squadon")] == [
        200,
        400,
    ]


def test_only_a_list_of_values_may_be_repeated(engineer, squadron):
    part, api = make_part(), api_of(engineer)
    add_records(part, squadron, [100, 200, 300])
    assert [*api.get("/api/v1/records/?squadron=1&squadron=2").json()["error"]["fields"]] == ["squadron"]
    fit = api.get(f"/api/v1/ranking/parts/{part.pk}/?b_life=1&b_life=10").json()["fit"]
    assert [each["percent"] for each in fit["b_lives"]] == [1, 10]


@pytest.mark.parametrize("route", ["records", "ranking", "wing-comparison"])
def test_paging_links_can_be_followed(engineer, squadron, route):
    for name in "AB":
        add_records(make_part(name, name), squadron, [100, 200, 300])
    api = api_of(engineer)
    first = api.get(f"/api/v1/{route}/?wing={squadron.wing_id}&page_size=1").json()
    second = api.get(first["next"]).json()
    assert second["results"] != first["results"] == api.get(second["previous"]).json()["results"]


@pytest.mark.parametrize("route", ["forecasts", "exports", "reviews"])
def test_a_misspelt_filter_in_a_body_is_refused_too(headquarters, route):
    answer = api_of(headquarters).post(f"/api/v1/{route}/", {"name": "Spring", "filters": {"squadon": 3}})
    assert "squadron" in answer.json()["error"]["fields"]["filters.squadon"][0]
