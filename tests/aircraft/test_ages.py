from datetime import date, timedelta

import pytest
from django.utils import timezone

from fleet.aircraft.due import last_day
from fleet.aircraft.models import UnitStatus
from fleet.aircraft.status import statuses_of
from fleet.flying.models import FlyingHours, LogPeriod
from fleet.imports import services
from fleet.imports.models import Import
from fleet.jobs.running import run_waiting_jobs
from fleet.monitoring.models import StoredSurvey
from tests.aircraft.made_up import days_since, installed, installed_file, listed_squadron, month, month_end
from tests.imports.uploading import act, log, store_quickly, text_of
from tests.people import api_of, client_of


def enter_month(user, ago=1, **fields):
    return client_of(user).post(f"/aircraft/hours/?month={month(ago):%Y-%m}", fields)


def status(squadron, serial):
    return statuses_of(squadron).get(serial=serial)


def test_a_months_hours_age_every_unit_by_its_own_aircraft(engineer, squadron):
    listed_squadron(engineer)
    assert status(squadron, "P1").flown == 0

    enter_month(engineer, **{"aircraft-0": "A1", "hours-0": "54", "aircraft-1": "A2", "hours-1": "0"})

    assert [status(squadron, each).flown for each in ("P1", "P2", "V1")] == pytest.approx([54, 54, 0])
    # The last year had 11 × 30 + 54 hours, and 46 are left.
    pump = status(squadron, "P1")
    assert (pump.known_on, pump.is_averaged) == (month_end(1), False)
    assert pump.a_day == pytest.approx(384 / 365.25, rel=0.005)
    assert pump.due_on == month_end(1) + timedelta(days=43)
    assert pump.age_on(timezone.localdate()) == pytest.approx(954 + pump.a_day * days_since(month_end(1)))
    page = text_of(client_of(engineer).get(f"/aircraft/{pump.aircraft_id}/"))
    assert "gave 900 hours. It then flew 54 hours" in page


def test_an_aircraft_left_blank_ages_by_the_mean_and_says_so(engineer, squadron):
    listed_squadron(engineer)
    enter_month(engineer, **{"aircraft-0": "A1", "hours-0": "54", "aircraft-1": "A2", "hours-1": ""})

    assert (status(squadron, "V1").flown, status(squadron, "V1").is_averaged) == (pytest.approx(54), True)


def test_entering_a_month_again_corrects_it_and_the_same_figures_add_nothing(engineer, squadron):
    listed_squadron(engineer)
    for hours in ("54", "20", "20"):
        enter_month(engineer, **{"aircraft-0": "A1", "hours-0": hours})

    assert status(squadron, "P1").flown == pytest.approx(20)
    assert FlyingHours.objects.filter(start=month(1)).count() == 2


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"aircraft-0": "A1", "hours-0": "900"}, "900"),
        ({"aircraft-0": "A1", "hours-0": "many"}, "Enter a number"),
        ({"aircraft-0": "", "hours-0": "5"}, "Give the aircraft"),
        ({"aircraft-0": "A1", "hours-0": "5", "aircraft-1": "a 1", "hours-1": "6"}, "a 1"),
    ],
)
def test_a_bad_month_is_refused_at_its_cell_and_stores_nothing(engineer, fields, reason):
    listed_squadron(engineer)
    answer = enter_month(engineer, **fields)

    assert "invalid-feedback" in answer.content.decode()
    assert reason in text_of(answer)
    assert not FlyingHours.objects.filter(start=month(1)).exists()


def test_ticking_a_month_makes_it_watched_and_unticking_takes_that_back(engineer):
    listed_squadron(engineer)

    for _ in range(2):
        enter_month(engineer, is_complete="on")
    assert [each.period for each in LogPeriod.objects.standing()] == [(month(1), month_end(1))]
    enter_month(engineer)
    assert not LogPeriod.objects.standing().exists()


def test_a_newer_list_corrects_the_age_and_undoing_it_brings_the_old_one_back(engineer, squadron):
    listed_squadron(engineer)
    upload = store_quickly(engineer, installed_file(timezone.localdate(), "200-1,VALVE,A2,1,V1,500 FH,490"))

    valve = status(squadron, "V1")
    assert (valve.age_on(timezone.localdate()), valve.flown) == (490, 0)
    act(engineer, upload, "undo")
    assert status(squadron, "V1").listed_age == 480


def test_a_calendar_item_needs_no_hours_and_another_takes_its_rate_from_its_dates(engineer, squadron):
    day = month_end(3)
    header = "Part_Number,Description,Aircraft,Serial_Number,Install Date,Interval,TSO,As-of date"
    rows = [
        f"300-1,CARTRIDGE,A1,C1,,400 days,100 days,{day}",
        f"100-1,PUMP,A1,P1,{day - timedelta(days=100)},1000 FH,200,{day}",
        f"200-1,VALVE,A1,V1,,500 FH,200,{day}",
    ]
    store_quickly(engineer, log(rows, header, "INSTALLED UNITS C-130H"))

    due = [status(squadron, each).due_on for each in ("C1", "P1", "V1")]
    assert due == [day + timedelta(days=300), day + timedelta(days=400), None]
    assert "no usage is known for their aircraft: 1" in text_of(client_of(engineer).get("/aircraft/due/"))


def test_the_due_list_has_the_overdue_first_and_says_what_it_is(engineer, viewer, squadron):
    listed_squadron(engineer)
    enter_month(engineer, **{"aircraft-0": "A1", "hours-0": "54", "aircraft-1": "A2", "hours-1": "30"})

    rows = client_of(viewer).get("/aircraft/due/?download=due.csv").getvalue().decode().splitlines()
    assert [row.split(",")[4] for row in rows[1:3]] == ["V1", "P1"]
    assert ",Overdue," in rows[1]
    assert (len(rows), "not the airworthiness record" in rows[-1]) == (5, True)
    assert "Remove and replace" not in text_of(client_of(viewer).get("/aircraft/due/"))
    found = api_of(viewer).get(f"/api/v1/unit-status/?squadron={squadron.pk}&within=90").json()["results"]
    assert [each["record"] for each in found] == [installed("V1").pk, installed("P1").pk]


@pytest.mark.parametrize(
    ("today", "end"), [(date(2026, 9, 30), date(2026, 9, 30)), (date(2026, 10, 1), date(2027, 9, 30))]
)
def test_the_fiscal_year_ends_on_30_september(today, end):
    assert last_day("fiscal_year", today) == end


def test_a_purged_list_leaves_nothing_in_the_stored_results(engineer, administrator, squadron):
    upload = store_quickly(engineer, installed_file(month_end(1), "100-1,PUMP,A1,1,SECRET,1000 FH,5"))
    store_quickly(engineer, installed_file(month_end(1), "200-1,VALVE,A1,1,V1,500 FH,5"))
    assert status(squadron, "SECRET").listed_age == 5
    client_of(engineer).get("/monitoring/")

    services.purge(Import.objects.get(pk=upload.pk), administrator, "Uploaded by mistake")
    run_waiting_jobs()
    assert (UnitStatus.objects.count(), StoredSurvey.objects.count()) == (0, 0)
    assert [each.serial for each in statuses_of(squadron)] == ["V1"]
