"""The preview's own form, which saves and accepts at once unless that brings something new to check."""

from fleet.records.models import Record
from tests.imports.uploading import act, ages, log, page_of, preview, removal, removals, save, store


def test_the_headline_counts_the_rows_and_the_checks_stand_above_the_button(engineer):
    rows = [*removals(1, 2), removal(3, note="CANN FROM 5/31"), removal(4, "ten"), removal(5, 2500)]
    page = page_of(engineer, preview(engineer, log(rows)))

    assert "4 removals, 3 to check" in page
    assert page.index("Rejected rows") < page.index("Warnings") < page.index("Save and accept")


def test_one_press_saves_a_switch_a_correction_and_the_type_and_accepts(engineer):
    upload = preview(engineer, log([removal(1, note="CANN FROM 5/31"), removal(2, "ten"), removal(3)]))
    switches = {"state:remarks0:3:": "S", "state:new0:3:": "", "state:new1:5:": ""}
    save(engineer, upload, aircraft_type="C-130J", sheet="", row=4, field="age", value="10", **switches)

    assert upload.state == "accepted"
    assert dict(Record.objects.values_list("age", "failed")) == {10: True, 100: False, 300: True}
    assert {record.aircraft_type.name for record in Record.objects.all()} == {"C-130J"}


def test_a_correction_that_fails_or_raises_a_flag_is_saved_but_not_accepted(engineer):
    upload = preview(engineer, log([removal(1), removal(2, "ten")]))
    cell = {"sheet": "", "row": 4, "field": "age"}

    for value in ("eleven", "33000"):
        assert "there is something new to check" in save(engineer, upload, **cell, value=value)
        assert (upload.state, upload.read_options.corrections[0].value) == ("preview", value)
    save(engineer, upload)
    assert ages() == [100, 33000]


def test_a_wrong_field_holds_the_acceptance_and_loses_no_correction(engineer):
    upload = preview(engineer, log([removal(1), removal(2, "ten")]))
    page = save(engineer, upload, period="soon", sheet="", row=4, field="age", value="10")

    assert "cannot be read as a period" in page
    assert (upload.state, upload.summary["listed"]) == ("preview", 0)


def test_changes_made_on_an_older_preview_are_saved_but_not_accepted(engineer):
    upload = preview(engineer, log(removals(1)))
    act(engineer, upload, "place", aircraft_type="F-16")

    act(engineer, upload, "save", version=1, accept="", period="2015-2020")
    assert (upload.state, upload.summary["period"]["start"]) == ("preview", "2015-01-01")


def test_a_preview_of_the_last_release_opens_and_asks_to_be_refreshed(engineer):
    store(engineer, log(removals(2)))
    upload = preview(engineer, log(removals(1), title="C-130H 2015-2020"))
    for name in (
        "removals",
        "flying",
        "parts_list",
        "notes",
        "same_parts",
        "period",
        "remarked",
        "corrected",
    ):
        del upload.summary[name]
    upload.save()

    assert "Refresh the preview" in page_of(engineer, upload)
    assert 'value="2015-2020"' in save(engineer, upload, accept=False)
