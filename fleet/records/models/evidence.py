"""What squadrons have recorded about parts, and where it came from."""

from datetime import date
from typing import Self

from django.db import models
from django.db.models import Q
from django.db.models.functions import Upper
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, User
from fleet.accounts.scope import ScopedQuerySet
from fleet.counting.survivors import is_survivor
from fleet.records.models.catalogue import (
    Origin,
    Part,
)
from fleet.records.models.fleets import Aircraft, AircraftType


class Source(models.Model):
    """The file, or simulation, that records came from."""

    squadron = models.ForeignKey(Squadron, models.PROTECT, related_name="sources")
    name = models.CharField(_("File"), max_length=255)
    origin = models.CharField(max_length=10, choices=Origin, default=Origin.REAL)
    # Where it was uploaded, if its rows came here in a parcel.
    site = models.CharField(max_length=200, blank=True, default="", db_default="")
    added_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    added_at = models.DateTimeField(default=timezone.now)

    objects = ScopedQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name


class RecordKind(models.TextChoices):
    REMOVAL = "removal", _("Removal")
    REACHED = "reached", _("Reached TBO")
    INSTALLED = "installed", _("Still installed")


SURVIVOR_FIELDS = ("failed", "kind", "age", "interval", "removed_on", "note", "stated_survivor")


def survives(
    part_interval: float | None,
    failed: bool,
    kind: str,
    age: float,
    interval: float | None,
    removed_on: date | None,
    note: str,
    stated: bool | None,
) -> bool:
    """The counting rule, for a record's SURVIVOR_FIELDS and its wing's TBO of the part."""
    return is_survivor(
        failed, kind == RecordKind.INSTALLED, age, interval or part_interval, removed_on, note, stated
    )


class ShopResult(models.TextChoices):
    CONFIRMED = "confirmed", _("Fault confirmed")
    NO_FAULT_FOUND = "no-fault-found", _("No fault found")
    PENDING = "pending", _("Pending")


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
    # Whether a person or an export has said that this suspension is a survivor. Empty leaves it to the rule.
    stated_survivor = models.BooleanField(null=True)
    failure_mode = models.CharField(_("Failure mode"), max_length=200, blank=True)
    # It leaves `failed` alone: the unit came off early whatever the shop found.
    shop_result = models.CharField(
        _("Shop's result"), max_length=16, choices=ShopResult, blank=True, default="", db_default=""
    )
    note = models.TextField(_("Note"), blank=True)
    exclusion = models.CharField(_("Reason for exclusion"), max_length=200, blank=True)
    # An installed unit that a newer list or a later removal has replaced.
    superseded = models.BooleanField(default=False)
    # Made by "remove and replace": a unit that joins the current list, or a removal whose age was worked out.
    from_replacement = models.BooleanField(default=False, db_default=False)
    ended_unit = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+", db_index=False)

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
            models.Index(Upper("serial"), condition=~Q(serial=""), name="record_serial"),
            models.Index(
                fields=["ended_unit"], condition=Q(ended_unit__isnull=False), name="record_ended_unit"
            ),
        ]
        constraints = [
            models.CheckConstraint(condition=Q(age__gte=0, count__gte=1), name="record_age_and_count"),
            models.CheckConstraint(
                condition=Q(failed=False) | Q(kind="removal"),
                name="only_a_removal_fails",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.part_number} {self.serial} {self.age:g}"

    @property
    def is_survivor(self) -> bool:
        """Whether it shows that the squadron reports its survivors, as a cannibalised unit does not."""
        values = (getattr(self, name) for name in SURVIVOR_FIELDS)
        return survives(self.part.interval, *values)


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
