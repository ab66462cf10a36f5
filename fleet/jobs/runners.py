"""Where there is no broker: processes that the web process starts, and hands jobs to.

A thread would share Python's one lock with the pages. SQLite gives that lock up for every row, so a few
busy readers would stretch an import from seconds to hours, with every other writer waiting for it.
"""

import json
import logging
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any
from uuid import UUID

import psutil

from fleet.jobs import causes, limits
from fleet.jobs.kinds import time_limit_of
from fleet.jobs.models import Job, JobState
from fleet.jobs.queue import work_arrived
from fleet.jobs.running import next_job, run_job

RUNNER_MODULE = "fleet.jobs.runner_child"

logger = logging.getLogger(__name__)
_choosing = threading.Lock()
_idle: list["_Runner"] = []
# The jobs handed over, and how far each is.
_progress: dict[UUID, float] = {}


def run_next_job() -> bool:
    """Whether one was due. Several threads may call this at once."""
    if not next_job(besides=list(_progress)):
        return False
    # Before the job is taken, so that it does not wait for a start while another runner falls idle.
    runner = _idle_runner() or _new_runner()
    with _taking_a_job() as job:
        if job:
            work_arrived.set()  # what queued this job may have queued more, in a process that cannot say so
        if runner and (not job or runner.run(job)):
            _idle.append(runner)
        elif job and not runner:
            run_job(job.pk)
    return job is not None


def latest_progress(job: Job) -> float:
    """On SQLite the row stands still while the job writes, so the runner's own word comes first."""
    return _progress.get(job.pk, job.progress) if job.state == JobState.RUNNING else job.progress


@contextmanager
def _taking_a_job() -> Iterator[Job | None]:
    with _choosing:
        job = next_job(besides=list(_progress))
        if job:
            _progress[job.pk] = 0.0
    try:
        yield job
    finally:
        if job:
            del _progress[job.pk]


def _new_runner() -> "_Runner | None":
    try:
        return _Runner()
    except OSError as error:
        logger.error("The next job runs in the web process, as no other could be started: %s", error)
        return None


def _idle_runner() -> "_Runner | None":
    with _choosing:
        while _idle:
            runner = _idle.pop()
            if runner.process.poll() is None:
                return runner
            runner.close()
    return None


class _Runner:
    """The other end is `runner_child.py`, which leaves by itself when the web process is gone."""

    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", RUNNER_MODULE],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
        self.pid = next((value for event, value in self._events() if event == "ready"), None)
        if self.pid is None:
            self.close()
            raise OSError(f"it ended with status {self.process.returncode}")

    def run(self, job: Job) -> bool:
        """Whether the process can take another job."""
        # The job stops itself at its time limit, unless it is stuck outside Python.
        patience = (time_limit_of(job.kind) + limits.sweep_interval()).total_seconds()
        overdue = threading.Event()

        def give_up() -> None:
            overdue.set()
            self._kill()

        timer = threading.Timer(patience, give_up)
        timer.daemon = True
        timer.start()
        is_ready = self._follow(job)
        timer.cancel()
        if is_ready and not overdue.is_set():
            return True
        self.close()
        if overdue.is_set():
            logger.error("Job %s did not stop at its time limit, so its process was ended", job)
            running = Job.objects.filter(pk=job.pk, state=JobState.RUNNING, process_id=self.pid)
            running.fail(causes.out_of_time(job.kind))
        return False

    def _follow(self, job: Job) -> bool:
        assert self.process.stdin is not None
        with suppress(OSError):
            self.process.stdin.write(f"{job.pk}\n".encode())
            self.process.stdin.flush()
        for event, value in self._events():
            if event == "ready":
                return True
            _progress[job.pk] = value
        return False

    def _events(self) -> Iterator[tuple[str, Any]]:
        """Its log lines are written here: on Windows a file that two processes hold cannot be rotated."""
        assert self.process.stdout is not None
        for line in self.process.stdout:
            try:
                event, value = json.loads(line)
            except (ValueError, TypeError):  # cut short by its death, or printed as Python started
                continue
            if event == "log":
                logging.getLogger(value["name"]).handle(logging.makeLogRecord(value))
            else:
                yield event, value

    def _kill(self) -> None:
        # A workbook's reader is its child; on Windows, so is the real Python of a virtual environment.
        with suppress(psutil.Error):
            for child in psutil.Process(self.process.pid).children(recursive=True):
                with suppress(psutil.Error):
                    child.kill()
        self.process.kill()

    def close(self) -> None:
        if self.process.poll() is None:
            self._kill()
        self.process.communicate()
