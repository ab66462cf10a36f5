"""The right age among several figures, and ages that follow from others. Sums are by hand."""

import pytest

from fleet.logs import AgeSum, Correction, Field, SheetMapping
from tests.logs.writing import ages, as_xlsx, asked, codes, read, states, table


def of_a_part(text, interval="1200 FH"):
    """The last line is the one row; those above are its header."""
    *header, cells = table(text)
    first = [["P/N", "Interval"], *[["", ""]] * (len(header) - 1)]
    return [[*own, *rest] for own, rest in zip([*first, ["A-1", interval]], [*header, cells], strict=True)]


@pytest.mark.parametrize(
    "text",
    [
        "TSO at installation|TSO at removal\n50|250",
        "TSO (on)|TSO (off)\n50|250",
        "TSO when fitted|Hours since installation\n50|200",
        "อายุใช้งานขณะติดตั้ง|อายุใช้งานขณะถอด\n50|250",
        "Hours remaining|TSO|Defect\n950|250|LEAK",
        "Aircraft TSN|Part TSO\n9000|250",
        "Airframe hours|Component hours\n9000|250",
        "TSO (A/C hours)|Tail\n250|40310",
        "ชม.บิน บ.|อายุใช้งาน ชม.\n9000|250",
        "Hours on|Hours off\n9000|9250",
        "AF hrs in|AF hrs out|Previous hours\n9000|9200|50",
        "A/C FH @ inst.|A/C FH @ removal|TSO @ inst.\n9000:00|9199:30|50:30",
        "ชั่วโมงบินขณะติดตั้ง|ชั่วโมงบินขณะถอด|อายุใช้งานเดิม\n9000|9200|50",
        "ชม. บ. ตอนติดตั้ง|ชม. บ. ตอนถอด\n9000|9250",
        "Installed at A/C hours|Current A/C hours\n9000|9250",
        "A/C hours||TSO at install\nOn|Off|\n9000|9250|NEW",
        "ติดตั้ง|||ถอด|\nวันที่|ชม.บิน|TSO|วันที่|ชม.บิน\n2020-01-05|9000|50|2021-01-05|9200",
        "Aircraft||Component|\nTSN|CSN|TSN|TSO\n9000|4000|1450|250",
        "TSO|\nCycles|Hours\n90|250",
        "Time|\nSince new|Since overhaul\n1450|250",
        "Time to go\n950",
        "อายุคงเหลือ (ชม.)|อายุคงเหลือ (วัน)\n950|30",
        "Days remaining|Hours remaining\n30|950",
        "CSO|TSO\n90|250",
        "Hours|Days on wing\n250|30",
        "TSN|TSO\n250|ใหม่",
        "TSN|TSO\n250|-",
        "Hours on|Hours off|TSO\n9000|9250|",
        "TSO (hrs.min)\n250.00",
    ],
)
def test_the_age_is_the_parts_own_at_its_end(text):
    log = read(of_a_part(text))
    assert ([(row.age, row.unit, row.interval) for row in log.rows], asked(log)) == (
        [(250, "hours", 1200)],
        [],
    )


@pytest.mark.parametrize(
    "text",
    [
        "TSO at install\n50",
        "A/C total time\n9000",
        "Hours at installation\n9000",
        "% life remaining\n20",
        "Due at (hours)\n900",
    ],
)
def test_a_figure_that_is_not_the_age_never_stands_in_for_it(text):
    assert read(of_a_part(text)).refusal.code == "no-age-column"


@pytest.mark.parametrize(
    ("text", "answer", "age"),
    [
        ("Flight hours\n9000", "age", 9000),
        ("TSN|Running hours\n900|250", "age", 250),
        ("TSO|TSO (revised) hrs x\n100|250", "age", 250),
        ("Hours|Hours since rework\n900|250", "age", 250),
        ("TSO|Hours on|Hours off\n50|9000|9200", "age_at_install", 250),
        ("Hours on|Hours off|Hours b/f\n9000|9200|50", "age_at_install", 250),
        ("TSN|Hours remaining|Defect\n1450|950|LEAK", "interval-minus-remaining", 250),
        ("TSN|TSO\n250|0", "since-new", 250),
    ],
)
def test_a_figure_that_may_be_the_age_is_asked_about(text, answer, age):
    (key,) = asked(read(of_a_part(text)))
    log = read(of_a_part(text), answers={key: answer})
    assert (ages(log), asked(log)) == ([age], [])
    sheet = log.sheets[0]
    again = read(of_a_part(text), remembered={sheet.signature: sheet.mapping})
    assert (ages(again), asked(again), sheet.answered) == ([age], [], True)


