"""The list of records, with changes to many at once, and a serial number's history."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from fleet.accounts.models import Squadron, Wing
from fleet.accounts.scope import UserRequest, require
from fleet.records import catalogue, selectors
from fleet.records.editing import StaleSelection, edit_many
from fleet.records.filters import RecordFilter
from fleet.records.forms.common import refusals_shown_in
from fleet.records.forms.records import BulkForm
from fleet.records.ledger import current_revision
from fleet.records.models import Record, RecordKind, RecordQuerySet, Source
from fleet.records.tables import RecordTable
from fleet.ui.formats import number
from fleet.ui.pages import page


@require_http_methods(["GET", "HEAD", "POST"])
def record_list(request: UserRequest) -> HttpResponseBase:
    user = request.user
    revision = current_revision()
    filters, context = _filters(request)
    records = filters.qs if filters.is_valid() else Record.objects.none()
    bulk, ticked, status = BulkForm(initial={"revision": revision}), [], 200
    if request.method == "POST":
        require(user, "can_upload")
        bulk = BulkForm(request.POST.copy())
        try:
            if bulk.is_valid() and _change_many(request, records, bulk):
                return redirect(request.get_full_path())
        except StaleSelection as stale:
            bulk.add_error(None, str(stale))
            bulk.data["revision"], status = str(revision), 409  # type: ignore[index]
        ticked = bulk.cleaned_data.get("ids", [])
    table = RecordTable(
        "records",
        records,
        ticked if user.can_upload else None,
        exclude=["part"] if context["part"] else [],
        empty_text=_("No record matches. Clear the filters to see them all."),
    )
    context |= {"records": table, "bulk": bulk, "has_any": Record.objects.visible_to(user).exists()}
    return page(request, "records/list.html", context, status)


def _filters(request: UserRequest) -> tuple[RecordFilter, dict[str, Any]]:
    user = request.user
    query = request.GET.copy()
    filters = RecordFilter(query, Record.objects.visible_to(user), request=request)
    choices: dict[str, QuerySet] = {
        "wing": Wing.objects.visible_to(user),
        "squadron": Squadron.objects.visible_to(user),
        "aircraft_type": catalogue.visible_aircraft_types(user),
    }
    for name, rows in choices.items():
        filters.form.fields[name].widget = forms.Select(
            choices=[("", _("All")), *rows.values_list("pk", "name")]
        )
    if not user.reads_all_wings:
        filters.form.fields["wing"].widget = forms.HiddenInput()
    chosen = filters.form.cleaned_data if filters.is_valid() else {}
    part = source = None
    if chosen.get("part"):
        part = catalogue.visible_part(user, chosen["part"])
        chosen["part"] = part.pk
    if chosen.get("source"):
        source = get_object_or_404(Source.objects.visible_to(user), pk=chosen["source"])
    return filters, {
        "filters": filters.form,
        "is_filtered": any(query.get(name) for name in filters.filters),
        "part": part,
        "source": source,
        "failure_modes": selectors.failure_modes(user, part) if part else [],
    }


def _change_many(request: UserRequest, records: RecordQuerySet, form: BulkForm) -> bool:
    if form.cleaned_data["scope"] == "ticked":
        # Not through the filter: a ticked row that a colleague has just moved out of it must be noticed.
        records = Record.objects.visible_to(request.user).filter(pk__in=form.cleaned_data["ids"])
    with refusals_shown_in(form):
        outcome = edit_many(request.user, records, form.values(), form.cleaned_data["revision"])
        messages.success(request, _("Records changed: %(count)s.") % {"count": number(outcome.changed)})
        if outcome.skipped:
            warning = _(
                "Records left alone: %(count)s. You can change only your own squadron's records, "
                "and only a removal takes a state or a failure mode."
            )
            messages.warning(request, warning % {"count": number(outcome.skipped)})
    return not form.errors


@require_safe
def serial_history(request: UserRequest) -> HttpResponseBase:
    query = {name: request.GET.get(name, "") for name in ("serial", "part")}
    filters = RecordFilter(query, Record.objects.visible_to(request.user))
    chosen = filters.form.cleaned_data if filters.is_valid() else {}
    records = filters.qs if chosen.get("serial") else Record.objects.none()
    day = Coalesce("removed_on", "observed_on", "installed_on")
    in_order = records.alias(day=day).order_by(F("day").asc(nulls_last=True), "pk")
    context = {
        "serial": chosen.get("serial", ""),
        "part_count": records.values("part").distinct().count(),
        "totals": selectors.unit_totals(records),
        "installed": records.counted().filter(kind=RecordKind.INSTALLED).order_by("observed_on").last(),
        "records": RecordTable("records", in_order, exclude=["serial"]),
    }
    return page(request, "records/serial.html", context)
