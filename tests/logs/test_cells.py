"""Each form of a cell. The expected values are worked by hand from the cell."""

from datetime import date, timedelta

import pytest

from fleet.logs import Severity
from tests.logs.writing import ages, as_csv, as_ods, as_xls, as_xlsx, codes, read, read_cells


def column(header, cells, delimiter=",", **options):
    fixed = {"P/N": "A", "Interval": "5000 FH", "TSO": "100"}
    rows = [list((fixed | {header: cell}).values()) for cell in cells]
    return read(as_csv([list(fixed | {header: ""}), *rows], delimiter), **options)


@pytest.mark.parametrize(
    "cell",
    ["4,780.30", "4.780,30", "4780,3", "4 780,3", "4\u00a0780.3", "4'780.3", "4780:18", "4,780:18",
     "4780:18:00", "4780.3 FH", "4780.3hrs.", "๔,๗๘๐.๓๐", "๔๗๘๐.๓ ชม.", " 4780.3 ", "4.7803E+03",
     "'4780.3", "+4780.3"],
)  # fmt: skip
def test_an_age_reads_alike_in_each_form(cell):
    log = read_cells(TSO=cell)
    assert (ages(log), log.rows[0].unit, log.problems) == ([4780.3], "hours", [])


@pytest.mark.parametrize("writer", [as_xlsx, as_xls, as_ods])
def test_an_excel_duration_is_hours(writer):
    cells = [timedelta(hours=4780, minutes=18), timedelta(hours=5, minutes=12), timedelta(hours=48)]
    assert ages(read(writer([["P/N", "TSO"], *(["A", cell] for cell in cells)]))) == [4780.3, 5.2, 48]


@pytest.mark.parametrize(
    "cell", ["", "N/A", "-5", "(5)", "abc", "1e999", "nan", "inf", "12,34,56", "100-200",
             ">500", "5 furlongs", "10:75", "1/2/2020", "50%", "100+", "5?"]
)  # fmt: skip
def test_a_row_without_a_usable_age_is_listed_with_its_cells(cell):
    log = column("TSO", ["7", cell])
    assert ages(log) == [7]
    assert [(each.row, each.cells, each.field) for each in log.listed] == [(3, ("A", "5000 FH", cell), "age")]
    assert [(each.row, each.column, each.severity) for each in log.problems] == [(3, "TSO", Severity.LISTED)]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234", "5.5"], [1234, 5.5]),
        (["1,234", "5,5"], [1.234, 5.5]),
        (["1.234", "2.345,6"], [1234, 2345.6]),
    ],
)
def test_the_column_settles_a_number_that_reads_either_way(cells, expected):
    log = column("TSO", cells, ";")
    assert (ages(log), log.questions) == (expected, [])


def test_the_decimal_mark_is_asked_for_when_nothing_settles_it():
    log = column("TSO", ["987", "1.234"], ";")
    assert log.refusal.values == {"value": "1.234", "row": 3}
    assert [choice.value for choice in log.questions[0].choices] == ["point", "comma"]
    assert ages(column("TSO", ["987", "1.234"], ";", decimal_mark="comma")) == [987, 1234]


def test_a_number_with_the_other_decimal_mark_carries_a_warning():
    log = column("TSO", ["1.5", "2.5", "4,78"])
    assert (ages(log), codes(log)) == ([1.5, 2.5, 4.78], ["odd-decimal-mark"])


@pytest.mark.parametrize(
    ("cell", "interval", "unit", "age"),
    [
        ("5,000 FH", 5000, "hours", 3), ("5.000 FH", 5000, "hours", 3), ("200 HRS.", 200, "hours", 3),
        ("72 M", 72, "months", 3), ("108 MO", 108, "months", 3), ("6 YR", 72, "months", 36),
        ("3.5 YRS", 42, "months", 36), ("1250 APH", 1250, "apu-hours", 3),
        ("400 STARTS", 400, "starts", 3),
        ("4000 CCY", 4000, "cycles", 3), ("3,000 FH (HSI)", 3000, "hours", 3),
        ("900 LDG", 900, "landings", 3),
        ("180 days", 180, "days", 3), ("5000 ชั่วโมงบิน", 5000, "hours", 3), ("๒๐๐ ชม.", 200, "hours", 3),
        ("72 เดือน", 72, "months", 3), ("6 ปี", 72, "months", 36), ("4000 รอบ", 4000, "cycles", 3),
        ("400 ครั้ง", 400, "starts", 3), ("90 วัน", 90, "days", 3),
    ],
)  # fmt: skip
def test_a_bare_age_is_in_the_unit_of_its_interval(cell, interval, unit, age):
    log = read_cells(Interval=cell, TSO="3")
    assert (log.rows[0].interval, log.rows[0].unit, ages(log), log.problems) == (interval, unit, [age], [])


