"""One attempt at a job: how it shows that it lives, and how it is stopped."""

import ctypes
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import timedelta
from os import getpid

import psutil
from django.db import Error, connection
from django.db.models.functions import Now

from fleet.jobs.models import Job, JobQuerySet

HEARTBEAT_SECONDS = 0.5
# A process's start is known only to about a second.
_START_MARGIN_SECONDS = 2


class OutOfTime(BaseException):
    """Not an Exception, so that the job's own handlers let it through."""


@dataclass
class Attempt:
    job_id: uuid.UUID | str
    lease: uuid.UUID = field(default_factory=uuid.uuid4)
    progress: float = 0.0

    @property
    def held(self) -> JobQuerySet:
        """The job, for as long as the sweep has not taken it back."""
        return Job.objects.filter(pk=self.job_id, lease=self.lease)

    def report(self, fraction: float) -> None:
        self.progress = min(max(0.0, fraction), 1.0)


_in_this_process: dict[uuid.UUID | None, Attempt] = {}


@contextmanager
def new_attempt(job_id: uuid.UUID | str) -> Iterator[Attempt]:
    attempt = Attempt(job_id)
    _in_this_process[attempt.lease] = attempt
    try:
        yield attempt
    finally:
        del _in_this_process[attempt.lease]


def progress_in_this_process() -> float:
    """For a process that runs one job at a time."""
    return max((attempt.progress for attempt in list(_in_this_process.values())), default=0.0)


def lives_on_this_computer(job: Job) -> bool:
    if job.process_id == getpid():
        return job.lease in _in_this_process
    if job.process_id is None or job.started_at is None:
        return False
    try:
        process = psutil.Process(job.process_id)
        # One that is younger than the attempt has only inherited the number.
        same = process.create_time() <= job.started_at.timestamp() + _START_MARGIN_SECONDS
        return same and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


@contextmanager
def heartbeat(attempt: Attempt) -> Iterator[None]:
    """Show that the job lives, and how far it is, from a connection outside the job's transactions."""
    done = threading.Event()

    def beat() -> None:
        while not done.wait(HEARTBEAT_SECONDS):
            try:
                attempt.held.update(progress=attempt.progress, touched_at=Now())
            except Error:
                connection.close()
        connection.close()

    # Another connection cannot see a job that the caller's transaction has yet to commit.
    if not connection.in_atomic_block:
        threading.Thread(target=beat, name="job-heartbeat", daemon=True).start()
    try:
        yield
    finally:
        done.set()


@contextmanager
def time_limit(limit: timedelta) -> Iterator[None]:
    """Raise OutOfTime in this thread, at its first line of Python after the limit.

    A signal would reach only the main thread, and Windows has no alarm.
    """
    thread = ctypes.c_ulong(threading.get_ident())
    decided = threading.Lock()

    def interrupt() -> None:
        if decided.acquire(blocking=False):
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(OutOfTime))

    timer = threading.Timer(limit.total_seconds(), interrupt)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        if not decided.acquire(blocking=False):
            timer.join()  # so that the exception arrives here, and not in the caller's next step
        timer.cancel()


@contextmanager
def named_connection(attempt: Attempt) -> Iterator[None]:
    """Mark the attempt's PostgreSQL connection, for `cut_connection` to find."""
    if connection.vendor != "postgresql":
        yield
        return
    _execute("SELECT set_config('application_name', %s, false)", _connection_name(attempt.lease))
    try:
        yield
    finally:
        with suppress(Error):
            _execute("RESET application_name")


def cut_connection(lease: uuid.UUID | None) -> None:
    """A frozen or unplugged worker would otherwise keep its locks, and hold up every writer."""
    if connection.vendor == "postgresql":
        _execute(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
            "WHERE datname = current_database() AND application_name = %s AND pid <> pg_backend_pid()",
            _connection_name(lease),
        )


def _connection_name(lease: uuid.UUID | None) -> str:
    return f"fleetlife job {lease}"


def _execute(statement: str, *values: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
