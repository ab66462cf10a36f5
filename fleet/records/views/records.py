"""One record: its page, its correction, and adding one."""

from typing import Any

from django.contrib import messages
from django.http import Http404
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from fleet.accounts.scope import UserRequest, requires
from fleet.records import adding, catalogue, selectors
from fleet.records.checks import doubts_about_edit, doubts_about_entries
from fleet.records.editing import StaleEdit, edit_record, plain_value
from fleet.records.forms.common import refusals_shown_in
from fleet.records.forms.records import AddForm, EditForm
from fleet.records.ledger import changing_records
from fleet.records.models import Part, Record, wing_of
from fleet.records.tables import ChangeTable
from fleet.records.views.doubts import unanswered
from fleet.records.wording import exact, field_label, value_text
from fleet.ui.pages import page

DETAILS = ["part_number", "serial", "squadron", "aircraft_type", "aircraft", "position"]
DETAILS += ["installed_on", "removed_on", "observed_on", "failure_mode", "shop_result", "note"]


@require_http_methods(["GET", "HEAD", "POST"])
def record_page(request: UserRequest, pk: int) -> HttpResponseBase:
    user = request.user
    record = get_object_or_404(Record.objects.visible_to(user).select_related(*selectors.NAMED), pk=pk)
    record.part = catalogue.current_part(record.part_id, wing_of(user))
    may_edit = Record.objects.editable_by(user).filter(pk=pk).exists()
    form, stale, doubts = EditForm(record), None, None
    if request.method == "POST":
        if not may_edit:
            raise Http404
        form = EditForm(record, request.POST)
        if form.is_valid():
            values = form.own_changes() | ({"exclusion": ""} if "include" in request.POST else {})
            try:
                revision = form.cleaned_data["revision"]
                if revision == record.revision:
                    doubts = unanswered(request, doubts_about_edit(record, values))
                with refusals_shown_in(form):
                    if not doubts:
                        return _save(request, record, revision, values)
            except StaleEdit as refusal:
                stale, record = refusal, refusal.record
                form = EditForm(record, unsaved=values)
    context = {
        "record": record,
        "age": exact(record.age),
        "interval": exact(record.interval),
        "details": [
            (field_label(name), value_text(name, value))
            for name in DETAILS
            if (value := plain_value(record, name))
        ],
        "form": form if may_edit else None,
        "doubts": doubts,
        "is_stale": stale is not None,
        "clashes": [
            (field_label(name), value_text(name, saved), value_text(name, sent))
            for name, saved, sent in (stale.clashes if stale else ())
        ],
        "history": ChangeTable(
            "history",
            selectors.record_history(record),
            exclude=["subject"],
            empty_text=_("This record has not been changed."),
        ),
        **(_suggestions(request, record.part) if may_edit else {}),
    }
    return page(request, "records/record.html", context, 409 if stale else 200)


def _save(request: UserRequest, record: Record, revision: int, values: dict[str, Any]) -> HttpResponseBase:
    saved = edit_record(request.user, record.pk, revision, values)
    if saved.revision == revision:
        messages.info(request, _("Nothing was changed."))
    elif saved.part_id != record.part_id:
        notice = _("The record is saved, and has moved to %(part)s, the part with this P/N.")
        messages.success(request, notice % {"part": saved.part})
    else:
        messages.success(request, _("The record is saved. Its part's fits will follow."))
    return redirect("records:detail", record.pk)


@requires("can_upload")
@require_http_methods(["GET", "HEAD", "POST"])
def add_record(request: UserRequest) -> HttpResponseBase:
    user, part = request.user, None
    if asked := request.GET.get("part"):
        if not asked.isdecimal() or len(asked) > 18:
            raise Http404
        part = catalogue.visible_part(user, int(asked))
    data = request.POST.copy() if request.method == "POST" else None
    if data is not None and "meant" in data:
        data["part_number"] = request.POST.get("meant", "")
    form, doubts = AddForm(user, part, data, initial=selectors.usual_entry(user, part)), None
    if form.is_valid():
        values = dict(form.cleaned_data)
        squadron = values.pop("squadron")
        with refusals_shown_in(form), changing_records(user):
            if not (doubts := unanswered(request, doubts_about_entries(squadron, part, [values]))):
                record = adding.add_record(user, squadron, part, values)
                messages.success(request, _("The record is added to %(part)s.") % {"part": record.part})
                return redirect("records:detail", record.pk)
    context = {"form": form, "part": part, "doubts": doubts, **_suggestions(request, part)}
    return page(request, "records/add.html", context)


def _suggestions(request: UserRequest, part: Part | None) -> dict[str, Any]:
    return {
        "aircraft_types": catalogue.visible_aircraft_types(request.user),
        "failure_modes": selectors.failure_modes(request.user, part) if part else [],
        "part_numbers": part.part_numbers if part else [],
    }