@pytest.mark.parametrize(
    ("age", "interval", "expected"),
    [
        ("2 YR", "72 M", (24, "months", 72)),
        ("30 MO", "6 YR", (30, "months", 72)),
        ("2 ปี 6 เดือน", "6 YR", (30, "months", 72)),
        ("120:30", "1250 APH", (120.5, "apu-hours", 1250)),
        ("120 FH", "5000", (120, "hours", 5000)),
        ("120 CYC", "5000 FH", (120, "cycles", None)),
        ("120 FH", "1250 APH", (120, "hours", None)),
        ("120 FH", "5000 FH / 72 M", (120, "hours", None)),
    ],
)
def test_years_and_months_convert_but_hours_and_cycles_do_not(age, interval, expected):
    log = read_cells(TSO=age, Interval=interval)
    assert (log.rows[0].age, log.rows[0].unit, log.rows[0].interval) == expected
    assert bool(log.problems) == (expected[2] is None)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([["P/N", "TSO (FH)"], ["A", 5]], (5, "hours", None)),
        ([["P/N", "TSO", "TBO (years)"], ["A", 2, 6]], (24, "months", 72)),
        ([["P/N", "TSO (months)", "TBO"], ["A", 30, "6 YR"]], (30, "months", 72)),
        ([["P/N", "TSO", "TBO", "Unit"], ["A", 5, 400, "starts"]], (5, "starts", 400)),
        ([["P/N", "TSO", "TBO"], ["", "(cycles)", "(cycles)"], ["A", 5, 400]], (5, "cycles", 400)),
        ([["P/N", "TSO", "TBO"], ["A", 5, ""], ["A", 6, "400 STARTS"]], (5, "starts", None)),
    ],
)
def test_a_unit_may_come_from_a_header_a_column_or_the_parts_other_rows(rows, expected):
    row = read(rows).rows[0]
    assert (row.age, row.unit, row.interval) == expected


def test_a_part_with_no_interval_takes_the_sheets_one_unit_with_a_warning_but_not_one_of_several():
    rows = [["P/N", "TBO", "TSO"], ["A", "", 5], ["B", "200 FH", 6]]
    assert (read(rows).rows[0][2:5], codes(read(rows))) == ((5, "hours", None), ["unit-assumed"])
    mixed = read([*rows, ["C", "72 M", 7]])
    assert (ages(mixed), codes(mixed), mixed.questions[0].key, mixed.refusal) == (
        [6, 7],
        ["no-unit"],
        "unit",
        None,
    )


def test_dates_that_excel_may_have_swapped_carry_a_warning():
    cells = [date(2016, 2, 3), date(2015, 10, 4), date(2014, 1, 12), "14/2/2016"]
    log = read(as_xlsx([["P/N", "TSO (FH)", "Install Date"], *(["A", 1, cell] for cell in cells)]))
    assert codes(log) == ["swapped-date"] * 3


def test_ages_with_no_unit_anywhere_are_asked_about():
    rows = [["P/N", "TBO (FH, MO, YR, etc.)", "TSO"], ["A", "", 5]]
    assert read(rows).refusal.code == "unit"
    assert read(rows, unit="years").rows[0][2:5] == (60, "months", None)


@pytest.mark.parametrize(
    "cell",
    ["22-Jun-59", "22-Jun-16", "22 June 2016", "June 22, 2016", "22JUN16", "22nd Jun 2559", "22-มิ.ย.-59",
     "22 มิถุนายน พ.ศ. 2559", "๒๒ มิ.ย. ๒๕๕๙", "22มิย16", "22/6/2559", "22/6/59", "22.06.2016",
     "6/22/2016 0:00:00",
     "22/6/1959", "2016-06-22", "2559-06-22", "2016-06-22T08:30:00Z",
     "20160622", "42543", "21723", "240869"],
)  # fmt: skip
def test_a_date_reads_alike_in_each_form(cell):
    log = column("Install Date", [cell])
    assert (log.rows[0].install_date, log.problems) == (date(2016, 6, 22), [])


