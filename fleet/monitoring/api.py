"""The API of rates, alerts, rogues, actions and the monthly report."""

from datetime import date
from typing import Any

from django.http import Http404
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from fleet.accounts.scope import require
from fleet.jobs.api import require_done
from fleet.monitoring import actions, report, wording
from fleet.monitoring import serializers as shapes
from fleet.monitoring.models import StoredTrend
from fleet.monitoring.steps import familiar_level, last_year
from fleet.monitoring.storing import Surveyed, surveyed
from fleet.monitoring.subject import subject_of
from fleet.monitoring.without_rogues import with_and_without
from fleet.ranking.api.findings import FindingSerializer
from fleet.ranking.api.ranking import PART_ID, OnePage
from fleet.ranking.findings import save_finding
from fleet.rest.checking import body_of, query_of
from fleet.rest.paging import PagingSerializer
from fleet.rest.scoped import caller
from fleet.ui.downloads import XLSX

_SUBJECT = shapes.SubjectQuerySerializer


def _surveyed(request: Request) -> Surveyed:
    return surveyed(subject_of(caller(request), query_of(request, _SUBJECT)), caller(request))


def _current(found: Surveyed) -> Surveyed:
    """Or 409, while its job runs."""
    if found.job:
        require_done(found.job)
    return found


class _SurveyViewSet(viewsets.GenericViewSet):
    schema = OnePage()
    filter_backends = []
    lookup_value_regex = r"[0-9]{1,18}"

    def survey_page(self, found: Surveyed, results: Any) -> Response:
        response = self.get_paginated_response(results)
        response.data |= {
            "month": found.survey.current_month,
            "origin": found.subject.origin,
            "missing": [each.name for each in found.fleets if not each.is_logged],
            "job": found.job and found.job.pk,
        }
        return response


class RateViewSet(_SurveyViewSet):
    @extend_schema(
        operation_id="monitoring_rates_list",
        parameters=[shapes.RatesQuerySerializer, PagingSerializer],
        responses=shapes.page_of(shapes.RateSerializer),
    )
    def list(self, request: Request) -> Response:
        """Removal rates and MTBUR by month, quarter or year. Those with most removals come first."""
        query, found = query_of(request, shapes.RatesQuerySerializer), _surveyed(request)
        rows = found.of_kind(query["by"])
        shown = self.paginate_queryset(rows.filter(key=query["key"]) if "key" in query else rows) or []
        rates = [_rate(found, each, query["step"]) for each in shown]
        return self.survey_page(found, shapes.RateSerializer(rates, many=True).data)


def _rate(found: Surveyed, trend: StoredTrend, step: str) -> dict[str, Any]:
    survey, has_mtbur = found.survey, wording.has_mtbur(trend)
    steps = report.steps_of(found, trend, step, has_mtbur)
    return vars(trend) | {
        "part_numbers": trend.numbers,
        "alert": bool(trend.alert_months),
        "alert_level": familiar_level(steps, step, survey.current_month or date.min),
        "last_12_months": last_year(trend.tables, survey.first_month or date.min, has_mtbur),
        "steps": steps,
    }


class AlertViewSet(_SurveyViewSet):
    serializer_class = shapes.AlertSerializer

    @extend_schema(
        operation_id="monitoring_alerts_list",
        parameters=[_SUBJECT, PagingSerializer],
        responses=shapes.page_of(shapes.AlertSerializer),
    )
    def list(self, request: Request) -> Response:
        """The parts that are getting worse."""
        found = _surveyed(request)
        return self.survey_page(
            found, shapes.AlertSerializer(self.paginate_queryset(found.alerts), many=True).data
        )

    @extend_schema(
        parameters=[PART_ID, _SUBJECT], request=shapes.RaisingSerializer, responses={201: FindingSerializer}
    )
    @action(detail=True, methods=["post"])
    def finding(self, request: Request, pk: str) -> Response:
        """Open a finding from a part's alert."""
        user = caller(request)
        require(user, "can_advise")
        found = _surveyed(request)
        finding = actions.finding_from_alert(found, get_object_or_404(found.alerts, part=pk), user)
        saved = save_finding(finding, user, **body_of(request, shapes.RaisingSerializer))
        return Response(FindingSerializer(saved).data, status=201)


class RogueViewSet(_SurveyViewSet):
    @extend_schema(
        operation_id="monitoring_rogues_list",
        parameters=[_SUBJECT, PagingSerializer],
        responses=shapes.page_of(shapes.RogueSerializer),
    )
    def list(self, request: Request) -> Response:
        """Serials and aircraft that fail more than chance explains."""
        found = _surveyed(request)
        shown = self.paginate_queryset(found.survey.rogues.all())
        return self.survey_page(found, shapes.RogueSerializer(shown, many=True).data)

    @extend_schema(parameters=[PART_ID, _SUBJECT], responses=shapes.WithoutRoguesSerializer)
    def retrieve(self, request: Request, pk: str) -> Response:
        """A part's fit with and without its rogues."""
        found = _surveyed(request)
        if not (rogues := [*found.survey.rogues.filter(part=int(pk)).select_related("aircraft")]):
            raise Http404
        fits = [
            {
                "failures": each.failures,
                "beta": each.beta,
                "alpha": each.alpha,
                "life": each.life and each.life.figures(),
            }
            for each in with_and_without(found.subject.selection, int(pk), rogues)
        ]
        return Response(
            shapes.WithoutRoguesSerializer({"with_rogues": fits[0], "without_rogues": fits[1]}).data
        )


class EffectViewSet(viewsets.ViewSet):
    lookup_value_regex = r"[0-9]{1,18}"

    @extend_schema(parameters=[PART_ID], responses=shapes.EffectSerializer)
    def retrieve(self, request: Request, pk: str) -> Response:
        """By a finding's id: whether its action worked. 400 says what is missing."""
        user = caller(request)
        finding = get_object_or_404(actions.visible_findings(user), pk=pk)
        found = _current(surveyed(actions.subject_of_finding(finding, user), user))
        if judged := actions.judge_findings([finding], found).get(finding.pk):
            return Response(shapes.EffectSerializer(judged).data)
        raise serializers.ValidationError(
            _("The finding needs an action date, and its part needs early removals or rates.")
        )


class ReportViewSet(viewsets.ViewSet):
    @extend_schema(parameters=[_SUBJECT], responses={(200, XLSX): OpenApiTypes.BINARY})
    def list(self, request: Request) -> HttpResponseBase:
        """The monthly report, as a workbook. 409 while a large force's rates are being worked out."""
        return report.report_download(_current(_surveyed(request)), caller(request))


router = SimpleRouter()
router.register("monitoring/rates", RateViewSet, basename="rate")
router.register("monitoring/alerts", AlertViewSet, basename="alert")
router.register("monitoring/rogues", RogueViewSet, basename="rogue")
router.register("monitoring/effects", EffectViewSet, basename="effect")
router.register("monitoring/report", ReportViewSet, basename="monthly-report")
urlpatterns = router.urls
