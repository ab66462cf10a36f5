"""What engineers ask headquarters to change in the catalogue."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, User
from fleet.accounts.scope import ScopedQuerySet
from fleet.records.models.catalogue import Part


class ProposalKind(models.TextChoices):
    DETAILS = "details", _("Name and TBO")
    MERGE = "merge", _("Merge")
    SPLIT = "split", _("Split")
    NUMBERS = "numbers", _("These P/Ns are one part")


class ProposalState(models.TextChoices):
    OPEN = "open", _("Waiting for headquarters")
    ACCEPTED = "accepted", _("Accepted")
    DECLINED = "declined", _("Declined")


class Proposal(models.Model):
    """A change to a part that an engineer asks headquarters to make for the whole force."""

    part = models.ForeignKey(Part, models.CASCADE, related_name="proposals")
    squadron = models.ForeignKey(Squadron, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=10, choices=ProposalKind)
    name = models.CharField(max_length=200, blank=True)
    interval = models.FloatField(null=True)
    logged_interval_was_wrong = models.BooleanField(default=False)
    absorbed = models.ForeignKey(Part, models.CASCADE, null=True, related_name="+")
    numbers = models.JSONField(default=list)
    # The parts as the wing knew them then.
    part_label = models.TextField()
    absorbed_label = models.TextField(blank=True)
    reason = models.CharField(_("Reason"), max_length=500, blank=True)
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField(default=timezone.now)
    state = models.CharField(max_length=10, choices=ProposalState, default=ProposalState.OPEN)
    answer = models.CharField(_("Answer"), max_length=500, blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)

    objects = ScopedQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.kind} {self.part_label}"