def test_each_row_takes_the_columns_in_its_intervals_unit():
    text = (
        "P/N|TBO (FH)|TBO (cycles)|TBO (months)|TSO|CSO|Install date|Removal date\n"
        "A|1200|||250|90|2020-01-01|2021-01-01\nB||800||250|90|2020-01-01|2021-01-01\nC|||72|||2020-01-01|2024-01-01"
    )
    log = read(table(text))
    assert [row[2:5] for row in log.rows] == [(250, "hours", 1200), (90, "cycles", 800), (48, "months", 72)]
    assert (log.questions, log.problems, log.sheets[0].unused) == ([], [], ())


@pytest.mark.parametrize("text", ["TSO (FH)\n250", "TSO|CSO\n250|90", "TSO (FH)|Landings\n250|9000"])
def test_hours_are_not_taken_for_landings(text):
    rows = of_a_part(text, "800 LDG")
    assert asked(read(rows)) == ["age_unit"]
    assert read(rows, answers={"age_unit": "header"}).rows[0][2:5] == (250, "hours", None)
    assert read(rows, answers={"age_unit": "interval"}).rows[0][2:5] == (250, "landings", 800)


@pytest.mark.parametrize("text", ["TSO (H.MM)\n3.3", "อายุใช้งาน (ชม.นาที)\n3.30", "TSO|\nHrs|Min\n3|30"])
def test_hours_and_minutes_are_not_decimals(text):
    assert ages(read(of_a_part(text))) == [3.5]


def test_numbers_that_never_pass_59_hundredths_are_asked_about():
    rows = [["P/N", "TSO (FH)"], *(["A", f"10.{minutes:02}"] for minutes in range(6, 60, 6))]
    (key,) = asked(read(rows))
    assert ages(read(rows, answers={key: "hours-minutes"}))[:2] == pytest.approx([10.1, 10.2])
    assert not read([*rows, ["A", "10.75"]]).questions
    assert codes(read(of_a_part("TSO (HH.MM)\n3.75"))) == ["bad-minutes"]


def test_the_sum_is_shown_with_its_first_row():
    log = read(of_a_part("Hours on|Hours off|TSO at install\n9000|9200.5|50"))
    assert (
        "Ages are worked out as “Hours off” − “Hours on” + “TSO at install”. In row 2: "
        "9200.5 − 9000 + 50 = 250.5." in map(str, log.sheets[0].decisions)
    )


def test_an_overdue_unit_is_older_than_its_interval():
    assert ages(read(of_a_part("Remaining\n-20"))) == [1220]


def test_an_installed_calendar_item_is_as_old_as_its_list_says():
    log = read([["Installed as of 2020-03-01"], *of_a_part("Install date\n2020-01-01", "365 days")])
    assert (ages(log), states(log)) == ([60], "I")


def test_a_sum_that_fails_rejects_its_row_until_the_age_is_typed():
    rows = [
        *of_a_part("Hours on|Hours off\n9000|8000"),
        ["A-1", "1200 FH", "", 9000],
        ["A-1", "1200 FH", 1, 6],
    ]
    assert codes(read(rows)) == ["negative-age", "no-age"]
    assert ages(read(rows, corrections=(Correction("", 2, Field.AGE, "70"),))) == [70, 5]


def test_the_user_can_choose_a_sum_and_its_columns():
    rows = table("P/N|X|Y|Fitted|Removed\nA|9000|9250|2020-01-01|2020-01-31")
    columns = {Field.USAGE_AT_INSTALL: "X", Field.USAGE_AT_REMOVAL: "Y"}

    def by(way):
        return read(
            rows, mappings={"": SheetMapping(columns, unit="hours", recognise_others=True, age_sum=way)}
        )

    assert [by(way).rows[0][2:4] for way in (AgeSum.OFF_MINUS_ON, AgeSum.DATES)] == [
        (250, "hours"),
        (30, "days"),
    ]
    assert by(AgeSum.INTERVAL_MINUS_REMAINING).refusal.code == "no-remaining-column"


