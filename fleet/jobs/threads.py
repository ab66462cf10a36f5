"""Background threads: the sweep everywhere, and the runners where there is no broker."""

import logging
import threading
import time
from collections.abc import Callable
from functools import cache

from django.conf import settings
from django.db import connection

from fleet.jobs.queue import sweep, work_arrived
from fleet.jobs.running import run_waiting_jobs

# Two, so that a long import does not hold up a small refit.
RUNNERS = 2

logger = logging.getLogger(__name__)


@cache
def start_threads() -> None:
    _repeat("job-sweep", sweep, lambda: time.sleep(settings.JOB_LEASE_SECONDS / 4))
    if settings.JOB_RUNNER == "thread":
        for number in range(RUNNERS):
            _repeat(f"job-runner-{number}", run_waiting_jobs, _wait_for_work)


def _wait_for_work() -> None:
    # The timeout picks up jobs that another process queued.
    work_arrived.wait(timeout=2)
    work_arrived.clear()


def _repeat(name: str, step: Callable[[], None], pause: Callable[[], None]) -> None:
    def loop() -> None:
        while True:
            try:
                step()
            except Exception:
                logger.exception("%s failed and will try again", name)
                connection.close()
            pause()

    threading.Thread(target=loop, name=name, daemon=True).start()
