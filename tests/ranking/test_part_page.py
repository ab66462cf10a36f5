from datetime import date

import pytest

from fleet.ranking.models import Finding
from fleet.records.models import Part
from fleet.records.signals import parts_merged
from tests.factories import add_records, make_part
from tests.people import api_of, client_of
from tests.ranking.fleets import RIVET_FAILURES, RIVET_SUSPENSIONS, add_simulated, ranking_json


@pytest.fixture
def rivet(squadron):
    part = make_part("RIVET", interval=200)
    add_records(part, squadron, RIVET_FAILURES)
    return part


def test_the_part_has_the_same_bounds_as_its_row_whatever_the_method(rivet, engineer):
    api = api_of(engineer)
    (row,) = ranking_json(api)["results"]
    part = api.get(f"/api/v1/ranking/parts/{rivet.pk}/", {"method": "rrx"}).json()
    beta = part["fit"]["parameters"]["beta"]
    assert {name: part[name] for name in row} == row
    assert (beta["lower"], beta["upper"]) == (row["beta_lower"], row["beta_upper"])
    assert beta["value"] == pytest.approx(2.165, abs=5e-4)  # the DAE's rivets, by regression on X


def test_a_doubt_is_said_once_with_its_button_and_the_rest_on_demand(rivet, engineer, viewer, squadron):
    def page(user=engineer):
        return client_of(user).get(f"/parts/{rivet.pk}/").text

    shown, _, on_demand = page().partition('<details id="grounds"')
    assert (shown.count('class="doubt"'), "/flying/add-period/" in shown, "are missing" in shown) == (
        1,
        True,
        False,
    )
    assert "α and Δ understate" in on_demand
    assert "/flying/add-period/" not in page(viewer)
    add_records(rivet, squadron, installed=RIVET_SUSPENSIONS)
    assert "α and Δ understate" not in page()
    assert "No unit is recorded as having reached the TBO" in page()


def test_the_two_fits_are_drawn_together_and_named(squadron, viewer):
    part = make_part()
    add_simulated(part, squadron, 900)
    page = client_of(viewer).get(f"/parts/{part.pk}/")
    assert {"DAE method", "What the records support"} <= {
        each.get("name") for each in page.context["paper"]["data"]
    }
    assert [tile.name for tile in page.context["tiles"]] == [
        "fails-before-tbo",
        "mtbur",
        "supported-beta",
        "supported-alpha",
    ]
    assert 'id="two-fits"' in page.text


@pytest.mark.parametrize(
    ("query", "shown"),
    [
        ("method=mle", 'id="key-figures"'),
        ("at_age=50", 'id="calculator"'),
        ("ages_step=10", 'id="table-ages"'),
        ("by=position", 'id="compare"'),
        ("show=distributions", 'id="table-distributions"'),
        ("show=working", 'id="table-anova"'),
        ("records-sort=age", 'id="table-records"'),
        ("tab=working&method=rrx", 'id="table-anova"'),
        ("tab=nonsense", 'id="verdict"'),
    ],
)
def test_an_address_opens_the_tab_that_has_what_it_names(rivet, viewer, query, shown):
    assert shown in client_of(viewer).get(f"/parts/{rivet.pk}/?{query}").text


@pytest.mark.parametrize("table", ["records", "repeats", "groups", "ages", "anova", "residuals"])
def test_each_table_downloads_from_the_parts_own_address(rivet, viewer, table):
    assert client_of(viewer).get(f"/parts/{rivet.pk}/", {"download": f"{table}.csv"}).streaming


def test_the_page_says_why_the_dae_beta_lies_outside_the_bounds(squadron, engineer):
    part = make_part()
    add_records(part, squadron, [*range(10, 1000, 20), 0.001])
    assert "outside the bounds" in client_of(engineer).get(f"/parts/{part.pk}/").text


