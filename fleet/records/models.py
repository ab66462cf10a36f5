from typing import Self

from django.db import models
from django.db.models.functions import Upper
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, User
from fleet.accounts.scope import ScopedQuerySet
from fleet.ui.formats import UNIT_LABELS


class Origin(models.TextChoices):
    """Parts of different origins never pool, so a sample cannot colour a real figure."""

    REAL = "real", _("Real")
    SAMPLE = "sample", _("Sample")
    SIMULATED = "simulated", _("Simulated")


class Ledger(models.Model):
    """One row, locked by whoever changes records, which numbers the changes. See `ledger.py`."""

    revision = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return str(self.revision)


class AircraftType(models.Model):
    name = models.CharField(_("Aircraft type"), max_length=80, unique=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Aircraft(models.Model):
    aircraft_type = models.ForeignKey(AircraftType, models.PROTECT, related_name="aircraft")
    squadron = models.ForeignKey(Squadron, models.CASCADE, related_name="aircraft")
    number = models.CharField(_("Aircraft"), max_length=200)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["squadron", "aircraft_type", "number"], name="one_aircraft_number"
            )
        ]

    def __str__(self) -> str:
        return self.number


class PartQuerySet(models.QuerySet["Part"]):
    def visible_to(self, user: User) -> Self:
        """The catalogue is shared, but a user sees only the parts of which they can see some data."""
        of_part = {"part": models.OuterRef("pk")}
        return self.filter(
            models.Exists(Record.objects.visible_to(user).filter(**of_part))
            | models.Exists(ReportedResult.objects.visible_to(user).filter(**of_part))
        )


class Part(models.Model):
    """What is fitted as one: dash numbers that pool, with ages in one unit."""

    name = models.CharField(_("Part name"), max_length=200)
    interval = models.FloatField(_("TBO"), null=True, blank=True)
    unit = models.CharField(_("Unit"), max_length=12, choices=list(UNIT_LABELS.items()), blank=True)
    origin = models.CharField(max_length=10, choices=Origin, default=Origin.REAL)
    # The ledger's revision when the part or its records last changed.
    revision = models.BigIntegerField(default=0, db_index=True)
    # A merged part stays, empty, so that links and reviews can follow it.
    merged_into = models.ForeignKey("self", models.SET_NULL, null=True, related_name="absorbed")

    objects = PartQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name


class PartNumber(models.Model):
    part = models.ForeignKey(Part, models.CASCADE, related_name="numbers")
    number = models.CharField(_("P/N"), max_length=200)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["part", "number"], name="one_number_a_part")]

    def __str__(self) -> str:
        return self.number


class Source(models.Model):
    """The file, or simulation, that records came from."""

    squadron = models.ForeignKey(Squadron, models.PROTECT, related_name="sources")
    name = models.CharField(_("File"), max_length=255)
    origin = models.CharField(max_length=10, choices=Origin, default=Origin.REAL)
    added_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    added_at = models.DateTimeField(default=timezone.now)

    objects = ScopedQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name


class RecordKind(models.TextChoices):
    REMOVAL = "removal", _("Removal")
    REACHED = "reached", _("Reached TBO")
    INSTALLED = "installed", _("Still installed")


class RecordQuerySet(ScopedQuerySet["Record"]):
    def counted(self) -> Self:
        """The records that fits use."""
        return self.filter(exclusion="", superseded=False)


