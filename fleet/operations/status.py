"""The administrator's page of health and backups."""

from datetime import timedelta

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from fleet.accounts.models import Role
from fleet.accounts.scope import UserRequest, requires
from fleet.audit.backups import last_backup
from fleet.jobs.models import Job, JobState
from fleet.jobs.queue import enqueue
from fleet.operations import health
from fleet.operations.schedule import BACKUP_JOB
from fleet.ui.formats import quantity

CHECKS = {
    "database": _("Database"),
    "broker": _("Job queue"),
    "workers": _("Background jobs"),
    "backup": _("Scheduled backups"),
}


@requires("is_administrator")
@require_safe
def status(request: UserRequest) -> HttpResponse:
    checks = {
        CHECKS[name]: state == health.OK
        for name, state in health.every_check().items()
        if state != health.UNUSED
    }
    last = last_backup()
    job = Job.objects.filter(kind=BACKUP_JOB).order_by("-created_at").first()
    is_past = job and (job.state == JobState.DONE or (job.is_finished and last and last.at > job.touched_at))
    context = {
        "checks": checks,
        "failing": ", ".join(str(name) for name, is_ok in checks.items() if not is_ok),
        "last_backup": last,
        "backup_age": last and _in_words(timezone.now() - last.at),
        "job": None if is_past else job,
        "backup_times": ", ".join(f"{at:%H:%M}" for at in settings.BACKUP_AT),
        "backup_folder": settings.BACKUP_DIR or settings.DATA_DIR / "backups",
        "keep_days": settings.BACKUP_KEEP_DAYS,
        "is_encrypted": bool(settings.BACKUP_PUBLIC_KEYS),
        "idle_minutes": settings.IDLE_MINUTES,
        "code_roles": [role.label for role in Role if role in settings.CODES_REQUIRED_FOR],
        "directories": settings.LDAP_URLS,
        "address": request.META.get("REMOTE_ADDR", ""),
        "proxy_is_unknown": "X-Forwarded-Proto" in request.headers
        and not (settings.PROXIES and "X-Forwarded-For" in request.headers),
    }
    return render(request, "operations/status.html", context)


def _in_words(age: timedelta) -> str:
    """Django's `timesince` has no Thai for its units. Empty for just now."""
    for unit in ("days", "hours"):
        if (count := age // timedelta(**{unit: 1})) >= 2:
            return quantity(count, unit)
    minutes = age // timedelta(minutes=1)
    return quantity(minutes, "minutes") if minutes >= 2 else ""


@requires("is_administrator")
@require_POST
def back_up_now(request: UserRequest) -> HttpResponse:
    if not Job.objects.unfinished().filter(kind=BACKUP_JOB).exists():
        enqueue(
            BACKUP_JOB,
            {"user": request.user.username, "address": request.META.get("REMOTE_ADDR", "")},
            owner=request.user,
        )
    return redirect("operations:status")
