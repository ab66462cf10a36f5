import csv
import io

import django_tables2 as tables
import openpyxl
from django.utils.html import format_html

from fleet.ui.downloads import attachment
from fleet.ui.pages import page
from fleet.ui.tables import NumberColumn, Table

NOTES = ["=1+1", "+66", "-x", "@SUM(A1)", "{=1+1}", "มีน้ำในระบบ", "a < b & c"]


class Notes(Table):
    per_page = 2
    note = tables.Column()
    age = NumberColumn("Age", 0)

    def render_note(self, value):
        return format_html("<b>{}</b>", value)


def download(rf, extension):
    table = Notes("notes", [{"note": note, "age": -index - 0.25} for index, note in enumerate(NOTES)])
    request = rf.get("/", {"download": f"notes.{extension}", "notes-sort": "-age"})
    return b"".join(page(request, "unused.html", {"table": table}).streaming_content)


def test_a_workbook_holds_every_page_with_text_as_text_and_numbers_unrounded(rf):
    rows = list(openpyxl.load_workbook(io.BytesIO(download(rf, "xlsx"))).active.iter_rows(min_row=2))
    assert [(note.value, note.data_type) for note, _ in rows] == [(note, "s") for note in NOTES]
    assert rows[1][1].value == -1.25


def test_csv_has_the_mark_that_excel_needs_and_no_live_formula(rf):
    content = download(rf, "csv")
    assert content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))[1:]
    assert [note for note, _ in rows] == ["'=1+1", "'+66", "'-x", "'@SUM(A1)", *NOTES[4:]]
    assert rows[0][1] == "-0.25"


def test_a_file_name_cannot_break_out_of_its_header():
    response = attachment(b"", '../a"\r\nSet-Cookie: x.csv', "text/csv")
    assert response["Content-Disposition"] == 'attachment; filename="_a_Set-Cookie_ x.csv"'
