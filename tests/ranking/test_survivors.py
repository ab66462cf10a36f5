"""When survivors count as known, and that an upload and `rank` count the same units."""

import json
from datetime import date

import pytest

from fleet.cli.main import main
from tests.factories import add_records, make_part
from tests.imports.uploading import act, log, preview
from tests.people import api_of, client_of
from tests.ranking.fleets import ranking_json

# What random failures of a long-lived part look like under a TBO of 1,000.
EVENLY_SPREAD = list(range(25, 1000, 50))
HEADER = "Part_Number,Description,Serial_Number,Interval,TSO,F/S,Quantity,As-of date"


def only_part(user, **query):
    (part,) = ranking_json(api_of(user), **query)["results"]
    return part


def test_an_old_fleets_installed_list_is_not_enough_without_the_units_that_reached_the_tbo(
    squadron, engineer
):
    part = make_part()
    add_records(part, squadron, EVENLY_SPREAD, installed=range(40, 1000, 80))
    assert (only_part(engineer)["survivors_known"], only_part(engineer)["verdict"]) == (False, "inconclusive")
    for address in (f"/parts/{part.pk}/", f"/parts/{part.pk}/plan/"):
        assert "No unit is recorded as having reached the TBO" in client_of(engineer).get(address).text
    add_records(part, squadron, reached=190)
    assert (only_part(engineer)["survivors_known"], only_part(engineer)["verdict"]) == (True, "inconclusive")


def test_a_young_fleets_installed_list_is_enough_with_a_caution(squadron, engineer):
    add_records(make_part(), squadron, [50, 120, 300], installed=[200, 400, 500])
    assert only_part(engineer)["survivors_known"]
    assert "having reached the TBO" in only_part(engineer)["cautions"][0]
    assert "having reached the TBO" in client_of(engineer).get("/").text


@pytest.mark.parametrize(("failures", "known"), [([500, 950], True), (EVENLY_SPREAD, False)])
def test_a_squadron_with_none_at_the_tbo_is_believed_only_if_that_is_plausible(
    squadron, sister_squadron, engineer, failures, known
):
    part = make_part()
    add_records(part, squadron, EVENLY_SPREAD, reached=60)
    add_records(part, sister_squadron, failures, installed=[300])
    assert only_part(engineer)["survivors_known"] == known


def test_survivors_of_one_aircraft_type_do_not_complete_another(squadron, engineer):
    part = make_part()
    add_records(part, squadron, EVENLY_SPREAD, aircraft_type="F-16")
    add_records(part, squadron, reached=1)
    assert "Missing from: 601 Squadron (F-16)" in client_of(engineer).get(f"/parts/{part.pk}/").text


def test_a_date_filter_that_drops_undated_failures_makes_the_part_incomplete(squadron, engineer):
    part = make_part()
    add_records(part, squadron, EVENLY_SPREAD[:15])
    add_records(part, squadron, EVENLY_SPREAD[15:], reached=50, installed_on=date(2019, 1, 1))
    assert not only_part(engineer, since="2000-01-01")["survivors_known"]


def failed(*numbers):
    return [f"100-1,PUMP,SN{number},1000 FH,{70 * number},F,1," for number in numbers]


def reached(quantity):
    return [f"100-1,PUMP,,1000 FH,1000,S,{quantity},"]


def installed(*numbers, day="", dash=1):
    return [f"100-{dash},PUMP,SN{number},1000 FH,{60 * number},installed,1,{day}" for number in numbers]


@pytest.mark.parametrize(
    ("files", "failures", "suspensions"),
    [
        pytest.param(
            [failed(1, 2, 3) + reached(12), failed(4, 5, 6) + reached(10)], 6, 22, id="a log a year"
        ),
        pytest.param(
            [failed(1, 2, 3) + reached(12), failed(1, 2, 3, 4) + reached(22)], 4, 22, id="cumulative"
        ),
        pytest.param(
            [failed(1, 2, 3) + reached(12), *[failed(4, 5, 6) + reached(10)] * 2],
            6,
            22,
            id="a year's log twice",
        ),
        pytest.param(
            [failed(1, 2, 3) + reached(120), failed(1, 2, 3) + reached(12)], 3, 12, id="quantity corrected"
        ),
        pytest.param(
            [installed(1, 2, day="2020-12-13") + installed(3, day="2020-12-15")], 0, 3, id="one survey"
        ),
        pytest.param(
            [installed(1, 2, day="2020-12-13") + installed(1, day="2020-12-15")], 0, 2, id="one serial twice"
        ),
        pytest.param(
            [installed(1, 2, day="2019-12-15") + installed(3, day="2020-12-15")], 0, 1, id="two surveys"
        ),
        pytest.param([installed(1, 2), installed(3, dash=2)], 0, 1, id="a newer list of another dash number"),
        pytest.param([installed(1, 2, 3), failed(1, 2)], 2, 1, id="listed, then removed"),
    ],
)
def test_upload_and_rank_count_the_same_units(engineer, tmp_path, capsys, files, failures, suspensions):
    paths = [tmp_path / f"{place}.csv" for place in range(len(files))]
    for path, rows in zip(paths, files, strict=True):
        path.write_bytes(log(rows, HEADER))
        act(engineer, preview(engineer, path.read_bytes()), "accept")
    assert main(["rank", *map(str, paths), "--json"]) == 0
    (ranked,) = json.loads(capsys.readouterr().out)["parts"]
    for part in (ranked, only_part(engineer)):
        assert (part["failures"], part["suspensions"]) == (failures, suspensions)


def test_undoing_a_mistyped_quantity_leaves_the_corrected_one(engineer):
    uploads = []
    for quantity in (120, 12):
        uploads.append(preview(engineer, log(failed(1, 2, 3) + reached(quantity), HEADER)))
        act(engineer, uploads[-1], "accept")
    act(engineer, uploads[0], "undo")
    assert only_part(engineer)["suspensions"] == 12
