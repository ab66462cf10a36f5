from datetime import date

import pytest

from fleet.jobs.models import Job
from fleet.jobs.running import run_waiting_jobs
from fleet.reports import exports
from fleet.reports.workbook import writing
from fleet.studies.examples import EXAMPLES_BY_SLUG
from tests.factories import add_records, make_part
from tests.people import api_of, client_of
from tests.ranking.fleets import RIVET_FAILURES, RIVET_SUSPENSIONS, WATER_SEPARATOR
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


def test_a_user_with_no_wing_gets_their_own_empty_workbook(rivet, facilitator):
    api = api_of(facilitator)
    job = api.post("/api/v1/exports/", {}).json()["id"]
    run_waiting_jobs()
    assert part_sheets(api.get(f"/api/v1/exports/{job}/")) == []
