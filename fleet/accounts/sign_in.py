"""Signing in, being locked out, and changing one's own password."""

import time
from typing import Any

import django_otp
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import authenticate, login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm
from django.contrib.auth.views import LoginView
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from fleet.accounts import codes, people
from fleet.accounts.forms import CodeForm, PlainPasswordFields, posted
from fleet.accounts.models import User
from fleet.accounts.scope import UserRequest, requires

# Who has given the right password, and is not signed in until they give a code too.
AWAITING_CODE = "awaiting_code"
CODE_WAIT_SECONDS = 300


class SignInForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": _("The user name or the password is wrong. Capital letters matter in both.")
    }


class SignInView(LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm

    def form_valid(self, form: Any) -> HttpResponse:
        user = form.get_user()
        if not user.uses_codes:
            return super().form_valid(form)
        self.request.session.cycle_key()
        self.request.session[AWAITING_CODE] = {
            "user": user.pk,
            "password": user.get_session_auth_hash(),
            "backend": user.backend,
            "until": time.time() + CODE_WAIT_SECONDS,
            "next": self.get_success_url(),
        }
        return redirect("accounts:sign-in-code")


@login_not_required
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def give_code(request: HttpRequest) -> HttpResponse:
    awaited = request.session.get(AWAITING_CODE, {})
    user = User.objects.filter(pk=awaited.get("user"), is_active=True).first()
    if not user or time.time() > awaited["until"] or user.get_session_auth_hash() != awaited["password"]:
        return redirect("accounts:sign-in")
    form = CodeForm(posted(request))
    if form.is_valid():
        if device := codes.verified_device(request, user, form.cleaned_data["code"]):
            del request.session[AWAITING_CODE]
            login(request, user, awaited["backend"])
            django_otp.login(request, device)
            return redirect(awaited["next"])
        form.refuse()
    return render(request, "accounts/sign_in_code.html", {"form": form})


def name_to_lock(request: HttpRequest, credentials: dict[str, Any] | None) -> str | None:
    name = (credentials or request.POST).get("username")
    return name and people.lock_name(name)


def locked_out(request: HttpRequest, *_details: Any) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    context = {"limit": settings.AXES_FAILURE_LIMIT, "minutes": seconds // 60}
    response = render(request, "accounts/locked_out.html", context, status=429)
    response["Retry-After"] = seconds
    return response


class OwnPasswordForm(PlainPasswordFields, PasswordChangeForm):
    """The old password, and a new one twice."""

    def __init__(self, request: UserRequest) -> None:
        super().__init__(request.user, posted(request))
        self.request = request

    def clean_old_password(self) -> str:
        """Checked as a sign-in is, so that guesses here lock the name too."""
        password = self.cleaned_data["old_password"]
        if authenticate(self.request, username=self.request.user.username, password=password) is None:
            raise ValidationError(self.error_messages["password_incorrect"], code="password_incorrect")
        return password

    def clean_new_password1(self) -> str:
        if self.cleaned_data["new_password1"] == self.cleaned_data.get("old_password"):
            raise ValidationError(_("This is the old password. Choose a different one."))
        return self.cleaned_data["new_password1"]


@requires("has_own_password")
@require_http_methods(["GET", "HEAD", "POST"])
def change_password(request: UserRequest) -> HttpResponse:
    form = OwnPasswordForm(request)
    if form.is_valid():
        people.change_own_password(request.user, form.cleaned_data["new_password1"])
        update_session_auth_hash(request, request.user)
        messages.success(request, _("Your password is changed, and your other browsers are signed out."))
        return redirect("/")
    return render(request, "accounts/password.html", {"form": form})
