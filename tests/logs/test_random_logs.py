"""Random records, written in random forms, must read back as they were."""

from contextlib import suppress
from datetime import date, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.messages import InputError
from fleet.logs import Row
from fleet.logs.datasheet import read_data_sheet, read_warranty_counts
from tests.logs.writing import TODAY, as_csv, as_ods, as_xls, as_xlsx, placeless, read

THAI_DIGITS = str.maketrans("0123456789", "๐๑๒๓๔๕๖๗๘๙")
THAI_MONTHS = [
    "ม.ค.",
    "ก.พ.",
    "มี.ค.",
    "เม.ย.",
    "พ.ค.",
    "มิ.ย.",
    "ก.ค.",
    "ส.ค.",
    "ก.ย.",
    "ต.ค.",
    "พ.ย.",
    "ธ.ค.",
]
PARTS = {
    ("733872-2", "PUMP HOUSING", 5000, "hours"): ["5000 FH", "5,000 HRS.", "๕๐๐๐ ชั่วโมงบิน", "5,000 FH (HSI)"],
    ("7585476", "กรองน้ำมัน", 72, "months"): ["72 M", "72 MO", "72 เดือน"],
    ("27910-9", "NOZZLE, START", 400, "starts"): ["400 STARTS"],
    ("381116-1-7", "APU", 1250, "apu-hours"): ["1250 APH", "1,250 APH"],
}
HEADERS = {
    "part_number": ["Part_Number", "P/N", "หมายเลขพัสดุ"],
    "name": ["Description", "PART NAME", "ชื่อพัสดุ"],
    "serial": ["Serial_Numbe", "s/n"],
    "aircraft": ["RTAF Num", "หมายเลข อ. (หมายเลข ทอ.)"],
    "install_date": ["Install Date", "วันที่ติดตั้ง"],
    "interval": ["Interval", "TBO (FH, MO, YR, etc.)"],
    "quantity": ["Quant", "จำนวนของ TCI"],
    "age": ["TSO", "อายุใช้งาน (TSO)"],
    "failed": ["F/S", "Status", "สถานะ"],
    "note": ["Note", "หมายเหตุ"],
}
AGE_FORMS = [
    lambda age: age,
    lambda age: f"{age:,.2f}",
    lambda age: f"{age:,.2f}".translate(str.maketrans(",.", ".,")),
    lambda age: f"{age:.1f}".translate(THAI_DIGITS),
]
HOUR_FORMS = [lambda age: f"{int(age)}:{round(age % 1 * 60):02}", lambda age: f"{age} hrs"]
DATE_FORMS = [
    lambda day: day,
    lambda day: f"{day.day}/{day.month}/{day.year + 543}",
    lambda day: f"{day.day}-{THAI_MONTHS[day.month - 1]}-{day:%y}",
    lambda day: f"{day:%d-%b}-{(day.year + 543) % 100}",
    lambda day: (day - date(1899, 12, 30)).days,
]
STATE_FORMS = [("F", "S"), ("failed", "S (loose)"), ("Unscheduled", "Scheduled"), ("ชำรุด", "ไม่ชำรุด")]


@st.composite
def records(draw):
    number, name, interval, unit = draw(st.sampled_from(list(PARTS)))
    return Row(
        number,
        name,
        draw(st.integers(0, 60_000)) / 10,
        unit,
        interval,
        failed=draw(st.booleans()),
        quantity=draw(st.integers(1, 3)),
        serial=draw(st.sampled_from(["", "SE17636", "910913"])),
        position=draw(st.sampled_from(["", "#2", "LH"])),
        aircraft=draw(st.sampled_from(["", "5/31", "48/46"])),
        install_date=draw(st.none() | st.dates(date(2000, 1, 1), TODAY)),
        note=draw(st.sampled_from(["", 'leak; 2" crack, aft', "มีน้ำในระบบ", "TOTAL LOSS"])),
    )


@st.composite
def written_logs(draw, native):
    """The records, and their rows of cells in a random layout."""

    def pick(choices):
        return draw(st.sampled_from(list(choices)))

    rows = draw(st.lists(records(), min_size=1, max_size=6))
    order = draw(st.permutations(list(HEADERS)))
    header = [pick(HEADERS[name]) for name in order]
    states = pick(STATE_FORMS)
    hour_forms = HOUR_FORMS + ([lambda age: timedelta(hours=age)] if native else [])
    table = [*pick([[], [["TCI UNSCHEDULED 601SQDN"], []]]), header]
    for row in rows:
        cells = row._asdict() | {
            "part_number": int(row.part_number) if row.part_number.isdigit() else row.part_number,
            "name": f"{row.name} {row.position}",
            "serial": row.serial or pick(["", "N/A", "UNKNOW", "-"]),
            "aircraft": pick(["5/31", date(2020, 5, 31)]) if row.aircraft == "5/31" else row.aircraft,
            "install_date": pick(DATE_FORMS)(row.install_date) if row.install_date else "",
            "interval": pick(PARTS[row.part_number, row.name, row.interval, row.unit]),
            "age": pick(AGE_FORMS + (hour_forms if row.unit.endswith("hours") else []))(row.age),
            "failed": states[not row.failed],
        }
        table += [[cells[name] for name in order], *pick([[], [], [[]], [header]])]
    total = [{"name": "Total", "age": 1234.5}.get(name, "") for name in order]
    return rows, table + pick([[], [total], [[], ["Checked against the log cards"]]])


@settings(max_examples=100)
@given(
    written_logs(native=False),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp874"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_a_random_text_log_reads_back(written, delimiter, encoding, line_end):
    rows, table = written
    log = read(as_csv(table, delimiter, encoding, line_end))
    assert (placeless(log.rows), log.rows_read, log.refusal) == (rows, len(rows), None)


@settings(max_examples=25)
@given(written_logs(native=True), st.sampled_from([as_xlsx, as_xls, as_ods]), st.booleans())
def test_a_random_workbook_reads_back(written, writer, with_copy):
    rows, table = written
    log = read(writer({"TCI": table, "Copy": table} if with_copy else table))
    assert (placeless(log.rows), log.rows_read, log.refusal) == (rows, len(rows), None)


CELLS = (
    st.text('0123456789.,:/-+e "๕²ปีFH#()%\n', max_size=8)
    | st.text(max_size=4)
    | st.sampled_from(["TSO", "P/N", "β"])
)
HEADER_ROWS = [
    [names[0] for names in HEADERS.values()],
    ["P/N", "TBO", "β", "α"],
    ["time", "state", "count", "last_inspected", "entry"],
    ["months_in_service", "units", "failures"],
    [],
]


@settings(max_examples=100)
@given(st.sampled_from(HEADER_ROWS), st.lists(st.lists(CELLS, max_size=11), max_size=5))
def test_any_cells_give_an_account_of_every_row_or_a_clear_refusal(header, rows):
    content = as_csv([header, *rows])
    for reader in (read_data_sheet, read_warranty_counts):
        with suppress(InputError):
            reader(content)
    with suppress(InputError):
        log = read(content)
        assert all(str(problem.message) for problem in log.problems)
        assert all(row.age >= 0 and row.unit and (row.part_number or row.name) for row in log.rows)
