import json
from collections import Counter
from datetime import date

import pytest
from python_calamine import CalamineWorkbook

from fleet.logs import Field, Severity, SheetKind, SheetMapping
from fleet.logs.matching import fingerprint
from fleet.logs.parts import pool_rows
from tests.logs.writing import SAMPLE_LOGS, SAMPLES, placeless, read
from tests.support import DATA, outside_file

EXPECTED = json.loads((DATA / "logs_expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("path", SAMPLE_LOGS, ids=lambda path: path.name)
def test_a_sample_log_gives_the_published_parts(path):
    log = read(path)
    expected = EXPECTED[path.stem]
    assert log.rows_read == len(log.rows) == expected["rows"]
    assert not log.questions
    found = [(part.part_numbers, part.interval, part.unit, len(part.rows)) for part in pool_rows(log.rows)]
    published = [
        (part["part_numbers"], part["tbo"], part["unit"], part["failures"]) for part in expected["parts"]
    ]
    assert sorted(found) == sorted(published)


@pytest.mark.parametrize(("text", "workbook"), [SAMPLE_LOGS[0::2], SAMPLE_LOGS[1::2]])
def test_a_sample_reads_alike_as_csv_and_as_a_workbook(text, workbook):
    one, other = read(text).rows, read(workbook).rows
    assert placeless(one) == placeless(other)
    assert list(map(fingerprint, one)) == list(map(fingerprint, other))


def test_the_c130_log_names_its_squadron_and_keeps_the_row_with_a_misspelt_month():
    log = read(SAMPLE_LOGS[0])
    assert (log.squadron, log.wing, log.aircraft_type) == ("601", "6", "C-130H")
    assert [(each.row, each.column, each.message.code, each.severity) for each in log.problems] == [
        (14, "Note", "no-failure-note", Severity.FLAG),
        (28, "Install Date", "bad-date", Severity.WARNING),
        (32, "Note", "no-failure-note", Severity.FLAG),
    ]
    assert log.rows[4].install_date == date(2012, 1, 31)
    assert (log.rows[0].name, log.rows[0].position, log.rows[0].row) == ("PUMP HOUSING ASSY.", "#2", 4)


def test_the_f16_log_has_buddhist_years_and_two_ages_at_or_past_their_interval():
    log = read(SAMPLE_LOGS[3])
    assert (log.squadron, log.wing, log.aircraft_type) == ("102", "1", "F-16A")
    assert log.rows[0].install_date == date(2016, 6, 22)
    assert {row.serial for row in log.rows} == {""}
    assert [(each.row, each.message.code) for each in log.problems] == [
        (8, "past-interval"),
        (15, "past-interval"),
    ]


def test_the_published_ranking_reads_as_reported_results():
    log = read(SAMPLES / "logs" / "c130h_reported_results.csv")
    assert log.sheets[0].kind == SheetKind.REPORTED
    assert (len(log.reported), log.rows, log.problems) == (48, [], [])
    assert sum(result.beta < 1 for result in log.reported) == 32
    assert log.reported[1][:6] == ("381116-1-7", "APU", 0.44, 396.78, 1250, "apu-hours")
    assert log.reported[16][:6] == ("", "ACTUATOR, ELEVATOR TRIM", 0.6, 26.28, None, "")
    assert log.reported[37].interval == 3000


def test_the_airbus_workbook_gives_removals_and_units_on_aircraft_but_not_those_in_store():
    # Counted with calamine alone: 714 removals, 37 without an age; 610 units on aircraft, 79 in store.
    log = read(outside_file("logs/airbus_removals_and_installed.xlsx"))
    assert log.rows_read == 714 + 610 + 79
    assert sum(row.failed for row in log.rows) == 714 - 37
    assert Counter(each.message.code for each in log.listed)["in-store"] == 79
    assert sum(row.installed for row in log.rows) + len(log.listed) == 610 + 79 + 37
    assert {(row.unit, row.interval) for row in log.rows} == {("hours", None)}
    assert not log.refusal


def test_the_faa_workbook_needs_a_mapping_and_its_merged_rows_are_one_report_each():
    path = outside_file("logs/faa_sdr_landing_gear.xlsx")
    unmapped = read(path)
    assert unmapped.refusal.code == "no-age-column"
    assert len(unmapped.sheets[0].headers) == 76
    columns = {Field.AGE: "PartTimeSince", Field.REMOVAL_DATE: "DifficultyDate"}
    log = read(path, mappings={"*": SheetMapping(columns, unit="hours", recognise_others=True)})
    reports = [
        row for row in CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()[1:] if row[0]
    ]
    assert log.rows_read == len(reports)
    assert [row.age for row in log.rows] == [
        row[43] for row in reports if row[43] != "" and (row[36] or row[37])
    ]
    assert (log.rows[0].part_number, log.rows[0].removal_date) == ("217401", date(2024, 1, 28))
