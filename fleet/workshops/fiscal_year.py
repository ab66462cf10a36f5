"""The calendar of a fiscal year, which runs from October to September and takes the later year's number."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from django.db.models import Avg, Count, Q, QuerySet

from fleet.accounts.models import User
from fleet.workshops.catalogue import TEST
from fleet.workshops.models import Workshop

FIRST_YEAR, LAST_YEAR = 2000, 2200


class UnitYear(NamedTuple):
    name: str
    months: list[list[Workshop]]


def year_of(day: date) -> int:
    return day.year + (day.month >= 10)


def months_of(year: int) -> list[date]:
    return [date(year - (month >= 10), month, 1) for month in (10, 11, 12, *range(1, 10))]


def workshops_in(year: int, user: User) -> QuerySet[Workshop]:
    """Each with its `attendance`, the number `tested` and their `mean_mark`."""
    marked = Q(trainees__sheets__key=TEST, trainees__sheets__mark__isnull=False)
    return (
        Workshop.objects.visible_to(user)
        .filter(date__range=(date(year - 1, 10, 1), date(year, 9, 30)))
        .select_related("wing", "facilitator")
        .annotate(
            attendance=Count("trainees", distinct=True),
            tested=Count("trainees__sheets", filter=marked),
            mean_mark=Avg("trainees__sheets__mark", filter=marked),
        )
        .order_by("date", "pk")
    )


def by_unit(workshops: Sequence[Workshop], also: Iterable[str]) -> list[UnitYear]:
    """`also` names units that have a row even with no workshop, so that a gap in the plan shows."""
    names = {*also, *(workshop.unit_name for workshop in workshops)}
    # Shorter first puts Wing 2 before Wing 21.
    rows = {
        name: UnitYear(name, [[] for _ in range(12)]) for name in sorted(names, key=lambda n: (len(n), n))
    }
    for workshop in workshops:
        rows[workshop.unit_name].months[(workshop.date.month - 10) % 12].append(workshop)
    return list(rows.values())
