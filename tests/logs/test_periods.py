"""A log's period, from its title or as typed. Expected values are by hand: B.E. is A.D. + 543."""

import json
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.messages import InputError
from fleet.logs import Period, ReadOptions, SheetKind, parse_period
from fleet.logs.layout.title import period_in
from tests.logs.writing import HEADER, PUMPS, SAMPLE_LOGS, TODAY, as_xlsx, codes, read
from tests.support import DATA

YEARS, FISCAL = "2015-01-01:2020-12-31", "2023-10-01:2024-09-30"
TITLES = {
    YEARS: [
        "TCI UNSCHEDULED F16-A(ADF) 2015-2020 102SQDN",
        "Removals 2015 – 20",
        "removals_2015_to_2020",
        "LOG-2015-2020",
        "From 2015 through 2020, printed 3 March 2021",
        "Removals between 2015 and 2020",
        "พัสดุถอดก่อนครบอายุ ปี พ.ศ. ๒๕๕๘-๒๕๖๓ ฝูงบิน ๖๐๑",
        "ตั้งแต่ปี 2558 ถึง 2563",
        "ฝูง 601 ปี 58-63",
        "601 SQN 2558-63 (2015-2020)",
        "P/N 2010-12 PUMP, TBO 2000 FH, 2015-2020",
        "Wing 21 2015-2020",
        "Jan 2015 - Dec 2020",
        "1/1/2558 - 31/12/2563",
        "01/2015-12/2020",
    ],
    FISCAL: [
        "TCI FY2024",
        "FY24 removals",
        "Fiscal year 2567",
        "ประจำปีงบประมาณ พ.ศ. 2567",
        "ปีงบ 67",
        "ปี งป.67 ฝูง 403",
        "ต.ค. 66 - ก.ย. 67",
        "1 ต.ค.66 – 30 ก.ย.67",
        "ตั้งแต่วันที่ 1 ตุลาคม 2566 ถึงวันที่ 30 กันยายน 2567",
        "October 1, 2023 to September 30, 2024",
        "C-130H 2023-10-01 to 2024-09-30 601SQDN",
        "1-Oct-23 to 30-Sep-24",
        "Oct-Sep 2024",
        "FY 2023/24",
        "ปีงบประมาณ 2567 (ต.ค. 66 - ก.ย. 67)",
    ],
    "2019-10-01:2022-09-30": ["FY2020-2022", "FY20-FY22", "ปีงบประมาณ 2563-2565"],
    "2020-01-01:2020-12-31": ["Removals 2020", "ประจำปี 2563", "F-16 2020 102 SQN", "Q1-Q4 2020"],
    "2020-03-01:2020-03-31": ["March 2020", "ประจำเดือน มี.ค. 63", "Log 2020-03", "1-31 Mar 2020"],
    "2019-01-01:2021-12-31": ["2019, 2020, 2021"],
    "2023-10-01:2023-12-31": ["Q1 FY2024", "ไตรมาสที่ 1 ปีงบประมาณ 2567", "Q4 2023"],
    "2010-01-01:2011-12-31": ["Removals 2010-11"],
    "2024-01-01:2026-06-01": ["2024-2026"],
    None: [
        "TCI UNSCHEDULED C-130H 601SQDN",
        "T-50TH 401 SQN Wing 4",
        "PUMP 733872-2",
        "P/N 2015-20",
        "VALVE 2015-2020-3",
        "A2015 and 2019B",
        "Mirage 2000",
        "2000 FH inspection",
        "Form 2010",
        "Status as of 31 Dec 2020",
        "as at 31 March 2020",
        "ณ วันที่ 30 พ.ย. 68",
        "Updated Jan 2020",
        "Since 2015",
        "2015 - present",
        "Aircraft 48/46, 45-46",
        "ATA 21-32",
        "2015, 2019",
        "2020-2015",
        "Plan 2035",
        "Sheet1",
    ],
}


@pytest.mark.parametrize(("title", "expected"), [(each, text) for text in TITLES for each in TITLES[text]])
def test_a_title_gives_its_period_and_no_other_number_does(title, expected):
    period = period_in(title, TODAY)
    assert (period and period.text) == expected


@pytest.mark.parametrize("path", SAMPLE_LOGS, ids=lambda path: path.name)
def test_the_real_logs_cover_2015_to_2020(path):
    assert read(path).period.text == YEARS


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2015:2020", YEARS),
        ("2558-2563", YEARS),
        ("FY2567", FISCAL),
        ("2023-10:2024-09", FISCAL),
        (FISCAL, FISCAL),
    ],
)
def test_a_typed_period_includes_both_its_ends(text, expected):
    assert parse_period(text, TODAY).text == expected


@pytest.mark.parametrize(
    "text", ["", "2020:2015", "2020:", "soon", "2020-02-30:2021-01-01", "2020-01-05", "0:9999"]
)
def test_a_wrong_period_is_refused_with_an_example(text):
    with pytest.raises(InputError, match="2015:2020"):
        parse_period(text, TODAY)


@settings(max_examples=50)
@given(st.lists(st.dates(date(2000, 1, 1), TODAY), min_size=2, max_size=2, unique=True))
def test_any_two_dates_read_back_typed_or_in_a_title(days):
    period = Period(*sorted(days))
    start, end = (f"{day.day}/{day.month}/{day.year + 543}" for day in period)
    assert parse_period(period.text, TODAY) == period_in(f"F-16A {start} - {end} 102SQDN", TODAY) == period


def test_a_given_period_corrects_the_titles_unless_it_is_only_for_logs_with_none():
    rows, given_period = [["TCI 2015-2020"], HEADER, *PUMPS], parse_period(FISCAL)
    assert (
        read(rows, period=given_period).period == read(rows[1:], period=given_period).period == given_period
    )
    assert read(rows, period=given_period, keep_titled_period=True).period.text == YEARS
    options = ReadOptions(period=given_period)
    assert ReadOptions.from_json(json.loads(json.dumps(options.to_json()))) == options


def test_the_years_of_sheets_join_but_not_over_a_gap():
    def log(*years):
        return read(as_xlsx({year: [HEADER, row] for year, row in zip(years, PUMPS, strict=False)}))

    assert log("2019", "2020").period.text == "2019-01-01:2020-12-31"
    assert (log("2017", "2020").period, codes(log("2017", "2020"))) == (None, ["period-gap"])


def test_a_removal_outside_the_period_is_flagged():
    log = read(
        [
            ["Removals 2020"],
            ["P/N", "TSO (FH)", "Removal Date"],
            ["A", 5, "2020-12-31"],
            ["A", 6, "2021-01-01"],
        ]
    )
    assert [(each.row, each.message.code) for each in log.problems] == [(4, "outside-period")]


def test_units_that_reached_their_tbo_are_survivors_with_their_period():
    log = read(DATA / "force" / "102_reached_tbo.csv")
    assert (log.sheets[0].kind, log.period.text) == (SheetKind.SUSPENSIONS, "2020-01-01:2025-12-31")
    assert log.rows and not any(row.failed or row.installed for row in log.rows)
