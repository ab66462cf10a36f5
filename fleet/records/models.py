from datetime import date
from typing import Any, Self

from django.db import models
from django.db.models import Case, Exists, F, OuterRef, Q, Subquery, When
from django.db.models.functions import Coalesce, Upper
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, User, Wing
from fleet.accounts.scope import ScopedQuerySet
from fleet.counting.survivors import is_survivor
from fleet.logs.values.identifiers import number_key
from fleet.ui.formats import UNIT_LABELS

# In place of a wing's id: one who knows only what headquarters has published.
HEADQUARTERS = 0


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


def wing_of(user: User) -> int | None:
    """The wing whose catalogue the user reads and edits, or None for the whole force's."""
    return None if user.reads_all_wings else user.wing_id or HEADQUARTERS


class PartQuerySet(models.QuerySet["Part"]):
    def visible_to(self, user: User) -> Self:
        """The parts of which the user can see some data, as their wing knows them."""
        return self.with_data(wing_of(user), listed_for_all=user.reads_records).known_to(wing_of(user))

    def with_data(self, wing_id: int | None = None, *, listed_for_all: bool = False) -> Self:
        """With records, reported results or rows of a parts list, of one wing or of any."""
        place = Q() if wing_id is None else Q(squadron__wing=wing_id)
        listed = place | Q(squadron=None) if place and listed_for_all else place
        records, reported, listings = (rows.filter(part=OuterRef("pk")) for rows in data_of_parts())
        return self.filter(
            Exists(records.filter(place)) | Exists(reported.filter(place)) | Exists(listings.filter(listed))
        )

    def known_to(self, wing_id: int | None) -> Self:
        """Each instance has the wing's name, TBO and numbers, or with None headquarters'.

        A filter, an ordering or `values` must ask for `known_name` and `known_interval`.
        """
        if wing_id is None:
            return self.annotate(known_name=F("name"), known_interval=F("interval"))
        entries = WingPart.objects.filter(part=OuterRef("pk"))
        own = entries.filter(wing=wing_id)
        return self.annotate(
            is_entered=Exists(entries),
            own_numbers=Subquery(own.values("numbers")),
            known_name=Coalesce(Subquery(own.filter(part__name_published=False).values("name")), "name"),
            known_interval=Case(
                When(Q(interval_published=True) | ~Exists(entries), then="interval"),
                default=Subquery(own.values("interval")),
            ),
        )


def _standing_for(field: str) -> Any:
    """An annotation of this name takes the field's place in the instance."""
    return property(lambda part: getattr(part, field), lambda part, value: setattr(part, field, value))


class Part(models.Model):
    """What is fitted as one: dash numbers that pool, with ages in one unit.

    The name and the TBO are headquarters' view. A wing sees them once they are published, and until then
    those of its own WingPart. Never save a whole instance: it may hold a wing's.
    """

    name = models.CharField(_("Part name"), max_length=200)
    interval = models.FloatField(_("TBO"), null=True, blank=True)
    name_published = models.BooleanField(default=False, db_default=False)
    interval_published = models.BooleanField(default=False, db_default=False)
    unit = models.CharField(_("Unit"), max_length=12, choices=list(UNIT_LABELS.items()), blank=True)
    origin = models.CharField(max_length=10, choices=Origin, default=Origin.REAL)
    # The ledger's revision when the part or its records last changed.
    revision = models.BigIntegerField(default=0, db_index=True)
    # A merged part stays, empty, so that links and reviews can follow it.
    merged_into = models.ForeignKey("self", models.SET_NULL, null=True, related_name="absorbed")

    # Set by `known_to`.
    known_name, known_interval = _standing_for("name"), _standing_for("interval")
    is_entered = False
    own_numbers: list[str] | None = None

    objects = PartQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name

    @property
    def part_numbers(self) -> list[str]:
        """Those that its reader may see."""
        shown = [each for each in self.numbers.all() if not self.is_entered or each.reach == Reach.PUBLISHED]
        numbers = [*(each.number for each in shown), *(self.own_numbers or ())]
        return sorted({number_key(number): number for number in numbers}.values())


class Reach(models.TextChoices):
    """Whose rows a part number brings to its part."""

    LOGGED = "logged"  # any wing's, though only those who have logged it see it
    WING = "wing"  # it is here by one wing's choice, which binds no other
    PUBLISHED = "published"


