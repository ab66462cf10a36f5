from datetime import date
from importlib import import_module

import pytest
from django.apps import apps
from django.utils import timezone

from fleet.flying.models import FlyingHours, LogPeriod
from fleet.imports.models import Import
from fleet.imports.old_periods import find_period
from fleet.imports.samples import load_samples
from fleet.jobs.models import Job
from fleet.records.models import Part
from tests.imports.uploading import (
    TITLE,
    act,
    installed_list,
    log,
    page_of,
    preview,
    removal,
    removals,
    save,
    store,
)

TITLED = f"{TITLE} 2558-2563"
SIX_YEARS = (date(2015, 1, 1), date(2020, 12, 31))  # 2558 and 2563, less 543
TWO_PARTS = [*removals(1, 2, 3), removal(4, part="200-1,VALVE")]


def periods():
    return list(LogPeriod.objects.standing().values_list("start", "end", "only_parts"))


def test_the_titles_period_is_shown_stored_and_undone_with_its_file(engineer):
    upload = preview(engineer, log(TWO_PARTS, title=TITLED))
    assert 'name="period" value="2015-2020"' in page_of(engineer, upload)

    assert "601 Squadron, C-130H: 2015 – 2020" in save(engineer, upload, period="2015-2020", only_parts="")
    assert (periods(), upload.version) == ([(*SIX_YEARS, [])], 1)
    act(engineer, upload, "undo")
    assert periods() == []


def test_a_log_of_one_part_covers_only_that_part_unless_the_user_says_otherwise(engineer):
    first = store(engineer, log(removals(1, 2, 3), title=TITLED))
    assert periods() == [(*SIX_YEARS, ["100-1"])]
    act(engineer, first, "undo")

    save(engineer, preview(engineer, log(removals(1, 2, 3), title=TITLED)), only_parts="")
    assert periods() == [(*SIX_YEARS, [])]


def test_a_misspelt_part_in_the_period_holds_the_acceptance(engineer):
    upload = preview(engineer, log(TWO_PARTS, title=TITLED))

    assert "The period is for 999-1, of which the file has no row" in save(
        engineer, upload, only_parts="999-1"
    )
    assert upload.state == "preview"


def test_a_missing_period_is_asked_for_before_and_after_accepting(engineer):
    upload = preview(engineer, log(TWO_PARTS))
    assert "period is not known" in page_of(engineer, upload)

    assert f"/flying/add-period/?source={upload.pk}" in save(engineer, upload)
    assert (upload.state, periods()) == ("accepted", [])


@pytest.mark.parametrize(
    ("typed", "stored"),
    [("FY2563", [(date(2019, 10, 1), date(2020, 9, 30), [])]), ("", [])],
    ids=["corrected", "cleared"],
)
def test_the_titles_period_can_be_overruled(engineer, typed, stored):
    upload = preview(engineer, log(TWO_PARTS, title=TITLED))
    save(engineer, upload, period=typed)

    assert (upload.state, periods()) == ("accepted", stored)


def test_a_period_never_runs_past_the_upload(engineer):
    save(engineer, preview(engineer, log(TWO_PARTS)), period=f"2020-{timezone.localdate().year + 1}")

    assert periods() == [(date(2020, 1, 1), timezone.localdate(), [])]


def test_a_list_of_installed_units_watches_no_time(engineer):
    upload = store(engineer, installed_list(10, 20).replace(b"C-130H", b"C-130H 2015-2020"))

    assert (periods(), "Give the period" in page_of(engineer, upload)) == ([], False)


def test_next_years_file_keeps_its_period_though_it_adds_no_row(engineer):
    first = store(engineer, log(TWO_PARTS, title=TITLED))
    before = Part.objects.get(name="VALVE").revision
    store(engineer, log(TWO_PARTS, title=f"{TITLE} 2015-2021"))
    assert Part.objects.get(name="VALVE").revision > before

    act(engineer, first, "undo")
    assert periods() == [(date(2015, 1, 1), date(2021, 12, 31), [])]


def test_the_samples_get_their_titles_periods_and_no_hours(administrator):
    load_samples(administrator)

    stored = LogPeriod.objects.order_by("pk").values_list("aircraft_type__name", "origin", "start", "end")
    assert list(stored) == [("C-130H", "sample", *SIX_YEARS), ("F-16A", "sample", *SIX_YEARS)]
    assert [len(only_parts) for *_, only_parts in periods()] == [3, 0]  # the pump housing's dash numbers
    assert not FlyingHours.objects.exists()


@pytest.mark.parametrize("file_is_kept", [True, False])
def test_uploads_of_the_last_release_take_their_periods_from_their_files(engineer, file_is_kept):
    titled = store(engineer, log(removals(1, 2, 3), title=TITLED))
    store(engineer, log([removal(4, part="200-1,VALVE")]))
    act(engineer, store(engineer, log([removal(5)], title=f"{TITLE} 2021")), "undo")
    LogPeriod.objects.all().delete()
    for upload in Import.objects.all():
        del upload.summary["period"]
        upload.save()
    if not file_is_kept:
        titled.original.unlink()

    import_module("fleet.imports.migrations.0004_find_periods").queue_jobs(apps, None)
    for job in 2 * list(Job.objects.filter(kind="find-period")):
        find_period(**job.arguments)
    assert periods() == [(*SIX_YEARS, ["100-1"])]
    assert LogPeriod.objects.get().source_id == titled.pk
