"""Backups that FleetLife makes by itself, and how long it keeps them."""

import logging
import re
from datetime import datetime, timedelta

from django.conf import settings
from django.utils import timezone

from analysis.messages import InputError, Message, gettext_noop
from fleet.audit.backups import last_backup
from fleet.jobs.models import JobState
from fleet.jobs.queue import enqueue_once, retry
from fleet.operations.backup import backup_folder, routine_backup

BACKUP_JOB = "backup"
# Whatever their age: after a long stop, or with a wrong clock, they would all be too old.
ALWAYS_KEPT = 3
RETRY_AFTER = timedelta(hours=1)
LATE_AFTER = timedelta(hours=2)
_SCHEDULED = re.compile(r"scheduled-(\d{8}-\d{6})(-\d+)?\.zip(\.age)?")

logger = logging.getLogger(__name__)


def latest_occasion(now: datetime) -> datetime:
    today = timezone.localdate(now)
    days = (today - timedelta(days=1), today)
    occasions = (timezone.make_aware(datetime.combine(day, at)) for day in days for at in settings.BACKUP_AT)
    return max(occasion for occasion in occasions if occasion <= now)


def queue_due_backup() -> None:
    """A computer that was off at the set time makes its backup when it is next on."""
    if settings.BACKUP_AT:
        job = enqueue_once(BACKUP_JOB, latest_occasion(timezone.now()).isoformat())
        if job.state == JobState.FAILED and job.touched_at < timezone.now() - RETRY_AFTER:
            retry(job)


def is_overdue() -> bool:
    if not settings.BACKUP_AT:
        return False
    last = last_backup()
    return last is None or last.at < latest_occasion(timezone.now() - LATE_AFTER)


def back_up(*, is_scheduled: bool) -> None:
    try:
        routine_backup("scheduled" if is_scheduled else "fleetlife")
    except OSError as error:
        template = gettext_noop(
            "The backup could not be written. Check its folder and the free space: %(cause)s"
        )
        raise InputError(Message("backup-not-written", template, {"cause": str(error)})) from error
    if is_scheduled:
        _delete_old_backups()


def _delete_old_backups() -> None:
    """Only the scheduled ones, known by their names, and only after a new one has been written."""
    stamps = {
        path: match[1] for path in backup_folder().iterdir() if (match := _SCHEDULED.fullmatch(path.name))
    }
    for path in sorted(stamps, key=stamps.__getitem__)[:-ALWAYS_KEPT]:
        age = timezone.localtime().replace(tzinfo=None) - datetime.strptime(stamps[path], "%Y%m%d-%H%M%S")
        if age / timedelta(days=1) > settings.BACKUP_KEEP_DAYS:
            try:
                path.unlink(missing_ok=True)
            except OSError as error:
                logger.warning("The old backup %s cannot be deleted: %s", path, error)
