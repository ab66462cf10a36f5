"""How often and how long a job is tried, and how long it is kept. docs/jobs.md states these."""

from datetime import timedelta

from django.conf import settings

# Attempts that end in a crash or a lost worker.
MAX_ATTEMPTS = 3
# The pause after each attempt that the database cut short. Those attempts are counted apart.
OUTAGE_PAUSES = tuple(timedelta(seconds=seconds) for seconds in (2, 5, 15, 30, 60, 120, 240))
TIME_LIMIT = timedelta(hours=1)
KEPT_FOR = timedelta(days=30)
# Above this, a worker's process is replaced after its job: Python seldom gives memory back.
WORKER_KILOBYTES = 400 * 1024


def lease() -> timedelta:
    return timedelta(seconds=settings.JOB_LEASE_SECONDS)


def sweep_interval() -> timedelta:
    return min(lease() / 4, timedelta(seconds=5))
