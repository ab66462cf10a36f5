"""What Excel shows and the values do not. The workbooks are written by other libraries than the reader's."""

import io
import shutil
import subprocess

import openpyxl
import pytest
import xlsxwriter
from openpyxl.styles import Font, PatternFill
from openpyxl.styles.colors import Color

from analysis.messages import InputError
from fleet.logs import Correction, Field
from fleet.logs.datasheet import read_data_sheet
from tests.logs.writing import ages, asked, codes, read, states, table
from tests.support import require


def workbook(change, header=("P/N", "S/N", "TSO (FH)")):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [header, *(["A-1", f"S{age}", age] for age in (10, 20, 30, 40))]:
        book.active.append(row)
    change(book.active)
    book.save(content)
    return content.getvalue()


def solid(colour):
    return PatternFill("solid", fgColor=colour)


def strike_and_hide(sheet):
    sheet["C2"].font = Font(strike=True)
    sheet.row_dimensions[3].hidden = True


def test_a_struck_row_is_left_out_and_a_hidden_one_flagged_unless_the_user_says_otherwise():
    content = workbook(strike_and_hide)
    log = read(content)
    assert (ages(log), codes(log), log.refusal) == ([20, 30, 40], ["struck-row", "hidden-row"], None)
    log = read(content, answers={"struck_rows": "use", "hidden_rows": "list"})
    assert (ages(log), log.questions) == ([10, 30, 40], [])
    sheet = read_data_sheet(content)
    assert (sheet.data.time.tolist(), [each.row for each in sheet.problems if each.row]) == (
        [20, 30, 40],
        [2, 3],
    )


def all_marks(sheet):
    strike_and_hide(sheet)
    sheet["C4"] = "=1/0"
    sheet["A5"].fill = solid("92D050")
    sheet["A8"] = "Green = still installed"
    sheet.column_dimensions["B"].hidden = True


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_the_marks_of_other_formats_are_read_too(suffix, tmp_path):
    require(shutil.which("soffice"), "LibreOffice")
    (tmp_path / "log.xlsx").write_bytes(workbook(all_marks))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", suffix, "log.xlsx"],
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    log = read(tmp_path / f"log.{suffix}", answers={"state::green": "installed", "state::plain": "failed"})
    assert (states(log), codes(log)) == ("FI", ["hidden-column", "struck-row", "hidden-row", "excel-error"])


def legend_in_words(sheet):
    sheet["C5"].font = Font(color="FF0000")
    sheet["E2"] = "ตัวอักษรสีแดง คือ ยังติดตั้งอยู่"


def legend_with_a_sample(sheet):
    for cell in (*sheet[5], sheet["A7"]):
        cell.fill = solid(Color(theme=6, tint=0.6))
    sheet["B7"] = "On aircraft"


def legend_for_any_colour(sheet):
    sheet["A5"].fill = solid(Color(indexed=13))
    sheet["A7"] = "Highlighted rows are still in service"


@pytest.mark.parametrize("change", [legend_in_words, legend_with_a_sample, legend_for_any_colour])
def test_colours_with_a_legend_are_asked_about(change):
    (question,) = read(workbook(change)).questions
    assert [(each.rows, each.suggested) for each in question.values] == [(3, "failed"), (1, "installed")]
    log = read(workbook(change), answers={each.key: each.suggested for each in question.values})
    assert (states(log), log.questions) == ("FFFI", [])


def test_colours_with_no_legend_are_decoration():
    def stripe(sheet):
        sheet["A6"], sheet["C6"] = "Total", 100
        for cell in (*sheet[1], *sheet[3], *sheet[5], *sheet[6]):
            cell.fill = solid("DDE6F0")

    log = read(workbook(stripe))
    assert (log.questions, log.problems) == ([], [])


def test_a_legend_whose_colours_were_lost_in_csv_holds_the_file_up():
    rows = table("P/N|TSO (FH)\nA|5\nGreen = still installed")
    assert (asked(read(rows)), ages(read(rows, answers={"colours": "ignore"}))) == (["colours"], [5])


def test_an_error_rejects_its_row_only_where_it_would_change_the_result():
    rows = table("P/N|S/N|TSO (FH)|Qty\nA|#REF!|5|1\nA|S2|#DIV/0!|1\nA|S3|7|#VALUE!")
    assert (ages(read(rows)), codes(read(rows))) == ([5], ["excel-error"] * 3)
    assert ages(read(rows, corrections=(Correction("", 3, Field.AGE, "6"),))) == [5, 6]


@pytest.mark.parametrize(("value", "expected"), [((), []), ((None, 5), [5])])
def test_the_zero_that_a_library_saves_for_a_formula_is_no_age(value, expected):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["P/N", "TSO (FH)"])
        sheet.write(1, 0, "A")
        sheet.write_formula(1, 1, "=2+3", *value)
    log = read(content.getvalue())
    assert (ages(log), codes(log)) == (expected, [] if expected else ["formula-without-value"])


def test_a_data_sheet_names_the_cell_with_an_error():
    with pytest.raises(InputError, match=r"C3: .*#REF!"):
        read_data_sheet(workbook(lambda sheet: sheet.cell(3, 3, "#REF!")))


@pytest.mark.parametrize(
    "start",
    [
        "<style>td{}</style><table>",
        "\n<!-- export --><div><TABLE>",
        "MIME-Version: 1.0\n",
        '<?xml version="1.0"?><html>',
    ],
)
def test_a_web_page_is_called_one(start):
    with pytest.raises(InputError, match="web page"):
        read(f"{start}<tr><td>P/N</td></tr>".encode("utf-16"))


@pytest.mark.parametrize(
    ("cell", "month"), [("3-Jnu-21", "Jnu"), ("Febuary 3, 2021", "Febuary"), ("3 กุมพาพันธ์ 2564", "กุมพาพันธ์")]
)
def test_a_misspelt_month_is_named(cell, month):
    (problem,) = read([["P/N", "TSO (FH)", "Install date"], ["A", 5, cell]]).problems
    assert problem.message.values["month"] == month
