"""What a squadron types in: a month's hours, a replacement, its installed units and its stock."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import Http404, QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from analysis.messages import InputError
from fleet.accounts.scope import UserRequest, requires
from fleet.aircraft import installed_grid, stock
from fleet.aircraft.forms import InstalledForm, MonthForm, ReplacementForm
from fleet.aircraft.month_hours import FleetMonth
from fleet.aircraft.replacing import doubts_about, remove_and_replace
from fleet.aircraft.status import statuses_of
from fleet.aircraft.tables import working_of
from fleet.aircraft.views.frame import frame
from fleet.planning.forecasts import stale_list
from fleet.ranking.cells import marks
from fleet.records.forms.common import refusals_shown_in
from fleet.records.models import Record, RecordKind
from fleet.records.views.doubts import unanswered
from fleet.ui import formats
from fleet.ui.pages import page, redirect_back, refusing_bad_input

_PARTS_A_PAGE = 25


def _sent(request: UserRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


@requires("can_upload")
@require_http_methods(["GET", "POST"])
@refusing_bad_input
def month_hours(request: UserRequest) -> HttpResponseBase:
    choice, context = frame(request, to_edit=True)
    if fleet := choice.fleet:
        statuses_of(fleet.squadron)
        month = FleetMonth(fleet, choice.chosen_month)
        form = MonthForm(month, _sent(request))
        if form.is_valid():
            try:
                changed = month.save(request.user, form.given(), form.cleaned_data["is_complete"])
            except ValidationError as error:
                form.show_refusal(error)
            else:
                done = _("%(month)s is saved. Aircraft with new figures: %(aircraft)s.")
                messages.success(
                    request, done % {"month": formats.month_name(month.month), "aircraft": changed}
                )
                return redirect(f"{reverse('aircraft:due')}?squadron={fleet.squadron.pk}")
        context |= {"form": form, "month": month}
    return page(request, "aircraft/hours.html", context)


@requires("can_upload")
@require_http_methods(["GET", "POST"])
def replace(request: UserRequest, pk: int) -> HttpResponseBase:
    units = Record.objects.editable_by(request.user).filter(kind=RecordKind.INSTALLED)
    unit, today = get_object_or_404(units.select_related("squadron"), pk=pk), timezone.localdate()
    own_page = (
        reverse("aircraft:detail", args=[unit.aircraft_id])
        if unit.aircraft_id
        else f"{reverse('aircraft:due')}?squadron={unit.squadron_id}"
    )
    status = statuses_of(unit.squadron).filter(pk=pk).first()
    if status is None:
        messages.warning(
            request,
            _("This unit is no longer on the list: it has been removed, or a newer list has replaced it."),
        )
        return redirect(own_page)
    form, doubts = ReplacementForm(_sent(request)), None
    if form.is_valid():
        asked = (form.cleaned_data[name] for name in ("removed_on", "failed", "age"))
        doubts = unanswered(request, doubts_about(unit, *asked))
    if form.is_valid() and not doubts:
        with refusals_shown_in(form):
            removal, _new = remove_and_replace(request.user, unit, **form.cleaned_data)
            done = _("The removal is recorded at %(age)s, and the new unit is on the list.")
            messages.success(request, done % {"age": formats.quantity(removal.age, status.unit)})
            return redirect_back(request, own_page)
    context = {
        "form": form,
        "doubts": doubts,
        "status": status,
        "age": status.age_on(today),
        "working": working_of(status, today),
        "own_page": own_page,
        "next": request.POST.get("next") or request.GET.get("next", ""),
    }
    return page(request, "aircraft/replace.html", context)


@requires("can_upload")
@require_http_methods(["GET", "POST"])
def installed(request: UserRequest) -> HttpResponseBase:
    choice, context = frame(request, to_edit=True)
    if fleet := choice.fleet:
        today = timezone.localdate()
        form = InstalledForm(_sent(request), initial={"as_of": today})
        if form.is_valid():
            try:
                upload = installed_grid.send_list(request.user, fleet, **form.cleaned_data)
            except InputError as error:
                form.add_error(None, formats.say(error.message))
            else:
                return redirect("imports:detail", upload.pk)
        statuses = statuses_of(fleet.squadron).filter(aircraft_type=fleet.aircraft_type, origin=fleet.origin)
        sheet = Paginator(installed_grid.sheets_of(statuses), 1).get_page(request.GET.get("page"))
        typed = form.cleaned_data.get("rows") if form.is_bound else None
        rows = typed or installed_grid.grid_rows(statuses.filter(part__in=sheet[0]), today)
        context |= {"form": form, "rows": rows, "columns": installed_grid.COLUMNS.values(), "sheet": sheet}
    return page(request, "aircraft/installed.html", context)


@requires("reads_records")
@require_http_methods(["GET", "POST"])
def stock_page(request: UserRequest) -> HttpResponseBase:
    choice, context = frame(request, to_edit=request.method == "POST")
    if not (squadron := choice.chosen_squadron):
        if request.method == "POST":
            raise Http404
        return page(request, "aircraft/stock.html", context)
    search = "".join(filter(str.isprintable, request.GET.get("search", "")[:200]))
    months = next(
        (each for each in stock.MONTHS if str(each) == request.GET.get("months")), max(stock.MONTHS)
    )
    sheet = Paginator(stock.parts_to_count(squadron, search), _PARTS_A_PAGE).get_page(request.GET.get("page"))
    shelves = stock.shelves(request.user, squadron, list(sheet), months)
    form = _stock_form(shelves, _sent(request))
    if form.is_valid():
        # Only what was on the user's page, and was changed there, has been counted anew.
        counted = {int(name): form.cleaned_data[name] for name in form.changed_data if name in request.POST}
        stock.count_stock(request.user, squadron, counted)
        messages.success(request, _("The stock is saved."))
        return redirect(request.get_full_path())
    context |= {
        "rows": [(each, marks(each.part.origin), form[str(each.part.pk)]) for each in shelves],
        "counted": sum(each.short is not None for each in shelves),
        "short": sum(bool(each.short) for each in shelves),
        "stale": stale_list(max((each.days_behind for each in shelves), default=0)),
        "sheet": sheet,
        "search": search,
        "months": months,
        "month_choices": stock.MONTHS,
    }
    return page(request, "aircraft/stock.html", context)


def _stock_form(shelves: list[stock.Shelf], data: QueryDict | None) -> forms.Form:
    form = forms.Form(data)
    for shelf in shelves:
        attributes: dict[str, Any] = {
            "aria-label": f"{_('On hand')}: {shelf.part.name}",
            "inputmode": "numeric",
        }
        form.fields[str(shelf.part.pk)] = forms.IntegerField(
            required=False,
            min_value=0,
            max_value=stock.MOST_ON_HAND,
            initial=shelf.on_hand,
            widget=forms.TextInput(attributes),
        )
    return form
