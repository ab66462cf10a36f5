"""A purge leaves no survey behind."""

from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from fleet.imports.models import Import, ImportState
from fleet.monitoring.models import StoredSurvey


@receiver(post_save, sender=Import)
def forget_surveys(instance: Import, **_: Any) -> None:
    """They may quote the purged file, and would stay until they are next read."""
    if instance.state == ImportState.PURGED:
        StoredSurvey.objects.all().delete()
