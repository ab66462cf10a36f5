import pytest

from tests.factories import add_records, make_part
from tests.people import api_of, client_of, make_squadron
from tests.ranking.fleets import add_simulated


@pytest.fixture
def fleet(squadron, sister_squadron, other_squadron):
    """Simulated: Wing 1's pumps have half the life; valves are alike everywhere."""
    squadrons = [squadron, sister_squadron, other_squadron, make_squadron("401 Squadron", "Wing 4")]
    pump, valve = make_part("PUMP"), make_part("VALVE", "200-1")
    for seed, each in enumerate(squadrons):
        add_simulated(pump, each, 600 if each == other_squadron else 1200, seed=seed)
        add_simulated(valve, each, 1200, seed=10 + seed)


def marks(user, **query):
    parts = api_of(user).get("/api/v1/wing-comparison/", query).json()["results"]
    return {part["name"]: {group["name"]: group["different"] for group in part["groups"]} for part in parts}


def test_the_wing_with_half_the_life_is_marked_and_equal_wings_are_left_alone(fleet, headquarters):
    assert marks(headquarters) == {
        "PUMP": {"Wing 1": "shorter", "Wing 4": None, "Wing 6": None},
        "VALVE": {"Wing 1": None, "Wing 4": None, "Wing 6": None},
    }
    assert list(marks(headquarters, different=True)) == ["PUMP"]
    assert client_of(headquarters).get("/wings/").text.count("Shorter life") == 1


def test_a_search_does_not_lower_the_bar_for_a_mark(fleet, headquarters):
    assert api_of(headquarters).get("/api/v1/wing-comparison/", {"search": "pump"}).json()["tests"] == 6


def test_an_engineer_compares_the_squadrons_of_their_own_wing(fleet, engineer):
    assert marks(engineer)["PUMP"] == {"601 Squadron": None, "602 Squadron": None}
    assert "102 Squadron" not in client_of(engineer).get("/wings/").text


def test_the_table_downloads_with_a_column_for_each_figure(fleet, headquarters):
    response = client_of(headquarters).get("/wings/", {"download": "wings.csv"})
    header, *rows = b"".join(response.streaming_content).decode("utf-8-sig").splitlines()
    assert "Wing 1: β,Wing 1: α,Wing 1: Removals" in header
    assert sum("Shorter life" in row for row in rows) == 1


def test_the_page_opens_with_the_marked_parts(fleet, headquarters):
    def names(**query):
        return [row.name for row in client_of(headquarters).get("/wings/", query).context["parts"].data]

    assert (names(), names(tab="all")) == (["PUMP"], ["PUMP", "VALVE"])


def test_wings_with_little_data_are_not_called_alike(squadron, other_squadron, headquarters):
    pump = make_part("PUMP")
    for each in (squadron, other_squadron):
        add_records(pump, each, [100, 300, 500])
    text = client_of(headquarters).get("/wings/").text
    assert ("For 1 part there is too little data to tell." in text, ">Alike<" in text) == (True, False)
    assert text.count("too little data") == 1


def test_a_wings_alpha_far_past_the_records_is_only_said_to_be_long(squadron, headquarters):
    add_records(make_part("PUMP"), squadron, [1, 30, 900], reached=200)
    for address in ("/wings/", "/"):
        assert "over 10,000" in client_of(headquarters).get(address).text
