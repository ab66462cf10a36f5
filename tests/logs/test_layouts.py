"""Headers, titles, totals, merged cells, sheets and mappings."""

import json
from datetime import date

import pytest

from analysis.messages import InputError
from fleet.logs import Correction, Field, ReadOptions, SheetKind, SheetMapping
from tests.logs.writing import (
    HEADER,
    PUMP_AGES,
    PUMPS,
    SAMPLE_LOGS,
    ages,
    as_ods,
    as_xls,
    as_xlsx,
    codes,
    placeless,
    read,
)

CLEAN = placeless(read([HEADER, *PUMPS]).rows)
THAI = ["หมายเลขพัสดุ", "ชื่อพัสดุ", "หมายเลขลำดับ", "วันที่ติดตั้ง", "อายุครบกำหนด", "อายุใช้งาน"]
OTHER = [["Ref", "Thing", "Ran"], ["A-1", "PUMP", 10], ["A-1", "PUMP", 20]]
OTHER_COLUMNS = {Field.PART_NUMBER: 0, Field.NAME: 1, Field.AGE: 2}


@pytest.mark.parametrize(
    "top",
    [
        [THAI],
        [HEADER, THAI],
        [THAI, HEADER],
        [HEADER, ["", "", "", "(date)", "", "(as interval)"]],
        [[f"{english}\n{thai}" for english, thai in zip(HEADER, THAI, strict=True)]],
        [[f"{thai} ({english})" for english, thai in zip(HEADER, THAI, strict=True)]],
        [[header.upper() for header in HEADER]],
        [[" p/n ", "nomenclature", "s/n", "date installed", "tbo", "time since overhaul"]],
        [["Part_Num", "Descrip", "Serial_Numbe", "Install D", "Interv", "TSO"]],
        [["TCI log"], [], ["Squadron", "601", "Aircraft type", "C-130H"], [""] * 6, HEADER, []],
    ],
)
def test_a_header_is_found_in_each_form(top):
    log = read([*top, *PUMPS])
    assert (placeless(log.rows), log.problems) == (CLEAN, [])
    assert log.rows[0].row == len(top) + 1


def test_the_templates_thai_header_is_enough_though_it_does_not_name_the_part():
    title, _, *rest = SAMPLE_LOGS[0].read_bytes().splitlines(keepends=True)
    assert placeless(read(b"".join([title, *rest])).rows) == placeless(read(SAMPLE_LOGS[0]).rows)


def test_an_average_is_not_an_age():
    assert read([["P/N", "TSO (average)"], ["A", 5]]).refusal.code == "no-age-column"


def test_a_summary_under_the_table_is_not_counted():
    log = read([HEADER, *PUMPS, [], ["Summary"], ["P/N", "Count", "TSO (FH)"], ["733872-2", 3, 2083.7]])
    assert (ages(log), codes(log)) == (PUMP_AGES, ["other-table"])


@pytest.mark.parametrize(
    "title", ["Installed units as of 2/3/2020", "Installed as at 2020-03-02", "พัสดุที่ติดตั้งอยู่ ณ 2 มี.ค. 2563"]
)
def test_the_title_dates_a_list_of_installed_units(title):
    assert read([[title], HEADER, PUMPS[0]]).rows[0].as_of == date(2020, 3, 2)


def test_a_failure_is_no_copy_of_an_installed_unit_of_the_same_age():
    log = read(as_xlsx({"Installed": [HEADER, *PUMPS], "Removals": [HEADER, PUMPS[0]]}))
    assert [row.failed for row in log.rows] == [False, False, False, True]


def test_columns_may_stand_in_any_order():
    assert placeless(read([row[::-1] for row in (HEADER, *PUMPS)]).rows) == CLEAN


def test_a_header_may_repeat_down_the_sheet_even_in_another_order():
    rows = [HEADER, THAI, PUMPS[0], ["Page 2 of 3"], HEADER, THAI, PUMPS[1], [], HEADER[::-1], PUMPS[2][::-1]]
    log = read(rows)
    assert (placeless(log.rows), log.rows_read, log.problems) == (CLEAN, 3, [])


def test_a_titled_table_of_installed_units_under_the_removals_is_not_read_as_failures():
    log = read([HEADER, *PUMPS[:2], [], ["Installed units"], HEADER, PUMPS[2]])
    assert [(row.failed, row.installed) for row in log.rows] == [(True, False), (True, False), (False, True)]


@pytest.mark.parametrize(
    "below",
    [
        ["Total", "", "", "", "", 6251.1],
        ["", "Grand total:", "", "", "", "6,251.10"],
        ["", "", "", "", "รวม", 6251.1],
        ["รวมทั้งสิ้น 3 รายการ"],
        ["", "Average TSO", "", "", "", 2083.7],
        ["733872-2 Total", "", "", "", "", 5057.1],
        ["", "Number of removals", "", "", "", 3],
        ["Remark: ages are from the log cards"],
        ["Prepared by", "", "maintenance control", "", "1/2/2020"],
    ],
)
def test_totals_and_remarks_are_not_data_and_the_sheet_says_so(below):
    log = read([HEADER, *PUMPS, [], below])
    assert (placeless(log.rows), log.rows_read) == (CLEAN, 3)
    assert log.sheets[0].decisions[-1].values == {"rows": "6"}


