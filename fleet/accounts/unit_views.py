"""The administrator's pages for wings and squadrons."""

import django_tables2 as tables
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from analysis.messages import InputError
from fleet.accounts import units
from fleet.accounts.forms import SquadronForm, WingForm, posted
from fleet.accounts.models import Squadron, Wing
from fleet.accounts.scope import UserRequest, requires
from fleet.ui.formats import say
from fleet.ui.pages import page
from fleet.ui.tables import NumberColumn, Table

MODELS: dict[str, type[Wing | Squadron]] = {"wing": Wing, "squadron": Squadron}
FORMS = {"wing": WingForm, "squadron": SquadronForm}
ADDING = {"wing": _("Add a wing"), "squadron": _("Add a squadron")}


class WingTable(Table):
    name = tables.Column(_("Wing"), linkify=("accounts:wing", [tables.A("pk")]))
    squadron_count = NumberColumn(_("Squadrons"))
    user_count = NumberColumn(_("Users"))


class SquadronTable(Table):
    name = tables.Column(_("Squadron"), linkify=("accounts:squadron", [tables.A("pk")]))
    wing = tables.Column(_("Wing"))
    user_count = NumberColumn(_("Users"))


@requires("is_administrator")
@require_safe
def unit_list(request: UserRequest) -> HttpResponseBase:
    users = Count("users", distinct=True)
    wings = Wing.objects.annotate(squadron_count=Count("squadrons", distinct=True), user_count=users)
    squadrons = Squadron.objects.select_related("wing").annotate(user_count=users)
    context = {
        "wings": WingTable("wings", wings.order_by("name")),
        "squadrons": SquadronTable("squadrons", squadrons.order_by("name")),
        "has_wings": wings.exists(),
    }
    return page(request, "accounts/units.html", context)


@requires("is_administrator")
@require_http_methods(["GET", "HEAD", "POST"])
def edit_unit(request: UserRequest, kind: str, pk: int | None = None) -> HttpResponse:
    stored = None if pk is None else get_object_or_404(MODELS[kind], pk=pk)
    title = str(stored or ADDING[kind])
    form = FORMS[kind](posted(request), instance=stored)
    if form.is_valid():
        units.save_unit(form.instance)
        messages.success(request, _("%(name)s is saved.") % {"name": form.instance})
        return redirect("accounts:units")
    context = {"form": form, "title": title, "unit": stored, "delete_page": f"accounts:delete-{kind}"}
    return render(request, "accounts/unit.html", context)


@requires("is_administrator")
@require_POST
def delete_unit(request: UserRequest, kind: str, pk: int) -> HttpResponse:
    unit = get_object_or_404(MODELS[kind], pk=pk)
    try:
        units.delete_unit(unit)
    except InputError as error:
        messages.error(request, say(error.message))
        return redirect(f"accounts:{kind}", pk)
    messages.success(request, _("%(name)s is deleted.") % {"name": unit})
    return redirect("accounts:units")
