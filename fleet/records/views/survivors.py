"""A part's survivors, and the short forms that add them."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from fleet.accounts.scope import UserRequest, require
from fleet.records import adding, catalogue, selectors
from fleet.records.checks import EntryDoubt, doubts_about_entries
from fleet.records.forms.common import SquadronForm, refusals_shown_in
from fleet.records.forms.survivors import InstalledForm, ReachedForm, UnitFormSet
from fleet.records.ledger import changing_records
from fleet.records.models import NoneReached, Part, Record, RecordKind
from fleet.records.none_reached import holding, state_none_reached, withdraw_none_reached
from fleet.records.tables import RecordTable
from fleet.records.views.doubts import unanswered
from fleet.ui.formats import number, unit_label
from fleet.ui.pages import page


@require_http_methods(["GET", "HEAD", "POST"])
def survivors(request: UserRequest, pk: int) -> HttpResponseBase:
    user = request.user
    part = catalogue.visible_part(user, pk)
    if request.method == "POST":
        require(user, "can_upload")
    sent = request.POST.get("form")
    if sent == "withdraw":
        return _withdraw(request, part)
    usual = selectors.usual_entry(user, part) | {"interval": part.interval}
    reached = ReachedForm(user, request.POST if sent == "reached" else None, initial=usual, prefix="reached")
    reached.fields["interval"].help_text = unit_label(part.unit)
    listed = request.POST if sent == "installed" else None
    installed = InstalledForm(user, listed, initial=usual, prefix="installed")
    units = UnitFormSet(listed, prefix="units")
    stated = request.POST if sent == "none-reached" else None
    none_reached = SquadronForm(user, stated, initial=usual, prefix="none")

    if none_reached.is_valid():
        with refusals_shown_in(none_reached):
            return _state_none_reached(request, part, none_reached)
    to_replace = doubts = None
    if reached.is_valid():
        values = {**reached.cleaned_data, "kind": RecordKind.REACHED}
        with refusals_shown_in(reached), changing_records(user):
            if not (doubts := unanswered(request, doubts_about_entries(values["squadron"], part, [values]))):
                return _add_reached(request, part, values)
    if installed.is_valid() and units.is_valid():
        to_replace = None if "replace" in request.POST else _list_to_replace(part, installed)
        with refusals_shown_in(installed), changing_records(user):
            doubts = unanswered(request, _doubts_about_units(part, installed, units))
            if not to_replace and not doubts:
                return _add_installed(request, part, installed, units)

    records = Record.objects.visible_to(user).filter(part=part)
    statements = NoneReached.objects.visible_to(user).filter(part=part).order_by("pk")
    statements = statements.select_related(*selectors.STATEMENT_NAMED)
    context = {
        "part": part,
        "reached": reached,
        "installed": installed,
        "units": units,
        "to_replace": to_replace,
        "doubts": doubts,
        "none_reached": none_reached,
        "statements": statements,
        "holding": holding(statements),
        "totals": selectors.unit_totals(records),
        "lists": adding.installed_lists(records),
        "aircraft_types": catalogue.visible_aircraft_types(user),
        "records": RecordTable(
            "survivors",
            selectors.survivors_among(records).order_by("superseded", "-pk"),
            exclude=["part"],
            empty_text=_("No survivors have been entered for this part."),
        ),
    }
    return page(request, "records/survivors.html", context)


def _list_to_replace(part: Part, form: InstalledForm) -> adding.InstalledList | None:
    chosen = form.cleaned_data
    current = adding.current_list(part, chosen["squadron"], chosen["aircraft_type"])
    return current if current and (current.as_of is None or current.as_of < chosen["observed_on"]) else None


def _doubts_about_units(part: Part, form: InstalledForm, units: forms.BaseFormSet) -> list[EntryDoubt]:
    """Each with the place of its row in the form, empty rows counted."""
    places = [place for place, unit in enumerate(units.cleaned_data) if unit]
    shared = {"kind": RecordKind.INSTALLED, "observed_on": form.cleaned_data["observed_on"]}
    entries = [units.cleaned_data[place] | shared for place in places]
    found = doubts_about_entries(form.cleaned_data["squadron"], part, entries) if entries else []
    return [doubt._replace(place=places[doubt.place]) for doubt in found]


def _add_reached(request: UserRequest, part: Part, values: dict[str, Any]) -> HttpResponseBase:
    record = adding.add_record(request.user, values.pop("squadron"), part, values)
    messages.success(
        request, _("Units added as having reached TBO: %(count)s.") % {"count": number(record.count)}
    )
    return redirect("records:survivors", part.pk)


def _add_installed(
    request: UserRequest, part: Part, form: InstalledForm, units: forms.BaseFormSet
) -> HttpResponseBase:
    chosen = form.cleaned_data
    records = adding.add_installed_units(
        request.user,
        chosen["squadron"],
        part,
        chosen["aircraft_type"],
        chosen["observed_on"],
        [unit for unit in units.cleaned_data if unit],
    )
    messages.success(request, _("Installed units added: %(count)s.") % {"count": number(len(records))})
    if removed := sum(record.superseded for record in records):
        warning = _(
            "Of these, %(count)s will not count: each is listed twice, or the record holds its removal. "
            "If a unit was overhauled and installed again, give its install date."
        )
        messages.warning(request, warning % {"count": number(removed)})
    return redirect("records:survivors", part.pk)


def _state_none_reached(request: UserRequest, part: Part, form: SquadronForm) -> HttpResponseBase:
    state_none_reached(request.user, part=part, **form.cleaned_data)
    messages.success(request, _("It is on record that none has reached the TBO."))
    return redirect("records:survivors", part.pk)


def _withdraw(request: UserRequest, part: Part) -> HttpResponseBase:
    try:
        statement = part.none_reached.get(pk=int(request.POST.get("statement", "")))
    except (ValueError, NoneReached.DoesNotExist):
        raise Http404 from None
    withdraw_none_reached(request.user, statement.pk)
    messages.success(request, _("The statement is withdrawn."))
    return redirect("records:survivors", part.pk)
