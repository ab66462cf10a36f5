"""Putting jobs in the queue, and back in it."""

import threading
import uuid
from typing import Any

from django.conf import settings
from django.db import transaction

from fleet.accounts.models import Squadron, User
from fleet.jobs.models import Job, JobQuerySet, JobState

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
    dispatch(job)
    return job


def enqueue_once(kind: str, occasion: str) -> Job:
    """The one job of this kind for this occasion, however many processes ask for it."""
    job, is_new = Job.objects.get_or_create(
        pk=uuid.uuid5(uuid.NAMESPACE_OID, f"{kind} {occasion}"), kind=kind
    )
    if is_new:
        dispatch(job)
    return job


def retry(job: Job) -> None:
    run_again(job, Job.objects.filter(pk=job.pk, state=JobState.FAILED), attempts=0, outages=0)
    job.refresh_from_db()


def run_again(job: Job, unchanged: JobQuerySet, **changes: Any) -> None:
    """`unchanged` finds the job only if nobody else has dealt with it meanwhile."""
    if unchanged.requeue(**changes):
        dispatch(job)


def dispatch(job: Job) -> None:
    """Tell the runners. If that fails, the caller's work still stands, and the sweep tells them later."""

    def tell() -> None:
        if settings.JOB_RUNNER == "celery":
            from fleet.jobs import broker  # a laptop never loads Celery

            broker.publish(job)
        else:
            work_arrived.set()

    transaction.on_commit(tell, robust=True)