@pytest.mark.parametrize(
    "records", [{"failures": [5]}, {"reached": 3}, {"failures": [7, 7, 7]}, {"failures": [0] * 3}]
)
def test_a_part_that_cannot_be_fitted_still_has_a_page_with_the_reason(squadron, engineer, records):
    part = make_part()
    add_records(part, squadron, **records)
    assert "data-reason=" in client_of(engineer).get(f"/parts/{part.pk}/").text
    assert api_of(engineer).get(f"/api/v1/ranking/parts/{part.pk}/").json()["no_fit"]


def test_a_merged_part_leads_to_the_part_that_took_it_and_its_finding(rivet, headquarters):
    gone = make_part("OLD", "9-1", merged_into=rivet)
    Finding.objects.create(part=gone, root_cause="Loose", updated_by=headquarters)
    parts_merged.send(Part, kept=rivet, absorbed=gone)
    response = client_of(headquarters).get(f"/parts/{gone.pk}/", follow=True)
    assert (response.context["part"], "Loose" in response.text) == (rivet, True)


@pytest.mark.parametrize(
    ("query", "field", "values"),
    [
        ({"by": "part_number"}, "part_number", ["100-1", "100-2"]),
        ({"by": "position"}, "position", ["LH", "RH"]),
        ({"by": "date", "cut": "2020-01-01"}, "installed_on", [date(2019, 12, 31), date(2020, 1, 1)]),
    ],
)
def test_groups_of_one_part_are_compared(squadron, engineer, query, field, values):
    part = make_part()
    for seed, (value, alpha) in enumerate(zip(values, [500, 1500], strict=True)):
        add_simulated(part, squadron, alpha, seed=seed, **{field: value})
    groups = api_of(engineer).get(f"/api/v1/ranking/parts/{part.pk}/groups/", query).json()["groups"]
    assert [group["different"] for group in groups] == ["shorter", "longer"]
    assert 'id="chart-groups-paper"' in client_of(engineer).get(f"/parts/{part.pk}/", query).text


def test_survivors_that_fit_no_group_leave_every_group_incomplete(squadron, engineer):
    part = make_part()
    for position in ("LH", "RH"):
        add_records(part, squadron, RIVET_FAILURES, installed=[50], position=position)
    add_records(part, squadron, reached=40)
    found = api_of(engineer).get(f"/api/v1/ranking/parts/{part.pk}/groups/", {"by": "position"}).json()
    assert (found["left_out"], [group["survivors_known"] for group in found["groups"]]) == (
        40,
        [False, False],
    )


def test_a_wings_finding_shows_in_its_own_ranking_and_headquarters_but_no_other(
    rivet, engineer, viewer, outsider, headquarters
):
    add_records(rivet, outsider.squadron, RIVET_FAILURES)
    finding = {"root_cause": "Wrong torque", "status": "acting"}
    assert client_of(viewer).post(f"/parts/{rivet.pk}/findings/new/", finding).status_code == 404
    client_of(engineer).post(f"/parts/{rivet.pk}/findings/new/", finding)
    readers = [viewer, headquarters, outsider]
    assert ["Wrong torque" in client_of(user).get("/").text for user in readers] == [True, True, False]
    address = f"/api/v1/findings/{Finding.objects.get().pk}/"
    assert [api_of(user).patch(address, {"status": "closed"}).status_code for user in readers] == [
        404,
        200,
        404,
    ]


def test_a_finding_needs_a_cause_or_an_action(rivet, headquarters):
    api = api_of(headquarters)
    assert api.post("/api/v1/findings/", {"part": rivet.pk}).status_code == 400
    assert api.post("/api/v1/findings/", {"part": rivet.pk, "action": "Inspect"}).json()["wing"] is None


def test_a_weak_batch_is_pointed_out_on_the_first_screen(squadron, viewer):
    part = make_part()
    add_records(part, squadron, [5, 9, 14, 18, 22, 25, 29, 33, 38, 44, 51, 60], reached=100)
    assert 'id="doubt"' in client_of(viewer).get(f"/parts/{part.pk}/").text