def test_a_part_named_total_is_a_part():
    assert ages(read([["Description", "TSO (FH)"], ["TOTAL AIR TEMPERATURE PROBE", 5]])) == [5]


@pytest.mark.parametrize("last", [["733872-2"], ["", "PUMP"], ["", "", "A9", "", "5000 FH", 12]])
def test_an_unfinished_last_row_is_listed_and_not_taken_for_a_remark(last):
    assert [each.row for each in read([HEADER, *PUMPS, last]).listed] == [5]


def test_rows_numbered_in_advance_are_blank():
    log = read(
        [["ID", "P/N", "Quantity", "UNIT COUNT", "TSO (FH)"], [1, "A", 1, "EA", 5], [2, "", 1, "EA", ""], [3]]
    )
    assert (log.rows_read, log.problems) == (1, [])


@pytest.mark.parametrize("writer", [as_xlsx, as_xls, as_ods])
def test_a_merged_cell_belongs_to_each_of_its_rows(writer):
    rows = [
        HEADER,
        PUMPS[0],
        ["", "", "A2", "25/9/2016", "", 276.8],
        ["733872-5", "", "A3", "23/12/2010", "", 1194],
    ]
    assert placeless(read(writer(rows, merged=[(0, 1, 2), (1, 1, 3), (4, 1, 3)])).rows) == CLEAN


def test_rows_merged_for_a_long_remark_are_one_removal():
    rows = [["P/N", "TSO (FH)", "Note"], ["A", 5, "leak at"], ["", "", "the seal"], ["A", 6, ""]]
    log = read(as_xlsx(rows, merged=[(0, 1, 2), (1, 1, 2)]))
    assert [(row.age, row.note) for row in log.rows] == [(5, "leak at the seal"), (6, "")]


def test_blank_parts_are_listed_unless_the_user_says_that_they_are_as_above():
    rows = [["P/N", "Interval", "TSO"], ["A", "72 M", 5], ["", "", 6], ['"', '"', 7]]
    assert [question.key for question in read(rows).questions] == ["blank_parts"]
    assert ages(read([rows[0], rows[1], rows[3]])) == [5, 7]
    assert [row[:5] for row in read(rows[:3], blank_parts="as-above").rows][1] == ("A", "", 6, "months", 72)


def kinds(log):
    return {sheet.name: sheet.skipped.code if sheet.skipped else sheet.kind for sheet in log.sheets}


def test_summaries_and_copies_are_not_counted_twice():
    sheets = {
        "Cover": [["Annual report"]],
        "Pump working": [["P/N", "TSO (FH)"], *([row[0], row[5]] for row in PUMPS)],
        "Filtered": [HEADER, PUMPS[1]],
        "Log": [HEADER, *PUMPS],
        "Log (2)": [HEADER, *PUMPS[::-1]],
        "Summary": [["P/N", "Count", "TSO (FH)"], ["733872-2", 3, 2083.7]],
        "Results": [["P/N", "β", "α"], ["733872-2", 1.2, 2456]],
        "Old": [HEADER, [*PUMPS[0][:5], 99]],
    }
    log = read(as_xlsx(sheets, hidden=["Old"]))
    assert (placeless(log.rows), log.rows_read, log.questions) == (CLEAN, 3, [])
    assert list(kinds(log).values()) == [
        "no-age-column", "copy", "copy", "removals", "copy", "summary", "summary", "hidden-sheet",
    ]  # fmt: skip


def test_sheets_that_overlap_count_each_removal_once():
    log = read(as_xlsx({"2019": [HEADER, *PUMPS[:2]], "2020": [HEADER, *PUMPS[1:]]}))
    assert (ages(log), len(log.duplicates), log.rows_read) == (PUMP_AGES, 1, 4)


def test_look_alikes_count_on_one_sheet_and_on_sheets_that_are_no_copies():
    header = ["P/N", "TSO (FH)"]
    sheets = {"2019": [header, ["A", 5], ["A", 5], ["A", 6]], "2020": [header, ["A", 5], ["A", 8], ["A", 9]]}
    assert ages(read(as_xlsx(sheets))) == [5, 5, 6, 5, 8, 9]


def test_sheets_of_different_squadrons_all_count_and_name_their_squadron():
    log = read(as_xlsx({"601 SQN": [HEADER, *PUMPS], "602 SQN": [HEADER, *PUMPS]}))
    assert [row.squadron for row in log.rows] == ["601"] * 3 + ["602"] * 3


