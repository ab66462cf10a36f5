import json
import math
import re
from datetime import timedelta
from itertools import count

import pytest
from django.utils import timezone

from fleet.aircraft import stock
from fleet.aircraft.models import Stock
from fleet.aircraft.status import chances_of_failing, statuses_of
from fleet.imports.models import Import
from fleet.jobs.running import run_waiting_jobs
from fleet.ranking.models import PartFit
from fleet.records.models import Part, Record
from fleet.records.signals import parts_merged
from fleet.simulation.sizing import Wishes, sized_force
from fleet.simulation.storing import store_force
from tests.aircraft.made_up import (
    hours_file,
    installed,
    installed_file,
    listed_squadron,
    month,
    month_end,
    removal,
    removals_file,
)
from tests.factories import add_records, make_part
from tests.imports.uploading import act, run_upload_jobs, store_quickly, text_of
from tests.people import api_of, client_of


def replace(user, serial, **fields):
    sent = {"removed_on": month_end(1), "failed": "yes", "reason": "Leak", "new_serial": "N1"} | fields
    return client_of(user).post(f"/aircraft/installed/{installed(serial).pk}/replace/", sent)


@pytest.fixture
def flown(engineer, squadron):
    listed_squadron(engineer)
    rows = [{"aircraft": "A1", "hours": 60}, {"aircraft": "A2", "hours": 10}]
    fleet = {"squadron": squadron.pk, "aircraft_type": installed("P1").aircraft_type_id}
    answer = api_of(engineer).post(
        "/api/v1/month-hours/", fleet | {"month": f"{month(1):%Y-%m}", "rows": rows}
    )
    assert answer.json() == {"changed": 2}


def test_a_replacement_works_out_the_age_on_its_day_and_leaves_the_rest_of_the_list(
    flown, engineer, squadron
):
    day = month(1).replace(day=15)
    replace(engineer, "P2", removed_on=day)

    share = 15 / month_end(1).day
    removed = Record.objects.get(kind="removal")
    assert (removed.serial, removed.failed, removed.failure_mode) == ("P2", True, "Leak")
    assert removed.age == pytest.approx(100 + 60 * share, abs=0.05)
    flown_since = dict(statuses_of(squadron).values_list("serial", "flown"))
    assert flown_since == pytest.approx({"P1": 60, "N1": 60 * (1 - share), "V1": 10})
    past = client_of(engineer).get(f"/aircraft/{removed.aircraft_id}/?tab=removals").text
    assert ">PUMP</a>" in past and "Failed: Leak" in past


def test_a_later_log_with_the_same_removal_does_not_double_it(flown, engineer):
    replace(engineer, "P2")
    store_quickly(engineer, removals_file(1, 1, [f"100-1,PUMP,P2,A1,1000 FH,163.5,{month_end(1)},"]))

    assert list(Record.objects.filter(kind="removal").values_list("age", flat=True)) == [163.5]


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"removed_on": "2099-01-01"}, "between 1900 and today"),
        ({"removed_on": "2001-01-01"}, "installed after that date"),
        ({"age": "50"}, "at a greater age"),
        ({"age": "16000"}, "Not saved yet"),
        ({"failed": ""}, "required"),
    ],
)
def test_a_bad_replacement_is_refused_with_its_reason(flown, engineer, fields, reason):
    assert reason in text_of(replace(engineer, "P2", **fields))
    assert Record.objects.count() == 3


def test_with_no_usage_at_all_the_age_is_asked_for(engineer):
    store_quickly(engineer, installed_file(month_end(3), "100-1,PUMP,A1,1,P1,1000 FH,900"))

    assert "Give the TSO" in text_of(replace(engineer, "P1"))
    replace(engineer, "P1", age="995", failed="no")
    assert Record.objects.filter(kind="reached", age=995).exists()


def test_a_unit_is_replaced_only_once(flown, engineer):
    url = f"/api/v1/unit-status/{installed('P1').pk}/replace/"
    sent = {"removed_on": str(month_end(1)), "failed": False}

    assert api_of(engineer).post(url, sent).json()["age"] == 960
    assert api_of(engineer).post(url, sent).status_code == 400


def test_the_grid_comes_prefilled_and_goes_back_as_the_new_list(flown, engineer, squadron):
    browser, today = client_of(engineer), timezone.localdate()
    page = browser.get("/aircraft/installed/").content.decode()
    rows = json.loads(re.search(r'id="grid-rows"[^>]*>(.*?)</script>', page)[1])
    assert [row[:5] for row in rows[:2]] == [
        ["100-1", "PUMP", "A1", "1", "P1"],
        ["100-1", "PUMP", "A1", "2", "P2"],
    ]
    assert float(rows[0][6]) >= 960

    rows[1][4], rows[1][6] = "P9", "12.5"
    rows += [["300-1", "APU FILTER", "A2", "", "F1", "", "40", "200", "apu-hours", ""], [""] * 10]
    answer = browser.post("/aircraft/installed/", {"as_of": today, "rows": json.dumps(rows)})
    run_upload_jobs()
    act(engineer, Import.objects.get(pk=answer.url.split("/")[2]), "accept")

    ages = {each.serial: (each.age_on(today), each.unit) for each in statuses_of(squadron)}
    assert ages.keys() == {"P1", "P9", "V1", "F1"}
    assert (ages["P9"], ages["F1"]) == ((12.5, "hours"), (40, "apu-hours"))


