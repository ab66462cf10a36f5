"""Keeping uploaded files from filling the disk."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Sum

from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts.models import Squadron
from fleet.imports.models import Import, ImportState
from fleet.logs.limits import MEGABYTE


def check_quota(squadron: Squadron | None, size: int) -> None:
    """Files that have no squadron, or none yet, share one quota."""
    kept = Import.objects.filter(squadron=squadron).exclude(state=ImportState.PURGED)
    used = kept.aggregate(used=Sum("size", default=0))["used"]
    if settings.UPLOAD_QUOTA_MB and used + size > settings.UPLOAD_QUOTA_MB * MEGABYTE:
        template = gettext_noop(
            "There is no room for this file: the kept files take %(used)s of %(quota)s MB. Discard previews "
            "that you do not need, or ask an administrator to purge old files or to raise the quota."
        )
        values = {"used": f"{used / MEGABYTE:,.1f}", "quota": f"{settings.UPLOAD_QUOTA_MB:,g}"}
        raise InputError(Message("quota", template, values))


def preview_life() -> timedelta:
    """How long a preview is kept after it was last changed."""
    return timedelta(days=settings.PREVIEW_DAYS)


def expiry_of(upload: Import) -> datetime:
    return upload.changed_at + preview_life()
