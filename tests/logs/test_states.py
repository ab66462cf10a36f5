"""States in other words, status lists, and columns that must cost no question."""

import json

import pytest

from fleet.logs import Correction, Field, OpenQuestion, ReadOptions, SheetKind, SheetMapping, ask_if_installed
from fleet.logs.datasheet import read_data_sheet
from tests.logs.writing import SAMPLE_LOGS, as_csv, as_xlsx, asked, codes, read, states, table


def beside(text, title=""):
    """A log of one part with these further columns."""
    header, *cells = table(text)
    rows = [["A-1", f"S{at}", 100 + at, *each] for at, each in enumerate(cells)]
    return [[title], ["P/N", "S/N", "TSO (FH)", *header], *rows]


def data_sheet(text):
    return as_csv([["time" if at == 0 else row[2], *row[3:]] for at, row in enumerate(beside(text)[1:])])


CERTAIN = [
    ("Condition\nU/S\nUNSERVICEABLE\nServiceable", "FFS"),
    ("สภาพ\nใช้งานไม่ได้\nชำรุดก่อนครบอายุ\nใช้งานได้", "FFS"),
    ("ผลการใช้งาน\nเสีย\nเสีย\nหมดอายุ", "FFS"),
    ("U/S\nU\nU\nS", "FFS"),
    ("Maint. category\nCorrective\nCorrective\nPreventive", "FFS"),
    ("Outcome\nRemoved - unscheduled\nRemoved (scheduled)\nOn wing", "FSI"),
    ("Whereabouts\nRemoved\nRemoved\nStill installed", "FFI"),
    ("Failed?\nYes\nYes\nNo", "FFS"),
    ("IsFailure\nTRUE\nTRUE\nFALSE", "FFS"),
    ("Not failed\n0\n0\n1", "FFS"),
    ("Scheduled removal (Y/N)\nN\nN\nY", "FFS"),
    ("Installed\nN\nN\nY", "FFI"),
    ("On aircraft\n0\n0\n1", "FFI"),
    ("Removed?\nY\nY\nN", "FFI"),
    ("Defect\nY\nY\nN", "FFS"),
    ("ชำรุดหรือไม่\nใช่\nใช่\nไม่ใช่", "FFS"),
    ("ยังติดตั้งอยู่\nไม่\nไม่\nใช่", "FFI"),
    ("Status (0 = failed, 1 = running)\n0\n0\n1", "FFI"),
    ("Code (1=censored)\n0\n0\n1", "FFS"),
    ("ชำรุด|ครบอายุ\n/|\n✓|\n|/", "FFS"),
    ("Failed|Time expired|Installed\n1|0|0\n0|1|0\n0|0|1", "FSI"),
    ("Time expired\n\n\nx", "FFS"),
    ("Status|Removal type\nRemoved|Unscheduled\nRemoved|Scheduled\nInstalled|", "FSI"),
]
UNCERTAIN = [
    ("Status\nFailed\nFailed\nActive\nActive", {"Active": 2}),
    ("สถานะ\nรอจำหน่าย\nรอจำหน่าย\nใช้งาน\nใช้งาน", {"รอจำหน่าย": 2, "ใช้งาน": 2}),
    ("Unit state\nRed\nRed\nGreen\nGreen", {"Red": 2, "Green": 2}),
    ("Flag\n1\n1\n0\n0", {"1": 2, "0": 2}),
    ("Cens\n1\n1\n2\n2", {"1": 2, "2": 2}),
    ("Active\nN\nN\nY\nY", {"N": 2, "Y": 2}),
    ("Failed\nX\nX\n\n", {"blank": 2}),
    ("Verdict\nDead\nDead\nAlive\nAlive", {"Dead": 2, "Alive": 2}),
    ("Removal code\n799\n799\n803\n803", {"799": 2, "803": 2}),
]


@pytest.mark.parametrize(("text", "expected"), CERTAIN)
def test_what_is_certain_is_read_in_logs_and_data_sheets(text, expected):
    log = read(beside(text))
    assert (states(log), log.questions, log.problems) == (expected, [], [])
    assert read_data_sheet(data_sheet(text)).data.failed.tolist() == [each == "F" for each in expected]


def answers_to(question, cells):
    """The first two rows failed."""
    return {each.key: "failed" if each.text == cells[1][0] else "suspended" for each in question.values}


