"""Checks that every request passes before it reaches a view."""

import ipaddress
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from urllib.parse import unquote, urlsplit, urlunsplit

from django.conf import settings
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponse
from django.middleware.common import CommonMiddleware
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from fleet.accounts import sessions
from fleet.config.error_pages import is_api, refuse
from fleet.ui.formats import number

Handler = Callable[[HttpRequest], HttpResponse]
# No id is this long, and a query would overflow on it.
_HUGE_ID = re.compile(r"/[0-9]{19,}/")


def client_address(get_response: Handler) -> Handler:
    """Behind proxies, put the client's address where the logs, the trail and the guess limits read it."""

    def correct(request: HttpRequest) -> HttpResponse:
        hops = request.headers.get("X-Forwarded-For", "").split(",")
        # Counted from the right: anything before what our own proxies added is the client's own word.
        if 0 < settings.PROXIES <= len(hops):
            with suppress(ValueError):
                request.META["REMOTE_ADDR"] = _address_in(hops[-settings.PROXIES].strip())
        return get_response(request)

    return correct


def _address_in(hop: str) -> str:
    """Microsoft's proxy adds the port."""
    has_port = hop.startswith("[") or hop.count(":") == 1
    host = (urlsplit(f"//{hop}").hostname or "") if has_port else hop
    return str(ipaddress.ip_address(host.partition("%")[0]))


def request_limits(get_response: Handler) -> Handler:
    def check(request: HttpRequest) -> HttpResponse:
        # PostgreSQL cannot compare text that holds NUL.
        if "\0" in request.path_info or "\0" in unquote(request.META.get("QUERY_STRING", "")):
            reason = _("The address holds a NUL character (code 0). Take it out and try again.")
            return refuse(request, 400, "nul-character", reason)
        if _HUGE_ID.search(request.path_info):
            raise Http404
        has_files = request.content_type == "multipart/form-data"
        limit = settings.UPLOAD_MAX_BYTES if has_files else settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if length.isdecimal() and float(length) > limit:
            reason = _("This request is larger than the limit of %(limit)s MB. Send it in smaller pieces.")
            return refuse(request, 413, "too-large", reason % {"limit": number(limit / 2**20)})
        return get_response(request)

    return check


class Common(CommonMiddleware):
    def should_redirect_with_slash(self, request: HttpRequest) -> bool:
        # A program that followed the redirect would send its POST again as a GET, and see a success.
        loses_body = is_api(request) and request.method not in ("GET", "HEAD")
        return not loses_body and super().should_redirect_with_slash(request)


class SessionRules(MiddlewareMixin):
    """Ends a session that no longer holds, and leads a user who owes a step to it."""

    def process_view(self, request: HttpRequest, view: Any, *_details: Any) -> HttpResponse | None:
        page = request.resolver_match.view_name if request.resolver_match else ""
        if page in sessions.ALWAYS_OPEN or not sessions.still_holds(request, page):
            return None
        step = sessions.step_owed(request.user)  # type: ignore[arg-type]
        if step is None or page == step.page:
            return None
        if is_api(request):
            return refuse(request, 403, step.code, str(step.reason))
        if request.headers.get("HX-Request"):
            return HttpResponseClientRedirect(reverse(step.page))
        return redirect(step.page)


class SignInRequired(LoginRequiredMiddleware):
    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> Any:
        """When a piece of a page asks, the whole window goes to sign in, and comes back to that page."""
        if not request.headers.get("HX-Request"):
            return super().handle_no_permission(request, view_func)
        try:
            page = urlunsplit(("", "", *urlsplit(request.headers.get("HX-Current-URL", "/"))[2:]))
        except ValueError:
            page = "/"
        return HttpResponseClientRedirect(redirect_to_login(page).url)
