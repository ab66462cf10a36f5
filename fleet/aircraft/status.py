"""Each installed unit's age and due date, worked out from its list and the hours flown since."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from analysis.arrays import Flags, Floats, Integers
from analysis.decisions.forecasting import failure_chance
from fleet.accounts.models import Squadron, User
from fleet.aircraft.models import StatusMark, UnitStatus
from fleet.counting.entry_ages import clock_from_dates
from fleet.counting.holdings import Holdings
from fleet.counting.usage import AVERAGE_AIRCRAFT, CALENDAR_RATES, DAYS_A_YEAR, Usage, aged
from fleet.ranking.evidence import load_evidence
from fleet.ranking.fit_sets import ranking_of
from fleet.ranking.selection import Selection
from fleet.records.bulk import chunks
from fleet.records.ledger import batches, current_revision
from fleet.records.models import Part, Record, RecordKind

_FIELDS = ("id", "serial", "position", "aircraft__number", "installed_on", "source__added_at")
_FARTHEST_DAYS = 100 * DAYS_A_YEAR


class _Ageing(NamedTuple):
    flown: Floats
    known_on: Floats
    is_averaged: Flags
    a_day: Floats


def statuses_of(squadron: Squadron) -> QuerySet[UnitStatus]:
    """Of a squadron in the user's scope, with those of the parts that have changed worked out afresh."""
    revision = current_revision()
    if not StatusMark.objects.filter(squadron=squadron, revision__gte=revision).exists():
        with transaction.atomic():
            mark, _ = StatusMark.objects.select_for_update().get_or_create(squadron=squadron)
            if mark.revision < revision:
                _refresh(squadron, Part.objects.filter(revision__gt=mark.revision))
                mark.revision = revision
                mark.save()
    return UnitStatus.objects.filter(squadron=squadron)


def _refresh(squadron: Squadron, changed: QuerySet[Part]) -> None:
    UnitStatus.objects.filter(squadron=squadron, part__in=changed).delete()
    installed = Record.objects.counted().filter(
        squadron=squadron, kind=RecordKind.INSTALLED, part__in=changed
    )
    for part_ids in batches(installed.values_list("part", flat=True).distinct()):
        statuses = list(work_out(squadron.pk, part_ids, timezone.localdate()))
        # A record that has moved here from another part or squadron may still have its old status.
        for ids in chunks(each.pk for each in statuses):
            UnitStatus.objects.filter(pk__in=ids).delete()
        UnitStatus.objects.bulk_create(statuses, 500)


def work_out(squadron_id: int, part_ids: Sequence[int], day: date) -> Iterator[UnitStatus]:
    """Unsaved, with the usage on record up to the end of `day`."""
    evidence = load_evidence(Selection(squadron=squadron_id), part_ids, _FIELDS)
    holdings, units, columns = evidence.counting.holdings, evidence.units, evidence.columns
    rows = np.flatnonzero(units.installed)
    listed = units.last_day.copy()
    for row in rows[np.isnan(listed[rows])]:
        listed[row] = timezone.localdate(columns["source__added_at"][row]).toordinal()
    # Those that age alike: one coverage is of one fleet and unit, but those with none may differ in unit.
    age_units = [holdings.facts.parts[part].unit for part in units.part[rows].tolist()]
    keys = list(zip(holdings.coverage[holdings.of_row[rows]].tolist(), age_units, strict=True))
    for coverage, unit in set(keys):
        own = rows[[key == (coverage, unit) for key in keys]]
        ageing = _ageing(holdings, own, listed[own], unit, holdings.coverages[coverage].usage, day)
        for row, flown, known_on, is_averaged, a_day in zip(
            own.tolist(), *(each.tolist() for each in ageing), strict=True
        ):
            part = holdings.facts.parts[units.part[row]]
            status = UnitStatus(
                record_id=columns["id"][row],
                aircraft_id=int(units.aircraft[row]) or None,
                aircraft_type_id=int(units.aircraft_type[row]),
                squadron_id=squadron_id,
                part_id=int(units.part[row]),
                part_name=part.name,
                part_number=columns["part_number"][row],
                origin=part.origin,
                aircraft_number=columns["aircraft__number"][row] or "",
                position=columns["position"][row],
                serial=columns["serial"][row],
                count=int(units.count[row]),
                installed_on=columns["installed_on"][row],
                unit=unit,
                # A TBO that someone has set since the list holds for the units that are still flying.
                interval=part.stated_interval or float(np.nan_to_num(units.interval[row])) or None,
                listed_age=float(units.age[row]),
                listed_on=date.fromordinal(int(listed[row])),
                flown=flown,
                known_on=date.fromordinal(int(known_on)),
                is_averaged=is_averaged,
                a_day=a_day if a_day >= 0 else None,
            )
            status.due_on = _due_on(status)
            yield status


def _ageing(
    holdings: Holdings, rows: Integers, listed: Floats, unit: str, usage: Usage | None, day: date
) -> _Ageing:
    """By the calendar, or else the flying hours, or else at the rate that the units' own dates show."""
    nothing = np.zeros(len(rows))
    if unit in CALENDAR_RATES:
        return _Ageing(nothing, listed, nothing > 0, nothing + CALENDAR_RATES[unit])
    if usage is None or not usage.is_known_by_aircraft:
        return _Ageing(
            nothing,
            listed,
            nothing > 0,
            clock_from_dates(holdings.units.take(rows), holdings.of_row[rows]).a_day,
        )
    lines, end = holdings.facts.lines_of(usage, rows), min(usage.days[-1], day.toordinal() + 1)
    flown = aged(nothing, listed, lines, usage, end)
    # The last day for which each aircraft has no hours of its own.
    gaps = np.where((usage.serving == 0) & (usage.days[:-1] < end), usage.days[1:], usage.days[0]).max(axis=1)
    is_averaged = (flown > 0) & ((lines == AVERAGE_AIRCRAFT) | (gaps[lines] > listed + 1))
    return _Ageing(
        flown, np.maximum(listed, end - 1), is_averaged, usage.recent_a_month(lines) * 12 / DAYS_A_YEAR
    )


def _due_on(status: UnitStatus) -> date | None:
    """The last day on which it is within its TBO."""
    left = status.left_on(status.known_on)
    if left is None:
        return None
    if not status.a_day:
        return status.known_on - timedelta(days=left < 0) if left <= 0 else None
    days = max(left / status.a_day, -_FARTHEST_DAYS)
    return status.known_on + timedelta(days=np.floor(days + 1e-9)) if days < _FARTHEST_DAYS else None


def chances_of_failing(statuses: Sequence[UnitStatus], user: User) -> dict[int, float]:
    """By record: of failing before the TBO, from today's age, by the life that the user's scope shows."""
    fits = ranking_of(Selection.everything_of(user), user).fits
    lives = {
        fit.part_id: fit.life
        for ids in chunks({each.part_id for each in statuses})
        for fit in fits.filter(part__in=ids).only("part", "stored_life")
    }
    today, chances = timezone.localdate(), {}
    for status in statuses:
        life, left = lives.get(status.part_id), status.left_on(today)
        if life and not life.misfit and (model := life.model) and left and left > 0:
            chances[status.pk] = float(failure_chance(model, status.age_on(today), left))
    return chances
