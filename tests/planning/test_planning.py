import re
from datetime import date

import numpy as np
import pytest
from django.utils import timezone

from fleet.jobs.running import run_waiting_jobs
from fleet.planning.forecasts import Plan, fleet_forecast
from fleet.planning.usage import usage_key
from fleet.ranking.selection import Selection
from tests.factories import add_records, make_part
from tests.people import api_of, client_of
from tests.ranking.fleets import RIVET_FAILURES, add_simulated


@pytest.fixture
def pump(squadron):
    """Simulated, β 3 and α 900 against a TBO of 1,000, with three units installed."""
    part = make_part("PUMP")
    add_simulated(part, squadron, alpha=900, beta=3, units=200)
    for age in (10, 700, 990):
        add_records(part, squadron, installed=[age], serial=f"SN{age}", observed_on=timezone.localdate())
    return part


@pytest.fixture
def failures_only(squadron):
    part = make_part("RIVET", "R-1", 100)
    add_records(part, squadron, RIVET_FAILURES)
    return part


def plan(part, per_month=20, **more):
    kind = part.records.first().aircraft_type_id
    return {"usage": [{"aircraft_type": kind, "unit": "hours", "per_month": per_month}]} | more


def forecast_of(user, part, body):
    return api_of(user).post(f"/api/v1/planning/parts/{part.pk}/forecast/", body).json()


def test_a_months_forecast_matches_hand_algebra(pump, viewer):
    found = forecast_of(viewer, pump, plan(pump, months=1))
    beta, alpha = found["parts"][0]["beta"], found["parts"][0]["alpha"]
    # 1 − R(end) / R(age) for each unit; the oldest stops at the TBO, where it is removed if it still works.
    ages, ends = np.array([10, 700, 990]), np.array([30, 720, 1000])
    chances = 1 - np.exp((ages / alpha) ** beta - (ends / alpha) ** beta)
    assert found["total"]["failures"]["value"] == pytest.approx(chances.sum(), abs=1e-3)
    assert found["total"]["scheduled"]["value"] == pytest.approx(1 - chances[2], abs=1e-3)
    assert [unit["serial"] for unit in found["at_risk"]] == ["SN700", "SN990", "SN10"]
    assert found["at_risk"][0]["chance"] == pytest.approx(chances[1])


def test_nothing_is_forecast_or_advised_from_failures_alone(failures_only, viewer):
    api, address = api_of(viewer), f"/api/v1/planning/parts/{failures_only.pk}/"
    answers = (
        api.get(f"{address}interval-review/").json(),
        forecast_of(viewer, failures_only, plan(failures_only)),
    )
    assert [answer["error"]["code"] for answer in answers] == ["survivors-missing"] * 2
    assert "601 Squadron, C-130H: " in client_of(viewer).get(f"/parts/{failures_only.pk}/plan/").text


def test_a_squadron_with_removals_alone_pools_with_one_that_has_survivors(
    pump, other_squadron, viewer, headquarters
):
    add_records(pump, other_squadron, [100])
    address = f"/api/v1/planning/parts/{pump.pk}/interval-review/"
    assert [api_of(user).get(address).json()["advice"] for user in (headquarters, viewer)] == ["shorten"] * 2
    assert "Missing from: 102 Squadron" in client_of(headquarters).get(f"/parts/{pump.pk}/").text


def test_usage_is_never_assumed_except_for_the_calendar(pump, viewer):
    assert forecast_of(viewer, pump, {})["error"]["code"] == "no-usage"
    pump.unit = "months"
    pump.save()
    assert forecast_of(viewer, pump, {})["total"]["scheduled"]["value"] > 0.8  # 990 of 1,000 months


def test_an_old_list_of_installed_units_is_pointed_out(pump, viewer):
    assert not any("days old" in each for each in forecast_of(viewer, pump, plan(pump))["cautions"])
    pump.records.filter(kind="installed").update(observed_on=date(2020, 1, 1))
    assert any("days old" in each for each in forecast_of(viewer, pump, plan(pump))["cautions"])


def test_two_costs_give_a_curve_whose_best_age_beats_its_neighbours(pump, viewer):
    costs = {"planned_cost": 2, "failure_cost": 8}
    curve = api_of(viewer).get(f"/api/v1/planning/parts/{pump.pk}/interval-review/", costs).json()["costs"]
    assert curve["age"][int(np.argmin(curve["cost"]))] == curve["best_age"]
    page = client_of(viewer).get(f"/parts/{pump.pk}/plan/", costs).text
    assert 'id="chart-cost"' in page
    assert "not an approval" in page
    assert "Enter both costs" in client_of(viewer).get(f"/parts/{pump.pk}/plan/", {"planned_cost": 2}).text


def test_the_fleets_forecast_sums_its_parts_and_lists_those_left_out(pump, failures_only, viewer, engineer):
    api = api_of(viewer, read_only=True)
    job = api.post("/api/v1/forecasts/", plan(pump)).json()["id"]
    run_waiting_jobs()
    found = api.get(f"/api/v1/forecasts/{job}/").json()
    assert ([part["name"] for part in found["parts"]], found["left_out"][0]["name"]) == (["PUMP"], "RIVET")
    assert found["total"]["failures"]["value"] == pytest.approx(
        sum(month["failures"]["value"] for month in found["months"])
    )
    assert "Records have changed" not in client_of(viewer).get(f"/forecast/{job}/").text
    add_records(pump, engineer.squadron, [5])
    assert "Records have changed" in client_of(viewer).get(f"/forecast/{job}/").text
    assert client_of(engineer).get(f"/forecast/{job}/").status_code == 404


def test_the_usage_of_the_last_fleet_forecast_fills_in_a_parts(pump, viewer):
    client = client_of(viewer)
    assert "forecast-answer" not in client.get(f"/parts/{pump.pk}/plan/").text
    client.post("/forecast/", {f"usage-{pump.records.first().aircraft_type_id}-hours": 20, "months": 6})
    assert "forecast-answer" in client.get(f"/parts/{pump.pk}/plan/").text


def test_a_fleet_with_nothing_to_forecast_says_what_is_missing(failures_only, viewer):
    client = client_of(viewer)
    assert "Removals alone cannot give a forecast" in client.get("/forecast/").text
    address = client.post("/forecast/", {"months": 6}).url
    run_waiting_jobs()
    assert "Add the flying hours" in client.get(address).text


def test_a_forecast_names_its_months_and_its_ranges_do_not_flicker(pump, viewer):
    usage = {f"usage-{pump.records.first().aircraft_type_id}-hours": 20}
    rows = client_of(viewer).get(f"/parts/{pump.pk}/plan/", usage).context["months"].rows
    assert all(re.fullmatch(r"[A-Z][a-z]{2} 20\d\d", row.get_cell("month")) for row in rows)
    # Three units, each with a small chance in any one month.
    assert {row.get_cell("failures_range") for row in rows} == {"0 to 1"}


def test_the_fleets_forecast_gives_a_part_the_figures_of_its_own(pump, viewer):
    usage = Plan({usage_key(pump.records.first().aircraft_type_id, "hours"): 20})
    [in_fleet] = fleet_forecast(Selection.everything_of(viewer), usage, lambda _done: None)["parts"]
    [alone] = forecast_of(viewer, pump, plan(pump))["parts"]
    for figure in ("failures", "scheduled", "spares"):
        assert in_fleet[figure] == pytest.approx(alone[figure])
