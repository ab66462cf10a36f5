import csv

import pytest

from analysis.messages import InputError
from fleet.logs import ReadOptions
from fleet.logs.datasheet import read_data_sheet, read_data_sheets, read_warranty_counts
from tests.logs.writing import SAMPLES, as_xlsx

EXAMPLES = sorted(path for path in (SAMPLES / "examples").glob("*.csv") if path.stem != "tv_warranty")


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_reads_as_the_csv_module_reads_it(path):
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    sheet = read_data_sheet(path)
    assert sheet.data.time.tolist() == [float(row["time"]) for row in rows]
    assert sheet.data.failed.tolist() == [row["state"] == "F" for row in rows]
    assert sheet.data.count.tolist() == [int(row.get("count") or 1) for row in rows]
    assert sheet.data.last_inspected.tolist() == [
        float(row.get("last_inspected") or row["time"]) for row in rows
    ]
    assert (sheet.rows[0], sheet.problems) == (2, [])


@pytest.mark.parametrize(
    "text",
    [
        "time,state\n1200.5,F\n30,S",
        "Life\n\nState;Time (hours)\nfailed;1.200,5\nS (loose);30\nTotal;1230,5",
        "time,state\n(hours),-\n1200.5,F\n30,S",
        "1200.5\tF\n30\tS",
        "F\t1,200.5\nS\t30",
        "เวลา,สถานะ\n๑๒๐๐.๕,ชำรุด\n๓๐,ไม่ชำรุด",
        "time,censored\n1200:30,0\n30,1",
        "time,outcome\n1200.5,F\ntime,outcome\n30,S\nMeasured on the test rig",
    ],
)
def test_a_data_sheet_reads_alike_in_each_form(text):
    data = read_data_sheet(text.encode()).data
    assert (data.time.tolist(), data.failed.tolist()) == ([1200.5, 30], [True, False])


@pytest.mark.parametrize("text", ["1.125\n2.25", "time\n1.125\n2.250", "time\n1,125\n2,25"])
def test_one_column_of_times_holds_failures(text):
    data = read_data_sheet(text.encode()).data
    assert (data.time.tolist(), data.failures) == ([1.125, 2.25], 2)


def test_entry_and_mode_are_read_and_an_unknown_column_is_named():
    sheet = read_data_sheet(
        as_xlsx([["time (days)", "entry", "mode", "rig"], [34, 33, "Surge", 1], [9, "", "", 2]])
    )
    assert (sheet.data.entry.tolist(), sheet.data.modes, sheet.unit) == ([33, 0], ("Surge",), "days")
    assert [problem.column for problem in sheet.problems] == ["rig"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time\n5\n\nabc", "Row 4: “abc”"),
        ("time\n5\n-3\n6", "Row 3: “-3”"),
        ("time\n5\nnan\n6", "Row 3"),
        ("time,state\n5,F\n,S", "Row 3 has no time"),
        ("time,state\n5,F\n6,X", "Row 3: the state is “X”"),
        ("time,state\n5,F\n6,", "Row 3: the state"),
        ("time,count\n5,#REF!", "Row 2: “#REF!”"),
        ("time,count\n5,1.5", "Row 2: “1.5”"),
        ("title\ntime,count\n\n5,0", "Row 4: the count"),
        ("time,last_inspected\n5,6", "Row 2: the last inspection"),
        ("time\n5 FH\n6 cycles", "Row 3: .* another unit"),
        ("time,state\n4,780.3,F", "Row 2 has more cells"),
        ("time;state\n1.234;F", "decimal mark"),
        ("time,time\n1,2", "More than one column"),
        ("size,colour\n1,red", "No header row names these columns: time"),
        ("1\t2\n3\t4", "No header row"),
        ("time,state", "no rows"),
    ],
)
def test_a_bad_data_sheet_is_refused_with_its_row_and_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_data_sheet(text.encode())


def test_one_of_several_sheets_must_be_chosen():
    content = as_xlsx({"A": [["time"], [1]], "B": [["time"], [2]]})
    with pytest.raises(InputError, match="A, B"):
        read_data_sheet(content)
    assert read_data_sheet(content, ReadOptions(sheets=("B",))).data.time.tolist() == [2]


@pytest.mark.parametrize(
    "source",
    [
        SAMPLES / "examples" / "tv_warranty.csv",
        b"0 to 1\t3,894\t30\n1 to 2\t2340\t20\n2 to 3\t1255\t14\n3 to 4\t1108\t11\n"
        b"> 4\t1403\t\nTotal\t10000\t75",
    ],
    ids=["sample", "pasted"],
)
def test_the_television_warranty_counts_are_kotwals(source):
    counts = read_warranty_counts(source)
    assert (counts.months, counts.units) == ([1, 2, 3, 4], [3894, 2340, 1255, 1108])
    assert (counts.failures, counts.units_beyond) == ([30, 20, 14, 11], 1403)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("1,5,6", "more failures"),
        ("2,5,1\n1,5,1", "Row 3: the months"),
        ("1,5,1\n>1,5,1", "no month"),
        ("1,,0", "not a count"),
    ],
)
def test_bad_warranty_counts_are_refused(rows, cause):
    with pytest.raises(InputError, match=cause):
        read_warranty_counts(f"months_in_service,units,failures\n{rows}".encode())


def designs(text):
    return [
        (sheet.name, sheet.data.time.tolist(), sheet.data.failures)
        for sheet in read_data_sheets(text.replace("|", "\t").encode())
    ]


@pytest.mark.parametrize(
    "text", ["ปั๊ม 601\n50\n70", "Rig test\nNo.|Pump B (hrs)\n1|50\n2|70", "Design 2\n(hours)\n50\n70"]
)
def test_one_column_of_times_is_read_under_any_header(text):
    assert [each[1:] for each in designs(text)] == [([50, 70], 2)]


@pytest.mark.parametrize(
    ("text", "names", "failures"),
    [
        ("Old|New\n50|90\n70|", ["Old", "New"], 2),
        ("Hours (A)|Hours (B)\n50|90\n70|", ["Hours (A)", "Hours (B)"], 2),
        ("50|90\n70|", ["", ""], 2),
        ("Old||New|\ntime|state|time|state\n50|F|90|F\n70|S||", ["Old", "New"], 1),
    ],
)
def test_columns_side_by_side_are_designs(text, names, failures):
    assert designs(text) == [(names[0], [50, 70], failures), (names[1], [90], 1)]


def test_a_column_of_failures_beside_one_of_suspensions_is_one_set():
    assert designs("Failures|Suspensions\n50|90\n70|") == [("", [50, 70, 90], 2)]


@pytest.mark.parametrize("text", ["500|2\n700|1", "Start|End\n50|90\n70|95"])
def test_columns_that_are_not_two_lives_are_not_compared(text):
    with pytest.raises(InputError, match="No header row"):
        designs(text)


def test_a_row_with_a_count_of_zero_is_as_if_absent():
    assert read_data_sheet(b"time,state,count\n5,F,2\n,,0\n7,S,1").rows == [2, 4]


@pytest.mark.parametrize(
    ("text", "code"), [("time\n5\n7", "all-failures"), ("time,status\n5,1\n7,0", "one-is-failed")]
)
def test_a_data_sheet_says_what_it_took_for_granted(text, code):
    assert [each.code for each in read_data_sheet(text.encode()).decisions] == [code]
