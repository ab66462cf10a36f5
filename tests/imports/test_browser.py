from fleet.records.models import Record
from fleet.samples import LOGS
from tests.browser import refused_questions, wait_for_charts
from tests.imports.uploading import ages, log, removal
from tests.support import DATA


def test_an_engineer_uploads_accepts_reads_the_ranking_and_opens_a_part(visit, engineer):
    page = visit(engineer)
    page.goto("/uploads/")
    page.set_input_files("[name=file]", DATA / "c130h_601sqn.xlsx")
    page.get_by_role("button", name="Upload and preview").click()
    page.get_by_text("adds 31 new rows for 601 Squadron, C-130H").wait_for()
    page.get_by_role("button", name="Save and accept").click()
    page.get_by_role("link", name="See the ranking").click()

    row = page.get_by_role("row").filter(has_text="PUMP HOUSING").filter(has_text="1.21")
    assert "2,456" in row.inner_text()
    row.get_by_role("link", name="PUMP HOUSING").click()
    page.wait_for_url("**/parts/**")
    assert wait_for_charts(page) >= 1


def test_pasted_cells_are_corrected_in_the_preview_and_a_dropped_file_uploads(visit, engineer):
    page = visit(engineer)
    page.goto("/uploads/")
    page.get_by_text("Or paste cells from Excel").click()
    page.fill("[name=pasted]", log([removal(1), removal(2, "ten")]).decode().replace(",", "\t"))
    page.get_by_role("button", name="Upload and preview").click()
    page.get_by_label("The right value for row 4").fill("10")
    page.get_by_label("The right value for row 4").press("Enter")
    page.get_by_text("adds 2 new rows").wait_for()
    page.get_by_role("button", name="Save and accept").click()
    page.get_by_role("link", name="Upload another file").click()
    assert ages() == [10, 100]

    page.wait_for_url("**/uploads/")
    dropped = page.evaluate_handle(
        """text => {
            const data = new DataTransfer();
            data.items.add(new File([text], "f16.csv"));
            return data;
        }""",
        (LOGS / "f16_102sqn.csv").read_text(encoding="utf-8"),
    )
    page.dispatch_event(".drop-zone", "drop", {"dataTransfer": dropped})
    page.get_by_text("title names squadron 102").wait_for()


def test_one_button_saves_a_switch_and_a_correction_and_nothing_drops_them_unasked(visit, engineer):
    page = visit(engineer)
    page.goto("/uploads/")
    content = log([removal(1, note="CANN FROM 60105"), removal(2, "ten")])
    page.set_input_files("[name=file]", {"name": "log.csv", "mimeType": "text/csv", "buffer": content})
    page.get_by_role("button", name="Upload and preview").click()
    page.get_by_text("1 removal, 2 to check").wait_for()
    page.locator("#table-remarks").get_by_role("radio", name="S", exact=True).check()
    page.get_by_label("The right value for row 4").fill("10")

    questions = refused_questions(page)
    page.get_by_role("link", name="Parts found").click()
    assert questions == ["What you changed on this page is not saved yet. Go on without it?"]

    page.get_by_role("button", name="Save and accept").click()
    page.get_by_role("link", name="Upload another file").wait_for()
    assert dict(Record.objects.values_list("age", "failed")) == {10: True, 100: False}


def test_an_administrator_adds_the_squadron_and_maps_flying_hours(visit, administrator, other_squadron):
    page = visit(administrator)
    page.goto("/uploads/")
    content = log(["A1,2020,300"], "Bird,When,Much", "C-130H 601SQDN")
    page.set_input_files("[name=file]", {"name": "hours.csv", "mimeType": "text/csv", "buffer": content})
    page.get_by_role("button", name="Upload and preview").click()
    page.get_by_text("The squadron is not in the list").click()
    page.get_by_role("button", name="Add the squadron").click()
    page.locator("[name=squadron] option:checked", has_text="601").wait_for(state="attached")
    page.get_by_role("link", name="Choose the columns").first.click()

    page.select_option("select[name=holds]", "flying")
    assert not page.locator("[name=serial]").is_visible()
    page.fill("[name=header_row]", "2")
    for column, name in enumerate(("aircraft", "year", "flying_hours")):
        page.select_option(f"[name={name}]", str(column))
    page.get_by_role("button", name="Read the sheet this way").click()
    page.get_by_role("button", name="Save and accept").click()
    page.get_by_role("link", name="See the flying hours").click()
    assert "300" in page.get_by_role("row").filter(has_text="601 Squadron").inner_text()
