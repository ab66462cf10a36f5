import uuid
from typing import Self, TypeVar

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import User, Wing
from fleet.jobs.models import Job
from fleet.workshops import codes
from fleet.workshops.catalogue import FINAL, TEST

Planned = TypeVar("Planned", bound=models.Model)


class Kind(models.TextChoices):
    MTT_1 = "mtt1", _("MTT 1")
    MTT_2 = "mtt2", _("MTT 2 and Test")


class Stage(models.TextChoices):
    """Of the test."""

    WAITING = "waiting", _("The test has not opened yet.")
    OPEN = "open", _("The test is open.")
    CLOSED = "closed", _("The test is closed.")


class CalendarQuerySet(models.QuerySet[Planned]):
    def visible_to(self, user: User) -> Self:
        return self.all() if user.reads_all_wings else self.editable_by(user)

    def editable_by(self, user: User) -> Self:
        if user.is_administrator:
            return self.all()
        return self.filter(facilitator=user) if user.can_facilitate else self.none()


class WorkshopQuerySet(CalendarQuerySet["Workshop"]):
    def open(self) -> Self:
        return self.filter(open_until__gt=timezone.now())


class Workshop(models.Model):
    facilitator = models.ForeignKey(User, models.PROTECT, related_name="workshops")
    wing = models.ForeignKey(
        Wing, models.PROTECT, null=True, blank=True, related_name="workshops", verbose_name=_("Wing")
    )
    school = models.CharField(_("School or other unit"), max_length=80, blank=True)
    kind = models.CharField(_("Course"), max_length=10, choices=Kind, default=Kind.MTT_1)
    date = models.DateField(_("Date"), db_index=True)
    lessons = models.JSONField(default=list, blank=True)
    exercises = models.JSONField(default=list, blank=True)
    # The exercises, and the test, whose solutions the trainees may see.
    revealed = models.JSONField(default=list)
    test_stage = models.CharField(max_length=10, choices=Stage, default=Stage.WAITING)
    code = models.CharField(max_length=codes.LONG, unique=True, default=codes.new_code)
    # The join code, the resume codes and the trainees' cookies all stop working then.
    open_until = models.DateTimeField()
    # Seeds the tests. It never leaves the server.
    secret = models.CharField(max_length=64, default=codes.new_secret)
    last_trainee_number = models.PositiveIntegerField(default=0)

    objects = WorkshopQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.unit_name} · {self.get_kind_display()}"

    @property
    def unit_name(self) -> str:
        return self.wing.name if self.wing else self.school

    @property
    def is_open(self) -> bool:
        return self.open_until > timezone.now()

    @property
    def has_test(self) -> bool:
        return self.kind == Kind.MTT_2

    @property
    def test_is_open(self) -> bool:
        return self.test_stage == Stage.OPEN

    @property
    def test_is_revealed(self) -> bool:
        return TEST in self.revealed

    @property
    def short_code(self) -> str:
        return codes.in_groups(self.code[: codes.SHORT])

    @property
    def long_code(self) -> str:
        return codes.in_groups(self.code)


class Visit(models.Model):
    """A commander's visit to a unit, which the calendar shows between its workshops."""

    facilitator = models.ForeignKey(User, models.PROTECT, related_name="+")
    wing = models.ForeignKey(
        Wing, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Wing")
    )
    school = models.CharField(_("School or other unit"), max_length=80, blank=True)
    date = models.DateField(_("Date"), db_index=True)
    visitor = models.CharField(_("Who visits"), max_length=80, blank=True)

    objects = CalendarQuerySet["Visit"].as_manager()

    def __str__(self) -> str:
        return f"{self.unit_name} {self.date}"

    @property
    def unit_name(self) -> str:
        return self.wing.name if self.wing else self.school


class Trainee(models.Model):
    """Not a user. A name proves nothing, so two may share one; `number` tells them apart."""

    workshop = models.ForeignKey(Workshop, models.CASCADE, related_name="trainees")
    number = models.PositiveIntegerField()
    name = models.CharField(max_length=60)
    resume_code = models.CharField(max_length=codes.LONG, unique=True, default=codes.new_code)
    # The key of the lesson or exercise last opened.
    place = models.CharField(max_length=30, blank=True)
    joined_at = models.DateTimeField(default=timezone.now)
    seen_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["workshop", "number"], name="one_trainee_a_number")]

    def __str__(self) -> str:
        return self.name

    @property
    def grouped_resume_code(self) -> str:
        return codes.in_groups(self.resume_code)


class Device(models.Model):
    """A browser that a trainee has joined or resumed in. Only the hash of its cookie is kept."""

    trainee = models.ForeignKey(Trainee, models.CASCADE, related_name="devices")
    digest = models.CharField(max_length=64, unique=True)

    def __str__(self) -> str:
        return str(self.trainee)


class Sheet(models.Model):
    """One trainee's exercise or test. Its numbers and marks are kept, never worked out afresh."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    trainee = models.ForeignKey(Trainee, models.CASCADE, related_name="sheets")
    key = models.CharField(max_length=30)
    problem = models.JSONField()
    # By box: "text", "stamp" (which orders a browser's retries), "verdict", "misses" and, from Excel, "cell".
    answers = models.JSONField(default=dict)
    # The codes of the known mistakes made on the way, though they be mended since.
    mistakes = models.JSONField(default=list)
    # Steps that are right, or in a test merely filled in.
    steps_done = models.PositiveSmallIntegerField(default=0)
    step_count = models.PositiveSmallIntegerField()
    mark = models.FloatField(null=True)
    step_marks = models.JSONField(default=dict)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["trainee", "key"], name="one_sheet_an_exercise")]

    def __str__(self) -> str:
        return f"{self.trainee} {self.key}"

    @property
    def is_done(self) -> bool:
        return self.steps_done == self.step_count


class Upload(models.Model):
    """A trainee's log or Excel sheet, kept only until it has been read."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    trainee = models.OneToOneField(Trainee, models.CASCADE, related_name="+")
    exercise = models.CharField(max_length=30, default=FINAL)
    file_name = models.CharField(max_length=255)
    content = models.BinaryField()
    options = models.JSONField(default=dict)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    refusal = models.JSONField(null=True)
    # What the trainee can settle: its "key" and "choices", or its "values" whose meaning is asked.
    question = models.JSONField(null=True)
    # As an upload's preview lists them, while their columns may be chosen.
    sheets = models.JSONField(default=list)

    def __str__(self) -> str:
        return self.file_name

    @property
    def is_being_read(self) -> bool:
        return self.job is not None and not self.job.is_finished


class WrongCodes(models.Model):
    """How many wrong codes one browser, or one address, has tried lately."""

    source = models.CharField(max_length=64, unique=True)
    count = models.PositiveIntegerField(default=0)
    since = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return self.source
