import io

import pytest
from django.db import connection
from django.template import RequestContext, Template
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from python_calamine import CalamineWorkbook

from fleet.jobs.running import run_waiting_jobs
from fleet.monitoring import storing
from fleet.ranking.selection import Selection
from fleet.records.models import Aircraft, Part
from fleet.simulation.demonstration import demonstration_force
from fleet.simulation.sizing import Wishes, sized_force
from fleet.simulation.storing import store_force
from tests.aircraft.made_up import (
    hours_file,
    month,
    month_end,
    parts_file,
    removal,
    removals_file,
    worsening_log,
)
from tests.imports.uploading import log, store_quickly, text_of
from tests.people import api_of, client_of


def store(user, *files):
    for content in files:
        store_quickly(user, content)


def ask(user, path, **query):
    answer = api_of(user).get(f"/api/v1/monitoring/{path}/", query)
    assert answer.status_code == 200, answer.json()
    return answer.json()


def rates(user, **query):
    return {each["name"]: each for each in ask(user, "rates", **query)["results"]}


@pytest.fixture
def worsening(engineer):
    store(engineer, worsening_log(), hours_file(48, 1), parts_file())


def test_rates_are_per_unit_hour_for_a_part_and_per_aircraft_hour_for_a_group(worsening, engineer):
    # A year is 2 × 12 × 30 = 720 aircraft hours, with 36 pumps (two to an aircraft) and 4 valves.
    pump = rates(engineer)["PUMP"]["last_12_months"]
    assert (pump["removals"], pump["exposure"], pump["rate"]) == pytest.approx((36, 1440, 25))
    assert pump["mtbur"]["value"] == pytest.approx(40)
    chapters = {name: each["last_12_months"]["rate"] for name, each in rates(engineer, by="chapter").items()}
    assert chapters == pytest.approx({"29": 50, "36": 4000 / 720})
    for kind in ("aircraft_type", "squadron", "wing", "all"):
        [group] = rates(engineer, by=kind).values()
        assert (group["last_12_months"]["removals"], group["last_12_months"]["exposure"]) == pytest.approx(
            (40, 720)
        )


@pytest.mark.parametrize(("step", "months"), [("month", 1), ("quarter", 3), ("year", 12)])
def test_the_steps_follow_the_calendar_and_lose_nothing(worsening, engineer, step, months):
    steps = rates(engineer, step=step)["PUMP"]["steps"]

    assert all((int(each["start"][5:7]) - 1) % months == 0 for each in steps)
    assert [sum(each[name] for each in steps) for name in ("removals", "months")] == [36 + 18, 48]


def test_the_worsening_part_alerts_within_its_scope_only(worsening, engineer, outsider, headquarters):
    [alert] = ask(engineer, "alerts")["results"]

    assert (alert["name"], alert["months"], alert["removals"], alert["expected"]) == ("PUMP", 12, 36, 6)
    assert ask(headquarters, "alerts")["results"] == [alert]
    assert ask(outsider, "alerts")["results"] == []
    assert ask(engineer, "alerts", month=f"{month(13):%Y-%m}")["results"] == []


def test_a_month_whose_log_is_not_in_is_missing(engineer):
    store(engineer, worsening_log(last=4, rise_ends=4), hours_file(48, 1), parts_file())

    assert ask(engineer, "alerts")["month"] == str(month(4))
    found = ask(engineer, "rates", month=f"{month(1):%Y-%m}")
    pump = found["results"][0]
    assert found["missing"] == ["601 Squadron, C-130H"]
    assert [each["rate"] for each in pump["steps"][-4:]] == [25, None, None, None]
    assert (pump["last_12_months"]["rate"], pump["alert"]) == (25, True)


def test_a_removal_date_is_estimated_and_marked_and_one_with_no_dates_is_in_no_month(engineer):
    header = "Part_Number,Description,Aircraft,Install Date,Interval,TSO"
    rows = [f"100-1,PUMP,A1,{month(10)},1000 FH,135", "200-1,VALVE,A1,,500 FH,135"]
    store(
        engineer,
        log(rows, header, f"UNSCHEDULED C-130H {month(12)} to {month_end(1)}"),
        hours_file(12, 1),
        parts_file(),
    )

    found = rates(engineer)
    # 135 hours at 30 a month take four and a half months.
    assert [(each["start"], each["estimated"]) for each in found["PUMP"]["steps"] if each["removals"]] == [
        (str(month(6)), 1)
    ]
    assert found["VALVE"]["last_12_months"]["rate"] is None
    assert "too few install or removal dates: 1" in text_of(client_of(engineer).get("/monitoring/rates/"))


def test_the_shops_results_give_mtbf_and_the_no_fault_share(engineer):
    results = ["confirmed", "confirmed", "confirmed", "NFF", "pending", ""]
    rows = [removal(ago, age=100 * ago, result=result) for ago, result in enumerate(results, 1)]
    store(engineer, removals_file(12, 1, rows), hours_file(12, 1), parts_file())

    year = rates(engineer)["PUMP"]["last_12_months"]
    assert (year["mtbur"]["value"], year["mtbf"]["value"], year["no_fault_share"]) == pytest.approx(
        (240, 288, 0.25)
    )


def test_without_hours_or_a_quantity_the_page_asks_for_them_in_turn(engineer):
    store(engineer, worsening_log())
    assert "Add flying hours" in text_of(client_of(engineer).get("/monitoring/"))

    store(engineer, hours_file(48, 1))
    pump = rates(engineer)["PUMP"]
    assert (pump["alert"], pump["per_unit"], pump["last_12_months"]["mtbur"]) == (True, False, None)
    assert "Give the quantity" in text_of(client_of(engineer).get("/monitoring/"))


