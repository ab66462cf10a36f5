from typing import Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, User
from fleet.exchange import envelope
from fleet.jobs.models import Job, JobState


class Identity(models.Model):
    """This installation, as other sites know it. There is one row, once an administrator has named it."""

    name = models.CharField(max_length=80)
    private_key = models.CharField(max_length=64, default=envelope.new_private_key)
    last_number = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return self.name

    @property
    def key(self) -> str:
        return envelope.public_key_of(self.private_key)

    @property
    def fingerprint(self) -> str:
        return envelope.fingerprint(self.key)


class Site(models.Model):
    """Another installation, and what it is trusted to send."""

    name = models.CharField(_("Site"), max_length=200)
    key = models.CharField(max_length=64, unique=True)
    squadrons = models.ManyToManyField(Squadron, blank=True, related_name="+")
    sends_workshops = models.BooleanField(default=False)
    is_headquarters = models.BooleanField(default=False)
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    added_at = models.DateTimeField(default=timezone.now)
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def fingerprint(self) -> str:
        return envelope.fingerprint(self.key)


class ParcelKind(models.TextChoices):
    SQUADRON = "squadron", _("A squadron's data")
    WORKSHOP = "workshop", _("A workshop")
    PARTS_LIST = "parts-list", _("Headquarters' parts list")


# The kind of the file by which a site makes itself known. It has no contents.
CARD = "card"


class ParcelState(models.TextChoices):
    CHECKING = "checking", _("Being read")
    REFUSED = "refused", _("Refused")
    PREVIEW = "preview", _("Not yet accepted")
    STORING = "storing", _("Being stored")
    ACCEPTED = "accepted", _("Accepted")
    UNDOING = "undoing", _("Being undone")
    UNDONE = "undone", _("Undone")


class ParcelQuerySet(models.QuerySet["Parcel"]):
    def visible_to(self, user: User) -> Self:
        return self.defer("content") if user.reads_all_wings else self.none()

    def standing(self, topic: str) -> Self:
        """The accepted ones, the latest first. Only that one's contents are in force."""
        accepted = self.filter(topic=topic, state__in=[ParcelState.ACCEPTED, ParcelState.UNDOING])
        return accepted.order_by("-number", "-checksum")


class Parcel(models.Model):
    """One that has arrived here."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="parcels")
    kind = models.CharField(max_length=12, choices=ParcelKind)
    # Parcels with one topic replace each other.
    topic = models.CharField(max_length=220, db_index=True)
    squadron = models.ForeignKey(Squadron, models.PROTECT, null=True, related_name="+")
    title = models.CharField(max_length=200)
    number = models.BigIntegerField()
    made_at = models.DateTimeField()
    made_by = models.CharField(max_length=200)
    file_name = models.CharField(_("File"), max_length=255)
    checksum = models.CharField(max_length=64, unique=True)
    # Emptied once neither accepting nor undoing can need it.
    content = models.BinaryField()

    state = models.CharField(max_length=10, choices=ParcelState, default=ParcelState.CHECKING)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    # What accepting it would do, or did: `counts` by table, and `notes`.
    summary = models.JSONField(default=dict)
    refusal = models.JSONField(null=True)
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    added_at = models.DateTimeField(default=timezone.now)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)

    objects = ParcelQuerySet.as_manager()

    def __str__(self) -> str:
        return self.file_name

    @property
    def is_working(self) -> bool:
        return self.state in (ParcelState.CHECKING, ParcelState.STORING, ParcelState.UNDOING)

    @property
    def is_open(self) -> bool:
        """Whether it may be discarded."""
        has_stopped = self.is_working and (self.job is None or self.job.state == JobState.FAILED)
        return self.state in (ParcelState.PREVIEW, ParcelState.REFUSED) or (
            has_stopped and self.state != ParcelState.UNDOING
        )

    def later(self) -> "Parcel | None":
        """The accepted parcel that holds all that this one does, and more."""
        latest = Parcel.objects.standing(self.topic).defer("content").first()
        return latest if latest and (latest.number, latest.checksum) > (self.number, self.checksum) else None


class Copy(models.Model):
    """A row here that parcels of a topic have brought, or have set aside."""

    topic = models.CharField(max_length=220)
    table = models.CharField(max_length=40)
    their_id = models.CharField(max_length=120)
    our_id = models.BigIntegerField()

    class Meta:
        indexes = [models.Index(fields=["topic", "table"])]

    def __str__(self) -> str:
        return f"{self.table} {self.their_id}"
