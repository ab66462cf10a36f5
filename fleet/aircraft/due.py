"""The units that fall due within some time."""

from datetime import date, timedelta

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from fleet.aircraft.models import UnitStatus
from fleet.logs.values.periods import FISCAL_START

FISCAL_YEAR = "fiscal_year"
HORIZONS = {"30": _("30 days"), "60": _("60 days"), "90": _("90 days"), FISCAL_YEAR: _("The fiscal year")}
PLANNING_AID = _("This is a planning aid. It is not the airworthiness record.")


def last_day(horizon: str, today: date) -> date:
    if horizon == FISCAL_YEAR:
        end = date(today.year, FISCAL_START, 1) - timedelta(days=1)
        return end if today <= end else end.replace(year=end.year + 1)
    return today + timedelta(days=int(horizon))


def falling_due(statuses: QuerySet[UnitStatus], until: date) -> QuerySet[UnitStatus]:
    """The overdue come first."""
    return statuses.filter(due_on__lte=until).order_by("due_on", "pk")