def test_the_demonstration_shows_its_troubles_and_leaves_real_figures_alone(worsening, administrator, rf):
    real = ask(administrator, "rates", by="all")
    store_force(demonstration_force(timezone.localdate()))

    assert ask(administrator, "rates", by="all") == real
    alerts = ask(administrator, "alerts", origin="simulated")["results"]
    assert [each["name"] for each in alerts if not each["explained_by_age"]] == ["Simulated bleed valve"]
    rogues = {each["name"]: each for each in ask(administrator, "rogues", origin="simulated")["results"]}
    assert rogues.keys() == {"SIM0000000", "SIM911-01"}
    for rogue in rogues.values():
        fits = ask(administrator, f"rogues/{rogue['part']}", origin="simulated")
        page = client_of(administrator).get(f"/monitoring/rogues/{rogue['part']}/?origin=simulated")
        is_same = len({fit.verdict for _name, fit in page.context["fits"]}) == 1
        assert ("verdict stays the same" if is_same else "verdict changes to") in page.text
        assert fits["with_rogues"]["failures"] - fits["without_rogues"]["failures"] == rogue["failures"]
        assert (
            fits["without_rogues"]["life"]["mtbur"]["value"] > fits["with_rogues"]["life"]["mtbur"]["value"]
        )

    summary = Template("{% load monitoring %}{% monitoring_summary selection %}")
    context = RequestContext(rf.get("/"), {"selection": Selection()})
    context.push(user=administrator)
    assert "36 removals in the last 12 months" in summary.render(context)


def test_the_workbook_has_every_section_with_numbers_as_numbers(worsening, engineer):
    answer = client_of(engineer).get("/monitoring/report/workbook/")
    book = CalamineWorkbook.from_filelike(io.BytesIO(answer.getvalue()))
    rows = {name: book.get_sheet_by_name(name).to_python()[3:] for name in book.sheet_names}

    assert list(rows) == ["Flying hours", "Removals", "Rates", "Alerts", "Rogues", "Open actions", "By month"]
    assert rows["Flying hours"] == [["601 Squadron, C-130H", 60, "Complete"]]
    assert rows["Removals"] == [["PUMP", "100-1", 3, 36]]
    assert rows["Alerts"][0][:5] == ["PUMP", "100-1", 12, 36, 6]


def test_a_large_force_is_surveyed_by_a_job_and_says_that_it_is_behind(worsening, engineer, monkeypatch):
    monkeypatch.setattr(storing, "RECORDS_AT_ONCE", 5)

    first, second = (ask(engineer, "alerts") for _ in range(2))
    assert (first["results"], first["job"] is not None, first["job"]) == ([], True, second["job"])
    assert "behind the records" in text_of(client_of(engineer).get("/monitoring/report/"))
    assert api_of(engineer).get("/api/v1/monitoring/report/").status_code == 409
    run_waiting_jobs()
    assert (ask(engineer, "alerts")["count"], ask(engineer, "alerts")["job"]) == (1, None)


def test_no_page_makes_more_queries_for_a_larger_force(administrator):
    browser = client_of(administrator)

    def queries(parts):
        wishes = Wishes(2, parts, 200 * parts, worsening_part=1, rogue_part=2)
        store_force(sized_force(wishes, timezone.localdate()), replace=True)
        run_waiting_jobs()
        aircraft, part = Aircraft.objects.earliest("pk").pk, Part.objects.earliest("pk").pk
        pages = [f"/monitoring/{each}" for each in ("rates/", f"rates/trend/?key={part}", "actions/")]
        pages += [f"/aircraft/{each}" for each in ("", "due/", "hours/", "installed/", "stock/")]
        pages += [f"/aircraft/{aircraft}/?tab={tab}" for tab in ("installed", "removals")]
        counts = []
        for url in pages:
            browser.get(url)
            with CaptureQueriesContext(connection) as made:
                assert browser.get(url).status_code == 200
            counts.append(len(made))
        return counts

    assert queries(2) == queries(8)


def test_a_trends_chart_starts_where_its_hours_do(engineer):
    store(engineer, worsening_log(), hours_file(12, 1))
    context = client_of(engineer).get("/monitoring/rates/").context
    assert len(context["steps"]) == 48
    assert len(context["trend_chart"]["layout"]["xaxis"]["categoryarray"]) == 12


def test_with_no_hours_the_pages_ask_for_them_once_and_show_no_rates(engineer):
    store(engineer, worsening_log())
    for address in ("", "rates/", "report/"):
        text = client_of(engineer).get(f"/monitoring/{address}").text
        assert (text.count("Add flying hours"), "table-rates" in text) == (1, False)


def test_a_log_with_install_dates_is_asked_for_its_hours_and_not_for_dates(engineer):
    rows = [f"300-1,SEAL,1000 FH,{age},2015-06-01" for age in (100, 200, 300)]
    old = log(rows, "Part_Number,Description,Interval,TSO,Install Date", "TCI UNSCHEDULED C-130H 2015-2016")
    store(engineer, old, worsening_log(12), hours_file(12, 1), parts_file())
    doubt = client_of(engineer).get("/monitoring/").context["doubt"]
    assert doubt.text == "Removals left out for lack of flying hours: 3."
