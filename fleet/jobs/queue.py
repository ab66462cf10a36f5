"""Putting jobs in the queue, and back in it."""

import threading
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from analysis.messages import Message, gettext_noop
from fleet.accounts.models import Squadron, User
from fleet.jobs.models import Job, JobState

MAX_ATTEMPTS = 3
WORKER_LOST = Message(
    "worker-lost",
    gettext_noop(
        "The worker stopped each time it ran this job. Try again; if it stops again, tell the administrator."
    ),
)

work_arrived = threading.Event()


def enqueue(
    kind: str,
    arguments: dict[str, Any] | None = None,
    *,
    owner: User | None = None,
    squadron: Squadron | None = None,
) -> Job:
    """Record a job in the caller's transaction, and send it off once that commits."""
    job = Job.objects.create(kind=kind, arguments=arguments or {}, owner=owner, squadron=squadron)
    transaction.on_commit(lambda: dispatch(job.pk))
    return job


def dispatch(job_id: UUID) -> bool:
    if settings.JOB_RUNNER == "celery":
        from fleet.jobs.broker import publish  # a laptop never loads Celery

        return publish(job_id)
    work_arrived.set()
    return True


def retry(job: Job) -> None:
    failed = Job.objects.filter(pk=job.pk, state=JobState.FAILED)
    now = timezone.now()
    if failed.update(
        state=JobState.QUEUED, attempts=0, progress=0, error=None, finished_at=None, touched_at=now
    ):
        transaction.on_commit(lambda: dispatch(job.pk))
    job.refresh_from_db()


def sweep() -> None:
    """Take back jobs whose worker died, and send again those whose message may be lost."""
    now = timezone.now()
    silent = Job.objects.unfinished().filter(
        touched_at__lt=now - timedelta(seconds=settings.JOB_LEASE_SECONDS)
    )
    for job in silent.order_by("created_at").only("attempts"):
        still_silent = silent.filter(pk=job.pk)
        if job.attempts >= MAX_ATTEMPTS:
            still_silent.update(
                state=JobState.FAILED, error=WORKER_LOST.to_json(), lease=None, finished_at=now
            )
        elif still_silent.update(state=JobState.QUEUED, lease=None, touched_at=now) and not dispatch(job.pk):
            return
