from typing import Any

from rest_framework import serializers
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request

from fleet.rest.checking import query_of

PAGE_SIZE, MAX_PAGE_SIZE = 100, 1000
_PAGING = {"page": {"default": 1}, "page_size": {"default": PAGE_SIZE, "maximum": MAX_PAGE_SIZE}}


class PagingSerializer(serializers.Serializer):
    page = serializers.IntegerField(min_value=1, default=1)
    page_size = serializers.IntegerField(min_value=1, max_value=MAX_PAGE_SIZE, default=PAGE_SIZE)


class Pages(PageNumberPagination):
    """A size over the limit is refused: a program that was given fewer rows might take them for all."""

    def get_page_size(self, request: Request) -> int:
        return query_of(request, PagingSerializer)["page_size"]

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        return [
            {"name": name, "in": "query", "schema": {"type": "integer", "minimum": 1} | limits}
            for name, limits in _PAGING.items()
        ]
