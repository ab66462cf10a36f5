from typing import Any

from django.db.models import QuerySet
from django_filters.rest_framework import ChoiceFilter, FilterSet
from rest_framework import mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.accounts.scope import require
from fleet.ranking.findings import FINDING_FIELDS, check_past_day, new_finding, save_finding
from fleet.ranking.models import Finding, FindingStatus
from fleet.records.catalogue import visible_part
from fleet.records.models import Part
from fleet.rest.checking import body_of, checked
from fleet.rest.fields import IdField
from fleet.rest.filters import IdFilter
from fleet.rest.scoped import ScopedView, caller


class FindingSerializer(serializers.ModelSerializer):
    part = IdField(source="part_id", help_text="Cannot be changed afterwards.")
    updated_by = serializers.CharField(read_only=True)

    class Meta:
        model = Finding
        fields = ["id", "part", "wing", *FINDING_FIELDS, "updated_by", "updated_at"]
        read_only_fields = ["wing"]
        extra_kwargs = {"acted_on": {"validators": [check_past_day]}}


class FindingFilter(FilterSet):
    part = IdFilter()
    status = ChoiceFilter(choices=FindingStatus.choices)


class FindingViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.ViewSetMixin, ScopedView):
    """A part's root cause, action, owner, dates and status. An engineer's finding belongs to their wing."""

    queryset = Finding.objects.select_related("updated_by").order_by("-updated_at", "pk")
    serializer_class = FindingSerializer
    filterset_class = FindingFilter

    def get_queryset(self) -> QuerySet:
        findings: Any = super().get_queryset()
        if getattr(self, "swagger_fake_view", False):
            return findings
        user = caller(self.request)
        findings = findings.filter(part__in=Part.objects.visible_to(user))
        return findings.editable_by(user) if self.action == "partial_update" else findings

    def create(self, request: Request) -> Response:
        user = caller(request)
        require(user, "can_advise")
        values = body_of(request, FindingSerializer)
        finding = new_finding(visible_part(user, values.pop("part_id")), user)
        return Response(FindingSerializer(save_finding(finding, user, **values)).data, status=201)

    def partial_update(self, request: Request, pk: str) -> Response:
        finding, sent = self.get_object(), checked(request, FindingSerializer, partial=True).validated_data
        values = {name: value for name, value in sent.items() if name in FINDING_FIELDS}
        return Response(FindingSerializer(save_finding(finding, caller(request), **values)).data)
