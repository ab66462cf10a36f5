"""What the trail knows of backups, wherever they were written."""

from datetime import datetime

from django.db.models import QuerySet

from fleet.audit.models import Action, Event


def backups_since(moment: datetime) -> QuerySet[Event]:
    """The newest first. `subject` is the file's path, and `at` its time; it may have been moved since."""
    return Event.objects.filter(action=Action.BACKUP, at__gte=moment).order_by("-at")


def last_backup() -> Event | None:
    return Event.objects.filter(action=Action.BACKUP).order_by("-at").first()
