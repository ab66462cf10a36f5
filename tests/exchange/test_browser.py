from tests.exchange.sites import at_laptop, send, set_up_headquarters
from tests.imports.uploading import log, removals, store_quickly


def test_headquarters_previews_and_accepts_a_parcel_and_makes_the_parts_list(transactional_db, request):
    with at_laptop() as here:
        store_quickly(here.engineer, log(removals(1, 2, 3)))
        parcel = send(here)
    here = set_up_headquarters()
    page = request.getfixturevalue("visit")(here.admin)
    page.goto("/parcels/received/")
    page.set_input_files("[name=file]", {"name": "601.parcel", "mimeType": "text/plain", "buffer": parcel})
    page.get_by_role("button", name="Preview the parcel").click()
    page.get_by_role("button", name="Accept").click()
    page.get_by_text("This parcel is accepted").wait_for()
    assert here.squadron.records.count() == 3

    page.goto("/parcels/")
    with page.expect_download() as download:
        page.locator("form:has([name=site]) button").click()
    assert download.value.suggested_filename.startswith("parts-list 601 laptop")
