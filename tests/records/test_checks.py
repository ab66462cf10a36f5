"""A typed entry gets the checks of an upload."""

from datetime import date

import pytest

from fleet.records.models import Part, Record
from tests.factories import add_records, make_part
from tests.people import api_of, client_of

FORM = {"aircraft_type": "C-130H", "failed": "F", "count": 1, "unit": "hours"}


@pytest.fixture
def housing(squadron):
    part = make_part("PUMP HOUSING ASSY.", "733872-2", interval=5000)
    add_records(part, squadron, [1200], serial="A1", removed_on=date(2021, 5, 1))
    return part


def codes(answer):
    return [doubt.message.code for doubt in answer.context["doubts"].doubts]


def typed_units(*rows, **more):
    form = {"form": "installed", "installed-aircraft_type": "C-130H", "installed-observed_on": "2022-01-01"}
    form |= {"units-TOTAL_FORMS": len(rows), "units-INITIAL_FORMS": 0}
    return (
        form
        | {f"units-{at}-{name}": each for at, row in enumerate(rows) for name, each in row.items()}
        | more
    )


DOUBTFUL = [
    ({"part_number": "733872-2", "age": 33000}, {"wild-age", "past-interval"}),
    ({"part_number": "738372-2", "age": 300}, {"probable-double"}),
    ({"part_number": "738372-2", "part_name": "Pump housing", "age": 300}, {"probable-double"}),
    ({"part_number": "P/N 7338722", "age": 1200, "serial": "a1"}, {"already-recorded"}),
    (
        {"part_number": "733872-2", "age": 1250, "serial": "A1", "removed_on": "2021-05-01"},
        {"already-recorded"},
    ),
    ({"part_number": "733872-2", "age": 300, "interval": 500}, {"catalogue-interval"}),
    ({"part_number": "733872-2", "age": 300, "unit": "cycles"}, {"conflicting-unit"}),
    ({"part_number": "733872-2", "age": 300, "note": "cannibalised"}, {"no-failure-note"}),
]


@pytest.mark.parametrize(("values", "expected"), DOUBTFUL)
def test_the_form_asks_once_and_then_saves_as_typed(engineer, housing, values, expected):
    client = client_of(engineer)
    asked = client.post("/records/add/", FORM | values)
    assert len(codes(asked)) == 1 and set(codes(asked)) <= expected
    assert (Record.objects.count(), Part.objects.count()) == (1, 1)
    client.post("/records/add/", FORM | values | {"confirmed": asked.context["doubts"].key})
    assert Record.objects.count() == 2


@pytest.mark.parametrize(("values", "expected"), DOUBTFUL)
def test_the_api_stores_and_warns_unless_it_is_told_to_be_strict(engineer, housing, values, expected):
    api, body = api_of(engineer), {"aircraft_type": "C-130H", "unit": "hours"} | values
    refused = api.post("/api/v1/records/", body | {"strict": True})
    assert (refused.status_code, refused.json()["error"]["code"], Record.objects.count()) == (
        409,
        "doubtful",
        1,
    )
    stored = api.post("/api/v1/records/", body)
    assert stored.status_code == 201 and stored.json()["warnings"][0]["code"] in expected


@pytest.mark.parametrize(
    "values",
    [
        {"part_number": "733872-2", "age": 1200, "serial": "B7"},
        {"part_number": "733872-2", "age": 800, "serial": "A1", "removed_on": "2023-01-01"},
        {"part_number": "733872-6", "part_name": "PUMP HOUSING ASSY", "age": "1,250.5"},
        {"part_number": "550011", "part_name": "FAN", "age": "30:30"},
    ],
)
def test_an_ordinary_entry_costs_no_question(engineer, housing, values):
    assert client_of(engineer).post("/records/add/", FORM | values).status_code == 302


def test_an_answer_covers_only_the_doubts_that_were_shown(engineer, housing):
    client, values = client_of(engineer), FORM | {"part_number": "733872-2", "age": 33000}
    key = client.post("/records/add/", values).context["doubts"].key
    assert codes(client.post("/records/add/", values | {"age": 44000, "confirmed": key}))


@pytest.mark.parametrize("on_its_page", [False, True])
def test_one_button_takes_the_number_that_was_meant(engineer, housing, on_its_page):
    client, values = client_of(engineer), FORM | {"part_number": "738372-2", "age": 300}
    address = "/records/add/" + on_its_page * f"?part={housing.pk}"
    assert 'name="meant" value="733872-2"' in client.post(address, values).text
    client.post(address, values | {"meant": "733872-2"})
    assert list(Record.objects.values_list("part", "part_number")) == 2 * [(housing.pk, "733872-2")]


