from typing import Any

import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, mixins, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.settings import api_settings

from fleet.accounts.scope import require
from fleet.flying import serializers as shapes
from fleet.flying import services
from fleet.flying.models import FlyingHours, Listing, LogPeriod
from fleet.flying.overview import parts_without_a_quantity
from fleet.rest.checking import body_of
from fleet.rest.filters import IdFilter
from fleet.rest.scoped import ScopedView, caller

_NAMED = ("aircraft_type", "added_by", "withdrawn_by")


class StatementFilter(django_filters.FilterSet):
    squadron = IdFilter()
    source = IdFilter()
    aircraft_type = django_filters.CharFilter("aircraft_type__name", "iexact", max_length=80)
    standing = django_filters.BooleanFilter("withdrawn_at", "isnull", help_text="False for those withdrawn.")


class StatementViewSet(mixins.ListModelMixin, viewsets.ViewSetMixin, ScopedView):
    queryset: QuerySet[Any]
    filterset_class = StatementFilter
    lookup_value_regex = "[0-9]{1,18}"

    @property
    def pagination_class(self) -> Any:  # type: ignore[override]
        """What is added comes back whole."""
        return None if self.action == "create" else api_settings.DEFAULT_PAGINATION_CLASS

    def destroy(self, request: Request, pk: str) -> Response:
        """Withdraw the row. It stays in the list, with who withdrew it and when."""
        services.take_back(caller(request), self.queryset.model, int(pk))
        return Response(status=status.HTTP_204_NO_CONTENT)

    def of_a_squadron(self, shape: type[shapes.OfAFleet]) -> dict[str, Any]:
        user = caller(self.request)
        require(user, "can_upload")
        sent = {"squadron": user.squadron} | body_of(self.request, shape)
        if sent["squadron"] is None:
            raise exceptions.ValidationError({"squadron": _("Give the squadron that this is about.")})
        return sent

    def created(self, made: Any) -> Response:
        return Response(self.get_serializer(made, many=isinstance(made, list)).data, status.HTTP_201_CREATED)


class LogPeriodViewSet(StatementViewSet):
    """The times in which squadrons logged every early removal."""

    queryset = LogPeriod.objects.select_related(*_NAMED).oldest_first()
    serializer_class = shapes.LogPeriodSerializer

    @extend_schema(request=shapes.NewLogPeriodSerializer, responses={201: shapes.LogPeriodSerializer})
    def create(self, request: Request) -> Response:
        """Give a period, or correct that of an import."""
        sent = self.of_a_squadron(shapes.NewLogPeriodSerializer)
        return self.created(services.give_period(caller(request), **sent))


class FlyingHoursViewSet(StatementViewSet):
    """Flying hours as they were given, oldest first. A later row corrects the days that it covers."""

    queryset = FlyingHours.objects.select_related(*_NAMED).oldest_first()
    serializer_class = shapes.FlyingHoursSerializer

    @extend_schema(
        request=shapes.NewFlyingHoursSerializer,
        responses={201: shapes.FlyingHoursSerializer(many=True)},
        filters=False,
    )
    def create(self, request: Request) -> Response:
        """Add rows, all or none. For a preview, upload them as an import instead."""
        sent = self.of_a_squadron(shapes.NewFlyingHoursSerializer)
        return self.created(services.add_hours(caller(request), **sent))


class ListingViewSet(StatementViewSet):
    """Rows of parts lists, oldest first. One with no squadron holds for all wings, any other for its wing."""

    queryset = Listing.objects.select_related(*_NAMED).oldest_first()
    serializer_class = shapes.ListingSerializer

    @extend_schema(
        request=shapes.NewListingsSerializer,
        responses={201: shapes.ListingSerializer(many=True)},
        filters=False,
    )
    def create(self, request: Request) -> Response:
        """Add rows, all or none. Headquarters' and an administrator's hold for all wings by default."""
        user = caller(request)
        require(user, "can_advise")
        sent = body_of(request, shapes.NewListingsSerializer)
        sent.setdefault("squadron", None if user.reads_all_wings else user.squadron)
        return self.created(services.list_parts(user, **sent))

    @extend_schema(responses=shapes.MissingQuantitySerializer(many=True))
    @action(detail=False, filter_backends=[])
    def missing(self, request: Request) -> Response:
        """The parts that have records but no quantity per aircraft, with the positions seen."""
        parts = self.paginate_queryset(parts_without_a_quantity(caller(request)))
        return self.get_paginated_response(shapes.MissingQuantitySerializer(parts, many=True).data)


router = SimpleRouter()
router.register("log-periods", LogPeriodViewSet, basename="log-period")
router.register("flying-hours", FlyingHoursViewSet, basename="flying-hours")
router.register("parts-list", ListingViewSet, basename="parts-list")
urlpatterns = router.urls
