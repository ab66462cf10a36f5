"""Running one job. A Celery worker and the embedded thread both call `run_job`."""

import logging
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.db import DatabaseError, close_old_connections, connection
from django.db.models import F
from django.utils import timezone

from analysis.messages import InputError, Message, gettext_noop
from fleet.jobs.kinds import KINDS, Progress
from fleet.jobs.models import Job, JobQuerySet, JobState
from fleet.jobs.queue import MAX_ATTEMPTS, dispatch

HEARTBEAT_SECONDS = 0.5

logger = logging.getLogger(__name__)


def run_job(job_id: uuid.UUID | str) -> None:
    """Run the job if it is still waiting, so that a second delivery does nothing."""
    _drop_broken_connection()
    lease = uuid.uuid4()
    waiting = Job.objects.filter(pk=job_id, state=JobState.QUEUED)
    if not waiting.update(
        state=JobState.RUNNING, lease=lease, attempts=F("attempts") + 1, touched_at=timezone.now()
    ):
        return
    job = Job.objects.get(pk=job_id)
    held = Job.objects.filter(pk=job_id, lease=lease)
    logger.info("Job %s started, attempt %d", job, job.attempts)
    with _heartbeat(held) as progress:
        outcome = _attempt(job, progress)
    _drop_broken_connection()
    now = timezone.now()
    again = outcome["state"] == JobState.QUEUED
    if held.update(**outcome, lease=None, touched_at=now, finished_at=None if again else now) and again:
        dispatch(job.pk)
    logger.info("Job %s is %s", job, outcome["state"])


def run_waiting_jobs() -> None:
    """Run jobs here until none waits, those that they queue included."""
    waiting = Job.objects.filter(state=JobState.QUEUED).order_by("created_at").values_list("pk", flat=True)
    while job_id := waiting.first():
        run_job(job_id)


def _attempt(job: Job, progress: Progress) -> dict[str, Any]:
    try:
        result = KINDS[job.kind].work(progress, **job.arguments)
    except InputError as error:
        return {"state": JobState.FAILED, "error": error.message.to_json()}
    except Exception as error:
        logger.exception("Job %s crashed", job)
        if job.attempts < MAX_ATTEMPTS:
            return {"state": JobState.QUEUED, "progress": 0}
        crash = Message(
            "crashed",
            gettext_noop(
                "The job stopped on an internal error (%(error)s). Try again; if it fails again, "
                "ask the administrator to look for job %(job)s in the server's log."
            ),
            {"error": type(error).__name__, "job": str(job.pk)},
        )
        return {"state": JobState.FAILED, "error": crash.to_json()}
    return {"state": JobState.DONE, "result": result, "progress": 1}


@contextmanager
def _heartbeat(held: JobQuerySet) -> Iterator[Progress]:
    """Show that the job lives, and how far it is, from a connection outside the job's transactions."""
    done = threading.Event()
    latest = 0.0

    def report(fraction: float) -> None:
        nonlocal latest
        latest = min(max(fraction, 0.0), 1.0)

    def beat() -> None:
        while not done.wait(HEARTBEAT_SECONDS):
            try:
                held.update(progress=latest, touched_at=timezone.now())
            except DatabaseError:
                connection.close()
        connection.close()

    # Another connection cannot see a job that the caller's transaction has yet to commit.
    if not connection.in_atomic_block:
        threading.Thread(target=beat, name="job-heartbeat", daemon=True).start()
    try:
        yield report
    finally:
        done.set()


def _drop_broken_connection() -> None:
    if not connection.in_atomic_block:
        with suppress(DatabaseError):
            close_old_connections()