@pytest.mark.parametrize("writer", [as_xlsx, as_xls, as_ods])
def test_excels_own_dates_may_be_1959_or_2559_for_2016(writer):
    cells = [date(2016, 6, 22), date(1959, 6, 22), date(2559, 6, 22), 42543]
    log = read(writer([["P/N", "TSO (FH)", "Install Date"], *(["A", 1, cell] for cell in cells)]))
    assert [row.install_date for row in log.rows] == [date(2016, 6, 22)] * 4


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("1-May-26", date(2026, 5, 1)),
        ("1-May-69", date(2026, 5, 1)),
        ("1-May-98", date(1998, 5, 1)),
        ("1-May-45", date(2002, 5, 1)),
        ("29-Feb-59", date(2016, 2, 29)),
    ],
)
def test_a_two_digit_year_is_the_latest_reading_that_is_not_in_the_future(cell, expected):
    assert column("Install Date", [cell]).rows[0].install_date == expected


@pytest.mark.parametrize(
    "cell", ["20-มี.ย.-16", "31/2/2016", "1/1/2030", "2559", "soon", "0/0/00", "99999999"]
)
def test_an_unreadable_date_keeps_its_row_with_a_warning(cell):
    log = column("Install Date", [cell])
    assert (log.rows[0].install_date, codes(log)) == (None, ["bad-date"])


@pytest.mark.parametrize(
    ("other", "month", "order"), [("25/9/2016", 3, "day-first"), ("9/25/2016", 2, "month-first")]
)
def test_day_and_month_order_is_decided_for_the_column_and_shown(other, month, order):
    log = column("Install Date", ["2/3/2016", other])
    assert (log.rows[0].install_date.month, log.questions) == (month, [])
    assert order in [decision.code for decision in log.sheets[0].decisions]


def test_an_open_date_order_is_asked_about_but_holds_nothing_up():
    log = column("Install Date", ["2/3/2016"])
    assert (log.questions[0].key, log.questions[0].assumed, log.refusal) == ("date_order", "day-first", None)
    assert column("Install Date", ["2/3/2016"], date_order="month-first").rows[0].install_date == date(
        2016, 2, 3
    )


def test_an_aircraft_number_that_excel_made_a_date_is_restored():
    cells = [
        date(2020, 5, 31),
        date(1931, 5, 1),
        date(2031, 5, 1),
        date(1988, 5, 1),
        date(1935, 11, 1),
        40312,
    ]
    log = read(as_xlsx([["P/N", "TSO (FH)", "RTAF Number"], *(["A", 1, cell] for cell in cells)]))
    assert [row.aircraft for row in log.rows] == ["5/31"] * 4 + ["11/35", "40312"]


@pytest.mark.parametrize(
    "cell",
    ["5/31", "31-May", "May-31", "พ.ค.-31", "31/5/2020", "5/31/2020", "1/5/1931", "5/1/1931", "1931-05-01"],
)
def test_such_an_aircraft_number_is_restored_from_text_too(cell):
    assert column("RTAF Number", [cell]).rows[0].aircraft == "5/31"


def test_a_part_number_stored_as_a_number_reads_as_typed():
    cells = [7585476, "7585476.0", "7,585,476", '="7585476"', "๗๕๘๕๔๗๖"]
    log = read(as_xlsx([["P/N", "TSO (FH)"], *([cell, 1] for cell in cells)]))
    assert {row.part_number for row in log.rows} == {"7585476"}


def test_a_part_number_that_excel_has_spoilt_carries_a_warning():
    assert codes(read_cells(Part_Number="7.59E+06")) == ["mangled-number"]


@pytest.mark.parametrize("cell", ["N/A", "n/a", "UNKNOW", "UMKNOW", "Unknown", "-", "--", "ไม่ทราบ", "#N/A"])
def test_words_for_no_serial_give_none(cell):
    assert read_cells(Serial_Number=cell).rows[0].serial == ""


