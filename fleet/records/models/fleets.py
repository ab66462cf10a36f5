"""Aircraft and their types."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron
from fleet.accounts.scope import ScopedQuerySet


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