@pytest.mark.parametrize("rows", ["", "{", "[[1]]", "[]"])
def test_a_broken_grid_starts_no_upload(flown, engineer, rows):
    uploads = Import.objects.count()
    answer = client_of(engineer).post("/aircraft/installed/", {"as_of": month_end(1), "rows": rows})
    assert ("alert-danger" in answer.content.decode(), Import.objects.count()) == (True, uploads)


def test_stock_is_counted_taken_away_and_added_up_in_a_merge(flown, engineer):
    pump, valve = (installed(serial).part for serial in ("P1", "V1"))
    browser = client_of(engineer)

    browser.post("/aircraft/stock/", {pump.pk: 3, valve.pk: 4})
    browser.post("/aircraft/stock/", {pump.pk: ""})
    assert list(Stock.objects.values_list("part", "on_hand")) == [(valve.pk, 4)]
    assert "No forecast" in text_of(browser.get("/aircraft/stock/"))
    browser.post("/aircraft/stock/", {pump.pk: 2})
    parts_merged.send(Part, kept=pump, absorbed=valve)
    assert list(Stock.objects.values_list("part", "on_hand")) == [(pump.pk, 6)]


def test_a_sample_steps_aside_from_the_stock_until_it_is_counted(squadron, engineer):
    def listed():
        return [row[0].part for row in client_of(engineer).get("/aircraft/stock/").context["rows"]]

    sample, real = make_part(origin="sample"), make_part()
    add_records(sample, squadron, [100])
    assert listed() == [sample]
    add_records(real, squadron, [100])
    assert listed() == [real]
    stock.count_stock(engineer, squadron, {sample.pk: 1})
    assert listed() == [sample, real]


def test_a_stocks_forecast_is_kept_for_one_scope_span_day_and_state_of_the_part(
    flown, engineer, headquarters, monkeypatch
):
    made = count(1)
    monkeypatch.setattr(stock, "_demand", lambda *_about: [0.0, next(made), 0, None])
    pump, squadron = installed("P1").part, engineer.squadron
    stock.count_stock(engineer, squadron, {pump.pk: 1})

    def spares(user=engineer, months=12):
        return stock.shelves(user, squadron, [Part.objects.get(pk=pump.pk)], months)[0].spares

    assert [spares(), spares(headquarters), spares(months=3), spares()] == [1, 2, 3, 1]
    store_quickly(engineer, hours_file(1, 1))
    assert [spares(), spares()] == [4, 4]
    tomorrow = timezone.localdate() + timedelta(days=1)
    monkeypatch.setattr(timezone, "localdate", lambda: tomorrow)
    assert spares() == 5


def test_spares_and_chances_follow_the_parts_life(administrator):
    [part], [squadron] = store_force(sized_force(Wishes(1, 1, 150), timezone.localdate()))
    run_waiting_jobs()
    api = api_of(administrator)

    api.post("/api/v1/stock/", {"squadron": squadron.pk, "part": part.pk, "on_hand": 1})
    [shelf] = api.get(f"/api/v1/stock/?squadron={squadron.pk}").json()["results"]
    a_year = Record.objects.exclude(kind="installed").count() / 6
    assert 0.6 * a_year < shelf["removals"] < shelf["spares"] < 2 * a_year
    assert shelf["short"] == shelf["spares"] - 1

    unit, life = statuses_of(squadron).latest("due_on"), PartFit.objects.first().life
    age, tbo = (each / life.alpha.value for each in (unit.age_on(timezone.localdate()), unit.interval))
    expected = 1 - math.exp(age**life.beta.value - tbo**life.beta.value)
    assert chances_of_failing([unit], administrator)[unit.pk] == pytest.approx(expected)


def test_what_is_typed_for_a_simulated_squadron_goes_with_the_simulation(administrator):
    store_force(sized_force(Wishes(1, 1, 30), timezone.localdate()))
    browser = client_of(administrator)

    browser.post(
        f"/aircraft/hours/?month={month(0):%Y-%m}",
        {"aircraft-0": "SIM901-01", "hours-0": 1, "is_complete": "on"},
    )
    assert "Simulated" in text_of(browser.get("/monitoring/"))
    browser.post("/uploads/remove-simulated/")
    assert "no squadron yet" in text_of(browser.get("/aircraft/"))


def test_the_list_of_aircraft_says_when_its_overdue_units_rest_on_estimates(engineer):
    store_quickly(engineer, removals_file(13, 9, [removal(10)]))
    store_quickly(engineer, hours_file(13, 9))
    store_quickly(engineer, installed_file(month_end(9), "100-1,PUMP,A2,1,P1,1000 FH,900"))
    page = client_of(engineer).get("/aircraft/")
    assert "Some ages are only estimated" in text_of(page)
    assert [each.number for each in page.context["aircraft"].data] == ["A2", "A1"]


def test_the_stock_says_when_its_forecast_starts_from_old_ages(administrator):
    ended = timezone.localdate() - timedelta(days=400)
    [part], [squadron] = store_force(sized_force(Wishes(1, 1, 150), ended))
    run_waiting_jobs()
    browser = client_of(administrator)
    assert re.search(r"installed units is 4[0-3]\d days old", text_of(browser.get("/aircraft/stock/")))
    stock.count_stock(administrator, squadron, {part.pk: None})
    assert "days old" not in text_of(browser.get("/aircraft/stock/"))