@pytest.mark.parametrize(
    "header",
    [
        "P/N on|S/N on|P/N off|S/N off|TSO (FH)",
        "New P/N|New S/N|Old P/N|Old S/N|TSO (FH)",
        "P/N (installed)|S/N (installed)|P/N (removed)|S/N (removed)|TSO (FH)",
        "Replacement part number|Replacement serial|Part number|Serial|TSO (FH)",
        "หมายเลขพัสดุที่ติดตั้ง|S/N ติดตั้ง|หมายเลขพัสดุที่ถอด|S/N ถอด|TSO (FH)",
        "พัสดุที่ติดตั้ง||พัสดุที่ถอด||\nP/N|S/N|P/N|S/N|TSO (FH)",
        "ON||OFF||\nP/N|S/N|P/N|S/N|TSO (FH)",
    ],
)
def test_the_part_that_came_off_is_the_one_that_failed(header):
    log = read(table(f"{header}\nB-2|N9|A-1|S1|250"))
    assert ([(row.part_number, row.serial, row.age, row.failed) for row in log.rows], log.questions) == (
        [("A-1", "S1", 250, True)],
        [],
    )


def test_the_tso_of_the_part_that_went_on_is_left_alone():
    log = read(table("Installed||Removed|\nP/N|TSO (FH)|P/N|TSO (FH)\nB-2|0|A-1|250"))
    assert ([row[:3] for row in log.rows], log.sheets[0].unused) == ([("A-1", "", 250)], (0, 1))


def test_two_part_numbers_with_nothing_to_tell_them_apart_are_asked_about():
    rows = table("P/N|P/N|TSO (FH)\nB-2|A-1|250")
    (key,) = asked(read(rows))
    assert read(rows, answers={key: "part_number"}).rows[0].part_number == "A-1"


@pytest.mark.parametrize(
    "header", ["QPA", "Qty/AC", "Quantity per ship", "จำนวน (ต่อเครื่อง)", "จำนวน/ลำ", "Qty installed"]
)
def test_a_quantity_per_aircraft_is_no_count(header):
    log = read(of_a_part(f"TSO|{header}\n250|4"))
    assert (log.rows[0].quantity, log.questions) == (1, [])


def test_the_same_quantity_beside_every_serial_is_asked_about():
    rows = [["P/N", "S/N", "Qty", "TSO (FH)"], *(["A", f"S{at}", 4, 9] for at in range(3))]
    assert asked(read(rows)) == ["column:qty"]
    assert {row.quantity for row in read(rows, answers={"column:qty": "unused"}).rows} == {1}


@pytest.mark.parametrize("header", ["A/C hours", "Aircraft (FH)", "A/C cycles", "ชั่วโมงบิน อากาศยาน"])
def test_the_aircrafts_hours_are_not_its_number(header):
    assert read(of_a_part(f"{header}|Tail no|TSO\n9000|40310|250")).rows[0].aircraft == "40310"


def test_an_interval_under_an_unknown_header_is_asked_about():
    rows = table("P/N|Hard time|TSO (FH)\nA|1200|250")
    (key,) = asked(read(rows))
    assert read(rows, answers={key: "interval"}).rows[0].interval == 1200


@pytest.mark.parametrize(
    "text",
    [
        "ถอดก่อนกำหนด|||ติดตั้งอยู่|\nP/N|TSO (FH)||P/N|TSO (FH)\nA|5||A|7\nA|6|||",
        "P/N|TSO (FH)|||\nA|5||Installed|\nA|6||P/N|TSO (FH)\n|||A|7",
    ],
)
def test_tables_side_by_side_are_both_read(text):
    log = read(table(text))
    assert (ages(log), states(log), log.questions, log.sheets[1].name) == ([5, 6, 7], "FFI", [], "(D:E)")


@pytest.mark.parametrize("gap", [[], [""]])
def test_a_second_table_that_does_not_say_what_it_holds_is_asked_about(gap):
    content = as_xlsx([["P/N", "TSO (FH)", *gap, "P/N", "TSO (FH)"], ["A", 5, *gap, "A", 7]])
    (key,) = asked(read(content))
    assert states(read(content, answers={key: "installed"}, sheets=("TCI",))) == "FI"
