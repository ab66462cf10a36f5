import uuid
from datetime import timedelta
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.db.models.functions import Now
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from analysis.messages import Message
from fleet.accounts.models import Squadron, User
from fleet.jobs import causes, limits


class JobState(models.TextChoices):
    QUEUED = "queued", _("Waiting")
    RUNNING = "running", _("Running")
    DONE = "done", _("Done")
    FAILED = "failed", _("Could not finish")


class JobQuerySet(models.QuerySet["Job"]):
    def visible_to(self, user: User) -> Self:
        if user.is_administrator:
            return self.all()
        return self.filter(models.Q(owner=user) | models.Q(squadron__in=Squadron.objects.editable_by(user)))

    def unfinished(self) -> Self:
        return self.filter(state__in=[JobState.QUEUED, JobState.RUNNING])

    def due(self) -> Self:
        """Waiting, and not in a pause. One further off than any pause shows that the clock was set back."""
        pausing = models.Q(due_at__gt=Now(), due_at__lte=Now() + max(limits.OUTAGE_PAUSES))
        return self.filter(~pausing, state=JobState.QUEUED)

    def requeue(self, pause: timedelta = timedelta(), **changes: Any) -> int:
        waiting = {"state": JobState.QUEUED, "progress": 0, "error": None, "lease": None, "finished_at": None}
        return self.update(**waiting, due_at=Now() + pause if pause else Now(), touched_at=Now(), **changes)

    def finish(self, result: Any) -> int:
        return self._end(state=JobState.DONE, result=result, progress=1)

    def fail(self, cause: Message) -> int:
        return self._end(state=JobState.FAILED, error=cause.to_json())

    def _end(self, **changes: Any) -> int:
        return self.update(**changes, lease=None, touched_at=Now(), finished_at=Now())


class Job(models.Model):
    """The record of a piece of background work. A broker carries only its id."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    kind = models.CharField(max_length=40)
    arguments = models.JSONField(default=dict)
    owner = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    squadron = models.ForeignKey(Squadron, models.SET_NULL, null=True, related_name="+")
    state = models.CharField(max_length=10, choices=JobState, default=JobState.QUEUED, db_index=True)
    progress = models.FloatField(default=0)
    result = models.JSONField(null=True)
    error = models.JSONField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    # The attempts that the database cut short.
    outages = models.PositiveSmallIntegerField(default=0)
    # Names the attempt that holds the job, so that a worker given up for dead cannot finish it.
    lease = models.UUIDField(null=True)
    process_id = models.PositiveBigIntegerField(null=True)
    created_at = models.DateTimeField(default=timezone.now)
    # The times below are by the database's clock: on a closed network, the machines' own may differ.
    due_at = models.DateTimeField(db_default=Now())
    started_at = models.DateTimeField(null=True)
    # When the job was last sent to a worker, or last heard from.
    touched_at = models.DateTimeField(db_default=Now(), db_index=True)
    finished_at = models.DateTimeField(null=True)

    objects = JobQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    @property
    def is_finished(self) -> bool:
        return self.state in (JobState.DONE, JobState.FAILED)

    @property
    def percent(self) -> int:
        return round(100 * self.progress)

    @property
    def has_attempts_left(self) -> bool:
        return self.attempts - self.outages < limits.MAX_ATTEMPTS

    @property
    def delay(self) -> Message | None:
        """Why the job waits, unless it is only for its turn."""
        if self.state != JobState.QUEUED:
            return None
        if settings.JOB_RUNNER == "celery":
            lately = Now() - limits.lease() / 4
            at_work = Job.objects.filter(touched_at__gt=lately).exclude(state=JobState.QUEUED)
            if Job.objects.filter(pk=self.pk, due_at__lt=lately).exists() and not at_work.exists():
                return causes.WAITING_FOR_WORKER
        return causes.WAITING_FOR_DATABASE if self.outages else None
