"""Every API error has one shape: {"error": {"code", "message", "fields"}}."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError as ModelValidationError
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers, views
from rest_framework.response import Response

from analysis.messages import InputError
from fleet.ui.formats import say


class Conflict(exceptions.APIException):
    status_code = 409
    default_code = "conflict"


def error_response(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, InputError):
        return Response(error_body(error.message.code, say(error.message)), status=400)
    if isinstance(error, ModelValidationError):
        error = exceptions.ValidationError(serializers.as_serializer_error(error))
    if isinstance(error, Http404):
        error = exceptions.NotFound(_("There is nothing here that you may see."))
    response = views.exception_handler(error, context)
    if response is None or not isinstance(error, exceptions.APIException):
        return response
    if isinstance(error, exceptions.ValidationError):
        fields: dict[str, list[str]] = {}
        for place, text in _flatten(error.detail, ()):
            fields.setdefault(place or "non_field_errors", []).append(text)
        response.data = error_body("invalid", _("Correct the values named in fields."), fields)
    elif isinstance(error, exceptions.Throttled):
        # The framework's own sentence cannot be translated.
        reason = _("Too many requests. Wait for the seconds given in the Retry-After header.")
        response.data = error_body("throttled", reason)
    else:
        code = getattr(error.detail, "code", error.default_code)
        response.data = error_body(code.replace("_", "-"), str(error.detail))
    return response


def error_body(code: str, message: str, fields: dict[str, list[str]] | None = None) -> dict[str, Any]:
    return {"error": {"code": code, "message": message, "fields": fields or {}}}


def _flatten(detail: Any, place: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _flatten(inner, (*place, str(key)))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _flatten(inner, place if isinstance(inner, str) else (*place, str(index)))
    else:
        yield ".".join(place), str(detail)
