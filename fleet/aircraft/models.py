from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, User
from fleet.accounts.scope import ScopedQuerySet
from fleet.records.models import Aircraft, AircraftType, Part, Record


class Stock(models.Model):
    """The serviceable spares of a part that a squadron counted on its shelf."""

    squadron = models.ForeignKey(Squadron, models.CASCADE, related_name="+", db_index=False)
    part = models.ForeignKey(Part, models.CASCADE, related_name="stock")
    on_hand = models.PositiveIntegerField(_("On hand"))
    counted_on = models.DateField(_("Counted on"))
    counted_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    # The forecasts last made for it, which take about 50 ms each. They can always be made again.
    stored_demands = models.JSONField(null=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["squadron", "part"], name="one_stock_a_part")]

    def __str__(self) -> str:
        return f"{self.part_id}: {self.on_hand}"


class StatusMark(models.Model):
    """The ledger's revision up to which a squadron's statuses have been worked out."""

    squadron = models.OneToOneField(Squadron, models.CASCADE, primary_key=True, related_name="+")
    revision = models.BigIntegerField(default=-1)

    def __str__(self) -> str:
        return f"{self.squadron_id}: {self.revision}"


class UnitStatus(models.Model):
    """An installed unit with its age and due date. It can always be worked out again from the records."""

    # No constraints: a record is changed or deleted in bulk, and its part's statuses then follow.
    record = models.OneToOneField(
        Record, models.DO_NOTHING, primary_key=True, db_constraint=False, related_name="+"
    )
    aircraft = models.ForeignKey(
        Aircraft, models.DO_NOTHING, null=True, db_constraint=False, related_name="+", db_index=False
    )
    aircraft_type = models.ForeignKey(
        AircraftType, models.DO_NOTHING, db_constraint=False, related_name="+", db_index=False
    )
    squadron = models.ForeignKey(Squadron, models.CASCADE, related_name="+", db_index=False)
    part = models.ForeignKey(Part, models.CASCADE, related_name="+")
    # As the squadron's wing knows it.
    part_name = models.CharField(max_length=200)
    part_number = models.CharField(max_length=200)
    origin = models.CharField(max_length=10)
    aircraft_number = models.CharField(max_length=200)
    position = models.CharField(max_length=200)
    serial = models.CharField(max_length=200)
    count = models.PositiveIntegerField()
    installed_on = models.DateField(null=True)
    unit = models.CharField(max_length=12)
    interval = models.FloatField(null=True)
    listed_age = models.FloatField()
    listed_on = models.DateField()
    # The usage on record since the list, and the day on which that record ends.
    flown = models.FloatField()
    known_on = models.DateField()
    # Some of that usage is an average aircraft's.
    is_averaged = models.BooleanField()
    # The present usage.
    a_day = models.FloatField(null=True)
    due_on = models.DateField(null=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["squadron", "due_on"]),
            models.Index(fields=["squadron", "aircraft_type", "origin", "part_name", "part"]),
            models.Index(fields=["aircraft", "part_name", "position"]),
            models.Index(fields=["aircraft", "due_on", "count"]),
        ]

    def __str__(self) -> str:
        return f"{self.part_name} {self.position}"

    def since_known(self, day: date) -> float:
        """The usage after the record ends, at the present rate."""
        return (self.a_day or 0) * max((day - self.known_on).days, 0)

    def age_on(self, day: date) -> float:
        """For a day no earlier than `known_on`."""
        return self.listed_age + self.flown + self.since_known(day)

    def left_on(self, day: date) -> float | None:
        return None if self.interval is None else self.interval - self.age_on(day)
