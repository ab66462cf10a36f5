from typing import Any

import django_filters
from django import forms
from drf_spectacular.utils import extend_schema_field

from fleet.rest.fields import MAX_ID


@extend_schema_field({"type": "integer", "format": "int64", "minimum": 1, "maximum": MAX_ID})
class IdFilter(django_filters.Filter):
    """An id outside the caller's scope matches nothing, as does one that does not exist."""

    field_class = forms.IntegerField

    def __init__(self, field_name: str | None = None, **options: Any) -> None:
        super().__init__(field_name, min_value=1, max_value=MAX_ID, **options)
