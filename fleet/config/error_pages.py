"""What a request that fails is told: a page, or under /api/ the API's one shape of error."""

import sys

from django.core.exceptions import DisallowedHost, RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from fleet.config.context import marking
from fleet.jobs.running import OUTAGES
from fleet.rest.errors import error_body


def is_api(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


def refuse(request: HttpRequest, status: int, code: str, reason: str) -> HttpResponse:
    if is_api(request):
        return _api_error(status, code, reason)
    return render(request, "400.html", {"reason": reason}, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, DisallowedHost):
        reason = _(
            "FleetLife is not set up to answer at this address. Use the address that it printed when it "
            "started, or ask the administrator to allow this one."
        )
        return refuse(request, 400, "unknown-host", reason)
    if isinstance(exception, RequestDataTooBig | TooManyFieldsSent | TooManyFilesSent):
        reason = _("This request holds too much. Send it in smaller pieces, or as a file.")
        return refuse(request, 413, "too-large", reason)
    return refuse(request, 400, "bad-request", _("This request cannot be read. Go back and try again."))


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    if is_api(request):
        return _api_error(403, "permission-denied", _("You may not do this"))
    return render(request, "403.html", status=403)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    if is_api(request):
        return _api_error(403, "permission-denied", _("You may not do this"))
    return render(request, "403_csrf.html", status=403)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if is_api(request):
        reason = _("The API has no such address. Its addresses end with /, and /api/v1/docs/ lists them.")
        return _api_error(404, "not-found", reason)
    return render(request, "404.html", status=404)


def server_error(request: HttpRequest) -> HttpResponse:
    status, code, reason = _what_went_wrong(sys.exception())
    if is_api(request):
        return _api_error(status, code, reason)
    # Without the request, whose user needs a database that may be what failed.
    page = render_to_string(
        "500.html", {"reason": reason, "LANGUAGE_CODE": get_language()} | marking(request)
    )
    return HttpResponse(page, status=status)


def _what_went_wrong(error: BaseException | None) -> tuple[int, str, str]:
    if not isinstance(error, OUTAGES):
        reason = _("Try again. If it happens again, tell the administrator the time; the log has the cause.")
        return 500, "server-error", reason
    if getattr(error.__cause__, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
        reason = _(
            "FleetLife is busy with a large change, such as storing an upload. "
            "Go back, and try again in a few minutes."
        )
        return 503, "database-busy", reason
    reason = _(
        "The database did not answer, or its disk is full. Go back and try again, after checking whether "
        "your change was saved. If it happens again, tell the administrator the time."
    )
    return 503, "database-unavailable", reason


def _api_error(status: int, code: str, reason: str) -> HttpResponse:
    return JsonResponse(error_body(code, reason), status=status, json_dumps_params={"ensure_ascii": False})