class PartNumber(models.Model):
    part = models.ForeignKey(Part, models.CASCADE, related_name="numbers")
    number = models.CharField(_("P/N"), max_length=200)
    reach = models.CharField(
        max_length=10, choices=Reach, default=Reach.LOGGED, db_default=Reach.LOGGED.value
    )

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["part", "number"], name="one_number_a_part")]

    def __str__(self) -> str:
        return self.number


class WingPart(models.Model):
    """A wing's own entry for a part. A part with no entries, as a simulated one, is the same to all."""

    part = models.ForeignKey(Part, models.CASCADE, related_name="entries", db_index=False)
    wing = models.ForeignKey(Wing, models.CASCADE, related_name="+")
    name = models.CharField(max_length=200)
    interval = models.FloatField(null=True)
    numbers = models.JSONField(default=list)
    # Every name by which the wing's rows join it. The first is the one that was logged.
    names = models.JSONField(default=list)
    # A person has worked on it, so it outlives the wing's records.
    by_hand = models.BooleanField(default=False)
    interval_stated = models.BooleanField(default=False)
    # Where the wing alone has merged it away.
    merged_into = models.ForeignKey(Part, models.CASCADE, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["part", "wing"], name="one_entry_a_wing")]

    def __str__(self) -> str:
        return self.name


class DistinctParts(models.Model):
    """Someone's word that two parts that look alike are not one."""

    first = models.ForeignKey(Part, models.CASCADE, related_name="+")
    second = models.ForeignKey(Part, models.CASCADE, related_name="+")
    # Empty for headquarters' word, which holds for all.
    wing = models.ForeignKey(Wing, models.CASCADE, null=True, related_name="+")
    stated_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    stated_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.first_id} {self.second_id}"


class ProposalKind(models.TextChoices):
    DETAILS = "details", _("Name and TBO")
    MERGE = "merge", _("Merge")
    SPLIT = "split", _("Split")
    NUMBERS = "numbers", _("These P/Ns are one part")


class ProposalState(models.TextChoices):
    OPEN = "open", _("Waiting for headquarters")
    ACCEPTED = "accepted", _("Accepted")
    DECLINED = "declined", _("Declined")


class Proposal(models.Model):
    """A change to a part that an engineer asks headquarters to make for the whole force."""

    part = models.ForeignKey(Part, models.CASCADE, related_name="proposals")
    squadron = models.ForeignKey(Squadron, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=10, choices=ProposalKind)
    name = models.CharField(max_length=200, blank=True)
    interval = models.FloatField(null=True)
    logged_interval_was_wrong = models.BooleanField(default=False)
    absorbed = models.ForeignKey(Part, models.CASCADE, null=True, related_name="+")
    numbers = models.JSONField(default=list)
    # The parts as the wing knew them then.
    part_label = models.TextField()
    absorbed_label = models.TextField(blank=True)
    reason = models.CharField(_("Reason"), max_length=500, blank=True)
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField(default=timezone.now)
    state = models.CharField(max_length=10, choices=ProposalState, default=ProposalState.OPEN)
    answer = models.CharField(_("Answer"), max_length=500, blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)

    objects = ScopedQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.kind} {self.part_label}"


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


def data_of_parts() -> tuple[models.QuerySet[Any], ...]:
    """Records, reported results and rows of parts lists. Each has `part`, `part_number` and `squadron`."""
    listing: Any = Part._meta.get_field("listings").related_model  # of fleet.flying, above this package
    return Record.objects.all(), ReportedResult.objects.all(), listing.objects.standing()


def own_part_name() -> Coalesce:
    """For a query of rows with `part` and `squadron`: the part's name as that squadron's wing knows it."""
    own = WingPart.objects.filter(part=OuterRef("part"), wing=OuterRef("squadron__wing"))
    return Coalesce(Subquery(own.filter(part__name_published=False).values("name")), "part__name")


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
    PUBLISHED = "published", _("Published")


class Change(models.Model):
    """Who changed a record or a part, when, and from what."""

    part = models.ForeignKey(Part, models.CASCADE, related_name="changes")
    record = models.ForeignKey(Record, models.SET_NULL, null=True, related_name="changes")
    # Empty for a change to the part itself.
    squadron = models.ForeignKey(Squadron, models.CASCADE, null=True, related_name="+")
    # The wing for which the part itself was changed; empty where it was for the whole force.
    wing = models.ForeignKey(Wing, models.CASCADE, null=True, related_name="+", db_index=False)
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
