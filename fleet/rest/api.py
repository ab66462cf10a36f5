"""The API's description of itself: the OpenAPI schema, and a page to browse and try it."""

from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils import translation
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fleet.rest.schema import GENERATING


@cache
def openapi_schema() -> dict[str, Any]:
    with GENERATING:
        return SchemaGenerator().get_schema(request=None, public=True)


class SchemaView(APIView):
    @extend_schema(exclude=True)
    def get(self, request: Request) -> Response:
        # One schema serves everyone, so it must not take the language of whoever asks first.
        with translation.override("en"):
            return Response(openapi_schema())


@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "rest/docs.html")


urlpatterns = [
    path("schema/", SchemaView.as_view(), name="schema"),
    path("docs/", docs, name="docs"),
]
