"""Each form is filled in from its address: `squadron`, `aircraft_type` and `part` are ids; `next` a path."""

import hashlib
from typing import Any, TypeVar

from django.contrib import messages
from django.db.models import Model, QuerySet
from django.http import Http404
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from fleet.accounts.models import Squadron, User
from fleet.accounts.scope import UserRequest, requires
from fleet.counting.periods import parts_covered
from fleet.flying import hours, overview, selectors, services
from fleet.flying.forms import FleetForm, HoursForm, ListingForm, PeriodForm
from fleet.flying.models import STATEMENTS, Listing, LogPeriod
from fleet.logs import Period, Row
from fleet.records.catalogue import known_aircraft_type, visible_aircraft_types
from fleet.records.forms.common import refusals_shown_in
from fleet.records.models import AircraftType, Origin, Part, Record, Source
from fleet.records.selectors import usual_entry
from fleet.ui.pages import page, redirect_back

Chosen = TypeVar("Chosen", bound=Model)
_KINDS = {model.kind: model for model in STATEMENTS}
_form_page = require_http_methods(["GET", "HEAD", "POST"])


def _chosen(request: UserRequest, name: str, among: QuerySet[Chosen]) -> Chosen | None:
    """One outside the user's scope is passed over, as is one that does not exist."""
    text = request.GET.get(name, "")
    return among.filter(pk=text).first() if text.isascii() and text.isdigit() and len(text) < 10 else None


def _part(request: UserRequest) -> Part | None:
    return _chosen(request, "part", Part.objects.visible_to(request.user).filter(origin=Origin.REAL))


def _types(user: User) -> QuerySet[AircraftType]:
    stated: list[Any] = [model.objects.visible_to(user).values("aircraft_type") for model in STATEMENTS]
    types = visible_aircraft_types(user)
    for ids in stated:
        types |= AircraftType.objects.filter(pk__in=ids)
    return types


def _prefilled(request: UserRequest) -> dict[str, Any]:
    user = request.user
    initial = usual_entry(user, part := _part(request))
    if part and (record := Record.objects.visible_to(user).filter(part=part).last()) and not user.can_upload:
        initial["aircraft_type"] = record.aircraft_type.name
    if squadron := _chosen(request, "squadron", Squadron.objects.editable_by(user)):
        initial["squadron"] = squadron.pk
    if aircraft_type := _chosen(request, "aircraft_type", _types(user)):
        initial["aircraft_type"] = aircraft_type.name
    return {"squadron": user.squadron_id} | initial


def _type_id(initial: dict[str, Any]) -> int | None:
    known = known_aircraft_type(initial.get("aircraft_type", ""))
    return known.pk if known else None


def _posted(request: UserRequest) -> Any:
    return request.POST if request.method == "POST" else None


def _serve(request: UserRequest, form: FleetForm, template: str, saved: str, **more: Any) -> HttpResponseBase:
    """Save, once the user has seen the form's remarks on these very values."""
    remarks = list(form.remarks()) if form.is_valid() else []
    seen = hashlib.sha256(repr((remarks, form.cleaned_data)).encode()).hexdigest() if remarks else ""
    if form.is_valid() and seen in ("", request.POST.get("seen")):
        with refusals_shown_in(form):
            form.save()
            messages.success(request, saved)
            return redirect_back(request, _page_of(form))
    context = {"form": form, "remarks": remarks, "seen": seen, "aircraft_types": _types(request.user)}
    return page(request, template, context | more | {"next": request.GET.get("next", "")})


def _page_of(form: FleetForm) -> str:
    if isinstance(form, ListingForm):
        return reverse("flying:parts-list")
    address = reverse("flying:fleet", args=form.fleet[:2])
    if not isinstance(form, PeriodForm):
        return address
    source = form.cleaned_data["source"]
    return f"{address}?tab=periods&origin={source.origin if source else Origin.REAL}"


