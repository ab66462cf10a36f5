"""The numbering of changes, and who made each."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, User, Wing
from fleet.records.models.catalogue import Part
from fleet.records.models.evidence import Record, Source


class Ledger(models.Model):
    """One row, locked by whoever changes records, which numbers the changes. See `ledger.py`."""

    revision = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return str(self.revision)


class ChangeAction(models.TextChoices):
    ADDED = "added", _("Added")
    EDITED = "edited", _("Changed")
    MERGED = "merged", _("Merged")
    SPLIT = "split", _("Split")
    PUBLISHED = "published", _("Published")


class Change(models.Model):
    """Who changed a record or a part, when, and from what."""

    part = models.ForeignKey(Part, models.CASCADE, related_name="changes")
    record = models.ForeignKey(Record, models.SET_NULL, null=True, related_name="changes")
    # Empty for a change to the part itself.
    squadron = models.ForeignKey(Squadron, models.CASCADE, null=True, related_name="+")
    # The wing for which the part itself was changed; empty where it was for the whole force.
    wing = models.ForeignKey(Wing, models.CASCADE, null=True, related_name="+", db_index=False)
    # The upload that made the change, if one did.
    source = models.ForeignKey(Source, models.SET_NULL, null=True, related_name="changes")
    action = models.CharField(max_length=10, choices=ChangeAction, default=ChangeAction.EDITED)
    field = models.CharField(max_length=40, blank=True)
    old = models.JSONField(null=True)
    new = models.JSONField(null=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    made_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.action} {self.field}"
