"""Adding and withdrawing periods, hours and listings. All of it works inside `changing_records`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db.models import Q
from django.utils import timezone

from fleet.accounts.models import Squadron, User
from fleet.counting.parts_lists import with_units
from fleet.flying.models import (
    HOURS_FIELDS,
    LISTING_FIELDS,
    STATEMENTS,
    FlyingHours,
    Listing,
    LogPeriod,
    StatementQuerySet,
)
from fleet.logs import FlyingRow, ListedPart, Period
from fleet.logs.parts import pool_rows
from fleet.records.catalogue import known_parts
from fleet.records.ledger import Entry
from fleet.records.models import HEADQUARTERS, Origin, Part, Record, Source
from fleet.records.wing_parts import Arrival, enter_number, enter_parts

_ROWS_A_STATEMENT = 500


@dataclass
class Writer:
    """Rows that come together, from one file or one form. It touches the parts that they concern."""

    entry: Entry
    user: User | None
    source: Source | None = None
    added_at: datetime = field(default_factory=timezone.now)

    @property
    def origin(self) -> str:
        return self.source.origin if self.source else Origin.REAL

    def period(
        self, squadron_id: int, type_id: int, period: Period, only_parts: Iterable[str] = ()
    ) -> LogPeriod:
        """A file has one period for each squadron and type, so this replaces any that it had."""
        if self.source:
            own = LogPeriod.objects.filter(source=self.source, squadron=squadron_id, aircraft_type=type_id)
            withdraw(self.entry, self.user, own)
        touch_fleet(self.entry, squadron_id, type_id, self.origin)
        return LogPeriod.objects.create(
            start=period.start,
            end=period.end,
            only_parts=list(only_parts),
            **self._common(squadron_id, type_id),
        )

    def hours(self, squadron_id: int, type_id: int, rows: Iterable[FlyingRow]) -> list[FlyingHours]:
        common = self._common(squadron_id, type_id)
        touch_fleet(self.entry, squadron_id, type_id, self.origin)
        made = [
            FlyingHours(start=row.period.start, end=row.period.end, **_values(row, HOURS_FIELDS), **common)
            for row in rows
        ]
        return FlyingHours.objects.bulk_create(made, _ROWS_A_STATEMENT)

    def parts(self, squadron_id: int | None, type_id: int, rows: Sequence[ListedPart]) -> list[Listing]:
        """For the squadron's wing, or with no squadron for all. A part that is new joins the catalogue."""
        wing_id = _wing_of(squadron_id)
        known = known_parts(self.origin, wing_id)
        pools = pool_rows(with_units(rows, known), known)
        # A list's TBO stays the list's, and does not become the part's.
        arrivals = [Arrival(each.name, each.part_numbers, each.unit, None, each.known_id) for each in pools]
        parts = enter_parts(wing_id, self.origin, arrivals, self.user, self.source)
        made = [
            self._listing(squadron_id, type_id, part, row)
            for each, part in zip(pools, parts, strict=True)
            for row in each.rows
        ]
        return Listing.objects.bulk_create(made, _ROWS_A_STATEMENT)

    def part(self, squadron_id: int | None, type_id: int, part: Part, row: ListedPart) -> Listing:
        """As `parts`, for a part that the user has chosen."""
        enter_number(_wing_of(squadron_id), part, row.part_number, None, self.user)
        listing = self._listing(squadron_id, type_id, part, row)
        listing.save()
        return listing

    def _listing(self, squadron_id: int | None, type_id: int, part: Part, row: ListedPart) -> Listing:
        self.entry.touch([part.pk])
        common = self._common(squadron_id, type_id) | {"origin": part.origin}
        return Listing(part=part, **_values(row, LISTING_FIELDS), **common)

    def _common(self, squadron_id: int | None, type_id: int) -> dict[str, Any]:
        return {
            "squadron_id": squadron_id,
            "aircraft_type_id": type_id,
            "origin": self.origin,
            "source": self.source,
            "added_by": self.user,
            "added_at": self.added_at,
        }


def _wing_of(squadron_id: int | None) -> int:
    return Squadron.objects.get(pk=squadron_id).wing_id if squadron_id else HEADQUARTERS


def _values(row: FlyingRow | ListedPart, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(row, name) for name in names}


def withdraw(entry: Entry, user: User | None, rows: StatementQuerySet[Any]) -> int:
    """They stop counting, so what they corrected counts again. Gives their number."""
    rows = rows.standing()
    if rows.model is Listing:
        entry.touch(rows.exclude(part=None).values_list("part", flat=True))
    else:
        for fleet in rows.order_by().values_list("squadron", "aircraft_type", "origin").distinct():
            touch_fleet(entry, *fleet)
    return rows.update(withdrawn_by=user, withdrawn_at=timezone.now())


def withdraw_source(entry: Entry, user: User | None, source: Source) -> int:
    """All that a file brought. Gives the number of its rows; a period is not one."""
    counts = {model: withdraw(entry, user, model.objects.filter(source=source)) for model in STATEMENTS}
    return counts[FlyingHours] + counts[Listing]


def touch_fleet(entry: Entry, squadron_id: int, type_id: int, origin: str) -> None:
    """Its period and hours concern each part that it has records of, or that is listed for it."""
    records = Record.objects.filter(squadron=squadron_id, aircraft_type=type_id, part__origin=origin)
    listings = Listing.objects.standing().filter(
        Q(squadron=None) | Q(squadron__wing__squadrons=squadron_id), aircraft_type=type_id, origin=origin
    )
    for rows in (records, listings.exclude(part=None)):
        entry.touch(rows.values_list("part", flat=True).distinct())