@pytest.mark.parametrize(
    ("description", "name", "position"),
    [
        ("PUMP HOUSING ASSY. #2", "PUMP HOUSING ASSY.", "#2"),
        ("MLG TENSION STURT LH", "MLG TENSION STURT", "LH"),
        ("STRUT, MLG. OLEO RH AFT #4", "STRUT, MLG. OLEO", "RH AFT #4"),
        ("L/H MLG STRUT", "MLG STRUT", "L/H"),
        ("GENERATOR (NO. 3)", "GENERATOR", "NO. 3"),
        ("ฐานล้อซ้าย", "ฐานล้อ", "ซ้าย"),
        ("DRIVE SHAFT", "DRIVE SHAFT", ""),
        ("HYDRAULIC PUMP SYSTEM B", "HYDRAULIC PUMP SYSTEM B", ""),
    ],
)
def test_a_position_is_taken_out_of_the_description(description, name, position):
    row = read_cells(Description=description).rows[0]
    assert (row.name, row.position) == (name, position)


def test_each_word_for_a_state_is_understood():
    failures = [
        "F",
        "f",
        "Failed",
        "F (leak)",
        "Unscheduled",
        "UN-SCHEDULED",
        "ชำรุด",
        "ถอดก่อนครบอายุ",
        "F ชำรุด",
    ]
    suspensions = [
        "S",
        "suspended",
        "S (loose)",
        "Scheduled",
        "not failed",
        "ไม่ชำรุด",
        "ยังไม่ชำรุด (Suspended)",
        "ครบอายุ",
    ]
    log = column("F/S", failures + suspensions)
    assert [row.failed for row in log.rows] == [True] * len(failures) + [False] * len(suspensions)
    assert not log.problems


@pytest.mark.parametrize(("header", "failed"), [("Failed", [True, False]), ("Censored", [False, True])])
def test_the_header_says_what_one_and_zero_mean(header, failed):
    assert [row.failed for row in column(header, ["1", "0"]).rows] == failed


def test_a_state_is_never_guessed_in_silence():
    log = column("F/S", ["S", "", "maybe"])
    assert ([row.failed for row in log.rows], codes(log)) == ([False, True], ["no-state", "bad-state"])
    assert not column("F/S", ["", ""]).problems


def test_f_and_s_count_under_any_header_but_another_status_does_not():
    assert [row.failed for row in column("Code", ["F", "S"]).rows] == [True, False]
    assert [row.failed for row in column("Status", ["open", "closed"]).rows] == [True, True]


def test_a_unit_that_reached_its_interval_needs_no_age():
    row = read_cells(TSO="", State="reached TBO", Quantity="12").rows[0]
    assert (row.age, row.failed, row.quantity) == (5000, False, 12)


def test_a_quantity_counts_that_many_units():
    log = column("Quantity", ["3", "2 EA", "", "1.000", "some", "0", "1.5", "-1", "1e12"])
    assert [row.quantity for row in log.rows] == [3, 2, 1, 1, 1]
    assert codes(log) == ["unread-quantity"] + ["bad-quantity"] * 4


def test_doubtful_rows_are_flagged_and_left_as_they_are():
    log = read(
        [
            ["P/N", "Interval", "TSO", "F/S", "Note"],
            ["A", "200 FH", 200, "F", ""],
            ["A", "200 FH", 200, "S", "no fault found"],
            ["A", "200 FH", 0, "F", ""],
            ["A", "400 FH", 50, "F", ""],
            ["A", "200 FH", 60, "F", "CANN FROM 106"],
            ["A", "200 FH", 70, "F", "No fault found"],
            ["A", "200 FH", 80, "F", "CANNOT START"],
            ["A", "200 CCY", 90, "F", ""],
        ]
    )
    assert [(each.row, each.message.code) for each in log.problems] == [
        (2, "past-interval"),
        (4, "zero-age"),
        (5, "conflicting-interval"),
        (6, "no-failure-note"),
        (7, "no-failure-note"),
        (9, "conflicting-unit"),
    ]
    assert {each.severity for each in log.problems} == {Severity.FLAG}
    assert ages(log) == [200, 200, 0, 50, 60, 70, 80, 90]


@pytest.mark.parametrize(
    ("interval", "has_none"), [("", True), ("O/C", True), ("5000", False), ("5000 XYZ", False)]
)
def test_an_age_with_no_unit_is_blamed_on_a_missing_interval_only_if_it_is_missing(interval, has_none):
    log = read_cells(Interval=interval)
    messages = [log.listed[0].message, log.refusal]
    assert [message.code for message in messages] == ["no-unit", "unit"]
    assert ["no interval" in str(message) for message in messages] == [has_none, has_none]
