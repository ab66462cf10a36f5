"""A wing's edits bind only itself; headquarters' bind the force."""

import pytest
from django.core.exceptions import ValidationError
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fleet.accounts.units import save_unit
from fleet.records import proposals
from fleet.records.adding import add_record
from fleet.records.catalogue import visible_part
from fleet.records.doubles import stored_doubles
from fleet.records.models import Part, Proposal, Record
from fleet.records.selectors import part_history, stated_intervals
from fleet.records.upkeep import change_part, merge_parts, split_part
from tests.people import api_of, client_of, make_squadron
from tests.security.world import rolled_back


def log(user, number, name, interval=None):
    values = {"part_number": number, "part_name": name, "unit": "hours", "interval": interval, "age": 5}
    return add_record(user, user.squadron, None, values | {"aircraft_type": "C-130H"}).part_id


def seen_by(user):
    """Each part's name, TBO, numbers and count of records."""
    records = Record.objects.visible_to(user)
    return sorted(
        (part.name, part.interval or 0, part.part_numbers, records.filter(part=part).count())
        for part in Part.objects.visible_to(user)
    )


def test_one_number_in_two_wings_is_one_part_under_each_wings_own_words(engineer, outsider, headquarters):
    first = log(engineer, "100-1", "PUMP")
    log(engineer, "100-2", "PUMP")
    assert log(outsider, "P/N 100-1", "OIL PUMP", 500) == first
    assert seen_by(engineer) == [("PUMP", 0, ["100-1", "100-2"], 2)]
    assert seen_by(outsider) == [("OIL PUMP", 500, ["P/N 100-1"], 1)]
    assert seen_by(headquarters) == [("PUMP", 500, ["100-1", "100-2", "P/N 100-1"], 3)]
    api = api_of(outsider)
    assert api.get("/api/v1/parts/?search=100-2").json()["results"] == []
    assert [each["part_name"] for each in api.get("/api/v1/records/").json()["results"]] == ["OIL PUMP"]


@pytest.mark.parametrize("absorbed", ["900", "100-2"])
@pytest.mark.parametrize("merged_first", [True, False])
def test_a_wings_merge_pools_no_other_wings_rows(engineer, outsider, headquarters, absorbed, merged_first):
    pump, fan = log(engineer, "100-1", "PUMP"), log(engineer, absorbed, "FAN")
    if merged_first:
        merge_parts(engineer, pump, fan)
    assert log(outsider, absorbed, "FAN") != pump == log(outsider, "100-1", "PUMP")
    if not merged_first:
        merge_parts(engineer, pump, fan)
    assert log(engineer, absorbed, "FAN") == pump == visible_part(engineer, fan).pk
    assert seen_by(engineer) == [("PUMP", 0, ["100-1", absorbed], 3)]
    assert seen_by(outsider) == [("FAN", 0, [absorbed], 1), ("PUMP", 0, ["100-1"], 1)]
    assert not part_history(outsider, visible_part(outsider, pump)).exclude(action="added")
    assert [each.reason.code for each in stored_doubles(headquarters)] == ["same-number"]

    assert split_part(engineer, pump, [absorbed], "FAN").pk == log(outsider, absorbed, "FAN")
    assert stored_doubles(headquarters) == []


def test_a_wings_correction_of_the_tbo_reaches_only_its_own_records(engineer, outsider):
    part = log(engineer, "100-1", "PUMP", 5000)
    log(outsider, "100-1", "PUMP", 5000)
    change_part(engineer, part, {"interval": 500}, logged_interval_was_wrong=True)
    assert list(Record.objects.order_by("pk").values_list("interval", "part__interval")) == [
        (500, 5000),
        (5000, 5000),
    ]
    assert stated_intervals([part]) == {(part, engineer.wing_id): 500}


