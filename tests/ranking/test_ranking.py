import csv
import io
from datetime import date

import pytest

from fleet.accounts.signals import squadron_moved
from fleet.imports.samples import load_samples
from fleet.jobs.running import run_waiting_jobs
from tests.factories import add_records, make_part
from tests.people import api_of, client_of
from tests.ranking.fleets import RIVET_FAILURES, RIVET_SUSPENSIONS, WATER_SEPARATOR, ranking_json


@pytest.fixture
def parts(squadron, other_squadron):
    rivet, separator, rare = (
        make_part("RIVET", "R-1", 100),
        make_part("SEPARATOR", "S-1", 400),
        make_part("RARE"),
    )
    add_records(rivet, squadron, RIVET_FAILURES, installed_on=date(2019, 5, 1))
    add_records(separator, other_squadron, WATER_SEPARATOR, aircraft_type="F-16")
    add_records(rare, squadron, [12])
    return rivet, separator, rare


def names(user, **query):
    return [part["name"] for part in ranking_json(api_of(user), **query)["results"]]


def shown(user, **query):
    return [row.name for row in client_of(user).get("/", query).context["ranked"].data]


def test_parts_come_by_rising_beta_with_the_unfitted_last(parts, headquarters):
    answer = ranking_json(api_of(headquarters))
    separator, rivet, rare = answer["results"]
    assert (separator["beta"], separator["delta"]) == pytest.approx((0.381525, -281.911), rel=1e-5)
    assert (separator["verdict"], rivet["name"], rare["beta"]) == ("infant-mortality", "RIVET", None)
    assert "1 of the 3 needed" in rare["reason"]
    counts = {"with_removals": 3, "fitted": 2, "beta_below_1": 1, "confirmed_by_chance": pytest.approx(0.2)}
    assert {name: answer["summary"][name] for name in counts} == counts


def test_samples_step_aside_for_real_parts_and_stay_within_reach(administrator, squadron):
    def fitted():
        summary = ranking_json(api_of(administrator))["summary"]
        page = client_of(administrator).get("/", {"tab": "chart"})
        assert page.context["summary"].fitted == summary["fitted"] == len(shown(administrator))
        return summary["fitted"], "Show the samples" in page.text

    load_samples(administrator)
    run_waiting_jobs()
    # The source fits 7 of the F-16's parts; the C-130's log has one.
    assert fitted() == (8, False)
    add_records(make_part(), squadron, WATER_SEPARATOR)
    assert fitted() == (1, True)
    assert len(shown(administrator, origin="sample")) == 8


def test_a_row_has_its_aircraft_type_and_mutes_a_pattern_that_is_not_confirmed(parts, headquarters):
    separator, rivet = client_of(headquarters).get("/").context["ranked"].rows
    assert "F-16 · S-1" in separator.get_cell("part")
    assert ["unconfirmed" in row.get_cell("pattern") for row in (separator, rivet)] == [False, True]


def test_an_address_that_sorts_a_table_opens_its_tab(parts, headquarters):
    assert "RARE" in client_of(headquarters).get("/", {"unfitted-sort": "part"}).text


def test_an_engineer_sees_their_own_wing_and_its_part_numbers_only(parts, engineer, other_squadron):
    rivet, separator, _ = parts
    add_records(rivet, other_squadron, [5, 6], part_number="R-SECRET")
    own = ranking_json(api_of(engineer))["results"]
    assert [(part["part_numbers"], part["failures"]) for part in own] == [(["R-1"], 5), (["100-1"], 1)]
    client = client_of(engineer)
    assert "R-SECRET" not in client.get(f"/parts/{rivet.pk}/").text
    assert "F-16" not in client.get("/").text
    for address in (f"/parts/{separator.pk}/", f"/api/v1/ranking/parts/{separator.pk}/"):
        assert client.get(address).status_code == 404
    for address in ("/", "/wings/", "/ranking/chart/", f"/parts/{rivet.pk}/", "/api/v1/ranking/"):
        assert client.get(address, {"wing": other_squadron.wing_id}).status_code == 404
        assert client.get(address, {"squadron": other_squadron.pk}).status_code == 404


def test_a_user_with_no_wing_sees_no_part(parts, facilitator):
    assert names(facilitator) == []


def test_filters_and_search_narrow_the_ranking(parts, headquarters, squadron):
    assert (
        names(headquarters, wing=squadron.wing_id)
        == names(headquarters, squadron=squadron.pk)
        == ["RIVET", "RARE"]
    )
    assert names(headquarters, aircraft_type=parts[1].records.first().aircraft_type_id) == ["SEPARATOR"]
    assert names(headquarters, search="s-1") == names(headquarters, parts="confirmed")[:1] == ["SEPARATOR"]
    assert names(headquarters, since="2019-05-01", until="2019-05-01") == ["RIVET"]
    assert (
        names(headquarters, since="2019-05-02")
        == names(headquarters, since="2019-01-01", dates="removed")
        == []
    )


