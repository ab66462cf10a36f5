"""Huge ids, far pages, long queries and costly fits are refused or answered, and never crash."""

import re
from dataclasses import replace

import pytest

from tests.people import api_of, client_of
from tests.security.tables import API, PAGES
from tests.security.world import ROWS, World, rolled_back
from tests.support import ROOT

HUGE = [10**18 - 1, 2**63, "9" * 5000]


def inspected(count):
    return [{"time": 2 + age, "last_inspected": 1 + age} for age in range(count)]


def test_a_huge_number_in_place_of_any_id_is_never_a_crash(db):
    world, crashes = World(), []
    real = dict(world.ids)
    for rule in [*PAGES, *API]:
        named = set(re.findall(r"\{(\w+)\}", f"{rule.address} {rule.body}"))
        for name, huge in ((name, huge) for name in named if isinstance(real[name], int) for huge in HUGE):
            world.ids = real | {name: huge}
            with rolled_back():
                answer = rule.send(world, world.browser(min(rule.who or {"engineer"})))
            if answer.status_code >= 500:
                crashes.append(f"{rule} with {name} of {len(str(huge))} digits: {answer.exc_info[1]!r:.100}")
    assert not crashes, "\n".join(crashes)


def test_a_far_page_or_a_long_query_is_never_a_crash(db):
    world, crashes = World(), []
    for rule in (each for each in PAGES if each.method == "GET" and each.who and each.status == 200):
        browser, joint = world.browser(min(rule.who)), "&" if "?" in rule.address else "?"
        if (first := rule.send(world, browser)).streaming:
            continue
        tables = re.findall(r'id="table-([\w-]+)"', first.text)
        fields = set(re.findall(r'<(?:input|select)[^>]* name="([\w-]+)"', first.text)) - {
            "csrfmiddlewaretoken",
            "next",
            "language",
        }
        far = "&".join(f"{table}-page={10**30}&{table}-sort=nothing" for table in tables)
        long = "&".join(
            f"{field}={'9' * 5000}" for field in sorted(fields - {"wing", "squadron", "aircraft_type"})
        )
        for query in filter(None, (far, long)):
            answer = replace(rule, address=rule.address + joint + query).send(world, browser)
            if answer.status_code >= 500:
                crashes.append(f"{rule} with {query:.40}: {answer.exc_info[1]!r:.100}")
    assert not crashes, "\n".join(crashes)


@pytest.mark.parametrize("query", ["page_size=1001", "page_size=0", "page_size=all", "page=0", "page=last"])
def test_paging_outside_its_limits_is_refused_not_adjusted(engineer, query):
    for route in ("records", "ranking"):
        answer = api_of(engineer).get(f"/api/v1/{route}/?{query}")
        assert (answer.status_code, [*answer.json()["error"]["fields"]]) == (400, [query.split("=")[0]])


@pytest.mark.parametrize(
    ("body", "limit"),
    [
        ({"rows": [{"time": 1}] * 20_001}, "20000"),
        ({"rows": ROWS, "at": [1] * 201}, "200"),
        ({"rows": [{"time": 1, "count": 10**9 + 1}]}, "1000000000"),
        ({"rows": [row | {"count": 10**9} for row in ROWS], "ungroup": True}, "1,000,000"),
        ({"rows": inspected(10_001)}, "10,000"),
        ({"rows": inspected(1001), "distribution": "weibull3", "method": "mle"}, "1,000"),
    ],
    ids=["rows", "ages", "count", "ungrouped points", "ranked intervals", "minimum life"],
)
def test_a_fit_over_a_limit_is_refused_with_the_limit(engineer, body, limit):
    answer = api_of(engineer).post("/api/v1/fit/", body)
    assert answer.status_code == 400
    assert limit in answer.text


def test_too_many_inspected_rows_to_compare_leave_the_rest_of_the_page(engineer):
    study = {"name": "Cracks", "rows": inspected(1001), "method": {"method": "mle"}}
    pk = api_of(engineer).post("/api/v1/studies/", study).json()["id"]
    page = client_of(engineer).get(f"/studies/{pk}/?show=distributions")
    assert page.context["result"]
    assert "for at most 1,000 rows" in page.text


def test_each_link_of_the_page_of_limits_leads_to_a_heading():
    docs = ROOT / "docs"
    links = re.findall(r"\]\(([\w/]+\.md)#([\w-]+)\)", (docs / "limits.md").read_text(encoding="utf-8"))
    assert links
    for page, anchor in links:
        headings = re.findall(r"^#+ (.*)", (docs / page).read_text(encoding="utf-8"), re.MULTILINE)
        assert anchor in [heading.lower().replace(" ", "-") for heading in headings], page
