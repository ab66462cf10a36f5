"""The calendar of a fiscal year, which runs from October to September and takes the later year's number."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from django.db.models import Avg, Count, Q, QuerySet

from fleet.accounts.models import User
from fleet.workshops.catalogue import TEST
from fleet.workshops.models import Visit, Workshop

FIRST_YEAR, LAST_YEAR = 2000, 2200
# As in the DAE's plan, every month has four weeks. The fourth runs to the month's end.
WEEKS_A_MONTH = 4


class UnitYear(NamedTuple):
    name: str
    weeks: list[list[Workshop | Visit]]


def year_of(day: date) -> int:
    return day.year + (day.month >= 10)


def months_of(year: int) -> list[date]:
    return [date(year - (month >= 10), month, 1) for month in (10, 11, 12, *range(1, 10))]


def workshops_in(year: int, user: User) -> QuerySet[Workshop]:
    """Each with its `attendance`, the number `tested` and their `mean_mark`."""
    marked = Q(trainees__sheets__key=TEST, trainees__sheets__mark__isnull=False)
    return (
        Workshop.objects.visible_to(user)
        .filter(date__range=_days_of(year))
        .select_related("wing", "facilitator")
        .annotate(
            attendance=Count("trainees", distinct=True),
            tested=Count("trainees__sheets", filter=marked),
            mean_mark=Avg("trainees__sheets__mark", filter=marked),
        )
        .order_by("date", "pk")
    )


def visits_in(year: int, user: User) -> QuerySet[Visit]:
    visits = Visit.objects.visible_to(user).filter(date__range=_days_of(year))
    return visits.select_related("wing").order_by("date", "pk")


def by_unit(planned: Sequence[Workshop | Visit], also: Iterable[str]) -> list[UnitYear]:
    """`also` names units that have a row even with nothing planned, so that a gap in the plan shows."""
    # Shorter first puts Wing 2 before Wing 21.
    names = sorted({*also, *(each.unit_name for each in planned)}, key=lambda name: (len(name), name))
    rows = {name: UnitYear(name, [[] for _ in range(12 * WEEKS_A_MONTH)]) for name in names}
    for each in planned:
        week = min((each.date.day - 1) // 7, WEEKS_A_MONTH - 1)
        rows[each.unit_name].weeks[WEEKS_A_MONTH * ((each.date.month - 10) % 12) + week].append(each)
    return list(rows.values())


def _days_of(year: int) -> tuple[date, date]:
    return date(year - 1, 10, 1), date(year, 9, 30)
