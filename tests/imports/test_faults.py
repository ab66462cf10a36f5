from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from fleet.imports import accepting, previewing, services, tasks
from fleet.imports.models import Import
from fleet.imports.preview_lists import rows_path
from fleet.jobs import queue
from fleet.jobs.running import run_waiting_jobs
from fleet.records.models import Part
from tests.imports.uploading import account, act, ages, log, page_of, preview, removals, store
from tests.people import api_of, client_of


def unwatched(fraction):
    pass


@pytest.mark.django_db(transaction=True)
def test_one_file_uploaded_twice_with_each_job_delivered_twice_at_once_is_stored_once(engineer):
    uploads = [preview(engineer, log(removals(1, 2, 3))) for _ in range(2)]
    for upload in uploads * 2:
        services.accept(upload, engineer)

    def work(upload):
        try:
            accepting.store_upload(upload.pk, upload.version, engineer, unwatched)
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as workers:
        list(workers.map(work, uploads * 2))
    assert ages() == [100, 200, 300]
    assert sorted(map(account, Import.objects.all())) == [(0, 0, 3, 0), (3, 0, 0, 0)]


def test_a_crash_at_the_end_of_storing_leaves_nothing_and_a_retry_stores_all(engineer, monkeypatch):
    upload = preview(engineer, log(removals(1, 2)))
    with monkeypatch.context() as patch:
        patch.setattr(accepting, "_remember_layouts", lambda upload: 1 / 0)
        assert "ZeroDivisionError" in act(engineer, upload, "accept")
    assert not Part.objects.exists()

    queue.retry(upload.job)
    run_waiting_jobs()
    assert ages() == [100, 200]


def test_a_reading_that_is_overtaken_by_a_new_choice_changes_nothing(engineer):
    upload = preview(engineer, log(removals(1)))
    services.revise(upload, engineer, aircraft_type="F-5")

    def choose_again(fraction):
        if fraction == 0.9:
            services.revise(upload, engineer, aircraft_type="F-16")

    previewing.read_upload(upload.pk, upload.version, engineer, choose_again)
    run_waiting_jobs()
    assert "601 Squadron, F-16." in page_of(engineer, upload)
    assert len(list(upload.folder.iterdir())) == 4  # the original, and one reading's three files


def test_a_preview_whose_rows_are_lost_is_read_again_from_the_original(engineer):
    upload = preview(engineer, log(removals(1)))
    rows_path(upload, upload.contents_name).unlink()

    assert "out of date" in act(engineer, upload, "accept")
    act(engineer, upload, "answer")
    act(engineer, upload, "accept")
    assert ages() == [100]


@pytest.mark.parametrize(
    ("step", "action", "working", "label"),
    [
        ("read_upload", "answer", "Being read", "Reading failed"),
        ("store_upload", "accept", "Being stored", "Storing failed"),
        ("undo_upload", "undo", "Being undone", "Undoing failed"),
    ],
)
def test_an_upload_whose_job_failed_says_so_until_it_is_tried_again(
    engineer, monkeypatch, step, action, working, label
):
    upload = (store if action == "undo" else preview)(engineer, log(removals(1)))
    monkeypatch.setattr(tasks, step, lambda *arguments: 1 / 0)
    for page in (act(engineer, upload, action), client_of(engineer).get("/uploads/").text):
        assert (label in page, working in page) == (True, False)
    assert api_of(engineer).get(f"/api/v1/imports/{upload.pk}/").json()["has_stopped"]

    queue.retry(upload.job)
    assert working in page_of(engineer, upload)
