from datetime import timedelta

import pytest
from django.utils import timezone

from analysis.messages import InputError, Message
from fleet.jobs import queue
from fleet.jobs.kinds import KINDS, Kind
from fleet.jobs.models import Job
from fleet.jobs.running import run_job, run_waiting_jobs
from tests.people import api_of, client_of

pytestmark = pytest.mark.django_db


@pytest.fixture
def job_doing(monkeypatch):
    def make(work, **options):
        monkeypatch.setitem(KINDS, "trial", Kind("Trial", lambda progress: work()))
        return queue.enqueue("trial", **options)

    return make


def finished(job):
    run_waiting_jobs()
    return Job.objects.get(pk=job.pk)


def fall_silent(job, attempts):
    long_ago = timezone.now() - timedelta(hours=1)
    Job.objects.filter(pk=job.pk).update(state="running", attempts=attempts, touched_at=long_ago)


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
    fall_silent(job, attempts)
    queue.sweep()
    assert finished(job).state == state


def test_a_worker_given_up_for_dead_cannot_finish_the_job(job_doing):
    def lose_the_lease():
        fall_silent(job, 3)
        queue.sweep()

    job = job_doing(lose_the_lease)
    assert finished(job).error["code"] == "worker-lost"


def test_a_job_of_another_squadron_is_not_found(job_doing, engineer, outsider):
    job = job_doing(lambda: None, owner=engineer, squadron=engineer.squadron)
    assert client_of(engineer).get(f"/jobs/{job.pk}/progress/").status_code == 200
    assert client_of(outsider).get(f"/jobs/{job.pk}/progress/").status_code == 404
    assert client_of(outsider).post(f"/jobs/{job.pk}/retry/").status_code == 404
    assert api_of(outsider).get(f"/api/v1/jobs/{job.pk}/").json()["error"]["code"] == "not-found"