def test_what_headquarters_sets_binds_every_wing_and_hides_what_it_replaced(engineer, outsider, headquarters):
    part = log(engineer, "100-1", "SECRET PUMP", 800)
    log(outsider, "100-1", "OIL PUMP", 500)
    change_part(headquarters, part, {"name": "MAIN PUMP"})
    assert seen_by(outsider) == [("MAIN PUMP", 500, ["100-1"], 1)]
    assert "SECRET" not in client_of(outsider).get(f"/parts/{part}/upkeep/").text
    assert "SECRET" in client_of(headquarters).get(f"/parts/{part}/upkeep/").text
    with pytest.raises(ValidationError, match="Propose"):
        change_part(outsider, part, {"name": "MINE"})
    change_part(headquarters, part, {"interval": 800}, publish=True)
    assert stated_intervals([part]) == {(part, None): 800}
    assert log(outsider, "100-7", "OIL PUMP") == part


def test_headquarters_merge_pools_a_wing_that_comes_later_and_no_wing_undoes_it(
    engineer, outsider, headquarters
):
    pump = log(engineer, "100-1", "PUMP", 800)
    merge_parts(headquarters, pump, log(engineer, "900", "FAN"))
    assert log(outsider, "900", "BLOWER") == pump
    assert seen_by(outsider) == [("PUMP", 0, ["100-1", "900"], 1)]
    with pytest.raises(ValidationError, match="Propose"):
        split_part(outsider, pump, ["900"], "BLOWER")
    with pytest.raises(ValidationError, match="propose"):
        merge_parts(outsider, log(outsider, "5", "SEAL"), pump)


def test_a_squadron_that_changes_wing_keeps_its_words(engineer, outsider, other_squadron):
    log(engineer, "100-1", "PUMP", 800)
    log(outsider, "100-1", "OIL PUMP", 500)
    other_squadron.wing = make_squadron("701 Squadron", "Wing 7").wing
    save_unit(other_squadron)
    outsider.refresh_from_db()
    assert seen_by(outsider) == [("OIL PUMP", 500, ["100-1"], 1)]


STEPS = st.lists(
    st.tuples(
        st.booleans(),
        st.sampled_from(["log", "log", "log", "merge", "split", "rename", "tbo"]),
        st.sampled_from(["100-1", "100-2", "1001", "900", "900-3", ""]),
        st.sampled_from(["PUMP", "FAN"]),
        st.sampled_from([None, 500, 800]),
    ),
    min_size=4,
    max_size=12,
)


def take(user, action, number, name, interval):
    parts = sorted(
        Part.objects.visible_to(user), key=lambda part: part.records.visible_to(user).earliest("pk").pk
    )
    if action == "log" or not parts:
        log(user, number, name, interval)
    elif action == "merge" and len(parts) > 1:
        merge_parts(user, *(part.pk for part in parts[:2][:: 1 if interval else -1]))
    elif action == "split" and len(parts[0].part_numbers) > 1:
        split_part(user, parts[0].pk, parts[0].part_numbers[:1], name)
    elif action in ("rename", "tbo"):
        change_part(user, parts[-1].pk, {"name": name} if action == "rename" else {"interval": interval})


