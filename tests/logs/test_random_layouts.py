"""Random units, written in a random mix of other people's layouts, give the right rows or a question."""

from datetime import date, timedelta
from typing import NamedTuple

from hypothesis import event, given, settings
from hypothesis import strategies as st

from tests.logs.writing import as_csv, as_xlsx, read

TBO = 1200


class Unit(NamedTuple):
    serial: str
    failed: bool
    before: int  # its TSO at installation
    flown: float
    airframe: int  # at installation

    @property
    def age(self):
        return self.before + self.flown


def either(failed, other):
    return lambda unit: failed if unit.failed else other


def always(cell):
    return lambda unit: cell


def day(unit, later=0):
    return date(2015, 1, 13) + timedelta(days=unit.airframe // 10 + later)


# Each way is its columns: the headers that one may have, and its cell.
AGE = ["TSO", "TSO (FH)", "อายุใช้งาน (ชม.)", "Hours since overhaul", "TSO at removal"], lambda unit: unit.age
BEFORE = ["TSO at install", "TSO (fitted)", "อายุใช้งานเมื่อติดตั้ง"], lambda unit: unit.before
ON = ["A/C hours on", "Airframe hrs at installation", "ชั่วโมงบินขณะติดตั้ง"], lambda unit: unit.airframe
OFF = ["A/C hours off", "Hours at removal", "ชั่วโมงบินขณะถอด"], lambda unit: unit.airframe + unit.flown
LEFT = ["Time remaining", "Hrs to go", "อายุคงเหลือ"], lambda unit: TBO - unit.age
TSN = ["TSN", "Time since new"], lambda unit: unit.age + 2 * TBO
AGES = [
    [AGE],
    [AGE, TSN],
    [AGE, BEFORE, ON, OFF],
    [AGE, LEFT],
    [AGE, (["CSO", "TSO (cycles)", "Landings"], lambda unit: unit.airframe % 300)],
    [BEFORE, ON, OFF],
    [BEFORE, (["TSI", "Time on wing", "Hours since fit"], lambda unit: unit.flown)],
    [LEFT],
    [LEFT, TSN],
    [
        (["TSO"], lambda unit: unit.age if unit.before else "NEW"),
        (["TSN"], lambda unit: unit.age + (TBO if unit.before else 0)),
    ],
    [(["TSO (HH.MM)", "อายุใช้งาน (ชม.นาที)"], lambda unit: f"{int(unit.age)}.{round(unit.age % 1 * 60):02}")],
    [(["Running hours", "Part hours"], AGE[1]), (["TSN (A/C)", "Aircraft hours"], OFF[1])],
]
WORDS = [
    ("Unserviceable", "Serviceable"),
    ("U/S", "S"),
    ("ชำรุด", "ครบอายุ"),
    ("Failed", "Active"),
    ("Bad", "Good"),
    ("U", "S"),
]
MARKS = [(1, 0), ("Y", "N"), ("TRUE", "FALSE"), ("ใช่", "ไม่ใช่"), ("X", "")]
STATES = [
    *(
        [(["Status", "Condition", "สถานะ", "Removal type", "Result", "Col 7"], either(*pair))]
        for pair in WORDS
    ),
    *(
        [(["Failed", "Unscheduled?", "IS_REMOVED", "ชำรุด", "Flag", "Status"], either(*pair))]
        for pair in MARKS
    ),
    *(
        [(["Censored", "Still installed", "Scheduled", "ครบอายุ", "Censor", "Status"], either(*pair[::-1]))]
        for pair in MARKS
    ),
    [(["Unscheduled", "ชำรุด"], either("✓", "")), (["Scheduled", "ครบอายุ"], either("", "✓"))],
    [(["Removal reason", "สาเหตุการถอด"], either("LEAK", "TIME EXPIRED"))],
    [
        (["Install date", "Date on"], day),
        (["Removal date", "วันที่ถอด"], lambda unit: day(unit, 300) if unit.failed else ""),
    ],
]
SERIAL = ["S/N", "Serial No."], lambda unit: unit.serial
PARTS = [
    [(["P/N", "Part number", "หมายเลขพัสดุ"], always("QV-7310-4")), SERIAL],
    [
        (["P/N off", "Removed P/N", "Old part no"], always("QV-7310-4")),
        (["P/N on", "Installed P/N"], always("RW-1")),
        SERIAL,
    ],
]
EXTRAS = [
    (["QPA", "Qty (per A/C)", "จำนวนต่อเครื่อง"], always(4)),
    (["Tail No", "A/C"], lambda unit: 40300 + unit.airframe % 7),
    (["Work order", "เลขที่ใบงาน"], lambda unit: f"WO-{unit.airframe}"),
    (["Warranty", "Checked"], lambda unit: "YN"[unit.airframe % 2]),
    (["Man hours", "Cost"], lambda unit: unit.airframe % 11),
]


@st.composite
def written_logs(draw):
    figures = st.tuples(st.sampled_from([0, 0, 40, 215]), st.integers(4, 3600), st.integers(2000, 9000))
    drawn = draw(st.lists(figures, min_size=4, max_size=8))
    units = [
        Unit(f"ZT{at}", at % 3 != 1, before, quarters / 4, airframe)
        for at, (before, quarters, airframe) in enumerate(drawn)
    ]
    columns = [(["Interval", "TBO", "อายุครบกำหนด"], always(f"{TBO} FH"))]
    for ways in (PARTS, AGES, STATES):
        columns += draw(st.sampled_from(ways))
    columns += [EXTRAS[at] for at in draw(st.sets(st.integers(0, len(EXTRAS) - 1)))]
    columns = draw(st.permutations(columns))
    header = [draw(st.sampled_from(headers)) for headers, _ in columns]
    return units, [header, *([cell(unit) for _, cell in columns] for unit in units)]


def check(units, content):
    log = read(content)
    if any(question.required for question in log.questions):
        event("asked")
        assert all(each.choices or each.values for each in log.questions), log.refusal
        return
    found = [
        (row.part_number, row.serial, round(row.age, 6), row.unit, row.interval, row.failed, row.quantity)
        for row in log.rows
    ]
    assert found == [("QV-7310-4", unit.serial, unit.age, "hours", TBO, unit.failed, 1) for unit in units]


@settings(max_examples=400)
@given(written_logs())
def test_a_text_log_gives_the_right_rows_or_a_question(written):
    check(written[0], as_csv(written[1]))


@settings(max_examples=10)
@given(written_logs())
def test_a_workbook_gives_the_right_rows_or_a_question(written):
    check(written[0], as_xlsx(written[1]))
