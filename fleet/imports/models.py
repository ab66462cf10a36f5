import uuid
from pathlib import Path
from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, User
from fleet.imports.choices import Choices
from fleet.jobs.models import Job, JobState
from fleet.logs import ReadOptions
from fleet.records.models import Origin, Record, ReportedResult, Source


class ImportState(models.TextChoices):
    READING = "reading", _("Being read")
    REFUSED = "refused", _("Cannot be read")
    PREVIEW = "preview", _("Not yet accepted")
    STORING = "storing", _("Being stored")
    ACCEPTED = "accepted", _("Accepted")
    UNDOING = "undoing", _("Being undone")
    UNDONE = "undone", _("Undone")
    PURGING = "purging", _("Being purged")
    PURGED = "purged", _("Purged")


DECIDED = (
    ImportState.ACCEPTED,
    ImportState.UNDOING,
    ImportState.UNDONE,
    ImportState.PURGING,
    ImportState.PURGED,
)
_STOPPED_LABELS = {
    ImportState.READING: _("Reading failed"),
    ImportState.STORING: _("Storing failed"),
    ImportState.UNDOING: _("Undoing failed"),
    ImportState.PURGING: _("Purging failed"),
}


class ImportQuerySet(models.QuerySet["Import"]):
    """A file may hold several squadrons' rows, and is in scope only if all of them are.

    One that is accepted with no squadron is a parts list for all wings, and is headquarters' own.
    """

    def visible_to(self, user: User) -> Self:
        if user.is_administrator:
            return self.all()
        readable = Q(state__in=DECIDED) & self._within(Squadron.objects.visible_to(user))
        return self.filter(readable | self._own(user))

    def editable_by(self, user: User) -> Self:
        if user.is_administrator:
            return self.all()
        return self.filter(self._own(user))

    def _own(self, user: User) -> Q:
        if user.reads_all_wings:
            return Q(squadron=None) & (Q(source__added_by=user) | Q(state__in=DECIDED))
        return self._within(Squadron.objects.editable_by(user))

    @staticmethod
    def _within(squadrons: models.QuerySet[Squadron]) -> Q:
        beyond = Squadron.objects.filter(shared_imports=OuterRef("pk")).exclude(pk__in=squadrons)
        return Q(~Exists(beyond), squadron__in=squadrons)


class Import(models.Model):
    """An uploaded file, from its preview to its undoing. What is large lies in its folder."""

    source = models.OneToOneField(Source, models.CASCADE, primary_key=True, related_name="upload")
    # Empty for a parts list for all wings, and until an administrator's upload is known to be a squadron's.
    # The source's squadron is then only a stand-in.
    squadron = models.ForeignKey(Squadron, models.PROTECT, null=True, related_name="imports")
    other_squadrons = models.ManyToManyField(Squadron, related_name="shared_imports")
    aircraft_type = models.CharField(_("Aircraft type"), max_length=80, blank=True)

    folder_name = models.UUIDField(default=uuid.uuid4, editable=False)
    size = models.BigIntegerField()
    checksum = models.CharField(max_length=64)

    state = models.CharField(max_length=10, choices=ImportState, default=ImportState.READING)
    # Rises with every choice that the user makes, so that a job for an older one does nothing.
    version = models.PositiveIntegerField(default=1)
    options = models.JSONField(default=dict)
    choices = models.JSONField(default=dict)
    changed_at = models.DateTimeField(default=timezone.now)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    # Of the files in its folder that hold what was last read, and how that compares with the record.
    contents_name = models.CharField(max_length=32, blank=True)
    comparison_name = models.CharField(max_length=32, blank=True)
    summary = models.JSONField(default=dict)
    # Why it cannot be accepted as it stands.
    refusal = models.JSONField(null=True)

    accepted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    accepted_at = models.DateTimeField(null=True)
    undone_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    undone_at = models.DateTimeField(null=True)
    purged_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    purged_at = models.DateTimeField(null=True)
    purge_note = models.CharField(max_length=500, blank=True)

    objects = ImportQuerySet.as_manager()

    def __str__(self) -> str:
        return self.source.name

    @property
    def folder(self) -> Path:
        return Path(settings.MEDIA_ROOT) / "imports" / self.folder_name.hex

    @property
    def original(self) -> Path:
        return self.folder / "original"

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions.from_json(self.options)

    @property
    def chosen(self) -> Choices:
        return Choices(**self.choices)

    @property
    def is_sample(self) -> bool:
        return self.source.origin == Origin.SAMPLE

    @property
    def is_working(self) -> bool:
        return self.state in _STOPPED_LABELS

    @property
    def has_stopped(self) -> bool:
        """Its job failed, and nothing more happens until someone asks."""
        return self.is_working and (self.job is None or self.job.state == JobState.FAILED)

    @property
    def state_label(self) -> str:
        state = ImportState(self.state)
        return str(_STOPPED_LABELS[state] if self.has_stopped else state.label)

    @property
    def is_open(self) -> bool:
        """Whether it may still be changed or discarded."""
        if self.state == ImportState.STORING:
            return self.has_stopped
        return self.state not in DECIDED

    @property
    def can_be_accepted(self) -> bool:
        return self.state == ImportState.PREVIEW and self.refusal is None


class Sighting(models.Model):
    """A row of an accepted file that was stored already.

    It lets this upload take the record over when the upload that brought it is undone.
    """

    upload = models.ForeignKey(Import, models.CASCADE, related_name="sightings")
    record = models.ForeignKey(Record, models.CASCADE, null=True, related_name="sightings")
    reported = models.ForeignKey(ReportedResult, models.CASCADE, null=True, related_name="sightings")
    sheet = models.CharField(max_length=200, blank=True)
    row = models.PositiveIntegerField()
    # Of the row, where that is not the record's own.
    fingerprint = models.CharField(max_length=64, blank=True)
    # What the row changed, as {field: [old, new]}.
    changed = models.JSONField(null=True)

    def __str__(self) -> str:
        return f"{self.sheet} {self.row}"


class MendedRow(models.Model):
    """A rejected row of an accepted file, and what was typed to make it usable."""

    upload = models.ForeignKey(Import, models.CASCADE, related_name="mended_rows")
    digest = models.CharField(max_length=64)
    values = models.JSONField()

    def __str__(self) -> str:
        return self.digest


class RememberedLayout(models.Model):
    """The columns that a squadron chose, and the answers that it gave, for sheets with these headers."""

    squadron = models.ForeignKey(Squadron, models.CASCADE, related_name="+")
    signature = models.CharField(max_length=64)
    mapping = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["squadron", "signature"], name="one_mapping_a_layout")]

    def __str__(self) -> str:
        return self.signature
