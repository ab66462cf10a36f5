import csv
import io

from django.db import connection
from django.test.utils import CaptureQueriesContext

from fleet.imports.preview_lists import PreviewList
from fleet.records.models import AircraftType, Record
from tests.imports.uploading import (
    account,
    act,
    ages,
    installed_list,
    log,
    page_of,
    preview,
    removal,
    removals,
    store,
    text_of,
    workbook,
)
from tests.people import client_of
from tests.support import outside_file

STRANGE = "Thing,Ran,Words"


def test_a_listed_row_is_corrected_in_place_and_the_correction_can_be_withdrawn(engineer):
    upload = preview(engineer, log([removal(1), removal(2, "about ten")]))
    cell = {"sheet": "", "row": 4, "field": "age"}
    assert account(upload) == (1, 0, 0, 1)

    act(engineer, upload, "correct", **cell, value="11")
    act(engineer, upload, "withdraw-correction", **cell)
    assert account(upload) == (1, 0, 0, 1)
    act(engineer, upload, "correct", **cell, value="10")
    act(engineer, upload, "accept")
    assert ages() == [10, 100]


def test_listed_rows_download_with_their_cells_and_upload_again_once_mended(engineer):
    upload = store(engineer, log([removal(1), removal(2, "about ten", "=1+1")]))

    download = client_of(engineer).get(f"/uploads/{upload.pk}/?download=listed.csv").getvalue()
    _header, row = csv.reader(io.StringIO(download.decode("utf-8-sig")))
    assert row[:7] == ["100-1", "PUMP", "SN2", "2020-01-14", "1000 FH", "about ten", "'=1+1"]
    store(engineer, download.replace(b"about ten", b"10"))
    assert ages() == [10, 100]


def test_text_longer_than_its_column_is_listed_and_never_cut(engineer):
    upload = preview(engineer, log([removal(1, note="n" * 5000), removal(2, part="100-1," + "P" * 201)]))

    assert account(upload) == (1, 0, 0, 1)
    act(engineer, upload, "accept")
    assert "longer than the limit of 200 characters" in page_of(engineer, upload, "listed")
    assert len(Record.objects.get().note) == 5000


def test_flags_alter_nothing_and_a_row_marked_s_in_the_preview_is_no_survivor(engineer):
    store(engineer, log(removals(1)))
    rows = [removal(2, 0), removal(3, 2500), removal(4, note="CANN FROM 5/31")]
    upload = preview(engineer, log([row.replace("1000 FH", "2000 FH") for row in rows]))

    assert {(each["row"], each["code"]) for each in PreviewList(upload, "problems")} == {
        (3, "zero-age"),
        (4, "past-interval"),
        (5, "no-failure-note"),
        *((row, "catalogue-interval") for row in (3, 4, 5)),
    }
    act(engineer, upload, "correct", sheet="", row=5, field="state", value="S")
    act(engineer, upload, "accept")
    marked = Record.objects.get(failed=False)
    assert ages() == [0, 100, 400, 2500]
    assert (marked.age, marked.stated_survivor, marked.interval, marked.part.interval) == (
        400,
        False,
        2000,
        1000,
    )


def test_an_ambiguous_file_is_asked_about_and_cannot_be_accepted_until_answered(engineer):
    upload = preview(engineer, log(["100-1,PUMP,12"], "Part_Number,Description,TSO"))

    assert 'name="answer:unit" value="cycles"' in act(engineer, upload, "accept")
    assert not Record.objects.exists()
    act(engineer, upload, "answer", unit="cycles")
    act(engineer, upload, "accept")
    assert Record.objects.get().part.unit == "cycles"


def test_the_aircraft_type_is_asked_for_and_takes_the_spelling_in_use(engineer):
    AircraftType.objects.create(name="C-130H")
    upload = preview(engineer, log(removals(1), title="Our log"))

    assert "Enter the aircraft type" in page_of(engineer, upload)
    assert "601 Squadron, C-130H" in act(engineer, upload, "place", aircraft_type="c130h")


def test_a_preview_that_changed_after_it_was_seen_is_not_accepted(engineer):
    upload = preview(engineer, log(removals(1)))
    seen = upload.version
    act(engineer, upload, "place", aircraft_type="F-16")

    assert "Look at it again" in act(engineer, upload, "accept", version=seen)
    assert not Record.objects.exists()


def test_an_undated_list_of_installed_units_takes_the_date_given_unless_it_is_in_the_future(engineer):
    upload = preview(engineer, installed_list(10, 20))

    assert "It does not say on which day" in page_of(engineer, upload)
    assert "in the future" in act(engineer, upload, "answer", as_of="2399-01-01")
    act(engineer, upload, "answer", as_of="2563-06-30")
    act(engineer, upload, "accept")
    assert {str(record.observed_on) for record in Record.objects.filter(kind="installed")} == {"2020-06-30"}


def test_a_list_with_several_dates_is_warned_of(engineer):
    content = installed_list(10, 20, as_of="2020-06-30").replace(b"06-30", b"03-29", 1)

    assert "the earlier ones would not count" in page_of(engineer, preview(engineer, content))


