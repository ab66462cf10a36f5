from typing import Any

from django.db.models import QuerySet
from django_filters.rest_framework import ChoiceFilter, FilterSet, NumberFilter
from rest_framework import mixins, serializers, viewsets

from fleet.accounts.scope import require
from fleet.ranking.findings import FINDING_FIELDS, new_finding, save_finding
from fleet.ranking.models import Finding, FindingStatus
from fleet.ranking.part import visible_part
from fleet.records.models import Part
from fleet.rest.scoped import ScopedView, caller


class FindingSerializer(serializers.ModelSerializer):
    part = serializers.IntegerField(source="part_id", help_text="Cannot be changed afterwards.")
    updated_by = serializers.CharField(read_only=True)

    class Meta:
        model = Finding
        fields = ["id", "part", "wing", *FINDING_FIELDS, "updated_by", "updated_at"]
        read_only_fields = ["wing"]


class FindingFilter(FilterSet):
    part = NumberFilter(decimal_places=0, max_digits=18)
    status = ChoiceFilter(choices=FindingStatus.choices)


class FindingViewSet(
    mixins.ListModelMixin,
    mixins.CreateModelMixin,
    mixins.RetrieveModelMixin,
    mixins.UpdateModelMixin,
    viewsets.ViewSetMixin,
    ScopedView,
):
    """A part's root cause, action, owner and status. An engineer's finding belongs to their wing."""

    queryset = Finding.objects.select_related("updated_by").order_by("-updated_at", "pk")
    serializer_class = FindingSerializer
    filterset_class = FindingFilter
    http_method_names = ["get", "post", "patch", "head", "options"]

    def get_queryset(self) -> QuerySet:
        findings: Any = super().get_queryset()
        if getattr(self, "swagger_fake_view", False):
            return findings
        user = caller(self.request)
        findings = findings.filter(part__in=Part.objects.visible_to(user))
        return findings.editable_by(user) if self.action == "partial_update" else findings

    def perform_create(self, serializer: Any) -> None:
        user, values = caller(self.request), dict(serializer.validated_data)
        require(user, "can_advise")
        finding = new_finding(visible_part(user, values.pop("part_id")), user)
        serializer.instance = save_finding(finding, user, **values)

    def perform_update(self, serializer: Any) -> None:
        values = {name: value for name, value in serializer.validated_data.items() if name in FINDING_FIELDS}
        save_finding(serializer.instance, caller(self.request), **values)
