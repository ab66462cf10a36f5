import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fleet.accounts.models import Squadron
from fleet.imports.models import Import
from fleet.jobs.running import run_waiting_jobs
from fleet.logs import limits, read_log
from fleet.records.models import Record, Source
from fleet.samples import LOGS
from tests.imports.uploading import (
    HEADER,
    account,
    act,
    ages,
    log,
    page_of,
    preview,
    removal,
    removals,
    store,
)
from tests.people import client_of


def test_a_preview_guesses_the_type_and_stores_nothing_until_accepted(engineer):
    upload = preview(engineer, (LOGS / "c130h_601sqn.csv").read_bytes())

    assert "adds 31 new rows for 601 Squadron, C-130H" in page_of(engineer, upload)
    assert not Record.objects.exists()

    assert "31 new rows were stored" in act(engineer, upload, "accept")
    first = Record.objects.get(row=4)
    assert (first.part_number, first.serial, first.position, first.age) == (
        "733872-2",
        "SE17636",
        "#2",
        4780.3,
    )
    assert (first.aircraft.number, str(first.installed_on), first.interval) == ("5/31", "2016-02-14", 5000)
    assert (first.failed, first.source_id, first.part.numbers.count()) == (True, upload.pk, 3)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "The file is empty"),
        (b"%PDF-1.7 and so on", "PDF format"),
        (b"Part_Number,Description,Note\n100-1,PUMP,leak\n", "No TSO (age) column"),
        (log([]), "no rows of data"),
    ],
)
def test_a_file_that_is_no_log_names_the_cause_and_cannot_be_accepted(engineer, content, cause):
    upload = preview(engineer, content)

    assert cause in page_of(engineer, upload)
    assert cause in act(engineer, upload, "accept")
    assert not Record.objects.exists()


def test_pasted_cells_are_read_like_a_file(engineer):
    cells = log(removals(1, 2)).decode().replace(",", "\t")
    client_of(engineer).post("/uploads/", {"pasted": cells})
    run_waiting_jobs()

    act(engineer, Import.objects.get(), "accept")
    assert ages() == [100, 200]


def test_sending_nothing_or_too_much_is_explained_and_keeps_no_upload(engineer, monkeypatch):
    client = client_of(engineer)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10)

    assert "Choose a file or paste cells" in client.post("/uploads/").content.decode()
    large = {"file": SimpleUploadedFile("log.csv", log(removals(1)))}
    assert (
        "larger than"
        in client.post("/uploads/", large, headers={"Accept": "application/json"}).json()["error"]
    )
    assert not Source.objects.exists()


def test_the_original_downloads_unchanged_and_a_discarded_upload_leaves_nothing(
    engineer, django_capture_on_commit_callbacks
):
    content = log(removals(1))
    upload = preview(engineer, content, "บันทึก.csv")
    assert client_of(engineer).get(f"/uploads/{upload.pk}/original/").getvalue() == content

    with django_capture_on_commit_callbacks(execute=True):
        act(engineer, upload, "discard")
    assert not Source.objects.exists()
    assert not upload.folder.exists()


def test_an_accepted_upload_can_be_neither_discarded_nor_changed(engineer):
    upload = store(engineer, log(removals(1)))

    for action in ("discard", "start-again"):
        assert "preview is closed" in act(engineer, upload, action)
    assert ages() == [100]


@pytest.mark.parametrize("name", ["removal-log", "installed-units"])
def test_a_blank_template_is_titled_for_the_squadron_and_its_columns_are_known(engineer, name):
    blank = read_log(client_of(engineer).get(f"/uploads/templates/{name}.xlsx").getvalue())

    assert (blank.squadron, blank.refusal.code) == ("601", "no-rows")


def test_whether_a_logs_suspensions_are_survivors_is_left_to_the_rule(engineer):
    store(engineer, log([removal(1) + ",F", removal(2) + ",S", removal(10) + ",S"], HEADER + ",F/S"))

    records = Record.objects.order_by("age").values_list("kind", "failed", "stated_survivor")
    assert list(records) == [("removal", True, None), ("removal", False, None), ("reached", False, None)]


def test_an_engineer_is_warned_when_the_title_names_another_squadron(outsider):
    page = page_of(outsider, preview(outsider, log(removals(1))))

    assert "title names squadron 601, but its rows would be stored under 102 Squadron" in page


