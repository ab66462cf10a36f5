"""Flying hours and parts lists. Expected values are by hand, or from the csv module."""

import csv
import io
from datetime import date

import openpyxl
import pytest

from fleet.logs import Correction, Field, FlyingRow, SheetKind, SheetMapping, check_flying, parse_period
from fleet.logs.templates import flying_template, log_template, parts_list_template
from tests.logs.writing import HEADER, PUMP_AGES, PUMPS, ages, as_xlsx, codes, read, table
from tests.support import DATA

MONTHS = [("A1", "2023-12-01:2023-12-31", 30.5), ("A1", "2024-01-01:2024-01-31", 20)]


def flown(log):
    return [(row.aircraft, row.period.text, row.hours) for row in log.flying]


def test_the_forces_hours_read_as_the_csv_module_reads_them():
    path = DATA / "force" / "flying_hours.csv"
    log = read(path)
    assert (log.problems, log.questions, log.refusal, log.period) == ([], [], None, None)
    assert [
        [
            row.squadron,
            row.aircraft_type,
            row.aircraft,
            str(row.period.end.year),
            row.hours,
            row.airframe_hours,
        ]
        for row in log.flying
    ] == [
        [*cells[:4], *map(float, cells[4:])] for cells in list(csv.reader(path.read_text().splitlines()))[1:]
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Aircraft|Month|Flying hours\nA1|2023-12|30.5\nA1|2024-01|20\nTotal||50.5",
        "Tail No|Year|Month|Hours\nA1|2023.0|12.0|30:30\nA1|2024|Jan|20",
        "A/C|Month|FH\nA1|31/12/2023|30.5\nA1|31/1/2024|20",
        "หมายเลข บ.|ปีงบประมาณ|เดือน|ชม.บิน\nA1|2567|ธ.ค.|30.5\nA1||ม.ค.|20",
        "Aircraft|From|To|Hours flown\nA1|1 Dec 2023|31 Dec 2023|30.5\nA1|2024-01|2024-01|20",
        "Aircraft|Month|Flying hours (HH.MM)\nA1|Dec-23|30.30\nA1|Jan-24|20.00",
        "Aircraft|Dec 2023|Jan 2024|Feb 2024|Total\nA1|30.5|20||50.5\nTotal|30.5|20||50.5",
        "สรุปชั่วโมงบิน ปีงบประมาณ 2567\nลำดับ|หมายเลข อ.|ต.ค.|พ.ย.|ธ.ค.|ม.ค.|รวม\n1|A1|||30.5|20|50.5",
        "ชั่วโมงบิน ปี 2567\nอากาศยาน|ต.ค.|พ.ย.|ธ.ค.|ม.ค.\nA1|||30.5|20",
        "Aircraft|Year|Jan|Dec\nA1|2023||30.5\nA1|2024|20|",
        "Aircraft|2023||2024\n|Nov|Dec|Jan\nA1||30.5|20",
        "Aircraft|Dec 2023||Jan 2024|\n|Hours|Landings|Hours|Landings\nA1|30.5|9|20|7",
        "Aircraft|Item|Dec-23|Jan-24\nA1|Flying hours|30.5|20\n|Landings|9|7",
        "Flying hours 2023\nAircraft|Nov|Dec\nA1||30.5\nFlying hours 2024\nAircraft|Jan|Feb\nA1|20|",
    ],
)
def test_months_read_alike_down_or_across(text):
    log = read(table(text))
    assert (flown(log), log.problems, log.refusal) == (MONTHS, [], None)
    assert [row.landings for row in log.flying] == ([9, 7] if "Landings" in text else [None, None])


def test_excel_keeps_a_month_as_its_first_day():
    log = read(as_xlsx({"Hours": [["Aircraft", date(2023, 12, 1), date(2024, 1, 1)], ["A1", 30.5, 20]]}))
    assert flown(log) == MONTHS


@pytest.mark.parametrize(
    ("text", "period"),
    [
        ("Year|Number of aircraft|Flying hours\n2567|12|3,600", "2024"),
        ("Year|Quarter|No. of aircraft|Hours per aircraft\n2024|2|12|300", "2024-04:2024-06"),
        ("ปีงบประมาณ|ไตรมาส|จำนวนเครื่อง|ชั่วโมงบิน\n2567|1|12|3600", "2023-10:2023-12"),
        ("Flying hours 2020-2024\nAircraft type|Fleet size|Flying hours\nF-16A|12|3600", "2020:2024"),
    ],
)
def test_a_type_as_a_whole_has_its_number_of_aircraft(text, period):
    (row,) = read(table(text)).flying
    assert (row.aircraft, row.aircraft_count, row.hours, row.period) == ("", 12, 3600, parse_period(period))


def filled(template, *rows):
    workbook, content = openpyxl.load_workbook(io.BytesIO(template)), io.BytesIO()
    for row in rows:
        workbook.active.append(row)
    workbook.save(content)
    return read(content.getvalue())