def test_a_sheets_name_tells_survivors_from_failures():
    sheets = {"Removals": [HEADER, PUMPS[0]], "Reached TBO": [HEADER, PUMPS[1]], "ติดตั้งอยู่": [HEADER, PUMPS[2]]}
    log = read(as_xlsx(sheets), as_of=date(2020, 1, 1))
    assert [(row.failed, row.installed, row.as_of) for row in log.rows] == [
        (True, False, None),
        (False, False, None),
        (False, True, date(2020, 1, 1)),
    ]


@pytest.mark.parametrize(
    "title",
    [
        "TCI UNSCHEDULED",
        "พัสดุถอดก่อนครบอายุ",
        "พัสดุไม่ครบอายุ",
        "Removed before they reached TBO",
        "รายการพัสดุเปลี่ยนตามอายุครบกำหนด",
    ],
)
def test_a_title_about_early_removals_leaves_them_failures(title):
    assert all(row.failed for row in read([[title], HEADER, *PUMPS]).rows)


def test_the_user_can_choose_sheets():
    content = as_xlsx({"One": [HEADER, PUMPS[0]], "Two": [HEADER, PUMPS[1]]})
    assert ages(read(content, sheets=("Two",))) == [276.8]
    assert ages(read(content, mappings={"Two": SheetMapping(kind=SheetKind.SKIPPED)})) == [4780.3]
    with pytest.raises(InputError, match="The sheets are: One, Two"):
        read(content, sheets=("Three",))


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("TCI UNSCHEDULED C-130H 2015-2020 601SQDN", ("601", "6", "C-130H")),
        ("บันทึก F-16A/B ฝูงบิน ๔๐๓ กองบิน ๔", ("403", "4", "F-16A/B")),
        ("211 Squadron F-5E", ("211", "21", "F-5E")),
        ("Removals 2015-2020", ("", "", "")),
    ],
)
def test_the_title_gives_the_squadron_wing_and_aircraft_type(title, expected):
    log = read([[title], HEADER, *PUMPS])
    assert (log.squadron, log.wing, log.aircraft_type) == expected


def test_unknown_headers_give_a_sample_to_map_and_the_mapping_is_remembered():
    log = read([["Our log"], *OTHER])
    sheet = log.sheets[0]
    assert (log.refusal.code, log.questions[0].key, log.rows) == ("no-age-column", "columns", [])
    assert (sheet.headers, sheet.sample[0]) == (("Ref", "Thing", "Ran"), (3, ("A-1", "PUMP", "10")))
    mapped = read([["Our log"], *OTHER], mappings={"": SheetMapping(OTHER_COLUMNS, unit="cycles")})
    assert [(row.age, row.unit) for row in mapped.rows] == [(10, "cycles"), (20, "cycles")]
    next_year = read(
        [*OTHER, OTHER[0], ["B", "FAN", 30]], remembered={sheet.signature: mapped.sheets[0].mapping}
    )
    assert (ages(next_year), next_year.problems) == ([10, 20, 30], [])


def test_a_sheet_with_no_header_can_be_mapped():
    mapping = SheetMapping({Field.PART_NUMBER: "A", Field.AGE: "C"}, header_row=0, unit="hours")
    assert ages(read(OTHER[1:], mappings={"*": mapping})) == [10, 20]


def test_a_mapping_of_a_column_that_is_not_there_names_those_that_are():
    with pytest.raises(InputError, match="Ref, Thing, Ran"):
        read(OTHER, mappings={"*": SheetMapping({Field.AGE: "Hours"})})


def test_two_columns_that_could_be_the_age_are_asked_about():
    rows = [["P/N", "TSO (FH)", "TSO (cycles)", "TSN"], ["A", 5, 2, 90]]
    assert read(rows).refusal.code == "several-age-columns"
    chosen = SheetMapping({Field.AGE: "C"}, recognise_others=True)
    assert read(rows, mappings={"*": chosen}).rows[0][2:4] == (2, "cycles")


def test_a_correction_makes_a_listed_row_usable_and_can_add_a_state():
    rows = [HEADER, PUMPS[0], [*PUMPS[1][:5], "27b.8"]]
    assert codes(read(rows)) == ["bad-age"]
    corrections = (Correction("", 3, Field.AGE, "276.8"), Correction("", 3, Field.STATE, "S"))
    log = read(rows, corrections=corrections)
    assert ([(row.age, row.failed) for row in log.rows], log.problems) == (
        [(4780.3, True), (276.8, False)],
        [],
    )


def test_options_survive_json():
    mapping = SheetMapping({Field.AGE: 2, Field.NOTE: None}, 3, SheetKind.INSTALLED, "days", True)
    options = ReadOptions(
        encoding="cp874",
        sheets=("TCI",),
        mappings={"TCI": mapping},
        remembered={"abc": mapping},
        corrections=(Correction("TCI", 4, Field.AGE, "5"),),
        as_of=date(2020, 1, 2),
        today=date(2021, 3, 4),
    ).answered("decimal_mark", "comma")
    assert ReadOptions.from_json(json.loads(json.dumps(options.to_json()))) == options
    assert ReadOptions.from_json({}) == ReadOptions()
    with pytest.raises(InputError, match="point, comma"):
        options.answered("decimal_mark", "dot")
