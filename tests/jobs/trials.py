from datetime import timedelta

from django.utils import timezone

from fleet.jobs.models import Job
from fleet.jobs.running import run_waiting_jobs


def ago(**length):
    return timezone.now() - timedelta(**length)


def change(job, **values):
    Job.objects.filter(pk=job.pk).update(**values)


def fresh(job):
    return Job.objects.get(pk=job.pk)


def finished(job):
    run_waiting_jobs()
    return fresh(job)


def lose_worker(job, attempts):
    change(job, state="running", attempts=attempts, process_id=None, touched_at=ago(hours=1))
