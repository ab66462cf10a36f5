from functools import cached_property
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from analysis import FailurePattern, Message, failure_pattern
from analysis.decisions import Life
from fleet.accounts.models import User, Wing
from fleet.counting.needs import Need
from fleet.jobs.models import Job
from fleet.ranking import notes
from fleet.ranking.selection import Selection
from fleet.records.models import Origin, Part


class Numbered(models.Model):
    """A stored result that keeps its part's numbers."""

    part_numbers = models.TextField()  # one to a line

    class Meta:
        abstract = True

    @property
    def numbers(self) -> list[str]:
        return self.part_numbers.splitlines()


class RankedPart(Numbered):
    """A row of a ranking: the part as it then was, and the fields of its Assessment."""

    name = models.CharField(max_length=200)
    interval = models.FloatField(null=True)
    unit = models.CharField(max_length=12)
    origin = models.CharField(max_length=10, choices=Origin)
    failures = models.BigIntegerField()
    suspensions = models.BigIntegerField()
    failures_at_zero = models.BigIntegerField()
    beta = models.FloatField(null=True)
    alpha = models.FloatField(null=True)
    delta = models.FloatField(null=True)
    r_squared = models.FloatField(null=True)
    verdict = models.CharField(max_length=20)
    beta_lower = models.FloatField(null=True)
    beta_upper = models.FloatField(null=True)
    basis = models.CharField(max_length=40)
    survivors_known = models.BooleanField()
    none_reached = models.BooleanField()
    mixed_intervals = models.BooleanField()
    reason = models.JSONField(null=True)
    # β and α are a reported result's, because the records give none.
    reported = models.BooleanField()
    # The rest is empty in a review that was frozen before lives were estimated.
    aircraft_types = models.TextField(default="")  # one to a line
    stored_life = models.JSONField(null=True)
    stored_needs = models.JSONField(null=True)
    stored_contradiction = models.JSONField(null=True)
    counted_from_new = models.BooleanField(default=False)
    failures_a_year = models.FloatField(null=True)
    cost = models.FloatField(null=True)
    # From the life, to sort and filter by.
    advice = models.CharField(max_length=20, default="")
    needs_action = models.BooleanField(default=False)
    suggested_interval = models.FloatField(null=True)
    fails_before_tbo = models.FloatField(null=True)
    mtbur = models.FloatField(null=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    @property
    def types(self) -> list[str]:
        return self.aircraft_types.splitlines()

    @cached_property
    def life(self) -> Life | None:
        return Life.from_json(self.stored_life) if self.stored_life else None

    @property
    def contradiction(self) -> Message | None:
        return Message.from_json(self.stored_contradiction) if self.stored_contradiction else None

    @property
    def needs(self) -> list[Need]:
        return [Need(*each) for each in self.stored_needs or ()]

    @property
    def action(self) -> Message:
        return notes.action(self)

    @cached_property
    def supported(self) -> dict[str, Any]:
        return notes.life_json(self)

    @property
    def pattern(self) -> FailurePattern | None:
        return failure_pattern(self.beta) if self.beta else None

    @property
    def lacks_survivors(self) -> bool:
        return self.beta is not None and not self.reported and not self.survivors_known


class Grouping(models.TextChoices):
    WING = "wing", _("Wing")
    SQUADRON = "squadron", _("Squadron")


class FitSet(models.Model):
    """The stored fits of one selection. They can always be made again from the records."""

    key = models.CharField(max_length=200, unique=True)
    filters = models.JSONField()
    # With a grouping, each fit also holds its wings' or squadrons' own.
    grouping = models.CharField(max_length=10, choices=Grouping, blank=True)
    # Refitted after every change. Any other set is brought up to date when it is next read.
    standing = models.BooleanField()
    # Every part changed up to this revision of the ledger has its fit here.
    revision = models.BigIntegerField(default=-1)

    def __str__(self) -> str:
        return self.key

    @property
    def selection(self) -> Selection:
        return Selection.from_json(self.filters)


class PartFit(RankedPart):
    fit_set = models.ForeignKey(FitSet, models.CASCADE, related_name="fits", db_index=False)
    part = models.ForeignKey(Part, models.CASCADE, related_name="fits")
    # The part's revision when its records were read.
    revision = models.BigIntegerField()
    # False where the selection holds nothing of the part; the row then only shows that this is known.
    present = models.BooleanField()
    # By group id, the fields of a Cell.
    cells = models.JSONField(null=True)
    tests = models.IntegerField()
    smallest_p_value = models.FloatField(null=True)
    # There is enough data to say that its groups are alike.
    alike = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["fit_set", "part"], name="one_fit_a_part")]
        indexes = [models.Index(fields=["fit_set", "beta"])]


class FindingStatus(models.TextChoices):
    OPEN = "open", _("Under investigation")
    ACTING = "acting", _("Action under way")
    CLOSED = "closed", _("Closed")


class FindingQuerySet(models.QuerySet["Finding"]):
    def visible_to(self, user: User) -> Self:
        """For parts that the user may see: headquarters' findings, and their own wing's."""
        return (
            self.all()
            if user.reads_all_wings
            else self.filter(models.Q(wing=None) | models.Q(wing=user.wing_id))
        )

    def editable_by(self, user: User) -> Self:
        if user.reads_all_wings:
            return self.all()
        return self.filter(wing=user.wing_id) if user.can_advise else self.none()


class Finding(models.Model):
    part = models.ForeignKey(Part, models.CASCADE, related_name="findings")
    # Empty for headquarters' own.
    wing = models.ForeignKey(Wing, models.PROTECT, null=True, related_name="+")
    root_cause = models.CharField(_("Root cause"), max_length=500, blank=True)
    action = models.CharField(_("Action"), max_length=500, blank=True)
    owner = models.CharField(_("Owner"), max_length=150, blank=True)
    status = models.CharField(_("Status"), max_length=10, choices=FindingStatus, default=FindingStatus.OPEN)
    due_on = models.DateField(_("Due date"), null=True, blank=True)
    acted_on = models.DateField(_("Action date"), null=True, blank=True)
    # The months and filters of the alert that raised it, if one did.
    alert = models.JSONField(null=True, editable=False)
    updated_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    updated_at = models.DateTimeField(auto_now=True)

    objects = FindingQuerySet.as_manager()

    class Meta:
        ordering = ["-updated_at"]

    def __str__(self) -> str:
        return self.root_cause or self.action

    def clean(self) -> None:
        if not self.root_cause and not self.action:
            raise ValidationError(_("Enter the root cause, the action, or both."))


class ReviewQuerySet(models.QuerySet["Review"]):
    def visible_to(self, user: User) -> Self:
        return self.all() if user.reads_all_wings else self.none()


class Review(models.Model):
    """A ranking, frozen. Its rows are written once, by its job, and never again."""

    name = models.CharField(_("Name"), max_length=120, unique=True)
    filters = models.JSONField()
    # The selection in words, by language, as its wings were then named.
    scope = models.JSONField()
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    frozen_at = models.DateTimeField(null=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    objects = ReviewQuerySet.as_manager()

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    @property
    def selection(self) -> Selection:
        return Selection.from_json(self.filters)


class ReviewRow(RankedPart):
    review = models.ForeignKey(Review, models.CASCADE, related_name="rows")
    # No constraint and no cascade: the row outlives its part, whose id is never used again.
    part = models.ForeignKey(Part, models.DO_NOTHING, db_constraint=False, related_name="+")
    # The records that were fitted, in the format of `snapshots.py`.
    records = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["review", "part"], name="one_review_row_a_part")]
