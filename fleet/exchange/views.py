"""Sending, receiving, and the sites that are trusted."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from analysis.messages import InputError
from fleet.accounts.scope import UserRequest, requires
from fleet.exchange import receiving, sending, sites
from fleet.exchange.forms import CardForm, IdentityForm, MakeForm, ReceiveForm, RightsForm, real_squadrons
from fleet.exchange.models import Identity, Parcel, ParcelState, Site
from fleet.exchange.tables import CountTable, ParcelTable, counts_of
from fleet.ui.downloads import attachment
from fleet.ui.formats import say
from fleet.ui.forms import valid
from fleet.ui.pages import page, refusing_bad_input
from fleet.ui.tabs import Tabs
from fleet.workshops.models import Workshop

_A_FORM = require_http_methods(["GET", "HEAD", "POST"])
_WORKSHOPS_OFFERED = 50


def download(made: sending.Made) -> HttpResponseBase:
    return attachment(made.content, made.file_name, "application/octet-stream")


def _tabs(request: UserRequest) -> Tabs | None:
    user = request.user
    choices: list[Any] = [(reverse("exchange:send"), _("Send"))]
    choices += [(reverse("exchange:receive"), _("Receive"))] if user.reads_all_wings else []
    choices += [(reverse("exchange:sites"), _("Sites"))] if user.is_administrator else []
    return Tabs.by_path(request, choices) if len(choices) > 1 else None


@contextmanager
def _refusal_shown_in(form: forms.Form) -> Iterator[None]:
    try:
        yield
    except InputError as refusal:
        form.add_error(None, say(refusal.message))


@requires("handles_parcels")
@_A_FORM
@refusing_bad_input
def send(request: UserRequest) -> HttpResponseBase:
    user = request.user
    if request.method == "POST":
        return download(sending.parcel_of(user, **valid(MakeForm(request.POST)).cleaned_data))
    trusted = Site.objects.filter(revoked_at=None, is_headquarters=False)
    context = {
        "tabs": _tabs(request),
        "identity": Identity.objects.first(),
        "squadrons": real_squadrons().editable_by(user),
        "workshops": Workshop.objects.editable_by(user)
        .select_related("wing")
        .order_by("-date", "-pk")[:_WORKSHOPS_OFFERED],
        "sites": trusted if user.reads_all_wings else [],
    }
    return page(request, "exchange/send.html", context)


@requires("reads_all_wings")
@_A_FORM
def receive(request: UserRequest) -> HttpResponseBase:
    form = ReceiveForm(request.POST, request.FILES) if request.method == "POST" else ReceiveForm()
    if form.is_valid():
        file = form.cleaned_data["file"]
        with _refusal_shown_in(form):
            parcel = receiving.receive(request.user, file.read(), file.name)
            if parcel.state == ParcelState.ACCEPTED:
                messages.info(request, _("This parcel was accepted before. Nothing has changed."))
            return redirect("exchange:parcel", parcel.pk)
    parcels = Parcel.objects.visible_to(request.user).select_related("site").order_by("-added_at")
    context = {
        "tabs": _tabs(request),
        "form": form,
        "parcels": ParcelTable("parcels", parcels),
        "trusts_a_site": Site.objects.filter(revoked_at=None).exists(),
    }
    return page(request, "exchange/receive.html", context)


@_A_FORM
@refusing_bad_input
def parcel_page(request: UserRequest, pk: int) -> HttpResponseBase:
    parcel = get_object_or_404(Parcel.objects.visible_to(request.user), pk=pk)
    if request.method == "POST":
        actions = {"accept": receiving.accept, "undo": receiving.undo, "discard": receiving.discard}
        if (action := request.POST.get("action", "")) not in actions:
            raise Http404
        actions[action](request.user, parcel)
        return redirect("exchange:parcel", pk) if parcel.pk else redirect("exchange:receive")
    counts, later = counts_of(parcel), parcel.later()
    context = {
        "parcel": parcel,
        "later": later,
        "earlier": receiving.earlier_to_restore(parcel) if parcel.state == ParcelState.ACCEPTED else None,
        "counts": CountTable("contents", counts, orderable=False) if counts else None,
        "changes_nothing": not any(row["new"] or row["changed"] or row["removed"] for row in counts),
        "records_removed": sum(row["removed"] for row in counts if row["table"] == "records"),
    }
    return page(request, "exchange/parcel.html", context)


@requires("is_administrator")
@_A_FORM
@refusing_bad_input
def site_list(request: UserRequest) -> HttpResponseBase:
    user, identity, sent = request.user, Identity.objects.first(), request.POST.get("form")
    if sent == "card":
        return download(sending.card(user))
    named = IdentityForm(
        request.POST if sent == "name" else None, initial={"name": identity and identity.name}
    )
    if named.is_valid():
        sites.name_this_site(user, named.cleaned_data["name"], new_key="new_key" in request.POST)
        messages.success(request, _("Saved. Now download this site's card, and send it to the other site."))
        return redirect("exchange:sites")
    card = CardForm(request.POST, request.FILES) if sent == "add" else CardForm()
    if card.is_valid():
        file = card.cleaned_data["file"]
        with _refusal_shown_in(card):
            site = sites.site_on_card(file.read(), file.name, card.cleaned_data["fingerprint"])
            sites.trust(user, site, **card.rights())
            messages.success(request, _("“%(site)s” is now trusted.") % {"site": site})
            return redirect("exchange:sites")
    context = {"tabs": _tabs(request), "identity": identity, "named": named, "card": card}
    return page(
        request, "exchange/sites.html", context | {"sites": Site.objects.prefetch_related("squadrons")}
    )


@requires("is_administrator")
@_A_FORM
def site_page(request: UserRequest, pk: int) -> HttpResponseBase:
    site = get_object_or_404(Site, pk=pk)
    initial = {
        "squadrons": site.squadrons.all(),
        "sends_workshops": site.sends_workshops,
        "is_headquarters": site.is_headquarters,
    }
    form = RightsForm(request.POST if request.method == "POST" else None, initial=initial)
    if "revoke" in request.POST:
        sites.revoke(request.user, site)
    elif form.is_valid():
        sites.trust(request.user, site, **form.rights())
    else:
        return page(request, "exchange/site.html", {"site": site, "form": form})
    return redirect("exchange:sites")
