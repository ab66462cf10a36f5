"""Choosing the squadron, and the aircraft type, that a page is about."""

from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet

from fleet.accounts.models import Squadron
from fleet.flying.models import FlyingHours
from fleet.records.models import Aircraft, AircraftType, Origin, Record, Source


class OwnFleet(NamedTuple):
    """One squadron's aircraft of one type."""

    squadron: Squadron
    aircraft_type: AircraftType

    @property
    def origin(self) -> str:
        """What is typed for a simulated squadron is simulated too, and goes when the simulation goes."""
        simulated = Source.objects.filter(squadron=self.squadron, origin=Origin.SIMULATED)
        is_simulated = Record.objects.filter(source__in=simulated, aircraft_type=self.aircraft_type)
        return Origin.SIMULATED if is_simulated.exists() else Origin.REAL


def types_of(squadron: Squadron) -> QuerySet[AircraftType]:
    place = {"squadron": squadron, "aircraft_type": OuterRef("pk")}
    kept = (Aircraft.objects, FlyingHours.objects.standing(), Record.objects)
    aircraft, hours, records = (Exists(rows.filter(**place)) for rows in kept)
    return AircraftType.objects.filter(aircraft | hours | records)
