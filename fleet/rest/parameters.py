"""Refusing what a query would otherwise ignore: a script would take the answer for the filtered one."""

from collections.abc import Callable
from functools import cache
from typing import Any

from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from fleet.rest.checking import unknown_names
from fleet.rest.schema import GENERATING


class KnownParameters(BasePermission):
    """A permission, because every route passes those once it knows its caller."""

    def has_permission(self, request: Request, view: Any) -> bool:
        query, method = request.query_params, "GET" if request.method == "HEAD" else request.method
        if not query or method == "OPTIONS" or method not in view.allowed_methods:
            return True
        is_list = _parameters(view.request.resolver_match.func, method)
        repeated = [name for name, values in query.lists() if len(values) > 1 and not is_list.get(name)]
        wrong = {name: [_("Give this parameter only once.")] for name in repeated}
        wrong |= unknown_names(query, is_list)
        if wrong:
            raise ValidationError(wrong)
        return True


@cache
def _parameters(route: Callable[..., Any], method: str) -> dict[str, bool]:
    """Whether each takes several values. From the schema, so that the two cannot disagree."""
    # The framework loads this module while it is defining the views that the generator imports.
    from drf_spectacular.generators import EndpointEnumerator, SchemaGenerator

    generator = SchemaGenerator()
    with GENERATING:
        # This operation alone: the whole schema would keep the first caller waiting.
        endpoints = EndpointEnumerator().get_api_endpoints()
        generator.endpoints = [each for each in endpoints if each[2:] == (method, route)]
        paths = generator.parse(None, public=True)
    return {
        parameter["name"]: parameter["schema"].get("type") == "array"
        for operations in paths.values()
        for parameter in operations[method.lower()].get("parameters", ())
        if parameter["in"] == "query"
    }
