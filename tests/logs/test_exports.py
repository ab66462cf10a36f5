"""What the product writes must read back: its export and its blank templates."""

import io
from datetime import date

import openpyxl
import pytest

from fleet.logs import Row, SheetKind, export_layout
from fleet.logs.templates import installed_template, log_template
from tests.logs.writing import SAMPLE_LOGS, as_csv, as_xlsx, codes, placeless, read

RECORDS = [
    *placeless(read(SAMPLE_LOGS[0]).rows + read(SAMPLE_LOGS[1]).rows),
    Row("A-1", "STRUT LH", 1.125, "months", 72, removal_date=date(2020, 2, 3), mode="Leak", note="=1+1"),
    Row("A-1", "-STRUT", 72, "months", 72, False, quantity=12, squadron="601", aircraft_type="C-130H"),
    Row("", "ฐานล้อ", 30, "apu-hours", None, False, True, serial="0185", as_of=date(2021, 4, 5), note="'@x"),
    Row("B", "", 0, "cycles", None, False, aircraft="1/23"),
    Row("B", "", 5, "cycles", None, False, survivor=False),
    Row("B", "", 6, "cycles", None, False, survivor=True),
]


def exported(language):
    return [export_layout.headers(language), *(export_layout.cells(row, language) for row in RECORDS)]


@pytest.mark.parametrize("language", ["en", "th"])
def test_an_exported_workbook_gives_back_its_records_and_nothing_else(language):
    table = exported(language)
    sheets = {
        "Contents": [["Scope", "All wings"]],
        "Records": [["Installed units and removals"], *table],
        "Filtered": table[:5],
        "Ranking": [["P/N", "β", "α"], ["A-1", 1.2, 30]],
        "Working": [["P/N", "TSO (FH)"], ["A-1", 77]],
    }
    properties = {export_layout.SHEETS_PROPERTY: export_layout.sheets_property_value(["Records"])}
    log = read(as_xlsx(sheets, properties=properties))
    assert (placeless(log.rows), log.rows_read, log.questions) == (RECORDS, len(RECORDS), [])


@pytest.mark.parametrize("language", ["en", "th"])
def test_an_exported_csv_gives_back_texts_that_were_protected(language):
    rows = [
        [export_layout.protect_text(cell) if isinstance(cell, str) else cell for cell in row]
        for row in exported(language)
    ]
    content = as_csv(rows, encoding="utf-8-sig")
    assert b",'=1+1," in content
    assert placeless(read(content).rows) == RECORDS


def test_a_survivor_that_is_counted_as_a_failure_has_a_warning():
    log = read([["P/N", "TSO (FH)", "Is a survivor"], ["A", 5, "no"], ["A", 6, "yes"]])
    assert [(each.row, each.message.code) for each in log.problems] == [(3, "failed-survivor")]
    assert [row.failed for row in log.rows] == [True, True]


def test_a_survivor_cell_that_is_neither_yes_nor_no_counts_as_no_with_a_warning():
    log = read([["P/N", "TSO (FH)", "F/S", "Is a survivor"], ["A", 5, "S", "perhaps"]])
    assert (log.rows[0].survivor, codes(log)) == (False, ["bad-survivor"])


def filled(template, *cells):
    workbook = openpyxl.load_workbook(io.BytesIO(template))
    workbook.active.append(
        [1, "733872-2", "PUMP #2", "A1", None, "5/31", date(2016, 2, 14), "5000 FH", 1, "EA", *cells]
    )
    content = io.BytesIO()
    workbook.save(content)
    return read(content.getvalue())


def test_a_blank_template_has_no_rows_and_says_so():
    log = read(log_template())
    assert (log.rows_read, log.refusal.code) == (0, "no-rows")


def test_the_log_template_reads_back_when_filled():
    log = filled(log_template("C-130H 601SQDN"), 276.8, "leak", date(2017, 3, 15), "S", "Seal")
    (row,) = log.rows
    assert (log.squadron, log.aircraft_type, log.problems) == ("601", "C-130H", [])
    assert (row.age, row.failed, row.removal_date, row.mode, row.row) == (
        276.8,
        False,
        date(2017, 3, 15),
        "Seal",
        4,
    )


def test_the_installed_units_template_reads_back_when_filled():
    log = filled(installed_template(), 276.8, date(2017, 3, 15))
    (row,) = log.rows
    assert (log.sheets[0].kind, log.problems) == (SheetKind.INSTALLED, [])
    assert (row.age, row.failed, row.installed, row.as_of) == (276.8, False, True, date(2017, 3, 15))
