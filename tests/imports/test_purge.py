from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.utils import timezone

from fleet.audit.models import Event
from fleet.audit.trail import Action, record
from fleet.imports import services
from fleet.imports.models import Import
from fleet.ranking.models import Review
from fleet.records.models import Record
from tests.imports.uploading import (
    act,
    ages,
    hours_table,
    log,
    page_of,
    preview,
    removal,
    removals,
    run_upload_jobs,
    save,
    store,
    text_of,
)
from tests.people import api_of, client_of


def tables_that_say(word):
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}")
            if word in repr(cursor.fetchall()).lower():
                yield table


@pytest.mark.parametrize("undone_first", [False, True])
def test_a_purge_leaves_nothing_of_the_file_but_its_name_and_the_note(
    engineer, administrator, django_capture_on_commit_callbacks, undone_first
):
    store(engineer, log(removals(1)))
    rows = [removal(1, note="secret a"), removal(2, "ten", "secret b"), removal(3, part="SECRET-1,SECRET")]
    upload = preview(engineer, log(rows, title="C-130H secret 2015-2020"))
    save(engineer, upload, sheet=["", ""], row=[4, 4], field=["age", "serial"], value=["10", "secret c"])
    edited = Record.objects.get(age=10)
    edit = {"note": "plain", "revision": edited.revision}
    assert api_of(engineer).patch(f"/api/v1/records/{edited.pk}/", edit).status_code == 200
    assert len(list(tables_that_say("secret"))) > 4
    if undone_first:
        act(engineer, upload, "undo")

    with django_capture_on_commit_callbacks(execute=True):
        act(administrator, upload, "purge", note="Wrong marking")
    assert (list(tables_that_say("secret")), upload.folder.exists(), ages()) == ([], False, [100])
    assert "purged by administrator" in (page := page_of(engineer, upload))
    assert "Wrong marking" in page
    assert client_of(engineer).get(f"/uploads/{upload.pk}/original/").status_code == 404
    assert api_of(engineer).get(f"/api/v1/imports/{upload.pk}/").json()["purge_note"] == "Wrong marking"
    act(engineer, upload, "undo")
    assert upload.state == "purged"


def test_the_administrator_is_told_what_still_holds_the_rows(engineer, administrator):
    def freeze(name):
        Review.objects.create(
            name=name, filters={}, scope={}, created_by=administrator, frozen_at=timezone.now()
        )
        record(Action.BACKUP, f"{name}.zip", user=administrator)

    freeze("Before")
    upload = store(engineer, log(removals(1, 2)))
    later = store(engineer, log(removals(2, 3)), "later.csv")
    freeze("During")
    page = text_of(client_of(administrator).get(f"/uploads/{upload.pk}/purge/"))
    assert [text in page for text in ("later.csv", ">During<", "During.zip", "Before")] == [True] * 3 + [
        False
    ]

    api, url = api_of(administrator), f"/api/v1/imports/{upload.pk}/"
    assert api.post(f"{url}purge/", {"note": "By order"}).status_code == 202
    run_upload_jobs()
    freeze("After")
    remains = {"imports": [later.pk], "reviews": ["During"], "backups": ["During.zip"]}
    assert (api.get(f"{url}remains/").json(), ages()) == (remains, [200, 300])


def test_uploads_and_purges_go_to_the_audit_trail(engineer, administrator):
    upload = store(engineer, hours_table(("A1", 2020, 300)), "hours.csv")
    act(engineer, upload, "undo")
    act(administrator, upload, "purge", note="By order")

    events = Event.objects.filter(subject="hours.csv").order_by("pk").values_list("action", "username")
    by_engineer = [(action, "engineer") for action in (Action.UPLOAD, Action.ACCEPT, Action.UNDO)]
    assert list(events) == [*by_engineer, (Action.PURGE, "administrator")]


def test_only_previews_that_were_left_alone_expire(engineer, settings, django_capture_on_commit_callbacks):
    accepted, left, resumed = (
        store(engineer, log(removals(1))),
        *(preview(engineer, log(removals(2))) for _ in "ab"),
    )
    Import.objects.update(changed_at=timezone.now() - timedelta(days=settings.PREVIEW_DAYS + 1))
    save(engineer, resumed, accept=False)

    with django_capture_on_commit_callbacks(execute=True):
        services.discard_abandoned()
    assert (set(Import.objects.all()), left.folder.exists()) == ({accepted, resumed}, False)


def test_a_squadron_at_its_quota_is_told_so_until_room_is_made(engineer, outsider, administrator, settings):
    settings.UPLOAD_QUOTA_MB, content = 1, log(removals(1))
    full = store(engineer, content)
    Import.objects.update(size=1024 * 1024)

    refused = client_of(engineer).post("/uploads/", {"file": SimpleUploadedFile("log.csv", content)})
    assert "There is no room for this file" in text_of(refused)
    assert preview(outsider, content).can_be_accepted
    act(administrator, full, "purge", note="Too large")
    assert preview(engineer, content).can_be_accepted
