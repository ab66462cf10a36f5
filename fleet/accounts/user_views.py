"""The administrator's pages for users."""

import django_tables2 as tables
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.db.models import Q
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from analysis.messages import InputError
from fleet.accounts import codes, people
from fleet.accounts.forms import NewUserForm, ResetPasswordForm, UserForm, posted
from fleet.accounts.models import Squadron, User
from fleet.accounts.scope import UserRequest, requires
from fleet.ui.formats import say
from fleet.ui.pages import page
from fleet.ui.tables import DateTimeColumn, Table


class UserTable(Table):
    username = tables.Column(_("User name"), linkify=("accounts:user", [tables.A("pk")]))
    full_name = tables.Column(_("Full name"))
    role = tables.Column(_("Role"))
    wing = tables.Column(_("Wing"))
    squadron = tables.Column(_("Squadron"))
    last_login = DateTimeColumn(_("Last signed in"))
    is_active = tables.Column(_("State"))

    def __init__(self, name: str, data: object) -> None:
        super().__init__(name, data, empty_text=_("No user has that name."))
        self.locked_names = people.locked_names()

    def render_is_active(self, record: User) -> str:
        if not record.is_active:
            return str(_("May not sign in"))
        if record.lost_access:
            return str(_("No access in the directory"))
        is_locked = people.lock_name(record.username) in self.locked_names
        return str(_("Locked out") if is_locked else _("May sign in"))


@requires("is_administrator")
@require_safe
def user_list(request: UserRequest) -> HttpResponseBase:
    search = request.GET.get("search", "").strip()[:150]
    users = User.objects.filter(Q(username__icontains=search) | Q(full_name__icontains=search))
    table = UserTable("users", users.select_related("wing", "squadron").order_by("username"))
    context = {"users": table, "search": search, "has_directory": bool(settings.LDAP_URLS)}
    return page(request, "accounts/users.html", context)


@requires("is_administrator")
@require_http_methods(["GET", "HEAD", "POST"])
def add_user(request: UserRequest) -> HttpResponse:
    form = NewUserForm(posted(request))
    if form.is_valid():
        user = form.save(commit=False)
        people.save_user(user)
        messages.success(request, _("%(name)s can now sign in.") % {"name": user.username})
        return redirect("accounts:users")
    return render(request, "accounts/user.html", {"form": form, "has_squadrons": Squadron.objects.exists()})


@requires("is_administrator")
@require_http_methods(["GET", "HEAD", "POST"])
def edit_user(request: UserRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    # Read before the form, which writes even refused values into the user.
    is_locked = people.lock_name(user.username) in people.locked_names()
    context = {"account": user, "name": user.username, "is_locked": is_locked}
    form = UserForm(posted(request), instance=user)
    if form.is_valid():
        try:
            people.save_user(user, list(form.fields))
        except InputError as error:
            form.add_error(None, say(error.message))
        else:
            messages.success(request, _("%(name)s is saved.") % {"name": user.username})
            stepped_down = user == request.user and not user.is_administrator
            return redirect("/" if stepped_down else "accounts:users")
    context |= {"form": form, "has_squadrons": Squadron.objects.exists()}
    return render(request, "accounts/user.html", context)


@requires("is_administrator")
@require_http_methods(["GET", "HEAD", "POST"])
def reset_password(request: UserRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk, from_directory=False)
    form = ResetPasswordForm(user, posted(request))
    if form.is_valid():
        people.reset_password(user, form.cleaned_data["new_password1"], must_change=user != request.user)
        update_session_auth_hash(request, user)
        messages.success(request, _("%(name)s has a new password.") % {"name": user.username})
        return redirect("accounts:users")
    return render(request, "accounts/reset_password.html", {"form": form, "account": user})


@requires("is_administrator")
@require_POST
def unlock(request: UserRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    people.unlock(user)
    messages.success(request, _("%(name)s is unlocked.") % {"name": user.username})
    return redirect("accounts:users")


@requires("is_administrator")
@require_POST
def remove_codes(request: UserRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    codes.turn_off(user)
    messages.success(request, _("%(name)s can now set up one-time codes again.") % {"name": user.username})
    return redirect("accounts:users")


@requires("is_administrator")
@require_POST
def delete_user(request: UserRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    try:
        people.delete_user(user)
    except InputError as error:
        messages.error(request, say(error.message))
        return redirect("accounts:user", pk)
    messages.success(request, _("%(name)s is deleted.") % {"name": user.username})
    return redirect("accounts:users")
