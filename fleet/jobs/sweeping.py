"""Seeing to it that no job waits for ever, and that none is kept for ever."""

import logging

from django.conf import settings
from django.db import connection
from django.db.models import Exists, ManyToOneRel, OuterRef, Q
from django.db.models.functions import Now

from fleet.jobs import causes, limits
from fleet.jobs.attempts import cut_connection, lives_on_this_computer
from fleet.jobs.kinds import time_limit_of
from fleet.jobs.models import Job, JobState
from fleet.jobs.queue import run_again

PRUNED_AT_ONCE = 500

logger = logging.getLogger(__name__)


def sweep() -> None:
    """Any number of processes may sweep at once. It only reads, unless something is amiss."""
    for job in Job.objects.filter(state=JobState.RUNNING).defer("arguments").annotate(now=Now()):
        held = Job.objects.filter(pk=job.pk, state=JobState.RUNNING, lease=job.lease)
        if connection.vendor == "sqlite":
            # One long write blocks every heartbeat, but the process is here to be asked.
            lost = not lives_on_this_computer(job)
        else:
            lost = job.now - job.touched_at > limits.lease()
        if lost:
            logger.warning("Job %s has lost its worker", job)
            cut_connection(job.lease)
            if job.has_attempts_left:
                run_again(job, held)
            else:
                held.fail(causes.WORKER_LOST)
        elif job.started_at and job.now - job.started_at > time_limit_of(job.kind) + limits.lease():
            logger.error("Job %s did not stop at its time limit", job)
            held.fail(causes.out_of_time(job.kind))
            cut_connection(job.lease)
    if settings.JOB_RUNNER == "celery":
        _replace_lost_messages()


def _replace_lost_messages() -> None:
    """Send no more than Redis lacks. The queue is first in, first out, so the lost become the oldest."""
    from fleet.jobs import broker  # a laptop never loads Celery

    in_redis = broker.queue_length()
    if in_redis is None:
        return
    missing = max(Job.objects.due().count() - in_redis, 0)
    unanswered = Job.objects.due().filter(touched_at__lt=Now() - limits.sweep_interval())
    for job in unanswered.order_by("touched_at").only("kind")[:missing]:
        if unanswered.filter(pk=job.pk).update(touched_at=Now()):
            broker.publish(job)


def prune() -> None:
    """Delete old jobs. A failed one stays while an upload or a review needs it, to be tried again."""
    needed = Q()
    for relation in Job._meta.get_fields(include_hidden=True):
        if isinstance(relation, ManyToOneRel):
            referring = relation.field.model._base_manager.filter(**{relation.field.name: OuterRef("pk")})
            needed |= Q(Exists(referring), state=JobState.FAILED)
    old = Job.objects.filter(finished_at__lt=Now() - limits.KEPT_FOR).exclude(needed)
    while ids := list(old.values_list("pk", flat=True)[:PRUNED_AT_ONCE]):
        old.filter(pk__in=ids).only("pk").delete()
