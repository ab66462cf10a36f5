"""The API of forecasts and interval reviews."""

from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from fleet.jobs.api import JOB_ID, JOB_ID_PATTERN, JobSerializer, require_done
from fleet.planning import serializers as shapes
from fleet.planning.advice import advise
from fleet.planning.forecasts import FORECAST_JOB, UNIT_FIELDS, Plan, part_forecast
from fleet.planning.usage import usage_key
from fleet.ranking.api.ranking import PART_ID
from fleet.ranking.own_jobs import own_job, start_own_job
from fleet.ranking.part import fitted_part
from fleet.ranking.selection import Selection, selection_of
from fleet.records.catalogue import visible_part
from fleet.rest.checking import body_of, query_of
from fleet.rest.scoped import caller


def _asked(request: Request) -> tuple[Selection, Plan]:
    values = body_of(request, shapes.PlanSerializer)
    selection = selection_of(caller(request), values.pop("filters", {}))
    usage = {
        usage_key(each["aircraft_type"], each["unit"]): each["per_month"] for each in values.pop("usage", [])
    }
    return selection, Plan(usage, **values)


class ForecastViewSet(viewsets.ViewSet):
    stores_nothing = True
    lookup_value_regex = JOB_ID_PATTERN

    @extend_schema(request=shapes.PlanSerializer, responses={202: JobSerializer})
    def create(self, request: Request) -> Response:
        """Start a forecast of every part. When the job is done, get the forecast by the job's id."""
        selection, plan = _asked(request)
        job = start_own_job(FORECAST_JOB, caller(request), selection, plan=asdict(plan))
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)

    @extend_schema(parameters=[JOB_ID], responses=shapes.ForecastSerializer)
    def retrieve(self, request: Request, pk: str) -> Response:
        """A forecast of yours; 409 until its job is done."""
        job = require_done(own_job(FORECAST_JOB, caller(request), pk))
        return Response(shapes.ForecastSerializer(job.result).data)


class PartPlanViewSet(viewsets.ViewSet):
    stores_nothing = True
    lookup_value_regex = r"[0-9]+"

    @extend_schema(parameters=[PART_ID], request=shapes.PlanSerializer, responses=shapes.ForecastSerializer)
    @action(detail=True, methods=["post"])
    def forecast(self, request: Request, pk: str) -> Response:
        """One part's forecast, at once. 400 says what is missing."""
        part = visible_part(caller(request), pk)
        selection, plan = _asked(request)
        values = part_forecast(part, fitted_part(part, selection, UNIT_FIELDS).evidence, plan)
        return Response(shapes.ForecastSerializer(values).data)

    @extend_schema(parameters=[PART_ID, shapes.AdviceQuerySerializer], responses=shapes.AdviceSerializer)
    @action(detail=True, url_path="interval-review")
    def interval_review(self, request: Request, pk: str) -> Response:
        """Advice to the engineering authority on the part's interval. 400 says what is missing."""
        part, query = visible_part(caller(request), pk), query_of(request, shapes.AdviceQuerySerializer)
        choices: Any = {
            name: query[name]
            for name in ("b_percent", "planned_cost", "failure_cost", "assumed_beta")
            if name in query
        }
        review = advise(fitted_part(part, selection_of(caller(request), query)), **choices)
        return Response(shapes.AdviceSerializer(review).data)


router = SimpleRouter()
router.register("forecasts", ForecastViewSet, basename="forecast")
router.register("planning/parts", PartPlanViewSet, basename="part-plan")
urlpatterns = router.urls
