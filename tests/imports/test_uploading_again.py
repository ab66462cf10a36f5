from datetime import date

from fleet.imports import comparing
from fleet.imports.preview_lists import PreviewList
from fleet.records.adding import add_installed_units, add_record
from fleet.records.editing import edit_record
from fleet.records.models import Change, Part, Record, ReportedResult
from fleet.records.replacing import replace_unit
from fleet.records.upkeep import change_part, merge_parts
from fleet.samples import LOGS
from tests.imports.uploading import (
    HEADER,
    account,
    act,
    ages,
    counted_rows,
    export,
    installed_list,
    log,
    page_of,
    preview,
    removal,
    removals,
    store,
)

VALVE = "200-1,VALVE"


def edit(user, at_age, **values):
    record = Record.objects.get(age=at_age)
    edit_record(user, record.pk, record.revision, values)


def test_look_alike_removals_both_count_and_the_same_file_adds_nothing(engineer):
    content = log(removals(1, 1, 2))

    assert account(store(engineer, content)) == (3, 0, 0, 0)
    assert "accepted before" in page_of(engineer, preview(engineer, content))
    assert account(store(engineer, content)) == (0, 0, 3, 0)
    assert account(store(engineer, log(removals(1, 1, 1, 2)))) == (1, 0, 3, 0)


def test_another_squadrons_equal_rows_are_no_duplicates_but_share_the_part(engineer, outsider):
    store(engineer, log(removals(1)))

    assert account(store(outsider, log(removals(1)))) == (1, 0, 0, 0)
    assert Part.objects.count() == 1


def test_a_cumulative_file_shows_what_is_new_changed_and_missing(engineer):
    store(engineer, log([*removals(1, 2, 3, 4), removal(5, part=VALVE)]))
    rows = [removal(1), removal(2, 250), removal(3, note="cracked"), removal(4) + ",S", removal(6)]
    upload = preview(engineer, log(rows, HEADER + ",F/S"))

    assert account(upload) == (1, 3, 1, 0)
    page = page_of(engineer, upload)
    assert all(text in page for text in ("200 → 250", "– → cracked", "F → S"))
    assert [each["serial"] for each in PreviewList(upload, "missing")] == ["SN5"]
    act(engineer, upload, "accept")
    assert ages() == [100, 250, 300, 400, 500, 600]
    assert Record.objects.get(failed=False).age == 400
    change = Change.objects.get(field="age")
    assert (change.old, change.new, change.user, change.source_id) == (200, 250, engineer, upload.pk)


def test_a_cumulative_file_that_mends_a_part_number_moves_the_record_and_undo_moves_it_back(engineer):
    store(engineer, log([*removals(1, 2, 3), removal(4, part="199-1,PUMMP")]))
    mended = store(engineer, log(removals(1, 2, 3, 4)))

    assert account(mended) == (0, 1, 3, 0)
    assert Part.objects.get().records.filter(part_number="100-1").count() == 4
    act(engineer, mended, "undo")
    record = Record.objects.get(age=400)
    assert (record.part_number, record.part.name, record.part.numbers.get().number) == (
        "199-1",
        "PUMMP",
        "199-1",
    )


def test_no_earlier_version_of_a_file_brings_its_old_values_back(engineer):
    versions = [log([removal(1, age, note)]) for age, note in ((100, "a"), (110, "b"), (120, "c"))]
    for content in versions:
        store(engineer, content)

    assert [account(store(engineer, content)) for content in versions] == [(0, 0, 1, 0)] * 3
    assert Record.objects.values_list("age", "note").get() == (120, "c")


def test_what_a_user_corrected_or_excluded_is_recognised_and_kept(engineer):
    content = log([removal(1, note="leak"), *removals(2, 3, 4), removal(5, part=VALVE)])
    store(engineer, content)
    edit(engineer, 100, age=150, serial="OTHER", note="checked")
    edit(engineer, 200, exclusion="entered twice")
    edit(engineer, 300, part_number="200-1")
    edit(engineer, 400, age=450)

    assert account(store(engineer, content)) == (0, 0, 5, 0)
    upload = store(engineer, log([removal(2, 210), removal(3), removal(4, 410)]))
    assert account(upload) == (0, 0, 3, 0)
    assert "What was set by hand stays" in page_of(engineer, upload, "remarks")
    assert ages() == [150, 300, 450, 500]
    assert Record.objects.get(age=150).note == "checked"


def test_a_row_corrected_in_the_preview_is_known_when_the_file_comes_again_uncorrected(engineer):
    content = log(["100-1,PUMP,,,1000 FH,1200,", "100-1,PUMP,,,1000 FH,300,CANN FROM 5/31"])
    upload = preview(engineer, content)
    act(engineer, upload, "correct", sheet=["", ""], row=[3, 4], field=["age", "state"], value=["120", "S"])
    act(engineer, upload, "accept")

    assert account(store(engineer, content)) == (0, 0, 2, 0)
    assert set(Record.objects.values_list("age", "failed")) == {(120, True), (300, False)}


