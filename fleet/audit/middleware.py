"""Tells the trail which request is being served, and notes every file that leaves."""

from collections.abc import Callable
from email.message import Message as Headers

from django.http import HttpRequest, HttpResponse
from django.utils.encoding import uri_to_iri

from fleet.audit.trail import Action, current_request, record

Handler = Callable[[HttpRequest], HttpResponse]


def audit_trail(get_response: Handler) -> Handler:
    def watch(request: HttpRequest) -> HttpResponse:
        token = current_request.set(request)
        try:
            response = get_response(request)
            if request.method != "HEAD" and (name := _attachment_name(response)):
                record(Action.EXPORT, name, uri_to_iri(request.get_full_path()))
            return response
        finally:
            current_request.reset(token)

    return watch


def _attachment_name(response: HttpResponse) -> str | None:
    if not response.has_header("Content-Disposition"):
        return None
    headers = Headers()
    headers["Content-Disposition"] = response["Content-Disposition"]
    return headers.get_filename("?") if headers.get_content_disposition() == "attachment" else None
