import pytest

from fleet.studies.models import Study
from tests.people import api_of

RIVETS = [
    {"time": time, "state": state}
    for time, state in zip([10, 30, 45, 49, 82, 90, 96, 100], "SFSFFFFS", strict=True)
]
TELEVISIONS = [
    {"months_in_service": month, "units": units, "failures": failures}
    for month, units, failures in [(1, 3894, 30), (2, 2340, 20), (3, 1255, 14), (4, 1108, 11)]
]


def create(api, **fields):
    response = api.post("/api/v1/studies/", {"name": "Rivets"} | fields)
    assert response.status_code == 201, response.data
    return f"/api/v1/studies/{response.data['id']}/"


def test_a_stateless_fit_needs_only_a_read_only_token_and_stores_nothing(viewer):
    asked = {"rows": RIVETS, "b_life": [10], "at": [50], "sides": "lower"}
    result = api_of(viewer, read_only=True).post("/api/v1/fit/", asked).json()
    assert result["parameters"]["beta"]["value"] == pytest.approx(1.929418162)  # the DAE's
    assert result["b_lives"][0]["lower"] < result["b_lives"][0]["value"]
    assert result["reliability"][0]["upper"] is None
    assert not Study.objects.exists()


@pytest.mark.parametrize(
    ("asked", "code"),
    [
        ({"rows": []}, "invalid"),
        ({"rows": [{"time": "NaN"}]}, "invalid"),
        ({"rows": [{"time": 10**400}]}, "invalid"),
        ({"rows": [{"time": 5, "state": "S"}]}, "no-failures"),
        ({"rows": [{"time": 5, "last_inspected": 6}]}, "bad-last-inspected"),
        ({"rows": RIVETS, "mode": "leak"}, "no-modes"),
        ({"rows": RIVETS, "method": "weibayes"}, "weibayes-needs-beta"),
    ],
)
def test_rows_that_give_no_fit_name_the_reason(engineer, asked, code):
    response = api_of(engineer).post("/api/v1/fit/", asked)
    assert (response.status_code, response.json()["error"]["code"]) == (400, code)


def test_a_row_with_a_count_of_0_is_left_out(engineer):
    def answer(rows):
        return api_of(engineer).post("/api/v1/fit/", {"rows": rows}).json()

    assert answer([{"time": 400, "count": 0, "last_inspected": 200}, *RIVETS]) == answer(RIVETS)
    assert answer([{"time": 400, "count": 0}])["error"]["code"] == "invalid"


def test_a_study_is_made_read_changed_and_deleted(engineer):
    api = api_of(engineer)
    url = create(api, rows=RIVETS, method={"failures_only": True})
    assert api.get(url).json()["rows"] == RIVETS

    def beta(query=""):
        return api.get(f"{url}result/{query}").json()["parameters"]["beta"]["value"]

    assert beta() == pytest.approx(2.014639082)
    assert beta("?failures_only=false") == pytest.approx(1.929418162)
    api.patch(url, {"method": {"method": "rrx"}})
    assert beta() == pytest.approx(2.165, abs=1e-3)
    assert api.patch(url, {"rows": [{"state": "F"}]}).json()["error"]["fields"].keys() == {"rows.0.time"}
    assert api.patch(url, {"data_kind": "warranty"}).status_code == 400
    assert api.get("/api/v1/studies/?search=riv&data_kind=life").json()["count"] == 1
    assert api.delete(url).status_code == 204
    assert api.get(url).status_code == 404


def test_others_read_a_shared_study_and_cannot_change_it(engineer, outsider, viewer):
    url = create(api_of(engineer), rows=RIVETS, sharing="wing")
    assert api_of(viewer).get(f"{url}result/").status_code == 200
    assert api_of(viewer).patch(url, {"name": "Mine"}).status_code == 404
    assert api_of(viewer).delete(url).status_code == 404
    assert api_of(viewer).post("/api/v1/studies/", {"name": "A", "rows": RIVETS}).status_code == 404
    own = create(api_of(outsider), rows=RIVETS)
    assert api_of(outsider).get(f"{url}result/").status_code == 404
    assert api_of(outsider).get(f"{own}comparison/?other={url.split('/')[-2]}").status_code == 404


def test_doubled_ages_have_twice_the_mean_life(engineer):
    api = api_of(engineer)
    first = create(api, rows=RIVETS)
    second = create(api, rows=[row | {"time": 2 * row["time"]} for row in RIVETS])
    compared = api.get(f"{first}comparison/?other={second.split('/')[-2]}").json()
    assert (compared["longer"], compared["mean_life_ratio"]) == ("second", pytest.approx(2))
    # For Weibulls of one β, the chance is 1 / (1 + ratio^β).
    assert compared["chance_first_outlasts"] == pytest.approx(1 / (1 + 2**1.929418), abs=1e-4)


def test_warranty_counts_predict_the_published_743_televisions(engineer):
    api = api_of(engineer)
    url = create(api, data_kind="warranty", periods=TELEVISIONS)
    api.patch(url, {"older_units": 1403})
    assert api.get(f"{url}warranty/").json()["expected_failures"] == pytest.approx(743, abs=0.5)
    assert api.get(f"{url}result/").status_code == 404
