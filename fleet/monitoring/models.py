"""Stored surveys. They can always be made again from the records."""

from datetime import date

import numpy as np
from django.db import models

from analysis.arrays import Floats
from fleet.ranking.models import Numbered
from fleet.records.models import Aircraft, Part


class StoredSurvey(models.Model):
    key = models.CharField(max_length=200, unique=True)
    # The ledger's, when its records were read; −1 until it is first made.
    revision = models.BigIntegerField(default=-1)
    made_on = models.DateField(default=date.min)
    first_month = models.DateField(null=True)
    current_month = models.DateField(null=True)
    tested = models.PositiveIntegerField(default=0)
    # The fields of each Lack, and of each FleetMonth.
    lacks = models.JSONField(default=list)
    fleets = models.JSONField(default=list)

    def __str__(self) -> str:
        return self.key


class StoredTrend(Numbered):
    """A Trend with its Alert, its name, and figures to sort by."""

    survey = models.ForeignKey(StoredSurvey, models.CASCADE, related_name="trends", db_index=False)
    kind = models.CharField(max_length=16)
    key = models.CharField(max_length=200)
    part = models.ForeignKey(Part, models.CASCADE, null=True, related_name="+")
    name = models.CharField(max_length=200)
    unit = models.CharField(max_length=12)
    per_unit = models.BooleanField()
    # Of the last twelve months.
    removals = models.PositiveIntegerField()
    exposure = models.FloatField()
    rate = models.FloatField(null=True)
    # In the current month; empty if that is missing.
    latest_removals = models.PositiveIntegerField(null=True)
    total_removals = models.PositiveIntegerField()
    total_exposure = models.FloatField()
    scatter = models.FloatField()
    # 0 with no alert.
    alert_months = models.PositiveSmallIntegerField(default=0)
    alert_removals = models.PositiveIntegerField(null=True)
    alert_expected = models.FloatField(null=True)
    alert_p_value = models.FloatField(null=True)
    alert_explained_by_age = models.BooleanField(default=False)
    monthly = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["survey", "kind", "key"], name="one_trend_a_key")]
        indexes = [
            models.Index(fields=["survey", "kind", "-removals", "name"]),
            models.Index(fields=["survey", "kind", "-latest_removals", "name"]),
            models.Index(fields=["survey", "alert_months"]),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def tables(self) -> dict[str, Floats]:
        return {name: np.array(row, dtype=float) for name, row in self.monthly.items()}


class StoredRogue(Numbered):
    """A Rogue, with its part as the survey's readers know it."""

    survey = models.ForeignKey(StoredSurvey, models.CASCADE, related_name="rogues")
    kind = models.CharField(max_length=16)
    part = models.ForeignKey(Part, models.CASCADE, related_name="+")
    part_name = models.CharField(max_length=200)
    unit = models.CharField(max_length=12)
    name = models.CharField(max_length=200)
    failures = models.PositiveIntegerField()
    p_value = models.FloatField()
    figure = models.FloatField()
    usual_age = models.FloatField(null=True)
    aircraft = models.ForeignKey(Aircraft, models.CASCADE, null=True, related_name="+")

    class Meta:
        ordering = ["p_value", "pk"]

    def __str__(self) -> str:
        return self.name
