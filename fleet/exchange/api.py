from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, parsers, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from fleet.accounts.scope import require
from fleet.exchange import receiving, sending
from fleet.exchange.models import Parcel, ParcelKind, ParcelState
from fleet.exchange.tables import counts_of
from fleet.exchange.views import download
from fleet.rest.checking import body_of
from fleet.rest.fields import IdField
from fleet.rest.parsers import StrictJSONParser
from fleet.rest.scoped import ScopedView, caller
from fleet.ui.formats import say


class ParcelCountSerializer(serializers.Serializer):
    table = serializers.CharField()
    new = serializers.IntegerField()
    changed = serializers.IntegerField()
    removed = serializers.IntegerField()
    same = serializers.IntegerField()


class ParcelSerializer(serializers.ModelSerializer):
    kind = serializers.CharField(read_only=True, help_text=", ".join(ParcelKind.values))
    state = serializers.CharField(read_only=True, help_text=", ".join(ParcelState.values))
    site_name = serializers.CharField(source="site.name", read_only=True)
    counts = serializers.SerializerMethodField(help_text="Empty if a later parcel was accepted first.")
    notes = serializers.SerializerMethodField(help_text="For a refused parcel, the reason.")

    class Meta:
        model = Parcel
        fields = ["id", "kind", "title", "squadron", "site", "site_name", "made_at", "made_by", "file_name"]
        fields += ["state", "job", "counts", "notes", "added_at", "decided_at"]
        read_only_fields = fields

    @extend_schema_field(ParcelCountSerializer(many=True))
    def get_counts(self, parcel: Parcel) -> Any:
        return ParcelCountSerializer(counts_of(parcel), many=True).data

    def get_notes(self, parcel: Parcel) -> list[str]:
        return list(map(say, [parcel.refusal] if parcel.refusal else parcel.summary.get("notes", [])))


class ParcelFileSerializer(serializers.Serializer):
    file = serializers.FileField(allow_empty_file=True)


class MakeParcelSerializer(serializers.Serializer):
    """One of the three."""

    squadron = IdField(required=False)
    workshop = IdField(required=False)
    site = IdField(required=False, help_text="For headquarters' parts list: the site that it is for.")


class ParcelViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.ViewSetMixin, ScopedView):
    """Parcels that have arrived from other sites."""

    queryset = Parcel.objects.select_related("site").order_by("pk")
    serializer_class = ParcelSerializer
    parser_classes = [parsers.MultiPartParser]
    lookup_value_regex = r"[0-9]{1,18}"

    @extend_schema(request=ParcelFileSerializer, responses={202: ParcelSerializer})
    def create(self, request: Request) -> Response:
        """Add a parcel. When its job has finished, its state is `preview` or `refused`."""
        require(caller(request), "reads_all_wings")
        file = body_of(request, ParcelFileSerializer)["file"]
        return Response(
            ParcelSerializer(receiving.receive(caller(request), file.read(), file.name)).data, status=202
        )

    def destroy(self, request: Request, pk: str) -> Response:
        """Discard one that has not been accepted."""
        receiving.discard(caller(request), self.get_object())
        return Response(status=204)

    @extend_schema(request=None, responses={202: ParcelSerializer})
    @action(detail=True, methods=["post"])
    def accept(self, request: Request, pk: str) -> Response:
        """Store it, unless a later one has been accepted."""
        receiving.accept(caller(request), self.get_object())
        return Response(ParcelSerializer(self.get_object()).data, status=202)

    @extend_schema(request=None, responses={202: ParcelSerializer})
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, pk: str) -> Response:
        """Go back to the parcel before it, or to none."""
        receiving.undo(caller(request), self.get_object())
        return Response(ParcelSerializer(self.get_object()).data, status=202)

    @extend_schema(
        request=MakeParcelSerializer, responses={(200, "application/octet-stream"): OpenApiTypes.BINARY}
    )
    @action(detail=False, methods=["post"], parser_classes=[StrictJSONParser])
    def make(self, request: Request) -> Any:
        """Make a parcel for another site. The answer is its file."""
        require(caller(request), "handles_parcels")
        return download(sending.parcel_of(caller(request), **body_of(request, MakeParcelSerializer)))


router = SimpleRouter()
router.register("parcels", ParcelViewSet, basename="parcel")
urlpatterns = router.urls
