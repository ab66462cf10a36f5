"""Parts, as the force and as each wing knows them."""

from typing import Any, Self

from django.db import models
from django.db.models import Case, Exists, F, OuterRef, Q, Subquery, When
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import User, Wing
from fleet.logs.values.identifiers import number_key
from fleet.ui.formats import UNIT_LABELS

# In place of a wing's id: one who knows only what headquarters has published.
HEADQUARTERS = 0


class Origin(models.TextChoices):
    """Parts of different origins never pool, so a sample cannot colour a real figure."""

    REAL = "real", _("Real")
    SAMPLE = "sample", _("Sample")
    SIMULATED = "simulated", _("Simulated")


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


def data_of_parts() -> tuple[models.QuerySet[Any], ...]:
    """Records, reported results and rows of parts lists. Each has `part`, `part_number` and `squadron`."""
    # By relation, since these models import this one.
    kinds: list[Any] = [
        Part._meta.get_field(name).related_model for name in ("records", "reported", "listings")
    ]
    records, reported, listings = (kind.objects for kind in kinds)
    return records.all(), reported.all(), listings.standing()


def own_part_name() -> Coalesce:
    """For a query of rows with `part` and `squadron`: the part's name as that squadron's wing knows it."""
    own = WingPart.objects.filter(part=OuterRef("part"), wing=OuterRef("squadron__wing"))
    return Coalesce(Subquery(own.filter(part__name_published=False).values("name")), "part__name")
