"""Reading a request's query and body through a serializer."""

from collections.abc import Collection, Iterable
from typing import Any, TypeVar

from django.http import QueryDict
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers
from rest_framework.request import Request

Shape = TypeVar("Shape", bound=serializers.Serializer)

_JSON_TYPES: list[tuple[Any, tuple[type, ...], Any]] = [
    (serializers.BooleanField, (bool,), _("Give true or false, without quotes.")),
    (serializers.IntegerField | serializers.FloatField, (int, float), _("Give a number, without quotes.")),
    (serializers.CharField | serializers.ChoiceField, (str,), _("Give a text, in quotes.")),
]


def unknown_names(given: Iterable[str], known: Collection[str]) -> dict[str, list[str]]:
    """An error for each parameter that is not known."""
    if known:
        reason = _("There is no such parameter. The known ones are: %(names)s.") % {
            "names": ", ".join(sorted(known))
        }
    else:
        reason = str(_("There is no such parameter. This request takes none."))
    return {name: [reason] for name in given if name not in known}


def query_of(request: Request, shape: type[serializers.Serializer]) -> dict[str, Any]:
    query = shape(data=request.query_params)
    query.is_valid(raise_exception=True)
    return query.validated_data


def body_of(request: Request, shape: type[serializers.Serializer]) -> dict[str, Any]:
    return dict(checked(request, shape).validated_data)


def checked(request: Request, shape: type[Shape], **options: Any) -> Shape:
    """The valid body, for a caller that needs its serializer."""
    sent = shape(data=request.data, context={"request": request}, **options)
    if not isinstance(request.data, QueryDict) and (wrong := _wrong_types(sent, request.data)):
        raise serializers.ValidationError(wrong)
    sent.is_valid(raise_exception=True)
    return sent


def _wrong_types(field: Any, value: Any) -> Any:
    """The framework converts what it can, and would store `"age": true` as an age of 1."""
    if isinstance(field, serializers.Serializer) and isinstance(value, dict):
        members = [(name, field.fields[name], value[name]) for name in value if name in field.fields]
    elif hasattr(field, "child") and isinstance(value, list):
        members = [(str(place), field.child, each) for place, each in enumerate(value)]
    else:
        return [
            advice
            for kind, types, advice in _JSON_TYPES
            if isinstance(field, kind) and value is not None and type(value) not in types
        ]
    found = {name: _wrong_types(inner, each) for name, inner, each in members if not inner.read_only}
    return {name: wrong for name, wrong in found.items() if wrong}
