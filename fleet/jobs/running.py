"""Running one job. A Celery worker and an embedded runner both call `run_job`."""

import json
import logging
import os
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from uuid import UUID

from django.db import Error, InterfaceError, OperationalError, close_old_connections, connection
from django.db.models import F
from django.db.models.functions import Now

from analysis.messages import InputError
from fleet.jobs import causes
from fleet.jobs.attempts import Attempt, OutOfTime, heartbeat, named_connection, new_attempt, time_limit
from fleet.jobs.kinds import KINDS, time_limit_of
from fleet.jobs.limits import OUTAGE_PAUSES
from fleet.jobs.models import Job, JobState
from fleet.jobs.queue import run_again

# Unreachable, locked, deadlocked or full: no fault of the job's.
OUTAGES = (OperationalError, InterfaceError)
RECORDING_TRIES, RECORDING_PAUSE_SECONDS = 150, 2

# Writes an attempt's outcome to its job.
Outcome = Callable[[], object]

logger = logging.getLogger(__name__)


def run_job(job_id: UUID | str) -> None:
    """Run the job if it is still waiting, so that a second delivery does nothing."""
    _drop_broken_connection()
    with new_attempt(job_id) as attempt:
        if job := _claim(attempt):
            logger.info("Job %s started, attempt %d", job, job.attempts)
            with heartbeat(attempt):
                _record(job, _work(job, attempt))


def next_job(besides: Collection[UUID] = ()) -> Job | None:
    return Job.objects.due().exclude(pk__in=besides).order_by("created_at").only("kind").first()


def run_waiting_jobs() -> None:
    """Run jobs here until none is due, those that they queue included."""
    while job := next_job():
        run_job(job.pk)


def _claim(attempt: Attempt) -> Job | None:
    Job.objects.due().filter(pk=attempt.job_id).update(
        state=JobState.RUNNING,
        lease=attempt.lease,
        process_id=os.getpid(),
        attempts=F("attempts") + 1,
        started_at=Now(),
        touched_at=Now(),
    )
    return attempt.held.first()


def _work(job: Job, attempt: Attempt) -> Outcome:
    held = attempt.held
    try:
        with named_connection(attempt), time_limit(time_limit_of(job.kind)):
            result = KINDS[job.kind].work(attempt.report, **job.arguments)
        json.dumps(result, allow_nan=False)  # a result that cannot be stored is the job's own fault
    except InputError as error:
        logger.info("Job %s refused its input: %s", job, error.message.code)
        return partial(held.fail, error.message)
    except OutOfTime:
        logger.exception("Job %s reached its time limit", job)
        if not connection.in_atomic_block:
            connection.close()  # it may have been stopped halfway through a query
        return partial(held.fail, causes.out_of_time(job.kind))
    except OUTAGES:
        logger.exception("Job %s was cut short by the database", job)
        if job.outages >= len(OUTAGE_PAUSES):
            return partial(held.fail, causes.DATABASE_UNAVAILABLE)
        return partial(held.requeue, OUTAGE_PAUSES[job.outages], outages=job.outages + 1)
    except Exception as error:
        logger.exception("Job %s crashed", job)
        if not job.has_attempts_left:
            return partial(held.fail, causes.crashed(job.pk, error))
        return partial(run_again, job, held)
    logger.info("Job %s is done", job)
    return partial(held.finish, result)


def _record(job: Job, outcome: Outcome) -> None:
    """Wait for a database that is away. If it stays away, the sweep takes the job back on its return."""
    for tries_left in reversed(range(RECORDING_TRIES)):
        _drop_broken_connection()
        try:
            outcome()
        except OUTAGES as error:
            if not tries_left:
                raise
            logger.warning("Job %s cannot record its outcome yet: %s", job, error)
            time.sleep(RECORDING_PAUSE_SECONDS)
        else:
            return


def _drop_broken_connection() -> None:
    if not connection.in_atomic_block:
        with suppress(Error):
            close_old_connections()
