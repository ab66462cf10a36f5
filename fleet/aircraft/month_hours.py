"""One month's flying of all a fleet's aircraft, and the word that its removals are all recorded."""

import calendar
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _

from fleet.accounts.models import Squadron, User
from fleet.aircraft.fleets import OwnFleet
from fleet.aircraft.models import UnitStatus
from fleet.counting.flown import Flown
from fleet.counting.periods import joined, overlap
from fleet.flying import selectors
from fleet.flying.models import LogPeriod, StatementQuerySet
from fleet.flying.services import check_hours
from fleet.flying.writing import Writer, withdraw
from fleet.logs import FlyingRow, Period
from fleet.logs.values.identifiers import number_key
from fleet.records.ledger import changing_records
from fleet.records.models import Aircraft, Source

# The figure of a FlyingRow for each unit of age.
FIGURES = {
    "hours": "hours",
    "landings": "landings",
    "cycles": "cycles",
    "starts": "starts",
    "apu-hours": "apu_hours",
}
_STILL_FLYING = timedelta(days=366)

Figures = Mapping[str, float | None]


@dataclass(frozen=True)
class FleetMonth:
    fleet: OwnFleet
    month: date

    @property
    def period(self) -> Period:
        """The present month runs up to today."""
        last = self.month.replace(day=calendar.monthrange(self.month.year, self.month.month)[1])
        return Period(self.month, min(last, timezone.localdate()))

    @cached_property
    def origin(self) -> str:
        return self.fleet.origin

    @cached_property
    def units(self) -> list[str]:
        """Flying hours, and any other unit that the fleet keeps or that an installed part ages by."""
        wanted = set(UnitStatus.objects.filter(**self._place).values_list("unit", flat=True).distinct())
        return [unit for unit in FIGURES if unit == "hours" or unit in wanted or self._rows[unit]]

    @cached_property
    def aircraft(self) -> list[str]:
        """Those with records, and those with hours in the year before."""
        recent = [row.aircraft for row in self._rows["hours"] if row.period.end > self.month - _STILL_FLYING]
        numbers = [*recent, *Aircraft.objects.filter(**self._place).values_list("number", flat=True)]
        return sorted({number_key(number): number for number in numbers if number}.values())

    @cached_property
    def entered(self) -> dict[str, dict[str, float]]:
        """By the key of the aircraft's number and by figure: what was given for this very month."""
        found: dict[str, dict[str, float]] = {}
        for unit, figure in FIGURES.items():
            for row in self._rows[unit]:
                if row.aircraft and row.period.start == self.month and row.period.end <= self.period.end:
                    found.setdefault(number_key(row.aircraft), {})[figure] = getattr(row, figure)
        return found

    @property
    def is_within_longer_rows(self) -> bool:
        rows = (row for row in self._rows["hours"] if overlap(row.period, self.period))
        return any(not row.aircraft or row.period.days > self.period.days for row in rows)

    @cached_property
    def is_logged(self) -> bool:
        """By a file, which only its own period can take back."""
        others = self._periods.filter(only_parts=[]).exclude(pk__in=self._stated)
        return any(overlap(each, self.period) == self.period for each in joined(row.period for row in others))

    @property
    def is_stated(self) -> bool:
        return self._stated.exists()

    def save(self, user: User, given: Sequence[tuple[str, Figures]], is_complete: bool | None = None) -> int:
        """Gives the number of aircraft whose figures changed. A blank figure changes nothing.

        Raises ValidationError, under "rows.N" for the Nth of `given`.
        """
        get_object_or_404(Squadron.objects.editable_by(user), pk=self.fleet.squadron.pk)
        rows = [FlyingRow(self.period, aircraft)._replace(**figures) for aircraft, figures in given]  # type: ignore[arg-type]
        check_hours(rows)
        place = self.fleet.squadron.pk, self.fleet.aircraft_type.pk
        with changing_records(user) as entry:
            changed = [row for row in rows if self._is_news(row)]
            states = (
                is_complete and not self.is_logged and not self._stated.filter(end=self.period.end).exists()
            )
            if states or is_complete is False:
                withdraw(entry, user, self._stated)
            if changed or states:
                # With no source, the month's period would be taken for that of every undated log.
                name = _("Monthly entry %(month)s") % {"month": f"{self.month:%Y-%m}"}
                source = Source.objects.create(
                    squadron=self.fleet.squadron, name=name, origin=self.origin, added_by=user
                )
                writer = Writer(entry, user, source)
                writer.hours(*place, changed)
                if states:
                    writer.period(*place, self.period)
        return len(changed)

    def _is_news(self, row: FlyingRow) -> bool:
        known = self.entered.get(number_key(row.aircraft), {})
        is_longer = any(
            each.period.start == self.month and each.period.end < row.period.end
            for each in self._rows["hours"]
        )
        return is_longer or any(
            getattr(row, each) not in (None, known.get(each)) for each in FIGURES.values()
        )

    @property
    def _place(self) -> dict[str, object]:
        return {"squadron": self.fleet.squadron, "aircraft_type": self.fleet.aircraft_type}

    @cached_property
    def _rows(self) -> dict[str, list[FlyingRow]]:
        key = selectors.Fleet(self.fleet.squadron.pk, self.fleet.aircraft_type.pk, self.origin)
        flown = Flown(row for rows in selectors.flying_hours([key.squadron_id]).get(key, ()) for row in rows)
        return {unit: flown.rows_in(unit) for unit in FIGURES}

    @property
    def _periods(self) -> StatementQuerySet[LogPeriod]:
        return LogPeriod.objects.standing().filter(origin=self.origin, **self._place)

    @property
    def _stated(self) -> StatementQuerySet[LogPeriod]:
        own = self._periods.filter(source__isnull=False, source__upload__isnull=True)
        return own.filter(start=self.month, end__lte=self.period.end)