@settings(max_examples=25, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(STEPS)
def test_a_wing_sees_the_same_whatever_another_wing_does(engineer, outsider, steps):
    def outcome(steps):
        with rolled_back():
            for is_ours, *step in steps:
                take(engineer if is_ours else outsider, *step)
            return seen_by(engineer)

    assert outcome(steps) == outcome([step for step in steps if step[0]])


def test_headquarters_merges_or_dismisses_probable_doubles(engineer, outsider, headquarters):
    nozzle, misread = log(engineer, "27910-9", "NOZZLE"), log(outsider, "2791O-9", "NOZZLE")
    log(engineer, "746451-5", "WATER SEPARATOR"), log(outsider, "746451-6", "WATER SEPERATER")
    api, client = api_of(headquarters), client_of(headquarters)
    assert api_of(engineer).get("/api/v1/doubles/").json()["results"] == []
    found = api.get("/api/v1/doubles/").json()["results"]
    assert [each["code"] for each in found] == ["look-alike-characters", "same-stem"]
    assert "2 pairs of parts" in client.get("/catalogue/").text

    dismissal = api.post(
        "/api/v1/distinct-parts/", {side: found[1][side]["id"] for side in ("first", "second")}
    )
    client.post("/catalogue/", {"first": misread, "second": nozzle, "keep": "second"})
    assert "No two parts look alike" in client.get("/catalogue/").text
    assert Record.objects.filter(part=nozzle).count() == 2
    client.post("/catalogue/", {"dismissal": dismissal.json()["id"]})
    assert len(stored_doubles(headquarters)) == 1


def test_a_wings_dismissal_leaves_the_pair_on_headquarters_list(engineer, headquarters):
    pair = {"first": log(engineer, "27910-9", "NOZZLE"), "second": log(engineer, "2791O-9", "NOZZLE")}
    client_of(engineer).post("/catalogue/", pair)
    assert [len(stored_doubles(user)) for user in (engineer, headquarters)] == [0, 1]


@pytest.fixture
def both(engineer, outsider):
    """Both wings have a pump under two numbers, and a fan."""
    for user in (engineer, outsider):
        ids = [log(user, *each) for each in (("100-1", "PUMP"), ("100-2", "PUMP"), ("900", "FAN"))]
    return ids[1:]


@pytest.mark.parametrize(
    ("form", "expected"),
    [
        (
            {"form": "details", "name": "MAIN PUMP", "interval": 700},
            [("FAN", 0, ["900"], 1), ("MAIN PUMP", 700, ["100-1", "100-2"], 2)],
        ),
        ({"form": "merge"}, [("PUMP", 0, ["100-1", "100-2", "900"], 3)]),
        (
            {"form": "split", "numbers": "100-2", "new_name": "NEW"},
            [("FAN", 0, ["900"], 1), ("NEW", 0, ["100-2"], 1), ("PUMP", 0, ["100-1"], 1)],
        ),
    ],
)
def test_a_proposal_changes_nothing_until_it_is_accepted(
    engineer, outsider, headquarters, both, form, expected
):
    before = seen_by(engineer)
    for _twice in range(2):
        sent = form | {"absorbed": both[1], "propose": "", "reason": "per the manual"}
        client_of(engineer).post(f"/parts/{both[0]}/upkeep/", sent)
    assert seen_by(engineer) == seen_by(outsider) == before
    client = client_of(headquarters)
    assert "per the manual" in client.get("/catalogue/proposals/").text
    client.post(f"/catalogue/proposals/{Proposal.objects.get().pk}/", {"accept": ""})
    assert seen_by(engineer) == seen_by(outsider) == expected


def test_a_wing_proposes_what_it_has_merged_or_split_already(engineer, outsider, headquarters, both):
    new = split_part(engineer, both[0], ["100-2"], "FAN")
    merge_parts(engineer, both[1], new.pk)
    proposals.decide(headquarters, proposals.propose(engineer, both[1], "numbers").pk, accept=True)
    assert (
        seen_by(outsider) == seen_by(engineer) == [("FAN", 0, ["100-2", "900"], 2), ("PUMP", 0, ["100-1"], 1)]
    )


def test_a_declined_proposal_carries_its_answer_and_is_decided_once(engineer, outsider, headquarters, both):
    made = (
        api_of(engineer)
        .post("/api/v1/proposals/", {"part": both[0], "kind": "details", "name": "MINE"})
        .json()
    )
    address, api = f"/api/v1/proposals/{made['id']}/decide/", api_of(headquarters)
    assert api.post(address, {"accept": False, "answer": "Keep the maker name"}).json()["state"] == "declined"
    assert api.post(address, {"accept": True}).status_code == 400
    assert "Keep the maker name" in client_of(engineer).get(f"/parts/{both[0]}/upkeep/").text
    assert "MINE" not in str(seen_by(engineer)) + client_of(outsider).get("/catalogue/proposals/").text