def test_rows_of_another_squadron_are_listed_for_an_engineer_and_placed_for_an_administrator(
    engineer, administrator, other_squadron
):
    content = log([removal(1) + ",601", removal(2) + ",102 SQN", removal(3) + ",403"], HEADER + ",Squadron")
    assert account(preview(engineer, content)) == (1, 0, 0, 2)

    upload = preview(administrator, content)
    assert account(upload) == (2, 0, 0, 1)
    assert 'value="403 Squadron"' in page_of(administrator, upload)
    act(administrator, upload, "add-squadron", new_squadron="403 Squadron", new_wing="Wing 4")
    act(administrator, upload, "accept")
    stored = dict(Record.objects.values_list("age", "squadron__name"))
    assert stored == {100: "601 Squadron", 200: "102 Squadron", 300: "403 Squadron"}
    # The file holds other wings' rows, so it is beyond the engineer.
    assert client_of(engineer).get(f"/uploads/{upload.pk}/original/").status_code == 404


def test_an_administrator_of_a_fresh_install_adds_the_squadron_with_the_file(administrator):
    upload = preview(administrator, log(removals(1)), new_squadron="601 Squadron", new_wing="Wing 6")
    act(administrator, upload, "accept")

    assert Record.objects.get().squadron.wing.name == "Wing 6"


def test_an_administrator_adds_the_titles_squadron_in_the_preview(administrator, outsider):
    upload = preview(administrator, log(removals(1)))

    assert "Choose the squadron" in act(administrator, upload, "accept")
    assert client_of(outsider).get(f"/uploads/{upload.pk}/").status_code == 404
    act(administrator, upload, "add-squadron", new_squadron="601 Squadron", new_wing="Wing 6", own="")
    act(administrator, upload, "accept")
    record = Record.objects.get()
    assert record.squadron == record.source.squadron == Squadron.objects.get(name="601 Squadron")


def test_a_preview_is_only_for_those_who_could_accept_it(engineer, viewer, headquarters, outsider):
    upload = preview(engineer, log(removals(1)), "secret.csv")
    pages = [f"/uploads/{upload.pk}/", f"/uploads/{upload.pk}/original/", f"/api/v1/imports/{upload.pk}/"]

    def statuses(user):
        return {client_of(user).get(page).status_code for page in pages}

    assert statuses(viewer) == statuses(headquarters) == statuses(outsider) == {404}
    assert "secret.csv" not in client_of(viewer).get("/uploads/").content.decode()
    act(engineer, upload, "accept")
    assert statuses(viewer) == statuses(headquarters) == {200}
    assert statuses(outsider) == {404}
    listing = client_of(viewer).get("/uploads/").content.decode()
    assert "secret.csv" in listing
    assert 'id="upload"' not in listing
    for user in (viewer, headquarters, outsider):
        for action in ("accept", "undo", "discard", "place", "answer", "correct", "sheets/0"):
            assert client_of(user).post(f"/uploads/{upload.pk}/{action}/").status_code == 404
    assert client_of(viewer).post("/uploads/", {"pasted": "a"}).status_code == 404


def test_an_engineer_can_neither_choose_nor_add_another_squadron(engineer, sister_squadron):
    upload = preview(engineer, log(removals(1)))

    act(engineer, upload, "place", squadron=sister_squadron.pk, aircraft_type="C-130H")
    assert upload.squadron == engineer.squadron
    assert client_of(engineer).post(f"/uploads/{upload.pk}/add-squadron/").status_code == 404


def test_an_address_or_a_form_that_makes_no_sense_is_no_server_error(engineer):
    upload, client, huge = preview(engineer, log(removals(1, 12))), client_of(engineer), "9" * 30
    for address in (f"{huge}/", f"{huge}/original/", f"{upload.pk}/sheets/{huge}/", "templates/other.xlsx"):
        assert client.get(f"/uploads/{address}").status_code == 404
    assert client.get(f"/uploads/{upload.pk}/?kind=other&remarks-page={huge}&new-sort=age").status_code == 200
    for table in ("parts", "remarks", "new"):
        assert client.get(f"/uploads/{upload.pk}/?download={table}.xlsx").status_code == 200
    for value in (huge, "?"):
        names = ("squadron", "aircraft_type", "version", "sheet", "row", "field", "value", "as_of", "unit")
        for action in ("place", "answer", "correct", "withdraw-correction", "accept"):
            response = client.post(f"/uploads/{upload.pk}/{action}/", dict.fromkeys(names, value))
            assert response.status_code == 302
    assert not Record.objects.exists()
