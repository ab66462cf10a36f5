"""A row here is never edited: a correction is a newer row, and undoing withdraws. So all is its history."""

from typing import Self

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, User
from fleet.accounts.scope import Row, ScopedQuerySet
from fleet.logs import Period
from fleet.records.models import AircraftType, Origin, Part, Source


class StatementQuerySet(ScopedQuerySet[Row]):
    def standing(self) -> Self:
        return self.filter(withdrawn_at=None)

    def oldest_first(self) -> Self:
        return self.order_by("added_at", "pk")


class Statement(models.Model):
    """Something said about an aircraft type, in a file or, with no source, in a form."""

    aircraft_type = models.ForeignKey(AircraftType, models.PROTECT, related_name="+")
    origin = models.CharField(max_length=10, choices=Origin, default=Origin.REAL)
    source = models.ForeignKey(Source, models.CASCADE, null=True, related_name="+")
    added_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # Rows that came together have the same.
    added_at = models.DateTimeField(default=timezone.now)
    withdrawn_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    withdrawn_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True


class DatedStatement(Statement):
    squadron = models.ForeignKey(Squadron, models.PROTECT, related_name="+")
    # Both days are included.
    start = models.DateField(_("From"))
    end = models.DateField(_("To"))

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(condition=Q(start__lte=models.F("end")), name="%(class)s_in_order")
        ]

    def __str__(self) -> str:
        return f"{self.start} {self.end}"

    @property
    def period(self) -> Period:
        return Period(self.start, self.end)


class LogPeriod(DatedStatement):
    """The time in which a squadron logged every early removal."""

    kind = "period"

    # P/Ns, or names; empty for all the type's parts.
    only_parts = models.JSONField(default=list)

    objects = StatementQuerySet["LogPeriod"].as_manager()


class FlyingHours(DatedStatement):
    """A `fleet.logs.FlyingRow`, as it was given. Where rows overlap, `fleet.counting` decides."""

    kind = "hours"

    aircraft = models.CharField(_("Aircraft"), max_length=200, blank=True)
    aircraft_count = models.PositiveIntegerField(null=True)
    hours = models.FloatField(null=True)
    landings = models.FloatField(null=True)
    cycles = models.FloatField(null=True)
    starts = models.FloatField(null=True)
    apu_hours = models.FloatField(null=True)
    airframe_hours = models.FloatField(null=True)
    years_in_service = models.FloatField(null=True)
    sheet = models.CharField(max_length=200, blank=True)
    row = models.PositiveIntegerField(default=0)

    objects = StatementQuerySet["FlyingHours"].as_manager()


class ListingQuerySet(StatementQuerySet["Listing"]):
    def visible_to(self, user: User) -> Self:
        if user.reads_all_wings:
            return self.all()
        return self.filter(Q(squadron=None) | Q(squadron__wing=user.wing_id)) if user.wing_id else self.none()

    def editable_by(self, user: User) -> Self:
        if user.reads_all_wings and not user.is_administrator:
            return self.filter(squadron=None)
        return super().editable_by(user)


class Listing(Statement):
    """A `fleet.logs.ListedPart`: one row of an aircraft type's parts list."""

    kind = "listing"

    # The squadron that gave it, for its whole wing. Empty for headquarters' row, which holds for all.
    squadron = models.ForeignKey(Squadron, models.PROTECT, null=True, related_name="+")
    # Empty only in a withdrawn row, whose part has since left the catalogue.
    part = models.ForeignKey(Part, models.SET_NULL, null=True, related_name="listings")
    part_number = models.CharField(_("P/N"), max_length=200, blank=True)
    name = models.CharField(_("Part name"), max_length=200, blank=True)
    unit = models.CharField(max_length=12, blank=True)
    interval = models.FloatField(_("TBO"), null=True)
    quantity_per_aircraft = models.PositiveIntegerField(null=True)
    chapter = models.CharField(max_length=200, blank=True)
    cost = models.FloatField(null=True)
    sheet = models.CharField(max_length=200, blank=True)
    row = models.PositiveIntegerField(default=0)

    objects = ListingQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.part_number} {self.name}".strip()


STATEMENTS: tuple[type[LogPeriod | FlyingHours | Listing], ...] = (LogPeriod, FlyingHours, Listing)
# The attributes of the reader's rows that are stored under the same names.
HOURS_FIGURES = (
    *("aircraft_count", "hours", "landings", "cycles", "starts", "apu_hours"),
    *("airframe_hours", "years_in_service"),
)
HOURS_FIELDS = ("aircraft", *HOURS_FIGURES, "sheet", "row")
LISTING_FIGURES = ("interval", "quantity_per_aircraft", "chapter", "cost")
LISTING_FIELDS = ("part_number", "name", "unit", *LISTING_FIGURES, "sheet", "row")
