import math
import time
from contextlib import suppress
from datetime import timedelta

import pytest
from django.db import OperationalError, transaction
from django.utils import timezone

from analysis.messages import InputError, Message
from fleet.accounts.models import Wing
from fleet.jobs import queue
from fleet.jobs.running import run_job
from fleet.jobs.sweeping import sweep
from tests.jobs.trials import ago, change, finished, lose_worker
from tests.people import api_of, client_of

pytestmark = pytest.mark.django_db


def test_a_job_delivered_twice_runs_once(job_doing):
    runs = []
    job = job_doing(lambda: runs.append(1))
    run_job(job.pk)
    run_job(job.pk)
    assert runs == [1]


def test_bad_input_fails_at_once_with_its_own_message(job_doing, engineer):
    def refuse():
        raise InputError(Message("no-age", "No <TSO> column."))

    job = finished(job_doing(refuse, owner=engineer))
    assert (job.state, job.attempts) == ("failed", 1)
    assert "No &lt;TSO&gt; column." in client_of(engineer).get("/jobs/").text
    assert api_of(engineer).get(f"/api/v1/jobs/{job.pk}/").json()["error"] == "No <TSO> column."


def test_a_job_that_always_crashes_stops_and_can_be_retried(job_doing, engineer):
    divisors = [1, 0, 0, 0]
    job = finished(job_doing(lambda: 1 / divisors.pop(), owner=engineer))
    assert (job.state, job.attempts, job.error["values"]["error"]) == ("failed", 3, "ZeroDivisionError")
    client_of(engineer).post(f"/jobs/{job.pk}/retry/")
    assert finished(job).result == 1


@pytest.mark.parametrize(("attempts", "state"), [(1, "done"), (3, "failed")])
def test_the_sweep_takes_back_a_job_whose_worker_died(job_doing, attempts, state):
    job = job_doing(lambda: None)
    lose_worker(job, attempts)
    sweep()
    assert finished(job).state == state


def test_a_worker_given_up_for_dead_cannot_finish_the_job(job_doing):
    def lose_the_lease():
        lose_worker(job, 3)
        sweep()

    job = job_doing(lose_the_lease)
    assert finished(job).error["code"] == "worker-lost"


def test_a_job_of_another_squadron_is_not_found(job_doing, engineer, outsider):
    job = job_doing(lambda: None, owner=engineer, squadron=engineer.squadron)
    assert client_of(engineer).get(f"/jobs/{job.pk}/progress/").status_code == 200
    assert client_of(outsider).get(f"/jobs/{job.pk}/progress/").status_code == 404
    assert client_of(outsider).post(f"/jobs/{job.pk}/retry/").status_code == 404
    assert api_of(outsider).get(f"/api/v1/jobs/{job.pk}/").json()["error"]["code"] == "not-found"


def lose_the_database():
    raise OperationalError("database is locked")


def test_database_errors_are_tried_again_after_ever_longer_pauses(job_doing, engineer):
    job, pauses = job_doing(lose_the_database, owner=engineer), []
    while (job := finished(job)).state == "queued":
        pauses.append(round((job.due_at - job.touched_at).total_seconds()))
        run_job(job.pk)  # a stray message must not cut the pause short
        assert "start again by itself" in client_of(engineer).get(f"/jobs/{job.pk}/progress/").text
        change(job, due_at=ago(seconds=1))
    assert pauses == [2, 5, 15, 30, 60, 120, 240]  # as docs/jobs.md states
    assert (job.attempts, job.error["code"]) == (8, "database-unavailable")
    queue.retry(job)
    assert finished(job).outages == 1


def test_database_errors_leave_a_job_its_three_attempts(job_doing):
    job = job_doing(lambda: 1 / 0)
    change(job, attempts=5, outages=5)
    assert finished(job).attempts == 8


def test_a_clock_that_is_set_back_does_not_hold_a_job_up(job_doing):
    job = job_doing(lambda: None)
    change(job, due_at=timezone.now() + timedelta(hours=7))
    assert finished(job).state == "done"


@pytest.mark.parametrize("result", [math.nan, {1, 2}])
def test_a_result_that_cannot_be_stored_fails_the_job(job_doing, result):
    assert finished(job_doing(lambda: result)).error["code"] == "crashed"


@pytest.mark.django_db(transaction=True)
def test_a_job_that_never_ends_is_stopped_and_its_writes_are_taken_back(job_doing):
    @transaction.atomic
    def loop():
        Wing.objects.create(name="Wing 1")
        while True:
            with suppress(Exception):
                time.sleep(0.01)

    job = finished(job_doing(loop, time_limit=timedelta(seconds=0.6)))
    assert (job.state, job.attempts, job.error["code"]) == ("failed", 1, "out-of-time")
    assert not Wing.objects.exists()


def test_a_waiting_job_says_so_only_when_no_worker_is_at_work(job_doing, engineer, settings):
    job, other = job_doing(lambda: None, owner=engineer), job_doing(lambda: None)
    settings.JOB_RUNNER, settings.JOB_LEASE_SECONDS = "celery", 600

    def warned():
        pages = [client_of(engineer).get(path) for path in ("/jobs/", f"/jobs/{job.pk}/progress/")]
        answers = [*pages, api_of(engineer).get(f"/api/v1/jobs/{job.pk}/")]
        return {"No worker is answering" in answer.text for answer in answers}

    assert warned() == {False}
    change(job, due_at=ago(minutes=5))
    assert warned() == {True}
    change(other, state="running", touched_at=ago(seconds=1))
    assert warned() == {False}
