from fleet.flying.models import FlyingHours, LogPeriod
from tests.imports.uploading import TITLE, log, removals, store_quickly
from tests.people import api_of

YEAR = {"start": "2020-01-01", "end": "2020-12-31"}
C130 = {"aircraft_type": "C-130H"}


def test_hours_are_added_all_or_none_and_a_withdrawn_row_stays_as_history(engineer):
    api, url = api_of(engineer), "/api/v1/flying-hours/"
    row = YEAR | {"aircraft": "A1", "hours": 300}

    refused = api.post(url, C130 | {"rows": [row, row | {"aircraft": "a 1"}]})
    assert "would count twice" in refused.json()["error"]["fields"]["rows.1"][0]
    assert not FlyingHours.objects.exists()
    [made] = api.post(url, C130 | {"rows": [row]}).json()
    assert api.delete(f"{url}{made['id']}/").status_code == 204
    [kept] = api.get(url).json()["results"]
    assert (kept["hours"], kept["withdrawn_by"]) == (300, "engineer")
    assert api.get(f"{url}?standing=true").json()["count"] == 0


def test_an_imports_period_is_corrected_and_a_reversed_one_refused(engineer):
    upload = store_quickly(engineer, log(removals(1), title=f"{TITLE} 2015-2020"))
    api, sent = api_of(engineer), C130 | YEAR | {"source": upload.pk}

    assert api.post("/api/v1/log-periods/", sent | {"end": "2019-01-01"}).status_code == 400
    assert api.post("/api/v1/log-periods/", sent | {"aircraft_type": "F-5"}).status_code == 400
    assert api.post("/api/v1/log-periods/", sent).status_code == 201
    assert str(LogPeriod.objects.standing().get().start) == "2020-01-01"


def test_a_part_leaves_the_missing_ones_when_it_gets_its_quantity(engineer, headquarters):
    store_quickly(engineer, log(removals(1)))
    api, url = api_of(engineer), "/api/v1/parts-list/"
    [missing] = api.get(f"{url}missing/").json()["results"]

    rows = [{"part_number": "100-1", "quantity_per_aircraft": 4}]
    [made] = api_of(headquarters).post(url, C130 | {"rows": rows}).json()
    assert (made["part"], made["squadron"]) == (missing["part"], None)
    assert api.get(f"{url}missing/").json()["count"] == 0
    assert api.post(url, C130 | {"rows": [{"name": "FAN", "tbo": 100}]}).status_code == 400
