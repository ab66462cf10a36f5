import pytest
from django.http import Http404

from fleet.studies.models import Study
from fleet.studies.selectors import life_sheet
from tests.factories import add_records, make_part
from tests.people import client_of
from tests.results.shown import words
from tests.studies.made import can_read, make_study, send

AGES = [120, 260, 410, 580, 790, 930]


@pytest.fixture
def part(squadron):
    part = make_part(origin="simulated")
    add_records(part, squadron, AGES)
    return part


def copy_part(user, part, query=""):
    response = client_of(user).post(f"/studies/from-part/?{query}", {"part": part.pk})
    assert response.status_code == 302
    return Study.objects.latest("pk")


def change(user, study, **fields):
    kept = {"sheet": "", "survivors_missing": "on", "interval": study.interval, "unit": study.unit}
    return send(user, f"/studies/{study.pk}/edit/", **kept | fields)


@pytest.mark.parametrize(
    ("sharing", "readers"),
    [("private", [False, False, False]), ("wing", [True, True, False]), ("everyone", [True, True, True])],
)
def test_a_study_is_read_only_by_those_it_is_shared_with(
    engineer, viewer, administrator, outsider, sharing, readers
):
    study = make_study(engineer, sharing=sharing)
    assert [can_read(user, study) for user in (viewer, administrator, outsider)] == readers


def test_a_private_study_is_not_found_by_any_route(engineer, outsider):
    study, client = make_study(engineer), client_of(outsider)
    for url in (f"{study.pk}/", f"{study.pk}/?download=data.csv", f"compare/?first=rivets&second={study.pk}"):
        assert client.get(f"/studies/{url}").status_code == 404
    assert client.post(f"/studies/{study.pk}/copy/").status_code == 404
    with pytest.raises(Http404):
        life_sheet(outsider, study.pk)
    assert life_sheet(engineer, study.pk).data.failures == 5


@pytest.mark.parametrize("action", ["edit", "method", "delete"])
def test_only_its_owner_changes_a_shared_study(engineer, administrator, action):
    study = make_study(engineer, sharing="everyone")
    assert client_of(administrator).post(f"/studies/{study.pk}/{action}/").status_code == 404


@pytest.mark.parametrize("url", ["new/", "new-warranty/", "rivets/copy/", "from-part/"])
def test_a_viewer_keeps_no_studies(viewer, part, url):
    assert client_of(viewer).post(f"/studies/{url}", {"part": part.pk}).status_code == 404


def test_a_copy_of_a_part_keeps_its_marks_and_its_verdict(engineer, part):
    study = copy_part(engineer, part)
    text = words(client_of(engineer).get(study.get_absolute_url()))
    assert (study.columns["time"], study.interval, study.unit) == (AGES, 1000, "hours")
    for mark in ("Simulated", "Survivors are missing", "cannot be told from random"):
        assert mark in text
    assert "Serial numbers, dates and notes stay with the part" in text
    assert "R90C90" not in text


def test_a_copy_holds_only_records_in_scope_and_under_the_filters(
    engineer, outsider, part, other_squadron, sister_squadron
):
    assert client_of(outsider).post("/studies/from-part/", {"part": part.pk}).status_code == 404
    add_records(part, other_squadron, [5, 6])
    add_records(part, sister_squadron, [7], reached=4)
    assert copy_part(engineer, part).failures == 7
    narrowed = copy_part(engineer, part, f"squadron={sister_squadron.pk}&method=mle")
    assert (narrowed.failures, narrowed.suspensions, narrowed.survivors_missing) == (1, 4, False)
    assert narrowed.method.method == "mle"


def test_shared_records_stay_within_their_wing_even_when_copied_again(headquarters, engineer, outsider, part):
    study = copy_part(headquarters, part)
    change(headquarters, study, sharing="everyone")
    client_of(engineer).post(f"/studies/{study.pk}/copy/")
    again = Study.objects.get(owner=engineer)
    change(engineer, again, sharing="everyone")
    assert [can_read(engineer, study), can_read(outsider, study), can_read(outsider, again)] == [
        True,
        False,
        False,
    ]
    assert (again.origin, again.survivors_missing) == ("simulated", True)


def test_records_of_two_wings_are_shared_only_with_those_who_read_both(
    headquarters, administrator, engineer, part, other_squadron
):
    add_records(part, other_squadron, [5, 6])
    study = copy_part(headquarters, part)
    change(headquarters, study, sharing="everyone")
    assert (can_read(administrator, study), can_read(engineer, study)) == (True, False)


def test_the_survivors_caution_comes_off_only_when_survivors_are_added(engineer, part):
    study = copy_part(engineer, part)
    assert "Add the survivors" in words(change(engineer, study, survivors_missing=""))
    change(engineer, study, name="Renamed")
    study.refresh_from_db()
    assert study.copied_verdict
    change(engineer, study, survivors_missing="", sheet="time,state,count\n120,F,1\n260,F,1\n1000,S,9")
    study.refresh_from_db()
    assert (study.survivors_missing, study.copied_verdict) == (False, {})
