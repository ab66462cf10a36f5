import pytest

from fleet.records.models import Part, Record
from tests.factories import add_records, make_part
from tests.people import api_of

RECORDS = "/api/v1/records/"


@pytest.fixture
def api(engineer):
    return api_of(engineer)


def test_a_record_is_added_corrected_and_its_history_read(api):
    new = {"part_number": "7-1", "part_name": "FAN", "unit": "hours", "age": 5, "aircraft_type": "F-16"}
    added = api.post(RECORDS, new | {"aircraft": "10201"}).json()
    address = f"{RECORDS}{added['id']}/"
    changed = api.patch(address, {"revision": added["revision"], "failed": False}).json()
    assert (changed["failed"], changed["is_survivor"], changed["aircraft"], changed["file"]) == (
        False,
        False,
        "10201",
        "",
    )
    history = api.get(f"{address}history/").json()["results"]
    assert [(each["action"], each["old"], each["user"]) for each in history] == [
        ("edited", True, "engineer"),
        ("added", None, "engineer"),
    ]
    assert [each["name"] for each in api.get("/api/v1/aircraft-types/").json()["results"]] == ["F-16"]
    assert [each["number"] for each in api.get("/api/v1/aircraft/").json()["results"]] == ["10201"]


def test_an_edit_on_an_old_revision_is_a_409_with_both_values(api, record):
    address = f"{RECORDS}{record.pk}/"
    api.patch(address, {"revision": 0, "age": 110})
    refused = api.patch(address, {"revision": 0, "age": 120})
    assert refused.status_code == 409
    assert refused.json()["error"]["fields"] == {"age": ["Saved now: 110. Yours: 120."]}
    assert api.patch(address, {"age": 120}).status_code == 400
    assert Record.objects.get().age == 110


def test_twelve_reached_tbo(api, part, record):
    added = api.post(
        RECORDS, {"part": part.pk, "kind": "reached", "count": 12, "aircraft_type": "C-130H"}
    ).json()
    assert [added[name] for name in ("age", "count", "failed", "is_survivor")] == [1000, 12, False, True]


def test_a_newer_list_of_installed_units_replaces_the_older(api, part, record):
    def send(day, *ages):
        units = [{"age": age} for age in ages]
        sent = {"part": part.pk, "aircraft_type": "C-130H", "observed_on": day, "units": units}
        return api.post("/api/v1/installed-units/", sent).status_code

    assert [send("2020-01-01", 1, 2), send("2020-06-01", 3), send("2020-03-01", 4)] == [201, 201, 400]
    assert [each["age"] for each in api.get("/api/v1/installed-units/?counted=true").json()["results"]] == [3]


def test_many_records_change_by_id_or_by_filter(api, part, squadron):
    first, *_ = add_records(part, squadron, [1, 2, 3])
    assert api.post(f"{RECORDS}bulk/", {"ids": [first.pk], "failed": False}).json() == {
        "changed": 1,
        "skipped": 0,
    }
    everything = {"all_matching": True, "exclusion": "test rig"}
    assert api.post(f"{RECORDS}bulk/?stat=F", everything).status_code == 400
    assert api.post(f"{RECORDS}bulk/?excluded=maybe", everything).status_code == 400
    assert api.post(f"{RECORDS}bulk/", everything | {"revision": 0}).status_code == 409
    assert api.post(f"{RECORDS}bulk/?state=F", everything).json()["changed"] == 2
    assert list(Record.objects.counted()) == [first]


def test_parts_are_renamed_merged_and_split(api, part, record, squadron):
    other = make_part("VALVE", "200")
    add_records(other, squadron, [1])
    address = f"/api/v1/parts/{part.pk}/"
    assert api.patch(address, {"name": "OIL PUMP"}).json()["name"] == "OIL PUMP"
    assert api.post(f"{address}merge/", {"absorbed": other.pk}).json()["part_numbers"] == ["100-1", "200"]
    assert api.get(f"/api/v1/parts/{other.pk}/").json()["id"] == part.pk
    new = api.post(f"{address}split/", {"numbers": ["200"], "name": "VALVE"}).json()
    assert api.get("/api/v1/parts/?search=200").json()["results"] == [new]
    assert [each["action"] for each in api.get(f"{address}history/").json()["results"]] == [
        "split",
        "merged",
        "edited",
    ]


def test_another_wing_finds_nothing(outsider, part, record):
    api = api_of(outsider)
    for route in ("parts", "records", "aircraft", "aircraft-types", "installed-units"):
        assert api.get(f"/api/v1/{route}/").json()["results"] == []
    new = {"aircraft_type": "F-16", "age": 1}
    answers = [
        api.get(f"{RECORDS}{record.pk}/history/"),
        api.get(f"/api/v1/parts/{part.pk}/history/"),
        api.patch(f"{RECORDS}{record.pk}/", {"revision": 0}),
        api.patch(f"/api/v1/parts/{part.pk}/", {"name": "x"}),
        api.post(RECORDS, new | {"part": part.pk}),
        api.post(RECORDS, new | {"part_name": "x", "unit": "days", "squadron": record.squadron_id}),
        api.post(f"{RECORDS}bulk/", {"ids": [record.pk], "failed": False}),
    ]
    assert {answer.status_code for answer in answers} == {404}


@pytest.mark.parametrize(
    "values",
    [
        {"age": -1},
        {"age": "NaN"},
        {"age": 10**400},
        {"count": 0},
        {"kind": ["removal"]},
        {"kind": "installed"},
        {"interval": 0},
        {"removed_on": "0001-01-01"},
        {"part": 10**30},
    ],
)
def test_a_bad_value_is_named(api, part, record, values):
    refused = api.post(RECORDS, {"part": part.pk, "aircraft_type": "C-130H", "age": 1} | values)
    assert (refused.status_code, refused.json()["error"]["fields"].keys()) == (400, values.keys())


def test_an_id_beyond_the_databases_range_is_not_found(api, record):
    routes = ("parts", "records", "aircraft", "aircraft-types")
    assert {api.get(f"/api/v1/{route}/{'9' * 19}/").status_code for route in routes} == {404}


def test_the_largest_page_can_hold_a_thousand_different_parts(api, record):
    parts = Part.objects.bulk_create(Part(name=str(number), unit="hours") for number in range(1000))
    shared = {"squadron": record.squadron, "aircraft_type": record.aircraft_type, "age": 1, "failed": True}
    Record.objects.bulk_create(Record(part=part, **shared) for part in parts)
    for route in ("records", "parts"):
        assert len(api.get(f"/api/v1/{route}/?page_size=1000").json()["results"]) == 1000
