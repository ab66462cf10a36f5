from typing import Any

import django_filters
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, parsers, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from fleet.accounts.scope import require
from fleet.imports import list_serializers as lists
from fleet.imports import serializers as shapes
from fleet.imports import services
from fleet.imports.models import DECIDED, Import, ImportState
from fleet.imports.preview_lists import PreviewList
from fleet.imports.purging import remains_of
from fleet.imports.views import original_file
from fleet.rest.checking import body_of, checked, query_of
from fleet.rest.errors import Conflict
from fleet.rest.filters import IdFilter
from fleet.rest.negotiation import FileNegotiation
from fleet.rest.parsers import StrictJSONParser
from fleet.rest.scoped import ScopedView, caller
from fleet.ui.formats import say

_QUEUED = {202: shapes.ImportSerializer}


class ImportFilter(django_filters.FilterSet):
    state = django_filters.ChoiceFilter(choices=ImportState.choices)
    squadron = IdFilter()
    name = django_filters.CharFilter("source__name", "icontains", max_length=255)


class ImportViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.ViewSetMixin, ScopedView):
    """Uploaded files. After each POST, poll the import's job, then read the import again."""

    queryset = Import.objects.select_related(
        "source__added_by", "accepted_by", "undone_by", "purged_by", "job"
    ).order_by("-pk")
    serializer_class = shapes.ImportSerializer
    parser_classes = [parsers.MultiPartParser]
    lookup_url_kwarg = "id"
    lookup_value_regex = "[0-9]{1,18}"
    filterset_class = ImportFilter

    @extend_schema(request=shapes.ImportUploadSerializer, responses=_QUEUED)
    def create(self, request: Request) -> Response:
        """Upload a log, installed units, flying hours, a parts list or reported results, for a preview."""
        require(caller(request), "can_advise")
        sent = body_of(request, shapes.ImportUploadSerializer)
        return self._queued(services.start(user=caller(request), **sent))

    def destroy(self, request: Request, id: str) -> Response:
        """Discard an upload that has not been accepted."""
        services.discard(self._editable())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=shapes.ImportOptionsSerializer, responses=_QUEUED)
    @action(
        detail=True,
        methods=["post"],
        url_path="options",
        url_name="options",
        parser_classes=[StrictJSONParser],
    )
    def revise(self, request: Request, id: str) -> Response:
        """Answer questions, map columns or correct cells. The file is read again."""
        upload = self._editable()
        sent = checked(request, shapes.ImportOptionsSerializer)
        place = sent.validated_data.get("squadron"), sent.validated_data.get("aircraft_type", "")
        services.revise(upload, caller(request), sent.change, *place, sent.choose)
        return self._queued(upload)

    @extend_schema(request=shapes.AcceptSerializer, responses=_QUEUED)
    @action(detail=True, methods=["post"], parser_classes=[StrictJSONParser])
    def accept(self, request: Request, id: str) -> Response:
        """Store the rows, and queue the fits. Accepting again changes nothing."""
        upload = self._editable()
        services.accept(upload, caller(request), **body_of(request, shapes.AcceptSerializer))
        return self._queued(upload)

    @extend_schema(request=None, responses=_QUEUED)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, id: str) -> Response:
        """Take back all that the upload did. Records that a later upload also holds pass to it."""
        upload = self._editable()
        services.undo(upload, caller(request))
        return self._queued(upload)

    @extend_schema(request=shapes.PurgeSerializer, responses=_QUEUED)
    @action(detail=True, methods=["post"], parser_classes=[StrictJSONParser])
    def purge(self, request: Request, id: str) -> Response:
        """For an administrator: delete an accepted file and its rows for good, leaving a note."""
        require(caller(request), "is_administrator")
        upload = self._editable()
        services.purge(upload, caller(request), **body_of(request, shapes.PurgeSerializer))
        return self._queued(upload)

    @extend_schema(responses=shapes.RemainsSerializer)
    @action(detail=True, filter_backends=[])
    def remains(self, request: Request, id: str) -> Response:
        """For an administrator: the imports, reviews and backups that a purge of this one does not reach."""
        require(caller(request), "is_administrator")
        upload = get_object_or_404(Import, pk=id, state__in=DECIDED)
        return Response(shapes.RemainsSerializer(remains_of(upload)).data)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=FileNegotiation)
    def original(self, request: Request, id: str) -> Any:
        """The file as it was uploaded."""
        return original_file(self.get_object())

    @extend_schema(
        parameters=[lists.ProblemFilterSerializer], responses=lists.ImportProblemSerializer(many=True)
    )
    @action(detail=True, filter_backends=[])
    def problems(self, request: Request, id: str) -> Response:
        """Warnings and flags in the order of the file, then the reasons for which rows are listed."""
        filters = query_of(request, lists.ProblemFilterSerializer)
        return self._page("problems", lists.ImportProblemSerializer, **filters)

    @extend_schema(responses=lists.ListedRowSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def listed(self, request: Request, id: str) -> Response:
        """The rows that are not stored unless they are corrected, with their cells."""
        return self._page("listed", lists.ListedRowSerializer)

    @extend_schema(responses=lists.ImportSheetSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def sheets(self, request: Request, id: str) -> Response:
        """How each sheet was read, or why it was not."""
        return self._page("sheets", lists.ImportSheetSerializer)

    @extend_schema(responses=lists.ImportPartSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def parts(self, request: Request, id: str) -> Response:
        """The parts found in the file."""
        return self._page("parts", lists.ImportPartSerializer)

    @extend_schema(responses=lists.ChangedRowSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def changed(self, request: Request, id: str) -> Response:
        """The rows that change a stored record."""
        return self._page("changed", lists.ChangedRowSerializer)

    @extend_schema(responses=lists.MissingRowSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def missing(self, request: Request, id: str) -> Response:
        """Stored records of the earlier files that this one repeats, which it lacks. They stay."""
        return self._page("missing", lists.MissingRowSerializer)

    @extend_schema(responses=lists.CorrectedRowSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def corrected(self, request: Request, id: str) -> Response:
        """The rows whose records are corrected or excluded already. They are not flagged again."""
        return self._page("corrected", lists.CorrectedRowSerializer)

    @extend_schema(responses=lists.ImportHoursSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def hours(self, request: Request, id: str) -> Response:
        """The file's flying hours."""
        return self._page("hours", lists.ImportHoursSerializer)

    @extend_schema(responses=lists.ImportListingSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def listings(self, request: Request, id: str) -> Response:
        """The rows of the file's parts list."""
        return self._page("listings", lists.ImportListingSerializer)

    def handle_exception(self, error: Exception) -> Response:
        if isinstance(error, services.WrongState):
            error = Conflict(say(error.message), error.message.code)
        return super().handle_exception(error)

    def _editable(self) -> Import:
        return get_object_or_404(Import.objects.editable_by(caller(self.request)), pk=self.kwargs["id"])

    def _queued(self, upload: Import) -> Response:
        return Response(self.get_serializer(upload).data, status=status.HTTP_202_ACCEPTED)

    def _page(self, name: str, shape: type[serializers.Serializer], **filters: Any) -> Response:
        entries = self.paginate_queryset(PreviewList(self.get_object(), name, **filters))
        return self.get_paginated_response(shape(entries, many=True).data)


router = SimpleRouter()
router.register("imports", ImportViewSet, basename="import")
urlpatterns = router.urls
