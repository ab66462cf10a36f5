from datetime import timedelta

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.accounts.directory.backend import review_users
from fleet.audit.trail import on_behalf_of
from fleet.jobs.chores import chore
from fleet.jobs.kinds import Progress, job_kind
from fleet.jobs.queue import enqueue_once
from fleet.operations import schedule

DIRECTORY_JOB = "review-directory"

chore(timedelta(minutes=1))(schedule.queue_due_backup)


@job_kind(schedule.BACKUP_JOB, _("Make a backup"), time_limit=timedelta(hours=4))
def back_up(progress: Progress, user: str = "", address: str = "") -> None:
    with on_behalf_of(user, address):
        schedule.back_up(is_scheduled=not user)


@chore(timedelta(minutes=10))
def queue_directory_review() -> None:
    if settings.LDAP_URLS:
        enqueue_once(DIRECTORY_JOB, f"{timezone.now():%Y-%m-%d %H}")


@job_kind(DIRECTORY_JOB, _("Check users against the directory"))
def review_directory(progress: Progress) -> None:
    if settings.LDAP_URLS:
        review_users()