def test_columns_chosen_by_hand_are_remembered_for_that_squadron_only(engineer, outsider):
    upload = preview(engineer, log(["PUMP,10,leak", "PUMP,20,leak"], STRANGE))
    assert "leak" in text_of(client_of(engineer).get(f"/uploads/{upload.pk}/sheets/0/"))
    act(engineer, upload, "sheets/0", holds="removals", header_row=2, age_unit="hours", name=0, age=1)
    act(engineer, upload, "accept")

    later = log(["PUMP,30,leak"], STRANGE)
    assert not preview(outsider, later).can_be_accepted
    assert "as your squadron chose for an earlier file" in page_of(engineer, preview(engineer, later))
    store(engineer, later)
    assert ages() == [10, 20, 30]


def test_a_mapping_that_cannot_work_says_why_and_can_be_forgotten(engineer):
    upload = preview(engineer, log(removals(1)))
    choices = {"holds": "removals", "name": 1, "age": 5}

    twice = client_of(engineer).post(
        f"/uploads/{upload.pk}/sheets/0/", choices | {"header_row": 2, "note": 1}
    )
    assert "chosen twice" in text_of(twice)
    assert "Row 99 is blank" in act(engineer, upload, "sheets/0", header_row=99, **choices)
    act(engineer, upload, "start-again")
    assert upload.can_be_accepted


def test_sheets_titled_for_different_squadrons_are_not_all_stored_under_one(engineer, sister_squadron):
    header = ["Part_Number", "Description", "Interval", "TSO"]
    sheets = {f"C-130H {name} SQN": [header, ["100-1", "PUMP", "1000 FH", name]] for name in (601, 602)}

    assert account(store(engineer, workbook(sheets))) == (1, 0, 0, 1)
    assert ages() == [601]


def test_a_long_preview_takes_no_more_queries_than_a_short_one_and_pages_its_rows(engineer):
    def visit(rows):
        upload = preview(engineer, log([removal(1)] + [removal(2, f"bad{row}x") for row in range(rows)]))
        client = client_of(engineer)
        with CaptureQueriesContext(connection) as queries:
            page = text_of(client.get(f"/uploads/{upload.pk}/?listed-page=3"))
        return len(queries), page

    (few, _), (many, page) = visit(2), visit(2000)
    assert few == many
    assert ("bad39x" in page, "bad40x" in page, "bad59x" in page, "bad60x" in page) == (
        False,
        True,
        True,
        False,
    )


def test_markup_in_a_file_stays_text(engineer):
    rows = [removal(1, part="1,<b>PUMP</b>"), removal(2, "<b>age</b>")]
    upload = preview(engineer, log(rows, title="C-130H <b>title</b>"), "<b>name.csv")

    for address in ("/uploads/", f"/uploads/{upload.pk}/", f"/uploads/{upload.pk}/sheets/0/"):
        assert "<b>" not in text_of(client_of(engineer).get(address))


def map_by_header(user, upload, index, holds, **headers):
    sheet = PreviewList(upload, "sheets")[index]
    columns = {name: sheet["headers"].index(header) for name, header in headers.items()}
    act(user, upload, f"sheets/{index}", holds=holds, header_row=1, age_unit="hours", **columns)


def test_the_airbus_workbook_comes_in_with_its_survivors(engineer):
    upload = preview(engineer, outside_file("logs/airbus_removals_and_installed.xlsx").read_bytes())
    map_by_header(
        *(engineer, upload, 0, "removals"),
        part_number="P/N",
        name="Description",
        serial="S/N",
        state="Maintenance Type",
        age="TSI (Flight Hours) at removal",
    )
    map_by_header(
        *(engineer, upload, 1, "installed"),
        part_number="Part Number",
        serial="Serial Number",
        state="Current SN Status Description",
        age="Hour ageing Since Installation",
    )
    act(engineer, upload, "place", aircraft_type="A320")
    act(engineer, upload, "accept")

    new, _changed, _duplicates, listed = account(upload)
    assert new + listed == 714 + 689  # the rows of its two sheets
    assert Record.objects.count() == new
    assert Record.objects.filter(failed=True).exists()
    assert Record.objects.filter(kind="installed").exists()


def test_the_faa_workbook_comes_in_with_its_ageless_rows_listed(engineer):
    upload = preview(engineer, outside_file("logs/faa_sdr_landing_gear.xlsx").read_bytes())
    assert not upload.can_be_accepted

    map_by_header(
        engineer, upload, 0, "removals", part_number="PartNumber", name="PartName", age="PartTotalTime"
    )
    act(engineer, upload, "place", aircraft_type="B737")
    act(engineer, upload, "accept")
    new, _changed, _duplicates, listed = account(upload)
    assert 0 < Record.objects.count() == new < listed


def test_a_doubtful_encoding_is_settled_in_the_preview(engineer):
    upload = preview(engineer, log([removal(1, note="液压泵漏油 轴承磨损")]).decode().encode("gb18030"))
    assert 'name="answer:encoding" value="gb18030"' in page_of(engineer, upload)

    act(engineer, upload, "answer", encoding="gb18030")
    act(engineer, upload, "accept")
    assert Record.objects.get().note == "液压泵漏油 轴承磨损"
