from typing import Any

from django.db.models import F, QuerySet
from django_filters.rest_framework import FilterSet
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analysis import InputError
from fleet.ranking import notes
from fleet.ranking.api import serializers as shapes
from fleet.ranking.filters import RankingForm
from fleet.ranking.fit_sets import Ranking, ranking_of
from fleet.ranking.part import FittedPart, fitted_part
from fleet.ranking.part_groups import SplitForm, compare_part, usual_split
from fleet.ranking.selection import selection_of
from fleet.ranking.summary import summarise
from fleet.ranking.wings import SideBySideForm, cells_of
from fleet.records.catalogue import visible_part
from fleet.records.models import ReportedResult
from fleet.rest.checking import query_of
from fleet.rest.filters import IdFilter
from fleet.rest.paging import PagingSerializer
from fleet.rest.scoped import ScopedView, caller
from fleet.results.outcome import analyse
from fleet.results.serializers import fit_json, method_from
from fleet.ui.formats import say
from fleet.ui.forms import valid

PART_ID = OpenApiParameter("id", int, OpenApiParameter.PATH)


def in_order(rows: QuerySet[Any], ordering: str = "beta") -> QuerySet[Any]:
    """The unfitted come last, by falling number of failures."""
    field = F(shapes.ORDERINGS[ordering.lstrip("-")])
    first = field.desc(nulls_last=True) if ordering.startswith("-") else field.asc(nulls_last=True)
    return rows.order_by(first, "-failures", "name", "pk")


class OnePage(AutoSchema):
    """The response is described whole, as a page with a summary, and is not a bare list."""

    def _is_list_view(self, serializer: Any = None) -> bool:
        return False


class _FitsViewSet(viewsets.GenericViewSet):
    schema = OnePage()
    filter_backends = []

    def fits_page(self, ranking: Ranking, results: Any, **more: Any) -> Response:
        response = self.get_paginated_response(results)
        response.data |= {"behind": ranking.behind, "job": ranking.job and ranking.job.pk} | more
        return response


class RankingViewSet(_FitsViewSet):
    @extend_schema(
        operation_id="ranking_list",
        parameters=[shapes.RankingQuerySerializer, PagingSerializer],
        responses=shapes.RankingPageSerializer,
    )
    def list(self, request: Request) -> Response:
        """The TCI ranking, by rising β, the unfitted last."""
        query = query_of(request, shapes.RankingQuerySerializer)
        form = valid(RankingForm(caller(request), query))
        ranking = ranking_of(form.selection(), caller(request))
        rows = form.filter_rows(ranking.fits)
        shown = self.paginate_queryset(in_order(rows, query.get("ordering", "beta")))
        summary = shapes.RankingSummarySerializer(summarise(rows).headline).data
        return self.fits_page(ranking, shapes.RankedPartSerializer(shown, many=True).data, summary=summary)


class SideBySideViewSet(_FitsViewSet):
    @extend_schema(
        operation_id="wing_comparison_list",
        parameters=[shapes.SideBySideQuerySerializer, PagingSerializer],
        responses=shapes.SideBySidePageSerializer,
    )
    def list(self, request: Request) -> Response:
        """Each part's pooled fit, and each wing's or squadron's, marked where a test finds it differs."""
        query = query_of(request, shapes.SideBySideQuerySerializer)
        table, rows = valid(SideBySideForm(caller(request), query)).side_by_side()
        shown: Any = self.paginate_queryset(in_order(rows, query.get("ordering", "beta")))
        for row in shown:
            cells = cells_of(row)
            row.groups = [
                shapes.cell_json(name, cells[pk], cells[pk].is_different(table.threshold))
                for pk, name in table.groups.items()
                if pk in cells
            ]
        return self.fits_page(
            table.ranking, shapes.SideBySideSerializer(shown, many=True).data, tests=table.tests
        )


class PartFitViewSet(viewsets.ViewSet):
    lookup_value_regex = r"[0-9]+"

    @extend_schema(parameters=[PART_ID, shapes.PartQuerySerializer], responses=shapes.PartFitSerializer)
    def retrieve(self, request: Request, pk: str) -> Response:
        """A part's row of the ranking, and its fit by any method, from its records as they are now."""
        query = query_of(request, shapes.PartQuerySerializer)
        fitted = self._fitted(request, pk, query)
        row: Any = fitted.row
        row.verdict_notes = [say(note) for note in [*notes.verdict_notes(row)[:1], *fitted.notes]]
        row.fit = row.no_fit = None
        try:
            outcome = analyse(fitted.subject, method_from(query))
            row.fit = fit_json(outcome, query.get("b_life", ()), query.get("at", ()))
        except InputError as error:
            row.no_fit = error.message
        return Response(shapes.PartFitSerializer(row).data)

    @extend_schema(parameters=[PART_ID, shapes.SplitQuerySerializer], responses=shapes.PartGroupsSerializer)
    @action(detail=True)
    def groups(self, request: Request, pk: str) -> Response:
        """Compare a part's wings, squadrons, dash numbers, positions, or before and after a date."""
        query = query_of(request, shapes.SplitQuerySerializer)
        fitted = self._fitted(request, pk, query)
        split = valid(SplitForm(query)).cleaned_data
        found = compare_part(fitted, split["by"] or usual_split(fitted), split["cut"])
        groups = [shapes.cell_json(group.name, group.cell, group.different) for group in found.groups]
        return Response(shapes.PartGroupsSerializer(vars(found) | {"groups": groups}).data)

    def _fitted(self, request: Request, pk: str, query: dict[str, Any]) -> FittedPart:
        return fitted_part(visible_part(caller(request), pk), selection_of(caller(request), query))


class ReportedResultSerializer(serializers.ModelSerializer):
    name = serializers.CharField(source="part.name")
    tbo = serializers.FloatField(source="interval", allow_null=True)
    unit = serializers.CharField(source="part.unit", allow_blank=True)

    class Meta:
        model = ReportedResult
        fields = [
            "id",
            "part",
            "name",
            "part_number",
            "tbo",
            "unit",
            "beta",
            "alpha",
            "delta",
            "squadron",
            "source",
            "row",
        ]


class ReportedFilter(FilterSet):
    part = IdFilter()
    squadron = IdFilter()


class ReportedViewSet(mixins.ListModelMixin, viewsets.ViewSetMixin, ScopedView):
    """β and α from tables whose logs are lost."""

    queryset = ReportedResult.objects.select_related("part").order_by("beta", "pk")
    serializer_class = ReportedResultSerializer
    filterset_class = ReportedFilter
