"""A user's own page for one-time codes."""

from base64 import b32encode
from textwrap import wrap

import django_otp
import segno
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from fleet.accounts import codes
from fleet.accounts.forms import CodeForm, posted
from fleet.accounts.scope import UserRequest

# In the session until it is confirmed, so that nobody else who has the password can have seen it.
NEW_KEY = "new_code_key"


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def own_codes(request: UserRequest) -> HttpResponse:
    form = CodeForm(posted(request))
    return _turn_off(request, form) if request.user.uses_codes else _set_up(request, form)


def _set_up(request: UserRequest, form: CodeForm) -> HttpResponse:
    key = request.session.setdefault(NEW_KEY, default_key())
    if form.is_valid():
        if device := codes.turn_on(request.user, key, form.cleaned_data["code"]):
            del request.session[NEW_KEY]
            django_otp.login(request, device)
            messages.success(request, _("One-time codes are on. Each sign-in will ask for one."))
            return redirect("/")
        form.refuse()
    draft = TOTPDevice(user=request.user, key=key)
    context = {
        "form": form,
        "qr_code": segno.make_qr(draft.config_url).svg_data_uri(light="#fff", scale=5),
        "key": " ".join(wrap(b32encode(draft.bin_key).decode(), 4)),
    }
    return render(request, "accounts/set_up_codes.html", context)


def _turn_off(request: UserRequest, form: CodeForm) -> HttpResponse:
    if form.is_valid():
        if codes.verified_device(request, request.user, form.cleaned_data["code"]):
            codes.turn_off(request.user)
            request.session.pop(django_otp.DEVICE_ID_SESSION_KEY, None)
            return redirect("accounts:codes")
        form.refuse()
    return render(request, "accounts/codes.html", {"form": form})
