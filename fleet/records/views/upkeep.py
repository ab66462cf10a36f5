"""A part's name, TBO and numbers, with its history."""

from typing import Any

from django.contrib import messages
from django.http import Http404
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from fleet.accounts.scope import UserRequest
from fleet.records import catalogue, proposals, selectors, upkeep
from fleet.records.forms.common import refusals_shown_in
from fleet.records.forms.upkeep import MergeForm, PartForm, ReasonForm, SplitForm, SurvivorsForm
from fleet.records.models import Part, Proposal, ProposalKind, Reach
from fleet.records.tables import ChangeTable, ProposalTable
from fleet.ui.pages import page


@require_http_methods(["GET", "HEAD", "POST"])
def part_upkeep(request: UserRequest, pk: int) -> HttpResponseBase:
    user = request.user
    part = catalogue.visible_part(user, pk)
    if request.method == "POST" and (not user.can_advise or part.pk != pk):
        raise Http404
    if part.pk != pk:
        return redirect("records:part", part.pk)
    data = {request.POST.get("form"): request.POST}
    details = PartForm(part, data.get("details"))
    merge = MergeForm(user, part, data.get("merge"), request.GET.get("search", ""))
    split = SplitForm(part, data.get("split"))
    numbers = ReasonForm(data.get("numbers"), auto_id="id_numbers_%s")
    survivors = None

    for kind, form in zip(ProposalKind, (details, merge, split, numbers), strict=True):
        if form.is_valid():
            with refusals_shown_in(form):
                if "propose" in request.POST or form is numbers:
                    return _propose(request, part, kind, form.cleaned_data)
                if form is details:
                    return _change(request, part, details)
                if form is merge:
                    upkeep.merge_parts(user, pk, merge.cleaned_data["absorbed"].pk)
                    return _done(request, pk, _("The two parts are now one."))
                chosen = split.cleaned_data
                survivors = SurvivorsForm(user, part, chosen["numbers"], request.POST)
                if survivors.is_settled():
                    new = upkeep.split_part(
                        user, pk, chosen["numbers"], chosen["new_name"], survivors.shares()
                    )
                    return _done(request, new.pk, _("The part is split. This is the new part."))

    proposed = Proposal.objects.visible_to(user).filter(part=part)
    context = {
        "part": part,
        "may_change": user.can_advise,
        "may_propose": proposals.may_propose(user),
        "published_numbers": [each.number for each in part.numbers.all() if each.reach == Reach.PUBLISHED],
        "entries": part.entries.filter(merged_into=None).select_related("wing")
        if user.reads_all_wings
        else [],
        "details": details,
        "merge": merge,
        "split": split,
        "numbers": numbers,
        "survivors": survivors,
        "proposals": ProposalTable("proposals", proposed),
        "history": ChangeTable(
            "history", selectors.part_history(user, part), empty_text=_("This part has not been changed.")
        ),
    }
    return page(request, "records/part.html", context)


def _change(request: UserRequest, part: Part, form: PartForm) -> HttpResponseBase:
    chosen, publish = form.cleaned_data, "publish" in request.POST
    values = {name: chosen[name] for name in ("name", "interval") if chosen[name] or getattr(part, name)}
    was_wrong = chosen["logged_interval_was_wrong"]
    upkeep.change_part(request.user, part.pk, values, logged_interval_was_wrong=was_wrong, publish=publish)
    return _done(request, part.pk, _("The part is saved."))


def _propose(request: UserRequest, part: Part, kind: str, chosen: dict[str, Any]) -> HttpResponseBase:
    values = dict(chosen)
    if kind == ProposalKind.MERGE:
        values["absorbed"] = values["absorbed"].pk
    if kind == ProposalKind.SPLIT:
        values["name"] = values.pop("new_name")
    proposals.propose(request.user, part.pk, kind, **values)
    return _done(
        request, part.pk, _("Your proposal has gone to headquarters. Nothing changes until it is accepted.")
    )


def _done(request: UserRequest, pk: int, notice: str) -> HttpResponseBase:
    messages.success(request, notice)
    return redirect("records:part", pk)