def test_the_blank_templates_read_back_when_filled():
    log = filled(flying_template("C-130H 601SQDN"), ["5/31", "", 2567, "", 400, 9000, 300, 310, 320, 50])
    expected = FlyingRow(
        parse_period("2024"), "5/31", None, 400, 300, 310, 320, 50, 9000, sheet="Flying hours", row=4
    )
    assert (log.flying, log.squadron, log.problems) == ([expected], "601", [])
    log = filled(parts_list_template("C-130H"), ["A-1", "PUMP", "6 YR", 4, "29", "฿12,500.50"])
    assert (log.parts_list[0][:7], log.aircraft_type) == (
        ("A-1", "PUMP", "months", 72, 4, "29", 12500.5),
        "C-130H",
    )
    cells = [1, "A-1", "PUMP", "", "", "", "", "500 FH", 1, "EA", 70, "", date(2024, 3, 2), "", "", "NFF"]
    (row,) = filled(log_template(), cells).rows
    assert (row.removal_date, row.shop_result, row.failed) == (date(2024, 3, 2), "no-fault-found", True)


@pytest.mark.parametrize(
    ("row", "code", "is_used"),
    [
        ("A1|2024-02|697|", "impossible-hours", False),  # 29 days have 696 hours
        ("A1|2024-02|600|", "unusual-hours", True),
        ("A1|2024|300|", "hours-overlap", False),
        ("All|2024-01|300|", "hours-overlap", False),
        ("A1|2024-03|10|", "hours-gap", True),
        ("A1|2024-02|10|1200", "airframe-disagrees", True),
        ("A2|2024-02|10|5", "airframe-below-hours", False),
        ("A1|2024-02|-3|", "bad-figure", False),
        ("A1|Feb|3|", "bad-period", False),
        ("A1|2030-01|3|", "future-period", False),
        ("|2024-02|3|", "no-owner", False),
    ],
)
def test_what_is_impossible_doubled_or_missing_is_named(row, code, is_used):
    log = read(table(f"Aircraft|Month|Flying hours|Airframe hours\nA1|2024-01|20|1000\n{row}"))
    assert ([(each.row, each.message.code) for each in log.problems], len(log.flying)) == (
        [(3, code)],
        1 + is_used,
    )


def test_a_form_can_check_rows_of_its_own_against_those_stored():
    year = parse_period("2024")
    rows = [FlyingRow(year, "A1", hours=9, squadron="601"), FlyingRow(year, "A1", hours=9, squadron="602")]
    assert [fault.place for fault in check_flying([*rows, rows[0], FlyingRow(year, hours=float("nan"))])] == [
        2,
        3,
    ]


def test_a_correction_mends_the_bad_month_of_a_row():
    rows = table("Aircraft|Dec 2023|Jan 2024\nA1|30.5|2O")
    assert flown(read(rows, corrections=(Correction("", 2, Field.FLYING_HOURS, "20"),))) == MONTHS


def test_one_workbook_may_hold_a_log_its_hours_and_its_parts():
    months = table("Aircraft|Month|Flying hours\nA1|2023-12|30.5\nA1|2024-01|20")
    sheets = {
        "Log": [HEADER, *PUMPS],
        "By year": table("Aircraft|Year|Flying hours\nA1|2024|20"),
        "By month": months,
        "Removals by month": table("Aircraft|Dec 2023|Jan 2024\nA1|1|2"),
        "Parts": table("P/N|TBO (FH)|QPA\n733872-2|5000|4"),
    }
    log = read(as_xlsx(sheets))
    assert (ages(log), flown(log), codes(log)) == (PUMP_AGES, MONTHS, ["hours-overlap"])
    assert log.parts_list[0][:5] == ("733872-2", "", "hours", 5000, 4)


def test_flying_hours_under_unknown_headers_can_be_mapped():
    columns = {Field.AIRCRAFT: 0, Field.PERIOD: 1, Field.FLYING_HOURS: 2}
    rows = table("Bird|When|Up\nA1|2023-12|30.5\nA1|2024-01|20")
    assert flown(read(rows, mappings={"": SheetMapping(columns, kind=SheetKind.FLYING)})) == MONTHS


def test_a_log_whose_part_column_is_unknown_is_not_taken_for_flying_hours():
    assert read(table("Thing|A/C|Date|Hours\nPUMP|A1|2024-01-01|30")).refusal.code == "no-part-number-column"


def test_the_forces_parts_list_is_read():
    log = read(DATA / "force" / "parts_list.csv")
    assert (log.rows, log.problems, log.refusal) == ([], [], None)
    assert log.parts_list[0][:8] == (
        "200003-1",
        "SIMULATED PRESSURE SWITCH",
        "hours",
        800,
        2,
        "",
        None,
        "C-130H",
    )


def test_a_parts_list_never_assumes_a_quantity_or_a_unit():
    log = read(
        table("รายการพัสดุประจำแบบ F-16A\nP/N|TBO|จำนวน\nA|500 FH|\nB|O/C|2\nB|O/C|1\nC|9 FH|1.5\nD|500|1")
    )
    assert [(part.interval, part.quantity_per_aircraft) for part in log.parts_list] == [
        (500, None),
        (None, 2),
    ]
    assert (codes(log), log.questions[0].key) == (["part-listed-twice", "bad-quantity", "no-unit"], "unit")
