"""What the OpenAPI schema says of every operation alike."""

import threading
from typing import Any

from django.conf import settings

from fleet.rest.paging import MAX_PAGE_SIZE, PAGE_SIZE

# The generator keeps its state on objects that the views share.
GENERATING = threading.Lock()
ERROR_SCHEMA = {
    "type": "object",
    "required": ["error"],
    "properties": {
        "error": {
            "type": "object",
            "required": ["code", "message", "fields"],
            "properties": {
                "code": {"type": "string", "description": "Stable, for programs."},
                "message": {
                    "type": "string",
                    "description": "For people, in the language of Accept-Language.",
                },
                "fields": {
                    "type": "object",
                    "description": "What is wrong with each field; nested names are joined by dots.",
                    "additionalProperties": {"type": "array", "items": {"type": "string"}},
                },
            },
        }
    },
}
ERRORS = {
    "400": "The request cannot be read, or its values give no result.",
    "401": "The token is missing, unknown, expired or revoked.",
    "403": "The token is read-only, or a browser's request lacks its CSRF token.",
    "404": "There is no such thing, or it is outside the caller's scope or role.",
    "406": "The Accept header allows no format that this operation has.",
    "409": "The request conflicts with the present state.",
    "413": "The request is over the size limit.",
    "415": "The body is not in a format that this operation reads.",
    "429": "Too many requests. Retry-After gives the seconds to wait.",
    "500": "An internal error; the server's log has the cause.",
    "503": "The database is busy or away. Try again later.",
}


def _describe_parameter(parameter: dict[str, Any]) -> None:
    schema = parameter["schema"]
    if parameter["in"] == "path":
        # A route's pattern of digits would otherwise make its id a text.
        if schema.get("type") == "integer" or schema.get("pattern", "").startswith("^[0-9]"):
            parameter["schema"] = {"type": "integer", "minimum": 1}
    elif not parameter.get("required") and "items" not in schema:
        parameter["allowEmptyValue"] = True  # as in a form, it is then left out


def describe_errors_and_limits(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    result["info"]["description"] = (
        "Send a personal token as `Authorization: Bearer TOKEN`. It sees what its owner sees.\n\n"
        f"- A user may make {settings.API_RATE.replace('/', ' requests per ')}.\n"
        f"- A JSON body may be {settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20} MB, "
        f"and a request with files {settings.UPLOAD_MAX_BYTES // 2**20} MB.\n"
        f"- Lists come {PAGE_SIZE} to a page; `page_size` may be up to {MAX_PAGE_SIZE}.\n"
        "- A query parameter that an operation does not list is a 400.\n"
        '- Every error is `{"error": {"code", "message", "fields"}}`.'
    )
    result.setdefault("components", {}).setdefault("schemas", {})["Error"] = ERROR_SCHEMA
    for operations in result["paths"].values():
        for operation in operations.values():
            for parameter in operation.get("parameters", ()):
                _describe_parameter(parameter)
            responses = operation["responses"]
            for status, meaning in ERRORS.items():
                responses[status] = {
                    "description": responses.get(status, {}).get("description") or meaning,
                    "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}},
                }
    return result
