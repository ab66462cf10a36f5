"""The API's routes for probable doubles and proposals."""

from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.accounts.scope import require
from fleet.records import doubles, proposals
from fleet.records.models import DistinctParts, Proposal, ProposalKind, ProposalState
from fleet.records.serializers import PartChangeSerializer, PartSerializer, SurvivorShares, shares_of
from fleet.rest.checking import body_of
from fleet.rest.fields import IdField
from fleet.rest.scoped import ScopedView, caller
from fleet.ui.formats import say


class DoubleSerializer(serializers.Serializer):
    first = PartSerializer(source="first.part", help_text="The one with more units.")
    second = PartSerializer(source="second.part")
    code = serializers.CharField(source="reason.code")
    reason = serializers.SerializerMethodField()

    def get_reason(self, double: doubles.StoredDouble) -> str:
        return say(double.reason)


class DistinctPartsSerializer(serializers.ModelSerializer):
    first = IdField(source="first_id")
    second = IdField(source="second_id")

    class Meta:
        model = DistinctParts
        fields = ["id", "first", "second", "wing", "stated_at"]
        read_only_fields = ["wing", "stated_at"]


# Not enums, whose names in the schema would collide with those of other kinds and states.
@extend_schema_field({"type": "string", "pattern": f"^({'|'.join(ProposalKind.values)})$"})
class ProposalKindField(serializers.ChoiceField):
    pass


class ProposalSerializer(serializers.ModelSerializer):
    kind = serializers.CharField(read_only=True)
    state = serializers.CharField(read_only=True, help_text=", ".join(ProposalState.values))
    numbers = serializers.ListField(child=serializers.CharField(), read_only=True)
    proposed_by = serializers.CharField(source="proposed_by.username", read_only=True)
    description = serializers.SerializerMethodField()

    class Meta:
        model = Proposal
        fields = [
            "id",
            "part",
            "squadron",
            "kind",
            "description",
            "name",
            "interval",
            "logged_interval_was_wrong",
        ]
        fields += [
            "absorbed",
            "numbers",
            "reason",
            "proposed_by",
            "proposed_at",
            "state",
            "answer",
            "decided_at",
        ]
        read_only_fields = fields

    def get_description(self, proposal: Proposal) -> str:
        return proposals.describe(proposal)


class NewProposalSerializer(PartChangeSerializer):
    """`details` takes name or interval; `merge` absorbed; `split` numbers and name; `numbers` nothing."""

    part = IdField()
    kind = ProposalKindField(ProposalKind.values)
    absorbed = IdField(required=False)
    numbers = serializers.ListField(
        child=serializers.CharField(max_length=200), max_length=1000, required=False
    )
    reason = serializers.CharField(max_length=500, allow_blank=True, required=False)
    publish = None  # type: ignore[assignment]


class DecisionSerializer(serializers.Serializer):
    accept = serializers.BooleanField()
    answer = serializers.CharField(max_length=500, allow_blank=True, required=False)
    survivors = SurvivorShares()


class ScopedList(mixins.ListModelMixin, viewsets.ViewSetMixin, ScopedView):
    lookup_value_regex = r"[0-9]{1,18}"


class DoubleViewSet(ScopedList):
    """Real parts that are probably one, the surest first. Merge them, or state that they are distinct."""

    queryset = Proposal.objects.none()
    serializer_class = DoubleSerializer

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        require(caller(request), "can_advise")
        found: Any = doubles.stored_doubles(caller(request))
        return self.get_paginated_response(DoubleSerializer(self.paginate_queryset(found), many=True).data)


class DistinctPartsViewSet(ScopedList):
    """Pairs that look alike and are not one part, by headquarters' word or your wing's."""

    queryset = DistinctParts.objects.none()
    serializer_class = DistinctPartsSerializer

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return self.queryset
        return doubles.dismissals(caller(self.request)).order_by("pk")

    def create(self, request: Request) -> Response:
        """Dismiss a probable double."""
        require(caller(request), "can_advise")
        sent = body_of(request, DistinctPartsSerializer)
        stated = doubles.dismiss(caller(request), sent["first_id"], sent["second_id"])
        return Response(DistinctPartsSerializer(stated).data, status=201)

    def destroy(self, request: Request, pk: str) -> Response:
        """Put the pair back among the probable doubles."""
        doubles.withdraw_dismissal(caller(request), pk)
        return Response(status=204)


class ProposalViewSet(mixins.RetrieveModelMixin, ScopedList):
    """Changes to parts that engineers have proposed for the whole force."""

    queryset = Proposal.objects.select_related("part", "proposed_by").order_by("pk")
    serializer_class = ProposalSerializer

    @extend_schema(request=NewProposalSerializer, responses={201: ProposalSerializer})
    def create(self, request: Request) -> Response:
        """Propose one, as an engineer."""
        require(caller(request), "can_upload")
        sent = body_of(request, NewProposalSerializer)
        made = proposals.propose(caller(request), sent.pop("part"), sent.pop("kind"), **sent)
        return Response(ProposalSerializer(made).data, status=201)

    @extend_schema(request=DecisionSerializer)
    @action(detail=True, methods=["post"])
    def decide(self, request: Request, pk: str) -> Response:
        """Accept it, which makes and publishes the change, or decline it."""
        require(caller(request), "reads_all_wings")
        sent = body_of(request, DecisionSerializer)
        shares = shares_of(sent.pop("survivors", []))
        return Response(
            ProposalSerializer(proposals.decide(caller(request), pk, survivors=shares, **sent)).data
        )