@pytest.mark.parametrize(("text", "counts"), UNCERTAIN)
def test_other_values_are_asked_about_once_with_their_counts(text, counts):
    log = read(beside(text))
    (question,) = log.questions
    assert ({each.text: each.rows for each in question.values}, log.refusal) == (counts, question.message)
    answered = read(beside(text), answers=answers_to(question, table(text)))
    assert (states(answered), answered.questions, answered.sheets[0].answered) == ("FFSS", [], True)
    mapping = SheetMapping.from_json(json.loads(json.dumps(answered.sheets[0].mapping.to_json())))
    next_year = read(beside(text), remembered={log.sheets[0].signature: mapping})
    assert (states(next_year), next_year.questions) == ("FFSS", [])


@pytest.mark.parametrize(("text", "counts"), UNCERTAIN)
def test_a_data_sheet_asks_the_same(text, counts):
    with pytest.raises(OpenQuestion) as error:
        read_data_sheet(data_sheet(text))
    question = error.value.question
    assert {each.text: each.rows for each in question.values} == counts
    sheet = read_data_sheet(data_sheet(text), ReadOptions(answers=answers_to(question, table(text))))
    assert sheet.data.failed.tolist() == [True, True, False, False]


def test_a_column_can_be_ruled_out_and_a_value_left_out():
    rows = beside("Status\n1\n1\n0")
    log = read(rows, answers={"column:status": "unused"})
    assert (states(log), log.questions, log.sheets[0].unused) == ("FFF", [], (3,))
    log = read(rows, answers={"state::1": "failed", "state::0": "left-out"})
    assert (states(log), codes(log)) == ("FF", ["left-out"])


@pytest.mark.parametrize(
    "text",
    [
        "Status\nOpen\nClosed\nClosed",
        "WO status\nAWP\nINW\nCMP",
        "สถานะการซ่อม\nรอซ่อม\nซ่อมแล้ว\nใช้งานได้",
        "Condition\nLEAKING\nCRACKED\nPOPPED",
        "Condition after repair\nServiceable\nServiceable\nUnserviceable",
        "Warranty\nY\nN\nY",
        "Checked by QA\n✓\n\n✓",
        "AOG\n1\n0\n0",
        "Type\nRotable\nConsumable\nRotable",
        "Category\nA\nC\nB",
        "Shift\nD\nN\nN",
        "Side\nL\nR\nR",
        "Technician|Base|Cost\nSomchai|Korat|1200\nAnan|Takhli|900\nAnan|Korat|50",
        "Man hours|Downtime (hours)|Days AOG\n2.5|30|1\n4|12|3\n1|8|0",
        "TSN|A/C hours|Engine hours\n1300|5000|4000\n2500|6000|4100\n900|7000|4200",
        "NSN|Work order|Date reported\n1650-00-123-4567|WO-1|2024-01-02\n1650-00-123-4567|WO-2|\n|WO-3|",
        "Reason for removal\nLEAK\nPOPPED OUT\nDUE TO FOD",
        "Qty in stock|Flight cycles\n4|120\n4|170\n3|90",
    ],
)
def test_a_harmless_column_costs_no_question(text):
    log = read(beside(text))
    assert (states(log), [row.age for row in log.rows], log.questions, log.problems) == (
        "FFF",
        [100, 101, 102],
        [],
        [],
    )


@pytest.mark.parametrize("path", SAMPLE_LOGS, ids=lambda path: path.name)
def test_the_real_logs_cost_no_question_and_say_what_was_assumed_and_unused(path):
    log = read(path)
    said = {each.code: each.values for each in log.sheets[0].decisions}
    assert (log.questions, "all-failures" in said) == ([], True)
    assert said["unused-columns"]["columns"] in ("ID.", "ID, SHEET CODE")


def test_columns_that_disagree_reject_the_row_until_it_is_corrected():
    rows = beside("Removal type|Censored\nUnscheduled|no\nScheduled|no\nScheduled|yes\nUnscheduled|")
    rows.append(["A-1", "S9", 9, "Unscheduled", "yes"])
    assert codes(read(rows)) == ["states-disagree"]
    assert states(read(rows, corrections=(Correction("", 7, Field.STATE, "S"),))) == "FSSFS"


@pytest.mark.parametrize("header", ["Reason for removal", "สาเหตุการถอด", "Why removed"])
def test_a_reason_that_is_a_plan_is_read_and_one_that_may_be_is_flagged(header):
    log = read(
        beside(f"{header}\nรั่ว\nครบอายุ\nDue for overhaul\nTCTO\nUpgrade to -5 per engineering\nPOOL SWAP")
    )
    assert (states(log), [each.row for each in log.problems], log.refusal) == (
        "FSSSFF",
        [4, 5, 6, 7, 8],
        None,
    )
    assert [row.survivor for row in log.rows[1:4]] == [None, None, False]
    assert [each.text for each in log.questions[0].values] == ["Upgrade to -5 per engineering", "POOL SWAP"]


