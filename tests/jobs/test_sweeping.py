import os
from datetime import timedelta

import pytest

from fleet.imports.models import Import
from fleet.jobs import broker
from fleet.jobs.models import Job
from fleet.jobs.sweeping import prune, sweep
from tests.imports.uploading import log, preview, removals
from tests.jobs.trials import ago, change, finished, fresh
from tests.people import client_of

pytestmark = pytest.mark.django_db


@pytest.fixture
def on_sqlite(monkeypatch):
    """The sweep's rule for SQLite needs nothing of the database, so it is tried on either."""
    monkeypatch.setattr("fleet.jobs.sweeping.connection", type("SQLite", (), {"vendor": "sqlite"}))


@pytest.fixture
def redis(monkeypatch, settings):
    messages = []
    settings.JOB_RUNNER = "celery"
    monkeypatch.setattr(broker, "queue_length", lambda: len(messages))
    monkeypatch.setattr(broker, "publish", lambda job: messages.append(job.pk))
    return messages


def test_on_sqlite_a_silent_job_is_left_alone_while_it_runs(job_doing, on_sqlite):
    def write_for_long():
        change(job, touched_at=ago(minutes=30))
        sweep()

    job = job_doing(write_for_long)
    assert (finished(job).state, fresh(job).attempts) == ("done", 1)


@pytest.mark.parametrize(
    ("process_id", "days_ago", "state"),
    [(os.getppid(), 0, "running"), (os.getppid(), 9999, "queued"), (os.getpid(), 0, "queued")],
    ids=["another process", "a later process with its number", "an earlier process with ours"],
)
def test_on_sqlite_a_job_is_judged_by_its_process(job_doing, on_sqlite, process_id, days_ago, state):
    job = job_doing(lambda: None)
    change(job, state="running", attempts=1, process_id=process_id, started_at=ago(days=days_ago))
    sweep()
    assert fresh(job).state == state


def test_a_job_that_outlives_its_time_limit_fails_though_its_heart_beats(job_doing):
    def hang():
        change(job, started_at=ago(hours=2))
        sweep()

    job = job_doing(hang)
    assert finished(job).error["values"] == {"minutes": "60"}


def test_the_sweep_sends_only_what_redis_lacks(job_doing, redis):
    jobs = [job_doing(lambda: None) for _ in range(20)]
    for place, job in enumerate(jobs):
        change(job, touched_at=ago(hours=1) + timedelta(seconds=place))
    redis += [job.pk for job in jobs[3:]]
    for _ in range(3):
        sweep()
        Job.objects.update(touched_at=ago(hours=1))
    assert sorted(redis) == sorted(job.pk for job in jobs)


def test_a_job_in_a_pause_is_not_sent(job_doing, redis):
    change(job_doing(lambda: None), touched_at=ago(hours=1), due_at=ago(minutes=-3))
    sweep()
    assert redis == []


@pytest.mark.parametrize(
    ("state", "days_ago", "kept"),
    [("done", 29, True), ("done", 31, False), ("failed", 31, False), ("queued", None, True)],
)
def test_a_finished_job_is_kept_for_thirty_days(job_doing, state, days_ago, kept):
    job = job_doing(lambda: None)
    change(job, state=state, created_at=ago(days=99), finished_at=days_ago and ago(days=days_ago))
    prune()
    assert Job.objects.exists() == kept


@pytest.mark.parametrize(("state", "kept"), [("done", False), ("failed", True)])
def test_an_upload_outlives_its_job_and_keeps_a_failed_one(engineer, state, kept):
    upload = preview(engineer, log(removals(1)))
    change(upload.job, state=state, finished_at=ago(days=31))
    prune()
    assert (Import.objects.get().job is not None) == kept
    assert client_of(engineer).get(f"/uploads/{upload.pk}/").status_code == 200
