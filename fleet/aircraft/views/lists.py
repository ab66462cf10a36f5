"""A squadron's aircraft, one aircraft, and the due list."""

from datetime import date, timedelta
from typing import Any
from urllib.parse import urlencode

from django.db.models import F, Min, OuterRef, Q, QuerySet, Subquery, Sum
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from fleet.accounts.models import Squadron
from fleet.accounts.scope import UserRequest, requires
from fleet.aircraft import due, tables
from fleet.aircraft.models import UnitStatus
from fleet.aircraft.status import statuses_of
from fleet.aircraft.views.frame import frame, may_edit, simulated_mark
from fleet.counting.bases import FRESH_DAYS
from fleet.counting.usage import CALENDAR_RATES
from fleet.records.models import Aircraft, Part, Record, RecordKind
from fleet.ui.pages import page
from fleet.ui.tabs import Tabs

_SOON = timedelta(days=90)


@requires("reads_records")
@require_safe
def aircraft_list(request: UserRequest) -> HttpResponseBase:
    form, context = frame(request)
    if form.chosen_squadron:
        fleet = list(
            Aircraft.objects.filter(squadron=form.chosen_squadron)
            .select_related("aircraft_type")
            .order_by("number")
        )
        context["stale"] = _stale(statuses_of(form.chosen_squadron))
        by_aircraft = UnitStatus.objects.filter(aircraft__in=fleet).values("aircraft").annotate(**_totals())
        totals: dict[int, Any] = {row["aircraft"]: row for row in by_aircraft}
        for aircraft in fleet:
            vars(aircraft).update({name: totals.get(aircraft.pk, {}).get(name) for name in _totals()})
        # An old log may name aircraft that are gone.
        fleet.sort(key=lambda aircraft: aircraft.pk not in totals)
        context |= {"aircraft": tables.AircraftTable("aircraft", fleet), "has_units": bool(totals)}
        context |= {name: sum(row[name] for row in totals.values()) for name in ("overdue", "soon")}
    return page(request, "aircraft/list.html", context)


@requires("reads_records")
@require_safe
def aircraft_page(request: UserRequest, pk: int) -> HttpResponseBase:
    user = request.user
    aircraft = get_object_or_404(
        Aircraft.objects.visible_to(user).select_related("squadron", "aircraft_type"), pk=pk
    )
    statuses_of(aircraft.squadron)
    statuses, edits = UnitStatus.objects.filter(aircraft=aircraft), may_edit(user, aircraft.squadron)
    tabs = Tabs.by_query(request, [("installed", _("Installed units")), ("removals", _("Past removals"))])
    context: dict[str, Any] = {
        "aircraft": aircraft,
        "squadron": aircraft.squadron,
        "may_edit": edits,
        "tabs": tabs,
    }
    context |= statuses.aggregate(**_totals()) | {
        "marks": simulated_mark(aircraft.squadron),
        "aid": due.PLANNING_AID,
    }
    if tabs.current == "installed":
        in_order = statuses.order_by("part_name", "position", "pk")
        context["table"] = tables.StatusTable(
            "installed", in_order, user, edits, _back(request), ("aircraft_number",)
        )
        context["stale"] = _stale(statuses)
    else:
        removals = Record.objects.filter(aircraft=aircraft, exclusion="").exclude(kind=RecordKind.INSTALLED)
        latest_first = removals.order_by(
            F("removed_on").desc(nulls_last=True), F("installed_on").desc(nulls_last=True)
        )
        # With no join, only the page's rows have their part looked up.
        parts: Any = Part.objects.known_to(aircraft.squadron.wing_id).filter(pk=OuterRef("part"))
        named = latest_first.annotate(part_name=Subquery(parts.values("known_name")))
        context["table"] = tables.RemovalTable("removals", named.prefetch_related("part"))
    return page(request, "aircraft/detail.html", context)


@requires("reads_records")
@require_safe
def due_list(request: UserRequest) -> HttpResponseBase:
    form, context = frame(request)
    if form.chosen_squadron:
        context |= _due_context(request, form.chosen_squadron, context["may_edit"])
    return page(request, "aircraft/due.html", context)


def _due_context(request: UserRequest, squadron: Squadron, edits: bool) -> dict[str, Any]:
    statuses, today = statuses_of(squadron), timezone.localdate()
    within = request.GET.get("within", "")
    within = within if within in due.HORIZONS else "90"
    ends = {name: due.last_day(name, today) for name in due.HORIZONS} | {"overdue": today - timedelta(days=1)}
    sums = {f"by_{name}": Sum("count", filter=Q(due_on__lte=end), default=0) for name, end in ends.items()}
    counts = statuses.filter(due_on__lte=max(ends.values())).aggregate(**sums)
    table = tables.StatusTable(
        "due", due.falling_due(statuses, ends[within]), request.user, edits, _back(request)
    )
    if is_whole := "all" in request.GET:
        table.per_page = max(counts[f"by_{within}"], 1)
    return {
        "table": table,
        "is_whole": is_whole,
        "within": within,
        "until": ends[within],
        "today": today,
        "horizons": [(name, label, counts[f"by_{name}"]) for name, label in due.HORIZONS.items()],
        "falling": counts[f"by_{within}"],
        "overdue": counts["by_overdue"],
        "has_units": statuses.exists(),
        "undated": statuses.filter(due_on=None).exclude(interval=None).aggregate(units=Sum("count"))["units"],
        "stale": _stale(statuses),
        "aid": due.PLANNING_AID,
    }


def _totals() -> dict[str, Any]:
    today = timezone.localdate()
    return {
        "units": Sum("count", default=0),
        "overdue": Sum("count", filter=Q(due_on__lt=today), default=0),
        "soon": Sum("count", filter=Q(due_on__range=(today, today + _SOON)), default=0),
        "next_due": Min("due_on", filter=Q(due_on__gte=today)),
    }


def _stale(statuses: QuerySet[UnitStatus]) -> date | None:
    """The day after which ages are only estimated, where that is long ago."""
    old = statuses.filter(known_on__lt=timezone.localdate() - timedelta(days=FRESH_DAYS))
    return old.exclude(unit__in=CALENDAR_RATES).aggregate(day=Min("known_on"))["day"]


def _back(request: UserRequest) -> str:
    return urlencode({"next": request.get_full_path()})
