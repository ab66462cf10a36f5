"""A squadron's statement that none of its units has reached the TBO. The rules are docs/records.md's."""

import pytest
from django.utils.timezone import localdate

from fleet.jobs.running import run_waiting_jobs
from fleet.records import upkeep
from fleet.records.adding import add_installed_units
from fleet.records.editing import edit_record
from fleet.records.models import NoneReached
from tests.factories import add_records, make_part
from tests.people import api_of, client_of
from tests.ranking.fleets import ranking_json

ROUTE = "/api/v1/none-reached/"
# Under a TBO of 1,000, with a unit past 80% of it.
FAILURES, INSTALLED = [200, 450, 600], [300, 700, 850]


@pytest.fixture
def part(squadron):
    part = make_part()
    add_records(part, squadron, FAILURES, installed=INSTALLED)
    return part


def state(user, part, **more):
    return api_of(user).post(ROUTE, {"part": part.pk, "aircraft_type": "c130h"} | more)


def known(user, **query):
    run_waiting_jobs()
    (row,) = ranking_json(api_of(user), **query)["results"]
    return row["survivors_known"]


def forecast(user, part):
    usage = [{"aircraft_type": part.records.first().aircraft_type_id, "unit": "hours", "per_month": 20}]
    return api_of(user).post(f"/api/v1/planning/parts/{part.pk}/forecast/", {"usage": usage}).json()


def test_the_statement_gives_a_forecast_until_it_is_withdrawn(engineer, part):
    api = api_of(engineer)
    assert (known(engineer), forecast(engineer, part)["error"]["code"]) == (False, "survivors-missing")
    assert "can state that under Survivors" in client_of(engineer).get(f"/parts/{part.pk}/plan/").text

    statement = state(engineer, part).json()
    assert (statement["aircraft_type"], statement["holds"], known(engineer)) == ("C-130H", True, True)
    (found,) = forecast(engineer, part)["parts"]
    # scipy.stats.weibull_min.fit(CensoredData(FAILURES, right=INSTALLED), floc=0)
    assert (found["beta"], found["alpha"]) == pytest.approx((1.87255, 808.07), rel=1e-4)
    assert "rest on the statement" in client_of(engineer).get(f"/parts/{part.pk}/").text

    assert api.delete(f"{ROUTE}{statement['id']}/").status_code == 204
    assert not known(engineer)
    history = api.get(f"/api/v1/parts/{part.pk}/history/").json()["results"]
    assert [(each["user"], each["old"], each["new"]) for each in history] == [
        ("engineer", "601 Squadron, C-130H", None),
        ("engineer", None, "601 Squadron, C-130H"),
    ]


def test_it_is_stated_and_withdrawn_on_the_page(engineer, viewer, part):
    client, address = client_of(engineer), f"/parts/{part.pk}/survivors/"
    stated = {"form": "none-reached", "none-aircraft_type": "C-130H"}
    assert "installed units of this aircraft type first" in (
        client.post(address, stated | {"none-aircraft_type": "F-16"}).text
    )
    client.post(address, stated)
    assert known(engineer)
    read = client_of(viewer).get(address).text
    assert "stated by engineer" in read
    assert "Withdraw" not in read
    client.post(address, {"form": "withdraw", "statement": NoneReached.objects.get().pk})
    assert not known(engineer)
    history = client.get(f"/parts/{part.pk}/upkeep/").text
    assert "None has reached the TBO" in history
    assert "undone" not in history


@pytest.mark.parametrize(
    "change",
    [
        lambda user, part: add_records(part, user.squadron, [500]),
        lambda user, part: add_installed_units(
            user, user.squadron, part, "C-130H", localdate(), [{"age": 900}]
        ),
        lambda user, part: edit_record(user, part.records.get(age=850).pk, 0, {"age": 950}),
        lambda user, part: upkeep.change_part(user, part.pk, {"interval": 900}),
    ],
    ids=["a failure", "installed units", "an age", "the TBO"],
)
def test_it_lapses_when_the_units_change_and_can_be_made_again(engineer, part, change):
    state(engineer, part)
    change(engineer, part)
    (listed,) = api_of(engineer).get(ROUTE).json()["results"]
    assert (listed["holds"], known(engineer)) == (False, False)
    assert "has lapsed" in client_of(engineer).get(f"/parts/{part.pk}/survivors/").text
    assert (state(engineer, part).json()["id"], known(engineer)) == (listed["id"], True)


def test_a_note_or_another_squadrons_records_leave_it_standing(engineer, part, sister_squadron):
    state(engineer, part)
    edit_record(engineer, part.records.get(age=200).pk, 0, {"note": "leak"})
    add_records(part, sister_squadron, [100], reached=500)
    assert known(engineer)


@pytest.mark.parametrize("other", ["squadron", "type"])
def test_it_speaks_for_one_squadron_and_type(engineer, part, sister_squadron, other):
    squadron, kind = (sister_squadron, "C-130H") if other == "squadron" else (engineer.squadron, "F-16")
    add_records(part, squadron, FAILURES, installed=INSTALLED, aircraft_type=kind)
    state(engineer, part)
    assert not known(engineer)
    assert known(
        engineer, squadron=engineer.squadron_id, aircraft_type=NoneReached.objects.get().aircraft_type_id
    )


def test_it_does_not_complete_a_filter_on_removal_dates(engineer, part):
    part.records.filter(failed=True).update(removed_on="2020-01-01")
    state(engineer, part)
    assert not known(engineer, dates="removed", since="2019-01-01")


@pytest.mark.parametrize("records", [{"reached": 1}, {"installed": [1000]}, {"failures": [1100]}], ids=str)
def test_it_is_refused_where_a_record_says_otherwise(engineer, part, records):
    (record,) = add_records(part, engineer.squadron, **records)
    assert f"Record {record.pk} is of a unit that has reached" in state(engineer, part).text
    assert not NoneReached.objects.exists()


def test_a_merged_part_leaves_its_statement_behind(engineer, part):
    state(engineer, part)
    kept = make_part("PUMP ASSY", "200-1")
    add_records(kept, engineer.squadron, [100])
    upkeep.merge_parts(engineer, kept.pk, part.pk)
    assert (known(engineer), NoneReached.objects.count()) == (False, 0)


def test_an_old_statement_cannot_make_later_random_failures_pass_for_wear_out(engineer, part):
    state(engineer, part)
    # Evenly spread, as a long-lived part's random failures are when those that reached the TBO go unlogged.
    add_records(part, engineer.squadron, range(25, 1000, 25))
    (row,) = ranking_json(api_of(engineer))["results"]
    assert row["verdict"] == "inconclusive"
    assert state(engineer, part).status_code == 201
    run_waiting_jobs()
    (row,) = ranking_json(api_of(engineer))["results"]
    assert row["verdict"] == "wear-out"
    assert "leans to wear-out" in row["cautions"][0]
