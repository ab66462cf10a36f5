import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fleet.jobs.running import run_waiting_jobs
from fleet.samples import LOGS
from tests.imports.uploading import ages, log, removal, removals, store
from tests.people import api_of
from tests.support import DATA

IMPORTS = "/api/v1/imports/"
EXPECTED = json.loads((DATA / "logs_expected.json").read_text(encoding="utf-8"))


def send(api, content, **fields):
    return api.post(IMPORTS, {"file": SimpleUploadedFile("log", content), **fields}, format="multipart")


def finished(api, response):
    assert response.status_code == 202, response.json()
    run_waiting_jobs()
    assert api.get(f"/api/v1/jobs/{response.json()['job']}/").json()["state"] in ("done", "failed")
    return api.get(f"{IMPORTS}{response.json()['id']}/").json()


@pytest.mark.parametrize("name", ["c130h_601sqn", "f16_102sqn"])
@pytest.mark.parametrize(("folder", "extension"), [(LOGS, "csv"), (DATA, "xlsx")])
def test_a_sample_log_gives_the_published_ranking(engineer, name, folder, extension):
    api = api_of(engineer)
    upload = finished(api, send(api, (folder / f"{name}.{extension}").read_bytes()))
    upload = finished(api, api.post(f"{IMPORTS}{upload['id']}/accept/"))
    ranked = api.get("/api/v1/ranking/").json()["results"]

    assert upload["preview"]["rows_read"] == upload["preview"]["new"] == EXPECTED[name]["rows"]
    assert len(ranked) == len(EXPECTED[name]["parts"])
    by_numbers = {tuple(part["part_numbers"]): part for part in ranked}
    for expected in EXPECTED[name]["parts"]:
        part = by_numbers[tuple(expected["part_numbers"])]
        for key, value in expected.items():
            close = pytest.approx(value, rel=1e-6, abs=1e-6) if isinstance(value, float) else value
            assert part[key] == close, key


def test_a_program_maps_corrects_accepts_downloads_and_undoes(engineer):
    api, content = api_of(engineer), log(["PUMP,10,leak", "PUMP,ten,leak"], "Thing,Ran,Words")
    upload = finished(api, send(api, content, aircraft_type="F-5"))
    url = f"{IMPORTS}{upload['id']}/"
    assert (upload["can_be_accepted"], upload["preview"]["questions"][0]["key"]) == (False, "mappings")
    assert api.post(f"{url}accept/").status_code == api.post(f"{url}undo/").status_code == 409
    assert api.get(f"{url}sheets/").json()["results"][0]["headers"] == ["Thing", "Ran", "Words"]

    columns = [{"field": "name", "column": 0}, {"field": "age", "column": 1}]
    options = {"age_unit": "hours", "mappings": [{"sheet": "", "header_row": 2, "columns": columns}]}
    upload = finished(api, api.post(f"{url}options/", options))
    assert upload["options"]["mappings"][0]["columns"] == columns
    assert api.get(f"{url}listed/").json()["results"][0]["cells"] == ["PUMP", "ten", "leak"]
    assert [each["row"] for each in api.get(f"{url}problems/?severity=listed").json()["results"]] == [4]

    corrections = [{"sheet": "", "row": 4, "field": "age", "value": "11"}]
    upload = finished(api, api.post(f"{url}options/", {"corrections": corrections}))
    assert api.get(f"{url}parts/").json()["results"][0]["failures"] == 2
    upload = finished(api, api.post(f"{url}accept/", {"version": upload["version"]}))
    assert (upload["state"], upload["aircraft_type"], ages()) == ("accepted", "F-5", [10, 11])
    assert api.get(f"{url}original/").getvalue() == content
    assert api.delete(url).status_code == 409
    assert api.get(f"{IMPORTS}?state=accepted").json()["count"] == 1
    assert finished(api, api.post(f"{url}undo/"))["undone_by"] == "engineer"
    assert ages() == []


def test_a_program_sees_what_changed_and_what_is_missing(engineer):
    store(engineer, log(removals(1, 2, 3)))
    api = api_of(engineer)
    url = f"{IMPORTS}{finished(api, send(api, log([removal(1), removal(2, 250)])))['id']}/"

    [changed] = api.get(f"{url}changed/").json()["results"]
    assert changed["changes"] == [{"field": "age", "old": 200, "new": 250}]
    assert [each["age"] for each in api.get(f"{url}missing/").json()["results"]] == [300]


def test_a_refused_file_gives_its_cause_and_can_be_discarded(engineer):
    api = api_of(engineer)
    upload = finished(api, send(api, b"%PDF-1.7"))

    assert (upload["state"], upload["preview"]) == ("refused", None)
    assert "PDF" in upload["refusal"]
    assert api.get(f"{IMPORTS}{upload['id']}/problems/").json()["count"] == 0
    assert api.delete(f"{IMPORTS}{upload['id']}/").status_code == 204


def test_only_those_who_may_write_to_a_squadron_upload_for_it(engineer, viewer, other_squadron):
    content = log(removals(1))

    assert send(api_of(viewer), content).status_code == 404
    assert send(api_of(engineer), content, squadron=other_squadron.pk).status_code == 404
    assert send(api_of(engineer, read_only=True), content).status_code == 403


@pytest.mark.parametrize(
    "options",
    [
        [],
        {"date_order": "backwards"},
        {"as_of": "2399-01-01"},
        {"squadron": 10**30},
        {"aircraft_type": "a\0b"},
        {"mappings": [{"sheet": "", "columns": [{"field": "age", "column": -1}]}]},
        {"corrections": [{"sheet": "", "row": 10**30, "field": "age", "value": "1"}]},
    ],
)
def test_options_that_make_no_sense_are_refused(engineer, options):
    api = api_of(engineer)
    upload = send(api, log(removals(1))).json()

    assert api.post(f"{IMPORTS}{upload['id']}/options/", options).status_code == 400
