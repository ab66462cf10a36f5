from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.accounts.scope import require
from fleet.ranking import reviews
from fleet.ranking.api.ranking import in_order
from fleet.ranking.api.serializers import RankedPartSerializer, SelectionSerializer
from fleet.ranking.fit_sets import ranking_of
from fleet.ranking.models import Review
from fleet.ranking.review_tables import scope_of
from fleet.ranking.selection import selection_of
from fleet.rest.checking import body_of
from fleet.rest.errors import Conflict
from fleet.rest.fields import FiniteField
from fleet.rest.scoped import ScopedView, caller


class ReviewSerializer(serializers.ModelSerializer):
    filters = SelectionSerializer(required=False)
    scope = serializers.SerializerMethodField()
    created_by = serializers.CharField(read_only=True)
    job = serializers.UUIDField(source="job_id", read_only=True, allow_null=True)

    class Meta:
        model = Review
        fields = ["id", "name", "filters", "scope", "created_by", "created_at", "frozen_at", "job"]
        read_only_fields = ["created_at", "frozen_at"]

    def get_scope(self, review: Review) -> str:
        return scope_of(review)


class MoveSerializer(serializers.Serializer):
    part = serializers.IntegerField(source="part_id")
    name = serializers.CharField()
    then = RankedPartSerializer(allow_null=True)
    now = RankedPartSerializer(allow_null=True)
    place_then = serializers.IntegerField(allow_null=True)
    place_now = serializers.IntegerField(allow_null=True)


class FittedRecordSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    serial = serializers.CharField(allow_blank=True)
    age = FiniteField()
    failed = serializers.BooleanField()
    count = serializers.IntegerField()
    file = serializers.CharField(source="source__name", allow_null=True)
    row = serializers.IntegerField(allow_null=True)


class MovedRecordSerializer(serializers.Serializer):
    change = serializers.CharField(help_text="added, removed or changed.")
    then = FittedRecordSerializer(allow_null=True)
    now = FittedRecordSerializer(allow_null=True)


class ReviewViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.ViewSetMixin, ScopedView):
    """Frozen rankings, for headquarters. A review is ready when `frozen_at` is set, and never changes."""

    queryset = Review.objects.select_related("created_by")
    serializer_class = ReviewSerializer
    filterset_fields = ["name"]

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        require(caller(request), "reads_all_wings")

    @extend_schema(responses={202: ReviewSerializer})
    def create(self, request: Request) -> Response:
        asked = body_of(request, ReviewSerializer)
        selection = selection_of(caller(request), asked.get("filters", {}))
        review = reviews.start_review(asked["name"], selection, caller(request))
        return Response(self.get_serializer(review).data, status.HTTP_202_ACCEPTED)

    @extend_schema(responses=RankedPartSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def parts(self, request: Request, pk: str) -> Response:
        """The ranking as frozen."""
        return self._page(in_order(self._frozen().rows.defer("records")), RankedPartSerializer)

    @extend_schema(responses=MoveSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def moves(self, request: Request, pk: str) -> Response:
        """The parts whose figures differ now."""
        review = self._frozen()
        ranking = ranking_of(review.selection, caller(request))
        if ranking.behind:
            raise Conflict(_("The fits are behind the records. Ask again shortly."))
        return self._page(reviews.moves(review, ranking), MoveSerializer)

    @extend_schema(
        operation_id="reviews_moved_records_list",
        parameters=[OpenApiParameter("part_id", int, OpenApiParameter.PATH)],
        responses=MovedRecordSerializer(many=True),
    )
    @action(detail=True, filter_backends=[], url_path=r"moves/(?P<part_id>[0-9]{1,18})")
    def moved_records(self, request: Request, pk: str, part_id: str) -> Response:
        """The records that moved one part."""
        review = self._frozen()
        if reviews.move_of(review, int(part_id)) is None:
            raise Http404
        return self._page(reviews.record_changes(review, int(part_id)), MovedRecordSerializer)

    def _frozen(self) -> Review:
        review = self.get_object()
        if not review.frozen_at:
            raise Conflict(_("The review is still being frozen. Wait for its job."))
        return review

    def _page(self, rows: Any, shape: type[serializers.Serializer]) -> Response:
        return self.get_paginated_response(shape(self.paginate_queryset(rows), many=True).data)