class Record(models.Model):
    """`count` units of a part at one age, in the part's unit: failed, or suspended."""

    part = models.ForeignKey(Part, models.PROTECT, related_name="records", db_index=False)
    part_number = models.CharField(_("P/N"), max_length=200, blank=True)
    squadron = models.ForeignKey(Squadron, models.PROTECT, related_name="records", verbose_name=_("Squadron"))
    aircraft_type = models.ForeignKey(
        AircraftType, models.PROTECT, related_name="records", verbose_name=_("Aircraft type"), db_index=False
    )
    aircraft = models.ForeignKey(Aircraft, models.PROTECT, null=True, blank=True, related_name="records")
    kind = models.CharField(_("Kind"), max_length=10, choices=RecordKind, default=RecordKind.REMOVAL)
    serial = models.CharField(_("S/N"), max_length=200, blank=True)
    position = models.CharField(_("Position"), max_length=200, blank=True)
    installed_on = models.DateField(_("Install date"), null=True, blank=True)
    removed_on = models.DateField(_("Removal date"), null=True, blank=True)
    # For an installed unit: the day on which it had this age.
    observed_on = models.DateField(_("Age as of"), null=True, blank=True)
    age = models.FloatField(_("TSO"))
    # The TBO that the unit ran under, which a later change of the part's TBO leaves alone.
    interval = models.FloatField(_("TBO"), null=True, blank=True)
    failed = models.BooleanField(_("Failed"))
    count = models.PositiveIntegerField(_("Quantity"), default=1)
    # Whether this suspension shows that the squadron reports its survivors. An early removal that is
    # marked S afterwards, say a cannibalised unit, does not.
    is_survivor = models.BooleanField(default=False)
    failure_mode = models.CharField(_("Failure mode"), max_length=200, blank=True)
    note = models.TextField(_("Note"), blank=True)
    exclusion = models.CharField(_("Reason for exclusion"), max_length=200, blank=True)
    # An installed unit that a newer list or a later removal has replaced.
    superseded = models.BooleanField(default=False)

    source = models.ForeignKey(Source, models.PROTECT, null=True, related_name="records")
    sheet = models.CharField(_("Sheet"), max_length=200, blank=True)
    row = models.PositiveIntegerField(_("Row"), null=True)
    # Of the row as it was read, so that a corrected record is still known in the next upload.
    fingerprint = models.CharField(max_length=64, blank=True)
    # The ledger's revision at its last change; an edit made on an older one is refused.
    revision = models.BigIntegerField(default=0)

    objects = RecordQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["part", "squadron"]),
            models.Index(fields=["aircraft_type", "squadron"]),
            models.Index(Upper("serial"), condition=~models.Q(serial=""), name="record_serial"),
        ]
        constraints = [
            models.CheckConstraint(condition=models.Q(age__gte=0, count__gte=1), name="record_age_and_count"),
            models.CheckConstraint(
                condition=models.Q(failed=False) | models.Q(kind="removal", is_survivor=False),
                name="only_a_removal_fails",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.part_number} {self.serial} {self.age:g}"


class ReportedResult(models.Model):
    """A β and α from a table whose log is lost. It is shown, and never pooled."""

    part = models.ForeignKey(Part, models.PROTECT, related_name="reported")
    part_number = models.CharField(_("P/N"), max_length=200, blank=True)
    squadron = models.ForeignKey(Squadron, models.PROTECT, related_name="reported")
    aircraft_type = models.ForeignKey(AircraftType, models.PROTECT, related_name="reported")
    interval = models.FloatField(_("TBO"), null=True)
    beta = models.FloatField()
    alpha = models.FloatField()
    delta = models.FloatField(null=True)
    source = models.ForeignKey(Source, models.PROTECT, related_name="reported")
    sheet = models.CharField(_("Sheet"), max_length=200, blank=True)
    row = models.PositiveIntegerField(_("Row"))

    objects = ScopedQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.part_number} β {self.beta:g}"


class NoneReached(models.Model):
    """A squadron's word that none of its units has reached the TBO. See `none_reached.py`."""

    part = models.ForeignKey(Part, models.CASCADE, related_name="none_reached", db_index=False)
    squadron = models.ForeignKey(Squadron, models.CASCADE, related_name="+")
    aircraft_type = models.ForeignKey(AircraftType, models.CASCADE, related_name="+")
    # Of the records that it was made about. It holds while they give the same.
    digest = models.CharField(max_length=64)
    stated_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    stated_at = models.DateTimeField()

    objects = ScopedQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["part", "squadron", "aircraft_type"], name="one_none_reached")
        ]

    def __str__(self) -> str:
        return f"{self.squadron}, {self.aircraft_type}"


class ChangeAction(models.TextChoices):
    ADDED = "added", _("Added")
    EDITED = "edited", _("Changed")
    MERGED = "merged", _("Merged")
    SPLIT = "split", _("Split")


class Change(models.Model):
    """Who changed a record or a part, when, and from what."""

    part = models.ForeignKey(Part, models.CASCADE, related_name="changes")
    record = models.ForeignKey(Record, models.SET_NULL, null=True, related_name="changes")
    # Empty for a change to the part itself, which all who see the part may see.
    squadron = models.ForeignKey(Squadron, models.CASCADE, null=True, related_name="+")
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
