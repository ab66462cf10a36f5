from datetime import date

import pytest

from fleet.jobs.models import Job
from fleet.jobs.running import run_waiting_jobs
from fleet.reports import exports
from fleet.reports.workbook import writing
from fleet.studies.examples import EXAMPLES_BY_SLUG
from tests.factories import add_records, make_part
from tests.people import api_of, client_of
from tests.ranking.fleets import RIVET_FAILURES, RIVET_SUSPENSIONS, WATER_SEPARATOR, add_simulated
from tests.reports.workbooks import body, labelled, opened


@pytest.fixture
def rivet(squadron, other_squadron):
    part = make_part("RIVET", "R-1", 200)
    add_records(part, squadron, RIVET_FAILURES)
    add_records(part, squadron, installed=RIVET_SUSPENSIONS, observed_on=date(2020, 1, 1))
    add_records(make_part("SEPARATOR", "S-1", 400), other_squadron, WATER_SEPARATOR)
    return part


def part_sheets(response):
    return opened(body(response)).sheetnames[5:]


def test_one_click_gives_the_ranking_in_scope_and_as_filtered(rivet, viewer, headquarters):
    assert part_sheets(client_of(viewer).post("/workbook/")) == ["RIVET"]
    assert part_sheets(client_of(headquarters).post("/workbook/")) == ["SEPARATOR", "RIVET"]
    assert part_sheets(client_of(headquarters).post("/workbook/?search=sep")) == ["SEPARATOR"]


def test_a_large_workbook_is_built_by_a_job_for_its_owner_alone(
    rivet, engineer, viewer, other_squadron, monkeypatch
):
    monkeypatch.setattr(exports, "UNITS_AT_ONCE", 1)
    client = client_of(engineer)
    address = client.post("/workbook/").url
    assert "<progress" in client.get(address).text
    run_waiting_jobs()
    assert part_sheets(client.get(address, {"download": 1})) == ["RIVET"]
    assert client_of(viewer).get(address, {"download": 1}).status_code == 404
    engineer.squadron, engineer.wing = other_squadron, other_squadron.wing
    engineer.save()
    assert client.get(address, {"download": 1}).status_code == 404


def test_a_read_only_token_exports_through_the_api(rivet, viewer):
    api = api_of(viewer, read_only=True)
    address = f"/api/v1/exports/{api.post('/api/v1/exports/', {}).json()['id']}/"
    assert api.get(address).status_code == 409
    run_waiting_jobs()
    assert part_sheets(api.get(address)) == ["RIVET"]
    exports._path(Job.objects.get(kind="export").arguments["file"]).unlink()
    assert api.get(address).json()["error"]["code"] == "export-expired"


def test_a_user_cannot_queue_exports_without_end(rivet, viewer):
    api = api_of(viewer)
    assert [api.post("/api/v1/exports/", {}).status_code for _ in range(4)] == [202, 202, 202, 400]


@pytest.mark.parametrize("frozen", [False, True])
@pytest.mark.parametrize(("room", "state"), [(0, "done"), (-1, "failed")])
def test_too_many_records_are_refused_before_any_is_written(
    rivet, headquarters, monkeypatch, frozen, room, state
):
    records = len([*RIVET_FAILURES, *RIVET_SUSPENSIONS, *WATER_SEPARATOR])
    monkeypatch.setattr(writing, "MOST_RECORDS", records + room)
    monkeypatch.setattr(exports, "UNITS_AT_ONCE", 1)
    if state == "failed":
        monkeypatch.delattr(exports, "write_workbook")
    review = api_of(headquarters).post("/api/v1/reviews/", {"name": "Q1"}).json()["id"]
    run_waiting_jobs()
    client_of(headquarters).post(f"/reviews/{review}/workbook/" if frozen else "/workbook/")
    run_waiting_jobs()
    job = Job.objects.get(kind="export")
    assert (job.state, job.error and job.error["code"]) == (state, "too-many-records" if room else None)


def test_a_reviews_workbook_has_the_records_as_they_were(rivet, headquarters, squadron):
    review = api_of(headquarters).post("/api/v1/reviews/", {"name": "Q1"}).json()["id"]
    run_waiting_jobs()
    add_records(rivet, squadron, [1, 2])
    workbook = opened(body(client_of(headquarters).post(f"/reviews/{review}/workbook/")))
    assert labelled(workbook["RIVET"])["β"] == pytest.approx(1.929418162)  # the DAE's rivets, censored


