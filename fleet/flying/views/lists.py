from typing import Any

from django.http import Http404
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from fleet.accounts.models import Squadron, User
from fleet.accounts.scope import UserRequest, requires
from fleet.flying import overview, tables
from fleet.flying.models import FlyingHours, Listing, LogPeriod
from fleet.flying.periods import periods_text
from fleet.records.models import AircraftType, Origin
from fleet.ui.pages import page
from fleet.ui.tabs import Tabs

_WHO = ("source", "added_by", "withdrawn_by")
_NEWEST_FIRST = ("-added_at", "pk")


def _editable(user: User) -> set[int | None]:
    """The ids of the squadrons whose rows the user may withdraw. None stands for headquarters."""
    own = Squadron.objects.editable_by(user).values_list("pk", flat=True)
    return {*own, *([None] if user.reads_all_wings else [])}


@require_safe
@requires("reads_records")
def home(request: UserRequest) -> HttpResponseBase:
    fleets = overview.fleets_of(Squadron.objects.visible_to(request.user))
    real = [fleet for fleet in fleets if fleet.is_real]
    context = {
        "fleets": tables.FleetTable("fleets", fleets),
        "real": len(real),
        "ready": sum(bool(fleet.periods and not fleet.without_hours) for fleet in real),
        "editable": _editable(request.user),
    }
    return page(request, "flying/home.html", context)


@require_safe
def fleet(request: UserRequest, squadron_id: int, type_id: int) -> HttpResponseBase:
    user, origin = request.user, request.GET.get("origin", Origin.REAL)
    squadrons = Squadron.objects.visible_to(user).filter(pk=squadron_id)
    if origin not in Origin.values:
        raise Http404
    own = {"squadron": squadron_id, "aircraft_type": type_id, "origin": origin}
    periods = LogPeriod.objects.visible_to(user).filter(**own).select_related(*_WHO)
    given = FlyingHours.objects.visible_to(user).filter(**own).select_related(*_WHO)
    found = [
        each
        for each in overview.fleets_of(squadrons)
        if (each.aircraft_type.pk, each.origin) == (type_id, origin)
    ]
    if not (found or periods.exists() or given.exists()):
        raise Http404
    # With all its rows withdrawn, a fleet still has its history.
    shown = found[0] if found else None
    shown = shown or overview.FleetFigures(
        squadrons.get(), AircraftType.objects.get(pk=type_id), origin, [], []
    )
    rows = sorted(shown.rows, key=lambda row: (-row.period.start.toordinal(), row.aircraft))
    unused = tables.unused_columns(tables.HoursColumns, rows, always=("hours",))
    choices: list[Any] = [
        ("hours", _("Flying hours"), len(rows)),
        ("periods", _("Periods of the logs"), periods.standing().count()),
        ("history", _("History of the hours")),
    ]
    context = {
        "fleet": shown,
        "tabs": Tabs.by_query(request, choices),
        "watched": periods_text(shown.periods),
        "flown": periods_text(shown.flown),
        "without_hours": periods_text(shown.without_hours),
        "undated_log": overview.logs_without_a_period(
            user, squadron=squadron_id, aircraft_type=type_id, part__origin=origin
        ).first(),
        "editable": _editable(user),
        "hours": tables.HoursColumns("hours", rows, exclude=unused, orderable=False),
        "periods": tables.PeriodTable("periods", periods.order_by(*_NEWEST_FIRST)),
        "history": tables.HoursHistoryTable("history", given.order_by(*_NEWEST_FIRST), exclude=unused),
    }
    return page(request, "flying/fleet.html", context)


@require_safe
@requires("reads_records")
def parts_list(request: UserRequest) -> HttpResponseBase:
    user = request.user
    listings = Listing.objects.visible_to(user)
    rows, unlisted = overview.list_rows(listings.standing()), overview.parts_without_a_quantity(user)
    history = listings.select_related(*_WHO, "aircraft_type", "squadron__wing").order_by(*_NEWEST_FIRST)
    choices: list[Any] = [
        ("list", _("Parts list"), len(rows)),
        ("missing", _("No quantity yet"), len(unlisted)),
        ("history", _("History")),
    ]
    no_button = [] if user.can_advise else ["change", "give"]
    context = {
        "tabs": Tabs.by_query(request, choices, "missing" if unlisted and not rows else ""),
        "listed": tables.PartsListTable("parts-list", rows, exclude=no_button),
        "unlisted": tables.UnlistedTable("missing", unlisted, exclude=no_button),
        "history": tables.ListingHistoryTable("history", history),
        "editable": _editable(user),
    }
    return page(request, "flying/parts_list.html", context)
