"""A part's name, TBO and numbers, with its history."""

from django.contrib import messages
from django.http import Http404
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from fleet.accounts.scope import UserRequest
from fleet.records import catalogue, selectors, upkeep
from fleet.records.forms.common import refusals_shown_in
from fleet.records.forms.upkeep import MergeForm, PartForm, SplitForm
from fleet.records.tables import ChangeTable
from fleet.ui.pages import page


@require_http_methods(["GET", "HEAD", "POST"])
def part_upkeep(request: UserRequest, pk: int) -> HttpResponseBase:
    user = request.user
    part = catalogue.visible_part(user, pk)
    may_change = upkeep.parts_in_care_of(user).filter(pk=part.pk).exists()
    if request.method == "POST" and (not may_change or part.pk != pk):
        raise Http404
    if part.pk != pk:
        return redirect("records:part", part.pk)
    data = {request.POST.get("form"): request.POST}
    details = PartForm(part, data.get("details"))
    merge = MergeForm(user, part, data.get("merge"))
    split = SplitForm(part, data.get("split"))

    if details.is_valid():
        values = dict(details.cleaned_data)
        was_wrong = values.pop("logged_interval_was_wrong")
        upkeep.change_part(user, pk, values, logged_interval_was_wrong=was_wrong)
        return _done(request, pk, _("The part is saved."))
    if merge.is_valid():
        with refusals_shown_in(merge):
            upkeep.merge_parts(user, pk, merge.cleaned_data["absorbed"].pk)
            return _done(request, pk, _("The two parts are now one."))
    if split.is_valid():
        with refusals_shown_in(split):
            new = upkeep.split_part(user, pk, split.cleaned_data["numbers"], split.cleaned_data["new_name"])
            return _done(request, new.pk, _("The part is split. This is the new part."))

    context = {
        "part": part,
        "may_change": may_change,
        "details": details,
        "merge": merge,
        "split": split,
        "history": ChangeTable(
            "history", selectors.part_history(user, part), empty_text=_("This part has not been changed.")
        ),
    }
    return page(request, "records/part.html", context)


def _done(request: UserRequest, pk: int, notice: str) -> HttpResponseBase:
    messages.success(request, notice)
    return redirect("records:part", pk)