@_form_page
@requires("can_upload")
def add_hours(request: UserRequest) -> HttpResponseBase:
    initial = _prefilled(request)
    fleet = selectors.Fleet(initial["squadron"] or 0, _type_id(initial) or 0, Origin.REAL)
    logged = [each.period for each in selectors.log_periods([fleet.squadron_id]).get(fleet, ())]
    flown = hours.counting_rows(selectors.flying_hours([fleet.squadron_id]).get(fleet, ()))
    # The days that lack hours come first, so that rough figures do not replace exact ones.
    if wanted := (flown and hours.uncovered(logged, flown)[:1]) or logged:
        initial["period"] = Period(min(wanted).start, max(period.end for period in wanted))
    form = HoursForm(request.user, _posted(request), initial=initial)
    return _serve(request, form, "flying/add_hours.html", _("The flying hours are saved."))


@_form_page
@requires("can_upload")
def add_period(request: UserRequest) -> HttpResponseBase:
    """Also takes `source`, the log that lacks a period, or `replaces`, the period to correct."""
    user, initial = request.user, _prefilled(request)
    if replaces := _chosen(request, "replaces", LogPeriod.objects.editable_by(user).standing()):
        initial = {
            "squadron": replaces.squadron_id,
            "aircraft_type": replaces.aircraft_type.name,
            "source": replaces.source_id,
            "period": replaces.period,
            "only_parts": replaces.only_parts,
        }
    elif source := _chosen(request, "source", services.logs_of(user)) or _undated_log(request, initial):
        initial |= _of_log(user, source, initial)
    elif part := _part(request):
        own = Record.objects.editable_by(user).filter(part=part).exclude(part_number="")
        initial["only_parts"] = sorted(set(own.values_list("part_number", flat=True))) or [part.name]
    form = PeriodForm(user, _posted(request), initial=initial, replaces=replaces)
    return _serve(request, form, "flying/add_period.html", _("The period is saved."), replaces=replaces)


def _undated_log(request: UserRequest, initial: dict[str, Any]) -> Source | None:
    fleet = {"squadron": initial["squadron"], "aircraft_type": _type_id(initial), "part__origin": Origin.REAL}
    of_part = {"part": part} if (part := _part(request)) else {}
    return overview.logs_without_a_period(request.user, **fleet, **of_part).first()


def _of_log(user: User, source: Source, initial: dict[str, Any]) -> dict[str, Any]:
    records = Record.objects.editable_by(user).filter(source=source)
    own = records.filter(squadron=initial["squadron"], aircraft_type=_type_id(initial))
    record = own.first() or records.first()
    if record is None:
        return {"source": source.pk}
    failures = records.filter(squadron=record.squadron_id, aircraft_type=record.aircraft_type_id, failed=True)
    names = failures.values_list("part_number", "part__name", "part__unit")
    return {
        "source": source.pk,
        "squadron": record.squadron_id,
        "aircraft_type": record.aircraft_type.name,
        "only_parts": parts_covered([Row(number, name, 0, unit) for number, name, unit in names]),
    }


@_form_page
@requires("can_advise")
def add_quantity(request: UserRequest) -> HttpResponseBase:
    user, initial, part = request.user, _prefilled(request), _part(request)
    type_id = _type_id(initial)
    listings = Listing.objects.editable_by(user).standing().filter(part=part, aircraft_type=type_id)
    for row in overview.list_rows(listings.filter(squadron=None) if user.reads_all_wings else listings):
        initial = row.figures._asdict() | initial
    form = ListingForm(user, _posted(request), initial=initial, part=part)
    saved = _("The parts list is saved.")
    return _serve(request, form, "flying/add_quantity.html", saved, part=part, positions=form.seen(type_id))


@require_POST
def withdraw(request: UserRequest, kind: str, pk: int) -> HttpResponseBase:
    if kind not in _KINDS:
        raise Http404
    services.take_back(request.user, _KINDS[kind], pk)
    messages.success(request, _("It is withdrawn, and no longer counts."))
    return redirect_back(request, reverse("flying:parts-list" if kind == "listing" else "flying:home"))