HISTORY = "Date on|Date off\n2020-01-05|2021-03-04\n2020-01-05|{0}\n2020-02-07|{0}"


@pytest.mark.parametrize("blank", ["", "-", "N/A"])
def test_a_blank_removal_date_is_asked_about_unless_the_title_says_that_all_came_off(blank):
    log = read(beside(HISTORY.format(blank), "Installation and removal history"))
    ((value,),) = [question.values for question in log.questions if question.required]
    assert (value.rows, value.suggested) == (2, "installed")
    assert states(read(beside(HISTORY.format(blank)), answers={value.key: "installed"})) == "FII"
    assert not read(beside(HISTORY.format(blank), "TCI UNSCHEDULED")).questions


def test_words_in_place_of_a_removal_date_are_read():
    log = read(beside(HISTORY.format("ยังติดตั้งอยู่")))
    assert (states(log), log.questions, log.problems) == ("FII", [], [])


@pytest.mark.parametrize(
    ("title", "text"),
    [
        ("", "Hours to go|Due at\n900|5400"),
        ("", "Rem. hrs|Next overhaul\n900|2027-01-01"),
        ("Component status as of 1 May 2026", "Note\n"),
        ("บัญชีพัสดุ ณ วันที่ 1 พ.ค. 69", "ชั่วโมงคงเหลือ\n900"),
        ("TCI forecast", "Due date|Removal date\n2027-01-01|"),
        ("พัสดุใกล้ครบอายุ", "สถานะ\nใช้งาน"),
    ],
)
def test_a_status_list_holds_installed_units(title, text):
    log = read(beside(text, title))
    assert (states(log), asked(log)) == ("I", [])


@pytest.mark.parametrize(("title", "text"), [("", "Time remaining\n900"), ("TCI as of 1 May 2026", "Note\n")])
def test_one_sign_of_a_status_list_is_a_question_whose_answer_is_remembered(title, text):
    assert asked(read(beside(text, title))) == ["kind:"]
    sheet = read(beside(text, title), answers={"kind:": "removals"}).sheets[0]
    log = read(beside(text, title), remembered={sheet.signature: sheet.mapping})
    assert (states(log), log.questions) == ("F", [])


@pytest.mark.parametrize(
    "text", ["Hours remaining|Removal date\n900|2024-01-01", "Hours remaining|Defect\n900|LEAK"]
)
def test_a_log_may_note_the_time_that_was_left(text):
    log = read(beside(text))
    assert (states(log), log.rows[0].age, log.questions) == ("F", 100, [])


def test_a_file_sent_as_survivors_is_survivors_unless_it_says_otherwise():
    assert states(read(beside("Note\n\n"), survivors=True)) == "II"
    assert states(read(beside("Removal date\n2024-01-01"), survivors=True)) == "S"
    assert states(read(beside("F/S\nF\nS"), survivors=True)) == "FI"
    assert asked(read(beside("Note\n", "TCI UNSCHEDULED"), survivors=True)) == ["kind:"]


def test_serials_that_are_on_the_installed_list_are_a_reason_to_ask():
    log, stated = read(beside("Note\n\n\n")), read(beside("F/S\nF\nF\nF"))
    for each in (log, stated):
        ask_if_installed(each, [("A1", "s0"), ("A-1", "S1")])
    assert (asked(log), asked(stated)) == (["kind:"], [])
    later = [[*row[:2], 900] if at > 1 else row for at, row in enumerate(beside("Note\n\n"))]
    assert asked(read(as_xlsx({"Installed": beside("Note\n\n"), "June": later}))) == ["kind:June"]
    mapping = SheetMapping(kind=SheetKind.REMOVALS)
    assert not read(beside("Note\n"), mappings={"": mapping}).sheets[0].state_assumed


@pytest.mark.parametrize(
    "text",
    ["Location\nShop\nOn aircraft", "Record type\nRemoval\nInstalled", "Inspection result\nFail\nPass"],
)
def test_cells_that_speak_of_survivors_outweigh_a_harmless_header(text):
    assert read(beside(text)).refusal.code == "state-values"


def test_a_note_that_is_only_a_survivors_state_is_flagged():
    assert [each.row for each in read(beside("Remarks\nLeak\nServiceable\nใช้งานอยู่")).problems] == [4, 5]


def test_a_note_is_flagged_though_its_words_run_on_from_a_date():
    """As in the C-130H log."""
    assert codes(read(beside("Note\nTAI21/5/2019CANN FROM 106"))) == ["no-failure-note"]