def test_dates_the_wrong_way_round_are_refused_with_the_remedy(parts, headquarters):
    query = {"since": "2020-01-01", "until": "2019-01-01"}
    assert "Swap them" in client_of(headquarters).get("/", query).text
    assert "until" in api_of(headquarters).get("/api/v1/ranking/", query).json()["error"]["fields"]


def test_a_date_filter_that_drops_undated_survivors_makes_the_part_incomplete(parts, headquarters, squadron):
    add_records(parts[0], squadron, installed=RIVET_SUSPENSIONS, installed_on=date(2019, 6, 1))
    add_records(parts[0], squadron, reached=12)
    assert ranking_json(api_of(headquarters), search="RIVET")["results"][0]["survivors_known"]
    assert not ranking_json(api_of(headquarters), since="2019-01-01")["results"][0]["survivors_known"]


def test_every_column_sorts_both_ways_with_blanks_last(parts, headquarters, squadron):
    add_records(make_part("NO TBO", "N-1", None), squadron, [1, 2, 3, 4])
    assert shown(headquarters, **{"ranking-sort": "-failures"}) == ["SEPARATOR", "RIVET", "NO TBO"]
    assert shown(headquarters, **{"ranking-sort": "delta"}) == ["SEPARATOR", "RIVET", "NO TBO"]
    assert shown(headquarters, **{"ranking-sort": "-delta"}) == ["RIVET", "SEPARATOR", "NO TBO"]
    for column in client_of(headquarters).get("/").context["ranked"].columns:
        assert len(shown(headquarters, **{"ranking-sort": f"-{column.name}"})) == 3


def test_the_download_follows_the_filter(parts, headquarters):
    response = client_of(headquarters).get("/", {"search": "rivet", "download": "ranking.csv"})
    (row,) = csv.DictReader(io.StringIO(b"".join(response.streaming_content).decode("utf-8-sig")))
    assert (row["Part name"], float(row["β"])) == ("RIVET", pytest.approx(2.014639082))
    assert "understate" in row["Note"]


def test_markup_in_a_name_stays_text_in_the_page_and_the_chart(squadron, headquarters):
    part = make_part("<b>PUMP</b> {x}", "<i>")
    add_records(part, squadron, RIVET_FAILURES, note="<u>leak</u>")
    for address in ("/", "/wings/", "/ranking/chart/", f"/parts/{part.pk}/"):
        text = client_of(headquarters).get(address).text
        assert "PUMP" in text
        assert not any(tag in text for tag in ("<b>", "<i>", "<u>", "\\u003Cb\\u003EPUMP", "\\u003Cu\\u003E"))


def test_a_squadron_that_moves_takes_its_fits_to_its_new_wing(parts, outsider, squadron, other_squadron):
    former, squadron.wing = squadron.wing_id, other_squadron.wing
    squadron.save()
    squadron_moved.send(type(squadron), squadron=squadron, former_wing_id=former)
    run_waiting_jobs()
    assert names(outsider) == ["SEPARATOR", "RIVET", "RARE"]


def test_reported_results_join_the_ranking_marked_and_are_never_counted_twice(administrator):
    load_samples(administrator)
    run_waiting_jobs()
    api, client = api_of(administrator), client_of(administrator)
    answer = ranking_json(api)
    (pump,) = [part for part in answer["results"] if "733872-2" in part["part_numbers"]]
    assert (pump["reported"], pump["beta"]) == (False, pytest.approx(1.214831))
    assert (answer["summary"]["fitted"], answer["summary"]["reported_results"]) == (8, 47)
    first = answer["results"][0]  # the published table's first row
    assert (first["name"], first["beta"], first["verdict"], first["beta_lower"]) == (
        "FUEL CONTROL UNIT",
        0.33,
        None,
        None,
    )
    assert api.get("/api/v1/reported-results/").json()["count"] == 48
    assert client.get("/reported/").text.count("Replaced by a fit from records") == 1
    assert client.get(f"/parts/{first['id']}/").text.count('class="chart"') == 6


def test_a_dae_line_that_the_survivors_contradict_is_badged_in_the_ranking_and_the_brief(squadron, viewer):
    # A weak batch: a steep line through these failures leaves no unit to reach the TBO, and 100 did.
    add_records(make_part(), squadron, [5, 9, 14, 18, 22, 25, 29, 33, 38, 44, 51, 60], reached=100)
    for address in ("/", "/brief/"):
        assert "Line does not fit" in client_of(viewer).get(address).text
