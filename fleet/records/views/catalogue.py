"""Probable doubles, and engineers' proposals."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from fleet.accounts.scope import UserRequest, require, requires
from fleet.logs.likeness import label_of
from fleet.records import doubles, proposals, upkeep
from fleet.records.catalogue import current_part
from fleet.records.forms.common import refusals_shown_in
from fleet.records.forms.upkeep import AnswerForm, DoubleForm, SurvivorsForm
from fleet.records.models import Part, Proposal, ProposalKind, ProposalState, wing_of
from fleet.records.tables import ProposalTable
from fleet.ui.forms import valid
from fleet.ui.pages import page, refusing_bad_input
from fleet.ui.tabs import Tabs

_A_PAGE = 25


def _tabs(request: UserRequest) -> Tabs:
    waiting = Proposal.objects.visible_to(request.user).filter(state=ProposalState.OPEN).count()
    choices: list[Any] = [
        (reverse("records:doubles"), _("Probable doubles")),
        (reverse("records:proposals"), _("Proposals"), waiting or None),
    ]
    return Tabs.by_path(request, choices)


@requires("can_advise")
@require_http_methods(["GET", "HEAD", "POST"])
@refusing_bad_input
def double_list(request: UserRequest) -> HttpResponseBase:
    user = request.user
    if request.method == "POST":
        messages.success(request, _settle(request, valid(DoubleForm(request.POST))))
        return redirect(request.get_full_path())
    dismissed = list(
        doubles.dismissals(user).filter(wing=wing_of(user)).select_related("stated_by").order_by("-pk")[:200]
    )
    named = Part.objects.known_to(wing_of(user)).prefetch_related("numbers")
    parts = named.in_bulk({pk for each in dismissed for pk in (each.first_id, each.second_id)})
    context = {
        "tabs": _tabs(request),
        "doubles": Paginator(doubles.stored_doubles(user), _A_PAGE).get_page(request.GET.get("page")),
        "dismissed": [
            (each, label_of(parts[each.first_id]), label_of(parts[each.second_id])) for each in dismissed
        ],
    }
    return page(request, "records/doubles.html", context)


def _settle(request: UserRequest, form: forms.Form) -> str:
    user, chosen = request.user, form.cleaned_data
    if chosen["dismissal"]:
        doubles.withdraw_dismissal(user, chosen["dismissal"])
        return _("The pair is back on the list.")
    pair = chosen["first"] or 0, chosen["second"] or 0
    if chosen["keep"]:
        kept, absorbed = pair if chosen["keep"] == "first" else reversed(pair)
        return _("The two parts are now one: %(part)s.") % {
            "part": label_of(upkeep.merge_parts(user, kept, absorbed))
        }
    doubles.dismiss(user, *pair)
    return _("The two stay apart, and leave this list.")


@requires("can_advise")
@require_safe
def proposal_list(request: UserRequest) -> HttpResponseBase:
    table = ProposalTable("proposals", Proposal.objects.visible_to(request.user))
    return page(request, "records/proposals.html", {"tabs": _tabs(request), "proposals": table})


@require_http_methods(["GET", "HEAD", "POST"])
def proposal_page(request: UserRequest, pk: int) -> HttpResponseBase:
    user = request.user
    proposal = get_object_or_404(Proposal.objects.visible_to(user), pk=pk)
    if request.method == "POST":
        require(user, "reads_all_wings")
    form, survivors = AnswerForm(request.POST or None), None
    may_decide = user.reads_all_wings and proposal.state == ProposalState.OPEN
    if may_decide and proposal.kind == ProposalKind.SPLIT:
        sent = request.POST if "accept" in request.POST else {}
        survivors = SurvivorsForm(user, current_part(proposal.part_id), proposal.numbers, sent)
    accept = "accept" in request.POST
    if form.is_valid() and not (accept and survivors and not survivors.is_settled()):
        with refusals_shown_in(form):
            shares = survivors.shares() if accept and survivors else None
            proposals.decide(user, pk, accept=accept, answer=form.cleaned_data["answer"], survivors=shares)
            messages.success(
                request, _("The change is made for every wing.") if accept else _("The proposal is declined.")
            )
            return redirect("records:proposals")
    context = {
        "proposal": proposal,
        "what": proposals.describe(proposal),
        "may_decide": may_decide,
        "form": form,
        "survivors": survivors,
    }
    return page(request, "records/proposal.html", context)
