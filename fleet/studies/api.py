from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http import Http404
from django.urls import path
from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.views import APIView

from analysis import InputError, Message
from fleet.rest.checking import body_of, checked, query_of
from fleet.rest.scoped import ScopedView, caller
from fleet.results.method import DAE_METHOD, Method
from fleet.results.outcome import analyse
from fleet.results.serializers import FitQuerySerializer, FitSerializer, fit_json, method_from
from fleet.results.subject import Subject
from fleet.studies import serializers as shapes
from fleet.studies.comparison import compare_studies
from fleet.studies.models import Kind, Study, may_keep_studies
from fleet.studies.selectors import find_study, warranty_prediction


def _result(subject: Subject, asked: dict[str, Any], default: Method) -> Response:
    outcome = analyse(subject, method_from(asked, default))
    return Response(fit_json(outcome, asked.get("b_life", ()), asked.get("at", ())))


class StudyFilter(django_filters.FilterSet):
    data_kind = django_filters.ChoiceFilter("kind", choices=Kind.choices)
    search = django_filters.CharFilter("name", lookup_expr="icontains", max_length=200)

    class Meta:
        model = Study
        fields = ["sharing"]


class StudyViewSet(
    mixins.ListModelMixin,
    mixins.RetrieveModelMixin,
    mixins.DestroyModelMixin,
    viewsets.ViewSetMixin,
    ScopedView,
):
    """Your studies and those shared with you. Only its owner changes or deletes a study."""

    queryset = Study.objects.select_related("owner").order_by("-changed_at", "-pk")
    filterset_class = StudyFilter

    def get_serializer_class(self) -> type[serializers.Serializer]:
        return shapes.StudySummarySerializer if self.action == "list" else shapes.StudySerializer

    def get_queryset(self) -> QuerySet:
        studies: Any = super().get_queryset()
        if self.action in ("partial_update", "destroy") and not getattr(self, "swagger_fake_view", False):
            return studies.editable_by(caller(self.request))
        return studies.defer("columns") if self.action == "list" else studies

    @extend_schema(request=shapes.StudyInputSerializer, responses={201: shapes.StudySerializer})
    def create(self, request: Request) -> Response:
        if not may_keep_studies(caller(request)):
            raise Http404
        sent = checked(request, shapes.StudyInputSerializer)
        return Response(shapes.StudySerializer(sent.save(owner=caller(request))).data, status=201)

    @extend_schema(request=shapes.StudyInputSerializer, responses=shapes.StudySerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        sent = checked(request, shapes.StudyInputSerializer, instance=self.get_object(), partial=True)
        return Response(shapes.StudySerializer(sent.save()).data)

    @extend_schema(parameters=[FitQuerySerializer], responses=FitSerializer)
    @action(detail=True, filter_backends=[])
    def result(self, request: Request, pk: str) -> Response:
        """The fit of life data by the saved method, with any choices in the query laid over it."""
        study = self._of_kind(Kind.LIFE)
        return _result(study.subject, query_of(request, FitQuerySerializer), study.method)

    @extend_schema(parameters=[shapes.ComparisonQuerySerializer], responses=shapes.ComparisonSerializer)
    @action(detail=True, filter_backends=[])
    def comparison(self, request: Request, pk: str) -> Response:
        """This study against another: within the ages observed, and by mean life by their saved methods."""
        study = self._of_kind(Kind.LIFE)
        other = query_of(request, shapes.ComparisonQuerySerializer)["other"]
        compared = compare_studies(study, find_study(caller(request), other, Kind.LIFE))
        test = compared.by_mean_life
        if isinstance(test, Message) and isinstance(compared.observed, Message):
            raise InputError(test)
        first, second = (None if isinstance(each, Message) else fit_json(each) for each in compared.fits)
        found: dict[str, Any] = {
            "first": first,
            "second": second,
            "cautions": compared.cautions,
            "levels": [],
        }
        if not isinstance(test, Message):
            found |= vars(test) | {"longer": ("first", "second")[test.longer], "test": test.method}
        found["observed"] = compared.observed_json(gettext)
        return Response(shapes.ComparisonSerializer(found).data)

    @extend_schema(parameters=[shapes.WarrantyQuerySerializer], responses=shapes.WarrantyPredictionSerializer)
    @action(detail=True, filter_backends=[])
    def warranty(self, request: Request, pk: str) -> Response:
        """The failures that warranty counts predict by the end of the warranty."""
        study = self._of_kind(Kind.WARRANTY)
        months = query_of(request, shapes.WarrantyQuerySerializer).get("months")
        return Response(shapes.WarrantyPredictionSerializer(warranty_prediction(study, months)).data)

    def _of_kind(self, kind: Kind) -> Study:
        study = self.get_object()
        if study.kind != kind:
            raise Http404
        return study


class FitView(APIView):
    stores_nothing = True

    @extend_schema(request=shapes.StatelessFitSerializer, responses=FitSerializer)
    def post(self, request: Request) -> Response:
        """Fit these rows and keep nothing. Data that give no estimate are a 400 that names the reason."""
        asked = body_of(request, shapes.StatelessFitSerializer)
        return _result(Subject(shapes.life_data_from(asked["rows"])), asked, DAE_METHOD)


router = SimpleRouter()
router.register("studies", StudyViewSet, basename="study")
urlpatterns = [*router.urls, path("fit/", FitView.as_view(), name="fit")]
