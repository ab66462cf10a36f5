import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fleet.jobs.models import Job
from fleet.jobs.running import run_waiting_jobs
from fleet.ranking import fit_sets
from fleet.ranking.models import FitSet, PartFit
from fleet.ranking.selection import Selection
from fleet.records.ledger import changing_records
from tests.factories import add_records, make_part
from tests.people import api_of, client_of
from tests.ranking.fleets import RIVET_FAILURES, RIVET_SUSPENSIONS, ranking_json


def stored(part):
    return PartFit.objects.get(fit_set=fit_sets.fit_set_for(Selection()), part=part)


def exclude_oldest(part):
    with changing_records(None) as entry:
        part.records.filter(age=96).update(exclusion="typed twice")
        entry.touch([part.pk])


@pytest.fixture
def rivet(squadron):
    part = make_part("RIVET", interval=100)
    add_records(part, squadron, RIVET_FAILURES)
    return part


def test_a_change_refits_its_own_part_alone(rivet, squadron):
    other = make_part("OTHER", "200-1")
    add_records(other, squadron, [5, 50, 500])
    PartFit.objects.filter(part=other).update(name="not refitted")
    add_records(rivet, squadron, installed=RIVET_SUSPENSIONS)
    assert stored(rivet).beta == pytest.approx(1.929418162)  # the DAE's rivets, censored
    assert stored(other).name == "not refitted"


def test_an_older_fit_that_finishes_late_does_not_replace_a_newer_one(rivet, monkeypatch):
    store = fit_sets.store_fits

    def overtaken(rows):
        monkeypatch.setattr(fit_sets, "store_fits", store)
        exclude_oldest(rivet)
        run_waiting_jobs()
        store(rows)

    monkeypatch.setattr(fit_sets, "store_fits", overtaken)
    fit_sets.refit_standing([rivet.pk])
    assert stored(rivet).failures == 4


def test_a_small_change_shows_at_once_even_before_its_job_has_run(rivet, headquarters):
    exclude_oldest(rivet)
    answer = ranking_json(api_of(headquarters))
    assert (answer["behind"], answer["results"][0]["failures"]) == (0, 4)


def test_a_page_says_when_its_fits_are_behind_and_catches_up(rivet, headquarters, monkeypatch):
    monkeypatch.setattr(fit_sets, "RECORDS_AT_ONCE", 2)
    exclude_oldest(rivet)
    Job.objects.all().delete()  # as if the refit had been lost
    client = client_of(headquarters)
    for address in ("/", "/", "/wings/"):
        assert "These fits are behind the records" in client.get(address).text
    assert Job.objects.count() == 2
    run_waiting_jobs()
    assert "behind the records" not in client.get("/").text
    assert stored(rivet).failures == 4


def test_only_the_newest_filtered_sets_are_kept(rivet, headquarters, monkeypatch):
    monkeypatch.setattr(fit_sets, "FILTERED_SETS_KEPT", 2)
    for year in range(2010, 2015):
        ranking_json(api_of(headquarters), since=f"{year}-01-01")
    assert FitSet.objects.filter(standing=False).count() == 2


@pytest.mark.parametrize("address", ["/", "/wings/", "/ranking/chart/", "/api/v1/ranking/"])
def test_the_number_of_queries_does_not_grow_with_the_parts(rivet, squadron, headquarters, address):
    client = client_of(headquarters)

    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert client.get(address).status_code == 200
        return len(captured)

    few = queries()
    for number in range(6):
        add_records(make_part(f"PART {number}", f"{number}-1"), squadron, RIVET_FAILURES)
    assert queries() == few
