"""The administrator's page that maps the directory's groups to roles and units."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_POST

from analysis.messages import InputError
from fleet.accounts import events
from fleet.accounts.directory import members
from fleet.accounts.forms import UnitChoices, posted
from fleet.accounts.models import DirectoryGroup
from fleet.accounts.scope import UserRequest, requires
from fleet.audit.trail import Action, record
from fleet.ui.formats import say
from fleet.ui.pages import page
from fleet.ui.tables import Table


class GroupForm(UnitChoices, forms.ModelForm):
    class Meta:
        model = DirectoryGroup
        fields = ["name", "role", "squadron", "wing"]
        help_texts = {"name": _("Its whole name, such as CN=601 Engineers,OU=Groups,DC=example,DC=org")}

    def clean_name(self) -> str:
        name = self.cleaned_data["name"]
        if "=" not in name:
            raise forms.ValidationError(_("Give the whole name. Look up a member to see it."))
        if members.plain_dn(name) in {members.plain_dn(group.name) for group in DirectoryGroup.objects.all()}:
            raise forms.ValidationError(_("This group is in the list already. Remove it first."))
        return name


class GroupTable(Table):
    name = tables.Column(_("Group"), attrs={"td": {"class": "text-break"}})
    role = tables.Column(_("Role"))
    squadron = tables.Column(_("Squadron"))
    wing = tables.Column(_("Wing"))
    remove = tables.TemplateColumn(
        template_name="accounts/remove_group_cell.html",
        verbose_name=_("Action"),
        orderable=False,
        exclude_from_export=True,
    )


@requires("is_administrator")
@require_http_methods(["GET", "HEAD", "POST"])
def group_list(request: UserRequest) -> HttpResponseBase:
    form = GroupForm(posted(request), initial={"name": request.GET.get("group", "")})
    if form.is_valid():
        with transaction.atomic():
            group = form.save()
            record(Action.DIRECTORY, group, *events.changes(None, group))
        messages.success(request, _("%(name)s is saved.") % {"name": group})
        return redirect("accounts:directory")
    groups = DirectoryGroup.objects.select_related("squadron", "wing").order_by("name")
    table = GroupTable("groups", groups, empty_text=_("No group has a role yet. Add one below."))
    name = request.GET.get("name", "").strip()[:150]
    context = {"groups": table, "form": form, "name": name, "has_directory": bool(settings.LDAP_URLS)}
    return page(request, "accounts/directory.html", context | _look_up(name))


@requires("is_administrator")
@require_POST
@transaction.atomic
def delete_group(request: UserRequest, pk: int) -> HttpResponse:
    group = get_object_or_404(DirectoryGroup, pk=pk)
    group.delete()
    record(Action.DIRECTORY, group, events.DELETED)
    messages.success(request, _("%(name)s is deleted.") % {"name": group})
    return redirect("accounts:directory")


def _look_up(name: str) -> dict[str, Any]:
    """What a sign-in by this name would find, or why it would fail."""
    if not (name and settings.LDAP_URLS):
        return {}
    from fleet.accounts.directory import client

    person = None
    try:
        with client.opened() as directory:
            person = directory.person(name)
        if person is None:
            return {"obstacle": _("The directory has no user of this name who may sign in.")}
        place = members.place_of(person)
    except InputError as error:
        return {"person": person, "obstacle": say(error.message)}
    known = members.user_named(name)
    if known and not known.from_directory:
        reason = _(
            "A user here has the same name. Open that user, and let them sign in through the directory."
        )
        return {"person": person, "obstacle": reason}
    return {"person": person, "place": place}
