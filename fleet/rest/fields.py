"""Serializer fields that several packages need."""

import math
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from analysis.messages import Message
from fleet.ui.formats import say

MAX_ID = 2**63 - 1


class IdField(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=1, max_value=MAX_ID, **options)


@extend_schema_field(str)
class MessageField(serializers.ReadOnlyField):
    """A Message, or its stored form, in the caller's language."""

    def to_representation(self, value: Message | dict[str, Any]) -> str:
        return say(value)


class FiniteField(serializers.FloatField):
    """JSON has no NaN or infinity: they are refused coming in, and null going out."""

    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        if not math.isfinite(value):
            self.fail("invalid")
        return value

    def to_representation(self, value: Any) -> Any:
        return float(value) if math.isfinite(value) else None
