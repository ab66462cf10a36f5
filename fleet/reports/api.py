"""The API of workbooks. They are in the language of Accept-Language."""

from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from fleet.jobs.api import JOB_ID, JOB_ID_PATTERN, JobSerializer, require_done
from fleet.ranking.api.ranking import PART_ID
from fleet.ranking.api.serializers import SelectionSerializer
from fleet.ranking.filters import SHOWN
from fleet.ranking.models import Review
from fleet.ranking.own_jobs import own_job
from fleet.ranking.part import fitted_part
from fleet.ranking.selection import selection_of
from fleet.ranking.snapshots import DESCRIBING_FIELDS
from fleet.records.catalogue import visible_part
from fleet.reports.books import part_book, study_book
from fleet.reports.exports import EXPORT_JOB, Export, download, download_built
from fleet.rest.checking import body_of, query_of
from fleet.rest.fields import IdField
from fleet.rest.negotiation import FileNegotiation
from fleet.rest.scoped import caller
from fleet.results.serializers import MethodSerializer, method_from
from fleet.studies.selectors import life_sheet
from fleet.ui.downloads import XLSX

WORKBOOK = {(200, XLSX): OpenApiTypes.BINARY}


class ExportSerializer(serializers.Serializer):
    filters = SelectionSerializer(required=False)
    search = serializers.CharField(max_length=200, required=False, allow_blank=True)
    parts = serializers.ChoiceField(list(SHOWN), required=False)
    review = IdField(required=False, help_text="Export this review instead of the ranking.")


class PartExportQuerySerializer(SelectionSerializer, MethodSerializer):
    pass


class ExportViewSet(viewsets.ViewSet):
    stores_nothing = True
    content_negotiation_class = FileNegotiation
    lookup_value_regex = JOB_ID_PATTERN

    @extend_schema(request=ExportSerializer, responses={202: JobSerializer})
    def create(self, request: Request) -> Response:
        """Start the workbook of a ranking or a review. When the job is done, get the file by the job's id."""
        asked, user = body_of(request, ExportSerializer), caller(request)
        if "review" in asked:
            review = get_object_or_404(
                Review.objects.visible_to(user).exclude(frozen_at=None), pk=asked["review"]
            )
            export, selection = Export(review_id=review.pk), review.selection
        else:
            export = Export(asked.get("search", ""), asked.get("parts", ""))
            selection = selection_of(user, asked.get("filters", {}))
        return Response(JobSerializer(export.start(selection, user)).data, status.HTTP_202_ACCEPTED)

    @extend_schema(parameters=[JOB_ID], responses=WORKBOOK)
    def retrieve(self, request: Request, pk: str) -> HttpResponseBase:
        """A workbook of yours; 409 until its job is done."""
        return download_built(require_done(own_job(EXPORT_JOB, caller(request), pk)))

    @extend_schema(parameters=[PART_ID, PartExportQuerySerializer], responses=WORKBOOK)
    @action(detail=False, url_path=r"parts/(?P<id>[0-9]+)")
    def part(self, request: Request, id: str) -> HttpResponseBase:
        """One part's workbook, at once."""
        user, query = caller(request), query_of(request, PartExportQuerySerializer)
        fitted = fitted_part(visible_part(user, id), selection_of(user, query), DESCRIBING_FIELDS)
        return download(part_book(fitted, method_from(query)))

    @extend_schema(
        parameters=[OpenApiParameter("id", int, OpenApiParameter.PATH), MethodSerializer], responses=WORKBOOK
    )
    @action(detail=False, url_path=r"studies/(?P<id>[0-9]+)")
    def study(self, request: Request, id: str) -> HttpResponseBase:
        """One study's workbook, at once."""
        sheet = life_sheet(caller(request), id)
        return download(study_book(sheet, method_from(query_of(request, MethodSerializer), sheet.method)))


router = SimpleRouter()
router.register("exports", ExportViewSet, basename="export")
urlpatterns = router.urls
