from functools import cached_property
from typing import Self

import numpy as np
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from analysis import LifeData
from analysis.data import LARGEST_AGE, SMALLEST_AGE
from fleet.accounts.models import Role, User, Wing
from fleet.records.models import Origin
from fleet.results.method import Method
from fleet.results.subject import Subject
from fleet.studies.columns import RowLabels
from fleet.studies.limits import LONGEST_WARRANTY


class Kind(models.TextChoices):
    LIFE = "life", _("Life data")
    WARRANTY = "warranty", _("Warranty counts")


class Sharing(models.TextChoices):
    PRIVATE = "private", _("Only me")
    WING = "wing", _("My wing and headquarters")
    EVERYONE = "everyone", _("Everyone")


def may_keep_studies(user: User) -> bool:
    """A viewer only reads."""
    return user.role != Role.VIEWER


class StudyQuerySet(models.QuerySet["Study"]):
    def visible_to(self, user: User) -> Self:
        """One's own and those shared, but a copy of records only for those who may read the records."""
        own_or_public = Q(owner=user) | Q(sharing=Sharing.EVERYONE)
        if user.reads_all_wings:
            return self.filter(own_or_public | Q(sharing=Sharing.WING))
        if not user.wing_id:
            return self.filter(own_or_public, from_records=False)
        return self.filter(
            own_or_public | Q(sharing=Sharing.WING, shared_wing=user.wing_id),
            Q(from_records=False) | Q(records_wing=user.wing_id),
        )

    def editable_by(self, user: User) -> Self:
        return self.visible_to(user).filter(owner=user) if may_keep_studies(user) else self.none()


class Study(models.Model):
    """A data sheet with its method. An example is an unsaved one."""

    owner = models.ForeignKey(User, models.CASCADE, related_name="studies")
    kind = models.CharField(_("Kind"), max_length=10, choices=Kind, default=Kind.LIFE)
    name = models.CharField(_("Name"), max_length=200)
    notes = models.TextField(_("Notes"), max_length=5000, blank=True)
    unit = models.CharField(_("Unit of age"), max_length=30, blank=True)
    interval = models.FloatField(
        _("TBO"),
        null=True,
        blank=True,
        validators=[MinValueValidator(SMALLEST_AGE), MaxValueValidator(LARGEST_AGE)],
    )
    warranty_months = models.PositiveIntegerField(
        _("Warranty (months)"),
        default=12,
        validators=[MinValueValidator(1), MaxValueValidator(LONGEST_WARRANTY)],
    )
    # The data, a list for each column: see columns.py. The counts spare a list of studies from loading it.
    columns = models.JSONField()
    failures = models.BigIntegerField(default=0)
    suspensions = models.BigIntegerField(default=0)
    saved_method = models.JSONField(default=dict)
    survivors_missing = models.BooleanField(_("Survivors are missing"), default=False)

    sharing = models.CharField(_("Who may read it"), max_length=10, choices=Sharing, default=Sharing.PRIVATE)
    shared_wing = models.ForeignKey(Wing, models.SET_NULL, null=True, related_name="+")

    origin = models.CharField(max_length=10, choices=Origin, default=Origin.REAL)
    credit = models.CharField(max_length=300, blank=True)
    from_records = models.BooleanField(default=False)
    # Empty for records of several wings, which only those who read all wings may see.
    records_wing = models.ForeignKey(Wing, models.SET_NULL, null=True, related_name="+")
    copied_suspensions = models.BigIntegerField(default=0)
    # The part's verdict, its bounds and its notes, for as long as the data stay as they were copied.
    copied_verdict = models.JSONField(default=dict)

    created_at = models.DateTimeField(auto_now_add=True)
    changed_at = models.DateTimeField(auto_now=True)

    objects = StudyQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("studies:study", args=[self.pk])

    @property
    def method(self) -> Method:
        return Method.from_json(self.saved_method)

    @cached_property
    def subject(self) -> Subject:
        """Only of life data."""
        columns, verdict = dict(self.columns), self.copied_verdict
        # A copy of records opens as its part does: the DAE method leaves the entry ages aside.
        entry = np.array(columns.pop("entry")) if self.from_records and "entry" in columns else None
        data = LifeData(**columns)
        return Subject(
            data,
            self.unit,
            self.interval,
            RowLabels(data),
            single_points=self.from_records,
            survivors_missing=self.survivors_missing,
            verdict=verdict.get("verdict"),
            beta_bounds=(verdict["lower"] or 0.0, verdict["upper"] or float("inf")) if verdict else None,
            entry=entry,
        )