def test_another_wings_part_is_never_offered(outsider, housing):
    answer = client_of(outsider).post("/records/add/", FORM | {"part_number": "738372-2", "age": 300})
    assert answer.status_code == 302


def test_a_correction_is_asked_only_about_what_it_brings(engineer, housing, squadron):
    [odd] = add_records(housing, squadron, [5100])
    api = api_of(engineer)
    noted = api.patch(f"/api/v1/records/{odd.pk}/", {"revision": 0, "serial": "Z9", "strict": True}).json()
    assert "warnings" not in noted
    form = FORM | {
        "kind": "removal",
        "revision": noted["revision"],
        "part_number": "733872-2",
        "interval": 5000,
    }
    assert codes(client_of(engineer).post(f"/records/{odd.pk}/", form | {"age": 51000}))
    assert Record.objects.get(pk=odd.pk).age == 5100


@pytest.mark.parametrize(
    "pasted", ["1200\t3400", "1200 3400", "120 340", "1200\r\n3400", "1200,3400", "12;34"]
)
def test_two_cells_in_one_field_are_refused(engineer, housing, pasted):
    answer = client_of(engineer).post(f"/parts/{housing.pk}/survivors/", typed_units({"age": pasted}))
    assert "is more than one number" in answer.text and Record.objects.count() == 1


def test_a_wild_installed_unit_is_named_by_its_row(engineer, housing):
    client, address = client_of(engineer), f"/parts/{housing.pk}/survivors/"
    rows = ({"age": 0, "installed_on": "13-Jun-64"}, {}, {"age": 12003400})
    doubts = client.post(address, typed_units(*rows)).context["doubts"]
    assert [doubt.place for doubt in doubts.doubts] == [2]
    client.post(address, typed_units(*rows, confirmed=doubts.key))
    assert Record.objects.get(age=0).installed_on == date(2021, 6, 13)
    body = {"part": housing.pk, "aircraft_type": "C-130H", "observed_on": "2022-01-01"}
    answer = api_of(engineer).post("/api/v1/installed-units/", body | {"units": [{"age": 5}, {"age": 1e7}]})
    assert [each["field"] for each in answer.json()["warnings"]] == ["units.1.age"]


def test_a_pasted_date_is_not_guessed(engineer, housing):
    form = typed_units({"age": 5, "installed_on": "3/4/2021"})
    assert "could be either" in client_of(engineer).post(f"/parts/{housing.pk}/survivors/", form).text


@pytest.mark.parametrize(
    "form",
    [
        typed_units({"age": 50}),
        {"form": "reached", "reached-aircraft_type": "C-130H", "reached-count": 12, "reached-interval": 5000},
    ],
)
def test_survivors_sent_twice_are_asked_about(engineer, housing, form):
    client, address = client_of(engineer), f"/parts/{housing.pk}/survivors/"
    assert client.post(address, form).status_code == 302
    assert codes(client.post(address, form)) == ["already-recorded"]


@pytest.fixture
def reached(engineer, housing, squadron):
    housing.numbers.create(number="733872-6")
    add_records(housing, squadron, [700], part_number="733872-6")
    return add_records(housing, squadron, reached=12, part_number="")[0]


def test_a_split_asks_how_the_typed_survivors_divide(engineer, housing, reached):
    client, address = client_of(engineer), f"/parts/{housing.pk}/upkeep/"
    form = {"form": "split", "numbers": "733872-6", "new_name": "NEW HOUSING"}
    for unanswered in ({}, {"divided": "yes"}, {"divided": "yes", f"move-{reached.pk}": 13}):
        assert "given for the whole part" in client.post(address, form | unanswered).text
    assert Part.objects.count() == 1
    client.post(address, form | {"divided": "yes", f"move-{reached.pk}": 5})
    counts = Record.objects.filter(kind="reached").values_list("part__name", "count")
    assert dict(counts) == {"PUMP HOUSING ASSY.": 7, "NEW HOUSING": 5}


@pytest.mark.parametrize("count", [None, 0, 12])
def test_a_split_by_the_api_warns_of_survivors_that_it_was_not_told_about(engineer, housing, reached, count):
    shares = {} if count is None else {"survivors": [{"record": reached.pk, "count": count}]}
    body = {"numbers": ["733872-6"], "name": "NEW"} | shares
    new = api_of(engineer).post(f"/api/v1/parts/{housing.pk}/split/", body).json()
    assert ("warnings" in new) == (count is None)
    assert Record.objects.get(kind="reached").part_id == (new["id"] if count else housing.pk)
