"""Formats, encodings, and files that are no log."""

import io
import zipfile

import pytest

from analysis.messages import InputError
from fleet.logs import read_log
from tests.logs.writing import (
    HEADER,
    PUMP_AGES,
    PUMPS,
    ages,
    as_csv,
    as_ods,
    as_xls,
    as_xlsx,
    codes,
    placeless,
    read,
)

CLEAN = placeless(read([HEADER, *PUMPS]).rows)


def as_xlsm(rows):
    source, content = zipfile.ZipFile(io.BytesIO(as_xlsx(rows))), io.BytesIO()
    with zipfile.ZipFile(content, "w") as target:
        for name in source.namelist():
            plain = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
            target.writestr(
                name,
                source.read(name).replace(plain, b"application/vnd.ms-excel.sheet.macroEnabled.main+xml"),
            )
    return content.getvalue()


@pytest.mark.parametrize("writer", [as_xlsx, as_xlsm, as_xls, as_ods, as_csv])
def test_a_format_is_known_by_its_content_and_keeps_its_row_numbers(writer, tmp_path):
    path = tmp_path / "log.dat"
    path.write_bytes(writer([[], [], *(["", "", *row] for row in (HEADER, *PUMPS))]))
    log = read(path)
    assert placeless(log.rows) == CLEAN
    assert [row.row for row in log.rows] == [4, 5, 6]
    assert log.sheets[0].mapping.columns["age"] == 7


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_any_delimiter_and_line_end_reads_alike(delimiter, line_end):
    log = read(as_csv([["A title, with a comma"], HEADER, *PUMPS], delimiter, line_end=line_end))
    assert placeless(log.rows) == CLEAN
    assert log.rows[0].row == 3


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp874"]
)
@pytest.mark.parametrize("note", ["มีน้ำในระบบ", "31-ม.ค.-12"])
def test_thai_text_survives_each_encoding(encoding, note):
    assert read(as_csv([[*HEADER, "Note"], [*PUMPS[0], note]], encoding=encoding)).rows[0].note == note


def test_western_accents_are_not_taken_for_thai():
    log = read(as_csv([[*HEADER, "Note"], [*PUMPS[0], "Fuite à 90°, pièce cassée"]], encoding="cp1252"))
    assert (log.encoding, log.rows[0].note) == ("cp1252", "Fuite à 90°, pièce cassée")


def test_a_stray_byte_in_utf8_spoils_one_character_and_says_so():
    log = read(as_csv([[*HEADER, "Note"], [*PUMPS[0], "มีน้ำ~"]]).replace(b"~", b"\xeb"))
    assert (log.rows[0].note, codes(log)) == ("มีน้ำ\ufffd", ["bad-bytes"])


def test_the_user_can_name_the_encoding():
    content = as_csv([[*HEADER, "Note"], [*PUMPS[0], "течь"]], encoding="cp1251")
    assert read(content, encoding="cp1251").rows[0].note == "течь"


def test_excels_separator_line_is_obeyed_and_not_counted():
    log = read(b"sep=;\r\n" + as_csv([HEADER, *PUMPS], ";"))
    assert (ages(log), log.rows[0].row) == (PUMP_AGES, 2)


def test_a_pasted_cell_may_hold_several_lines():
    log = read(as_csv([[*HEADER, "Note"], [*PUMPS[0], 'leak\n"bad"\nseal'], [*PUMPS[1], ""]], "\t"))
    assert [(row.note, row.row) for row in log.rows] == [('leak "bad" seal', 2), ("", 3)]


@pytest.mark.parametrize("notes", [('"leak', "", ""), ('"leak', "", 'crack 2"'), ('"', '"', "")])
def test_a_stray_quotation_mark_swallows_no_rows(notes):
    lines = [
        "P/N,Interval,TSO,Note",
        *(f"A,500 FH,{age},{note}" for age, note in zip((1, 2, 3), notes, strict=True)),
    ]
    assert ages(read("\n".join(lines).encode())) == [1, 2, 3]


def test_an_age_split_by_an_unquoted_comma_is_listed_and_not_read_as_4():
    log = read(b"P/N,Interval,TSO,Note\nA,5000 FH,4,780.30,\nA,5000 FH,276.8,leak, then fire\n")
    assert (ages(log), codes(log)) == ([276.8], ["shifted-row"])


def zipped(name):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(name, "text")
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n,,,\r\n", "empty"),
        (as_xlsx([]), "empty"),
        (b"%PDF-1.7\n", "PDF"),
        (b"\x89PNG\r\n", "PNG"),
        (b"<html><table></table></html>", "HTML"),
        (zipped("word/document.xml"), "not a spreadsheet"),
        (zipped("xl/workbook.xml"), "damaged"),
        (as_xlsx([HEADER])[:900], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (bytes(range(256)) * 8, "neither a workbook nor text"),
        (b"x" * 200_000, "not a table"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_table_is_refused_with_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read_log(content)


def test_a_missing_file_and_a_wrong_encoding_are_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv"):
        read_log(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="not a known encoding"):
        read([HEADER], encoding="klingon")
    with pytest.raises(InputError, match="not text in the utf-8"):
        read("ม.ค.".encode("cp874"), encoding="utf-8")


@pytest.mark.parametrize("writer", [as_csv, as_xlsx])
def test_progress_rises_to_one(writer):
    fractions = []
    read_log(writer([HEADER, *PUMPS]), progress=fractions.append)
    assert fractions == sorted(fractions)
    assert 0 < fractions[0] < fractions[-1] == 1