def test_new_rows_follow_a_part_through_a_merge_and_a_renaming(engineer):
    store(engineer, log([removal(1), removal(2, part=VALVE)]))
    pump, valve = Part.objects.order_by("name")
    merge_parts(engineer, pump.pk, valve.pk)
    change_part(engineer, pump.pk, {"name": "ASSEMBLY"})

    rows = [removal(2, part=VALVE), removal(3, part="200-2,VALVE"), removal(4, part="100-7,PUMP")]
    assert account(store(engineer, log(rows))) == (2, 0, 1, 0)
    assert pump.records.count() == 4


def test_matching_in_rounds_gives_the_same_account(engineer, monkeypatch):
    monkeypatch.setattr(comparing, "_ROWS_A_ROUND", 1)
    content = (LOGS / "f16_102sqn.csv").read_bytes()
    store(engineer, content)
    edit(engineer, 34.7, part_number="66172-04")

    assert account(store(engineer, content)) == (0, 0, 50, 0)


def test_a_newer_list_replaces_the_older_whole_even_on_the_same_day(engineer):
    first = installed_list(10, 20, 30, as_of="2020-06-30")
    store(engineer, first)

    shorter = preview(engineer, installed_list(10, 20, as_of="2020-06-30"))
    assert "Units on the stored lists of these parts: 3." in page_of(engineer, shorter)
    act(engineer, shorter, "accept")
    assert ages() == [10, 20]
    store(engineer, installed_list(10, 25, as_of="2020-06-30"))
    assert ages() == [10, 25]
    assert account(store(engineer, first)) == (0, 0, 3, 0)
    older = store(engineer, installed_list(5, as_of="2019-06-30"))
    assert "do not count, because a newer list" in page_of(engineer, older)
    assert ages() == [10, 25]


def test_a_listed_unit_that_is_removed_later_counts_once(engineer):
    store(engineer, installed_list(10, 20))
    store(engineer, log(["100-1,PUMP,I1,,1000 FH,70,"]))

    assert ages() == [10, 70]


def test_an_export_adds_nothing_and_fills_an_empty_database_alike(engineer, outsider, administrator):
    store(engineer, log(removals(1, 2)))
    store(engineer, installed_list(10, 20, as_of="2020-06-30"))
    store(outsider, (LOGS / "f16_102sqn.csv").read_bytes())
    edit(engineer, 100, age=150, serial="OTHER")
    pump, squadron = Part.objects.get(name="PUMP"), engineer.squadron
    add_record(engineer, squadron, pump, {"kind": "reached", "count": 12, "aircraft_type": "C-130H"})
    add_installed_units(engineer, squadron, pump, "C-130H", date(2020, 6, 30), [{"age": 30}])
    before, content = counted_rows(), export()

    assert account(preview(administrator, content)) == (0, 0, 56, 0)
    Record.objects.all().delete()
    Part.objects.all().delete()
    assert account(store(administrator, content)) == (56, 0, 0, 0)
    assert counted_rows() == before


def test_reported_results_are_stored_once_and_a_newer_figure_replaces_the_older(engineer):
    content = (LOGS / "c130h_reported_results.csv").read_bytes()
    store(engineer, (LOGS / "c130h_601sqn.csv").read_bytes())

    assert account(store(engineer, content)) == (48, 0, 0, 0)
    assert account(store(engineer, content)) == (0, 0, 48, 0)
    assert ReportedResult.objects.filter(part=Record.objects.first().part).count() == 1
    assert ReportedResult.objects.filter(part_number="", interval=None).count() == 8  # rows 17 to 24
    newer = store(engineer, content.replace(b'0.33,"1,055.60"', b'0.35,"1,000.00"'))
    assert account(newer) == (0, 1, 47, 0)
    figures = ReportedResult.objects.filter(part_number="440970-2").values_list("beta", "alpha", "delta")
    assert figures.get() == (0.35, 1000, -5000)
    act(engineer, newer, "undo")
    assert figures.get()[:2] == (0.33, 1055.6)


def test_a_log_takes_over_a_removal_made_by_remove_and_replace_and_later_adds_the_shops_result(engineer):
    store(engineer, installed_list(100, as_of="2020-06-30"))
    replacement = {"removed_on": date(2020, 9, 20), "failed": True, "reason": "Leak", "new_serial": "N1"}
    replace_unit(engineer, Record.objects.get(), age=190, **replacement)
    header, row = (
        "Part_Number,Description,Serial_Number,Removal Date,Interval,TSO",
        "100-1,PUMP,I0,2020-09-21,1000 FH,203",
    )

    assert account(store(engineer, log([row], header))) == (0, 1, 0, 0)
    assert account(store(engineer, log([f"{row},NFF"], f"{header},Shop result"))) == (0, 1, 0, 0)
    assert list(Record.objects.filter(failed=True).values_list("age", "shop_result")) == [
        (203, "no-fault-found")
    ]
