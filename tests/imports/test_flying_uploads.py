import random

from fleet.counting.flown import Flown
from fleet.flying import hours, selectors
from fleet.flying.models import FlyingHours, Listing
from fleet.imports import services
from fleet.imports.models import Import
from fleet.imports.preview_lists import PreviewList
from fleet.imports.undoing import undo_upload
from fleet.logs import read_log
from fleet.records.models import Part, Record
from tests.imports.uploading import (
    account,
    act,
    hours_table,
    log,
    page_of,
    parts_list,
    preview,
    removals,
    save,
    store,
    store_quickly,
)
from tests.people import client_of, make_squadron
from tests.support import DATA

PUMP = "100-1,PUMP,1000 FH,{}"


def counting(squadron):
    uploads = next(iter(selectors.flying_hours([squadron.pk]).values()), [])
    return hours.counting_rows(uploads)


def figures(rows):
    return sorted((row.aircraft, row.period, row.hours) for row in rows if row.hours is not None)


def quantities(squadron):
    lists = selectors.parts_lists([squadron.pk]).values()
    return [row.quantity_per_aircraft for listed in lists for row in listed.values()]


def test_a_later_file_corrects_hours_and_undoing_it_brings_the_old_ones_back(engineer, squadron):
    store(engineer, hours_table(("A1", 2020, 300), ("A2", 2020, 400)))
    upload = preview(engineer, hours_table(("A1", 2020, 300), ("A2", 2020, 450), ("A2", 2021, 100)))

    assert account(upload) == (1, 1, 1, 0)
    [sums] = PreviewList(upload, "fleets")
    assert (sums["hours_before"], sums["hours_after"]) == (700, 850)
    assert "3 rows of flying hours, nothing to check" in page_of(engineer, upload)
    save(engineer, upload)
    assert hours.total_hours(counting(squadron)) == 850
    act(engineer, upload, "undo")
    assert hours.total_hours(counting(squadron)) == 700


def test_after_any_uploads_and_undoings_the_hours_are_those_that_the_remaining_files_give(engineer, squadron):
    draw, files = random.Random(12), {}
    for _ in range(14):
        if files and draw.random() < 0.3:
            upload = Import.objects.get(pk=draw.choice(sorted(files)))
            services.undo(upload, engineer)
            undo_upload(upload.pk, engineer)
            del files[upload.pk]
        else:
            names = draw.choice([[""], ["A1"], ["A1", "A2"]])
            spans = draw.choice([[2019, 2020], [2020], ["Q2 2020"], ["Mar 2020", "Apr 2020"]])
            content = hours_table(*((name, span, draw.randint(1, 90)) for name in names for span in spans))
            content = content.replace(b"Year", b"Period")
            files[store_quickly(engineer, content).pk] = read_log(content).flying
        expected = Flown(row for rows in files.values() for row in rows).rows_in("hours")
        assert figures(counting(squadron)) == figures(expected)
    assert counting(squadron)


def test_a_file_of_landings_leaves_the_flying_hours_standing(engineer, squadron):
    store(engineer, hours_table(("A1", 2020, 300)))
    upload = store(engineer, log(["A1,2020,150"], "Aircraft,Year,Landings", "C-130H flying hours"))

    assert account(upload) == (1, 0, 0, 0)
    assert [(row.hours, row.landings) for row in counting(squadron)] == [(300, 150)]


def test_impossible_hours_are_rejected_and_a_gap_after_the_stored_ones_is_named(engineer):
    store(engineer, hours_table(("A1", 2018, 300)))
    upload = preview(engineer, hours_table(("A1", 2020, 300), ("A2", 2020, 40000)))

    assert account(upload) == (1, 0, 0, 1)
    assert "No hours are given from 2019-01-01 to 2019-12-31" in page_of(engineer, upload)
    save(engineer, upload, sheet="", row=4, field="flying_hours", value="400")
    assert sorted(FlyingHours.objects.values_list("hours", flat=True)) == [300, 300, 400]


def test_of_the_forces_hours_an_engineer_stores_their_own_and_an_administrator_all(engineer, administrator):
    content = (DATA / "force" / "flying_hours.csv").read_bytes()
    lines = content.decode().splitlines()[1:]
    for number in {line[:3] for line in lines} - {"601"}:
        make_squadron(f"{number} Squadron", f"Wing {number[0]}")
    own = sum(line.startswith("601") for line in lines)

    assert account(store(engineer, content)) == (own, 0, 0, len(lines) - own)
    assert {row.squadron_id for row in FlyingHours.objects.all()} == {engineer.squadron_id}
    assert account(store(administrator, content)) == (len(lines) - own, 0, own, 0)


def test_headquarters_list_holds_for_all_wings_and_an_engineers_for_theirs(
    headquarters, engineer, sister_squadron, other_squadron
):
    upload = preview(headquarters, parts_list(PUMP.format(2)))
    assert "will hold for all wings" in page_of(headquarters, upload)
    assert "1 new row was stored for All wings, C-130H" in save(headquarters, upload, squadron="")

    own = preview(engineer, parts_list(PUMP.format(4)))
    assert "will hold for Wing 6" in page_of(engineer, own)
    save(engineer, own)
    assert (quantities(sister_squadron), quantities(other_squadron)) == ([4], [2])
    act(headquarters, upload, "undo")
    assert (quantities(sister_squadron), quantities(other_squadron)) == ([4], [])


def test_an_administrators_list_is_for_all_wings_until_a_squadron_is_chosen(administrator, squadron):
    upload = preview(administrator, parts_list(PUMP.format(2)))
    save(administrator, upload, accept=False, squadron=squadron.pk)
    assert upload.squadron == squadron

    save(administrator, upload, squadron="")
    assert Listing.objects.get().squadron is None


def test_headquarters_can_upload_nothing_but_a_parts_list(headquarters, engineer):
    upload = preview(headquarters, log(removals(1)))

    assert "Headquarters uploads only parts lists" in save(headquarters, upload)
    assert not Record.objects.exists()
    assert client_of(engineer).get(f"/uploads/{upload.pk}/").status_code == 404


def test_a_listed_part_is_the_logs_part_and_outlasts_the_log(engineer, squadron):
    listed = store(engineer, parts_list(PUMP.format(2)))
    logged = store(engineer, log(removals(1)))
    assert Listing.objects.get().part_id == Record.objects.get().part_id

    changed = preview(engineer, parts_list(PUMP.format(3)))
    assert (account(changed), "Quantity per aircraft: 2" in page_of(engineer, changed)) == (
        (0, 1, 0, 0),
        True,
    )
    act(engineer, logged, "undo")
    assert quantities(squadron) == [2]
    act(engineer, listed, "undo")
    assert not Part.objects.exists()


def test_the_blank_templates_are_known_again_for_what_they_are(engineer):
    for name, kind in (("flying-hours", "flying"), ("parts-list", "parts-list")):
        blank = client_of(engineer).get(f"/uploads/templates/{name}.xlsx").getvalue()
        [sheet] = PreviewList(preview(engineer, blank), "sheets")
        assert sheet["mapping"]["kind"] == kind


def test_headquarters_maps_a_list_with_strange_headers(headquarters, squadron):
    upload = preview(headquarters, log(["PUMP,2"], "Thing,Lots", "C-130H"))
    act(headquarters, upload, "sheets/0", holds="parts-list", header_row=2, name=0, quantity_per_aircraft=1)
    save(headquarters, upload)

    assert quantities(squadron) == [2]
