"""The API of the squadron's monthly round."""

from django.core.exceptions import ValidationError
from django.db.models import F
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from fleet.accounts.models import Squadron
from fleet.accounts.scope import require
from fleet.aircraft import due, stock
from fleet.aircraft import serializers as shapes
from fleet.aircraft.fleets import OwnFleet, types_of
from fleet.aircraft.forms import MonthField
from fleet.aircraft.models import UnitStatus
from fleet.aircraft.month_hours import FleetMonth
from fleet.aircraft.replacing import remove_and_replace
from fleet.aircraft.status import chances_of_failing, statuses_of
from fleet.ranking.api.ranking import PART_ID as ID
from fleet.records.models import Part, Record, RecordKind
from fleet.rest.checking import body_of, query_of
from fleet.rest.scoped import caller


class StatusViewSet(viewsets.GenericViewSet):
    queryset = UnitStatus.objects.none()
    serializer_class = shapes.StatusSerializer
    filter_backends = []
    lookup_value_regex = r"[0-9]{1,18}"
    lookup_url_kwarg = "id"

    @extend_schema(parameters=[shapes.StatusQuerySerializer], responses=shapes.StatusSerializer(many=True))
    def list(self, request: Request) -> Response:
        """A squadron's installed units with their ages today, in the order in which they fall due."""
        user, query, today = (
            caller(request),
            query_of(request, shapes.StatusQuerySerializer),
            timezone.localdate(),
        )
        statuses = statuses_of(get_object_or_404(Squadron.objects.visible_to(user), pk=query["squadron"]))
        statuses = statuses.order_by(F("due_on").asc(nulls_last=True), "pk")
        if "aircraft" in query:
            statuses = statuses.filter(aircraft=query["aircraft"])
        if "within" in query:
            statuses = due.falling_due(statuses, due.last_day(query["within"], today))
        shown = self.paginate_queryset(statuses) or []
        chances = chances_of_failing(shown, user)
        rows = [
            vars(each)
            | {"age": each.age_on(today), "left": each.left_on(today), "chance": chances.get(each.pk)}
            for each in shown
        ]
        return self.get_paginated_response(shapes.StatusSerializer(rows, many=True).data)

    @extend_schema(
        parameters=[ID], request=shapes.ReplacementSerializer, responses={201: shapes.ReplacedSerializer}
    )
    @action(detail=True, methods=["post"])
    def replace(self, request: Request, id: str) -> Response:
        """Remove and replace, by the installed unit's record. With no `age`, it is worked out."""
        user = caller(request)
        unit = get_object_or_404(Record.objects.editable_by(user), pk=id, kind=RecordKind.INSTALLED)
        removal, new_unit = remove_and_replace(user, unit, **body_of(request, shapes.ReplacementSerializer))
        return Response({"removal": removal.pk, "new_unit": new_unit.pk, "age": removal.age}, status=201)


class MonthViewSet(viewsets.ViewSet):
    @extend_schema(request=shapes.FleetMonthSerializer, responses={200: shapes.MonthSavedSerializer})
    def create(self, request: Request) -> Response:
        """Enter or correct one month's flying. A figure that is left out stays as it is."""
        user = caller(request)
        require(user, "can_upload")
        sent = body_of(request, shapes.FleetMonthSerializer)
        squadron = get_object_or_404(Squadron.objects.editable_by(user), pk=sent["squadron"])
        fleet = OwnFleet(squadron, get_object_or_404(types_of(squadron), pk=sent["aircraft_type"]))
        try:
            month = MonthField().clean(sent["month"])
        except ValidationError as error:
            raise ValidationError({"month": error.messages}) from None
        given = [(row.pop("aircraft"), row) for row in sent["rows"]]
        return Response({"changed": FleetMonth(fleet, month).save(user, given, sent.get("is_complete"))})


class StockViewSet(viewsets.GenericViewSet):
    queryset = Part.objects.none()
    serializer_class = shapes.ShelfSerializer
    filter_backends = []

    @extend_schema(parameters=[shapes.StockQuerySerializer], responses=shapes.ShelfSerializer(many=True))
    def list(self, request: Request) -> Response:
        """A squadron's stock, against the spares that its forecast needs."""
        user, query = caller(request), query_of(request, shapes.StockQuerySerializer)
        squadron = get_object_or_404(Squadron.objects.visible_to(user), pk=query["squadron"])
        parts = self.paginate_queryset(stock.parts_of(squadron).filter(stock__squadron=squadron)) or []
        shelves = stock.shelves(user, squadron, parts, query["months"])
        return self.get_paginated_response(shapes.ShelfSerializer(shelves, many=True).data)

    @extend_schema(request=shapes.CountSerializer, responses={200: shapes.CountSerializer})
    def create(self, request: Request) -> Response:
        """Set a part's stock, as counted today."""
        user = caller(request)
        require(user, "can_upload")
        sent = body_of(request, shapes.CountSerializer)
        squadron = get_object_or_404(Squadron.objects.editable_by(user), pk=sent["squadron"])
        stock.count_stock(user, squadron, {sent["part"]: sent["on_hand"]})
        return Response(sent)


router = SimpleRouter()
router.register("unit-status", StatusViewSet, basename="unit-status")
router.register("month-hours", MonthViewSet, basename="month-hours")
router.register("stock", StockViewSet, basename="stock")
urlpatterns = router.urls