@pytest.mark.parametrize(
    ("query", "beta"), [({}, 1.929418), ({"failures_only": "1"}, 2.014639), ({"method": "rrx"}, 2.024)]
)
def test_a_part_exports_by_the_method_on_its_page(rivet, viewer, query, beta):
    for address in (f"/parts/{rivet.pk}/workbook/", f"/api/v1/exports/parts/{rivet.pk}/"):
        workbook = opened(body(client_of(viewer).get(address, query)))
        assert labelled(workbook["RIVET"])["β"] == pytest.approx(beta, rel=3e-4)  # the DAE's three results
        assert workbook["4 By β"]["H2"].value == pytest.approx(1.929418)


def test_every_example_study_exports(viewer):
    slugs = [slug for slug, example in EXAMPLES_BY_SLUG.items() if example.as_study().kind == "life"]
    assert len(slugs) > 10
    for slug in slugs:
        assert len(opened(body(client_of(viewer).get(f"/studies/{slug}/workbook/"))).sheetnames) == 3


def test_the_brief_asks_for_action_only_where_a_verdict_supports_it(squadron, headquarters):
    add_records(make_part("SEPARATOR", "S-1", 400), squadron, WATER_SEPARATOR)
    add_records(make_part("EVENLY SPREAD", "E-1"), squadron, range(25, 1000, 50))
    add_simulated(make_part("WORN", "W-1"), squadron, alpha=900, beta=3)
    add_simulated(make_part("HOLDS", "H-1"), squadron, alpha=2200, beta=4, units=600)
    response = client_of(headquarters).get("/brief/")
    actions = response.context["actions"]
    assert [(action.row.name, action.what_to_do[:19]) for action in actions.listed] == [
        ("WORN", "Consider shortening"),
        ("SEPARATOR", "Find the root cause"),
    ]
    assert actions.passed_over == 1
    assert response.text.count('class="sheet"') == 2 + 2


def test_a_part_that_fails_at_random_but_far_short_of_its_design_is_in_the_brief(squadron, headquarters):
    add_simulated(make_part("SHORT"), squadron, alpha=400, beta=1, units=100, seed=1)
    (action,) = client_of(headquarters).get("/brief/").context["actions"].listed
    assert (action.row.verdict, action.what_to_do[:14]) == ("inconclusive", "It falls short")
    assert "misses its reliability target" in str(action.review.headline)
    assert "none-installed" in [caution.code for caution in action.cautions]


def test_a_sample_does_not_take_a_real_parts_place_in_the_brief(squadron, headquarters, monkeypatch):
    monkeypatch.setattr("fleet.reports.brief.MOST_ACTIONS", 1)
    add_records(make_part("SAMPLE", "S-1", 400, origin="sample"), squadron, WATER_SEPARATOR * 2)
    add_records(make_part("REAL", "R-1", 400), squadron, WATER_SEPARATOR)
    response = client_of(headquarters).get("/brief/")
    assert [action.row.name for action in response.context["actions"].listed] == ["REAL"]
    assert "<strong>at least 1</strong>, of 2 fitted" in response.text


def test_the_brief_gives_no_all_clear_for_parts_that_it_did_not_examine(squadron, headquarters, monkeypatch):
    monkeypatch.setattr("fleet.reports.brief.MOST_EXAMINED", 0)
    add_records(make_part("SEPARATOR", "S-1", 400), squadron, WATER_SEPARATOR)
    text = client_of(headquarters).get("/brief/").text
    assert "may need action but were not examined: 1." in text
    assert "no part that needs action" not in text


@pytest.mark.parametrize(("interval", "advice"), [(200, "shortening the TBO to"), (None, "setting a TBO of")])
def test_the_brief_quotes_one_interval_and_names_its_fit(squadron, headquarters, interval, advice):
    part = make_part("RIVET", "R-1", interval)
    add_records(part, squadron, RIVET_FAILURES, installed=RIVET_SUSPENSIONS, observed_on=date(2020, 1, 1))
    text = client_of(headquarters).get("/brief/").text
    # The rivets by maximum likelihood: β 3.017 and α 87.96, so B10 is 41.72.
    assert f"Consider {advice} about 41.72\N{NO-BREAK SPACE}hours." in text
    assert "maximum likelihood fit (β 3.02, α 87.96\N{NO-BREAK SPACE}hours)" in text


def test_a_user_with_no_wing_gets_their_own_empty_workbook(rivet, facilitator):
    api = api_of(facilitator)
    job = api.post("/api/v1/exports/", {}).json()["id"]
    run_waiting_jobs()
    assert part_sheets(api.get(f"/api/v1/exports/{job}/")) == []
