import re
from datetime import date

import pytest

from tests.factories import add_records, make_part
from tests.people import client_of, make_squadron
from tests.ranking.fleets import RIVET_FAILURES, RIVET_SUSPENSIONS, WATER_SEPARATOR, add_simulated


def listed(response):
    return [(each.row.name, str(each.row.action)) for each in response.context["attention"].concerns]


def test_the_brief_asks_for_action_only_where_a_verdict_supports_it(squadron, headquarters):
    add_records(make_part("SEPARATOR", "S-1", 400), squadron, WATER_SEPARATOR)
    add_records(make_part("EVENLY SPREAD", "E-1"), squadron, range(25, 1000, 50))
    add_simulated(make_part("WORN", "W-1"), squadron, alpha=900, beta=3)
    add_simulated(make_part("HOLDS", "H-1"), squadron, alpha=2200, beta=4, units=600)
    response = client_of(headquarters).get("/brief/")
    assert listed(response) == [("WORN", "Shorten the TBO"), ("SEPARATOR", "Find the root cause")]
    assert listed(response) == listed(client_of(headquarters).get("/attention/"))
    assert response.text.count('class="sheet"') == 2 + 2
    assert "Warranty life" not in response.text


def test_a_part_that_fails_at_random_but_often_is_in_the_brief_to_be_watched(squadron, headquarters):
    add_simulated(make_part("SHORT"), squadron, alpha=400, beta=1, units=100, seed=1)
    first_sheet = client_of(headquarters).get("/brief/").text.split('class="sheet"')[1]
    assert "Keep the TBO, and inspect" in first_sheet.partition("To watch")[2]


def test_samples_step_aside_for_real_parts(squadron, headquarters):
    add_records(make_part("SAMPLE", "S-1", 400, origin="sample"), squadron, WATER_SEPARATOR * 2)
    assert "SAMPLE" in client_of(headquarters).get("/brief/").text
    add_records(make_part("REAL", "R-1", 400), squadron, WATER_SEPARATOR)
    text = client_of(headquarters).get("/brief/").text
    assert ("SAMPLE" in text, "Parts examined: 1." in text) == (False, True)


def test_every_part_that_needs_action_is_listed_though_not_all_have_a_page(
    squadron, headquarters, monkeypatch
):
    monkeypatch.setattr("fleet.reports.brief.MOST_PART_PAGES", 1)
    for number in range(9):
        add_records(make_part(f"PART {number}", f"{number}-1", 400), squadron, WATER_SEPARATOR)
    response = client_of(headquarters).get("/brief/")
    assert (len(listed(response)), response.text.count('class="sheet"')) == (9, 2 + 1)
    assert "The first 1 have a page" in response.text


@pytest.mark.parametrize(
    ("interval", "words"), [(200, "from 200 to about 41.7"), (None, "<small>about 41.7")]
)
def test_the_brief_gives_the_present_tbo_beside_the_suggested_one(squadron, headquarters, interval, words):
    part = make_part("RIVET", "R-1", interval)
    add_records(part, squadron, RIVET_FAILURES, installed=RIVET_SUSPENSIONS, observed_on=date(2020, 1, 1))
    # The rivets by maximum likelihood: β 3.017 and α 87.96, so B10 is 41.72.
    assert words in client_of(headquarters).get("/brief/").text


def test_a_wing_that_differs_is_named_before_a_change_for_the_whole_force(
    squadron, other_squadron, headquarters
):
    pump = make_part("PUMP")
    lives = {squadron: 1200, other_squadron: 600, make_squadron("401 Squadron", "Wing 4"): 1200}
    for seed, (each, alpha) in enumerate(lives.items()):
        add_simulated(pump, each, alpha, seed=seed)
    for address in ("/brief/", "/attention/", f"/parts/{pump.pk}/"):
        assert (
            "It fails sooner in Wing 1 "
            in client_of(headquarters).get(address).text.partition("Shorten the TBO")[0]
        )


def test_a_suggested_tbo_is_said_once_and_rounded_as_the_b_life_that_it_is(squadron, viewer):
    part = make_part("WORN")
    add_simulated(part, squadron, alpha=900, beta=3, seed=2)
    page = client_of(viewer).get(f"/parts/{part.pk}/plan/")
    (figure,) = [tile.value for tile in page.context["review_tiles"] if tile.name == "b-life"]
    assert re.findall(r"about ([\d,.]+)\N{NO-BREAK SPACE}hours", page.text) == [figure]
