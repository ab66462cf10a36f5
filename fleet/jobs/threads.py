"""Background threads: the sweep everywhere, and where there is no broker, those that hand jobs to runners."""

import logging
import threading
import time
from collections.abc import Callable
from functools import cache

from django.conf import settings
from django.db import connection

from fleet.jobs import limits
from fleet.jobs.chores import CHORES
from fleet.jobs.queue import work_arrived
from fleet.jobs.runners import run_next_job
from fleet.jobs.running import OUTAGES
from fleet.jobs.sweeping import sweep

# Two, so that a long import does not hold up a small refit.
RUNNERS = 2
# How soon a runner finds a job that another process queued, or whose pause is over.
LOOK_SECONDS = 2

logger = logging.getLogger(__name__)
sweep_under_way = threading.Lock()


@cache
def start_threads() -> None:
    _start("job-sweep", _keep_sweeping)
    if settings.JOB_RUNNER == "thread":
        for number in range(RUNNERS):
            _start(f"job-runner-{number}", _keep_running)


def do_due_chores() -> None:
    for chore in CHORES:
        if time.monotonic() >= chore.due_at:
            chore.due_at = time.monotonic() + chore.every.total_seconds()
            _survive(chore.work)


def _keep_sweeping() -> None:
    while True:
        with sweep_under_way:
            if _survive(sweep):
                do_due_chores()
        time.sleep(limits.sweep_interval().total_seconds())


def _keep_running() -> None:
    while True:
        if not _survive(_run_next_or_wait):
            time.sleep(LOOK_SECONDS)


def _run_next_or_wait() -> None:
    if not run_next_job() and work_arrived.wait(LOOK_SECONDS):
        work_arrived.clear()


def _survive(step: Callable[[], None]) -> bool:
    """Whether the step went through."""
    try:
        step()
    except OUTAGES as error:
        logger.warning("%s waits for the database: %s", threading.current_thread().name, error)
    except Exception:
        logger.exception("%s failed and will try again", threading.current_thread().name)
    else:
        return True
    connection.close()
    return False


def _start(name: str, target: Callable[[], None]) -> None:
    threading.Thread(target=target, name=name, daemon=True).start()
