from collections import defaultdict
from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from analysis.messages import Message, gettext_noop
from fleet.accounts.models import Squadron, User
from fleet.accounts.scope import require
from fleet.records import (
    adding,
    catalogue,
    catalogue_api,
    editing,
    none_reached,
    selectors,
    serializers,
    upkeep,
)
from fleet.records.checks import EntryDoubt, doubts_about_edit, doubts_about_entries
from fleet.records.filters import AircraftFilter, NoneReachedFilter, PartFilter, RecordFilter
from fleet.records.ledger import changing_records
from fleet.records.models import Aircraft, AircraftType, Change, NoneReached, Part, Record, RecordKind
from fleet.records.wording import value_text
from fleet.rest.checking import body_of
from fleet.rest.errors import Conflict, error_body
from fleet.rest.scoped import caller
from fleet.ui.formats import say

RECORDS = Record.objects.select_related(*selectors.NAMED).order_by("pk")
HISTORY = extend_schema(responses=serializers.ChangeSerializer(many=True), filters=False)
_SURVIVORS_LEFT = gettext_noop(
    "These records of survivors have no P/N, and all stayed with the old part: %(numbers)s. Correct them if "
    "some belong to the new one."
)


class Listed(catalogue_api.ScopedList):
    def history_page(self, changes: QuerySet[Change]) -> Response:
        shown = serializers.ChangeSerializer(self.paginate_queryset(changes), many=True)
        return self.get_paginated_response(shown.data)


def _squadron(user: User, pk: int | None) -> Squadron:
    if not (pk := pk or user.squadron_id):
        raise exceptions.ValidationError({"squadron": _("Give the squadron that these records belong to.")})
    return get_object_or_404(Squadron.objects.editable_by(user), pk=pk)


class PartViewSet(mixins.RetrieveModelMixin, Listed):
    """The parts of which you can see some data."""

    queryset = Part.objects.prefetch_related("numbers").order_by("pk")
    serializer_class = serializers.PartSerializer
    filterset_class = PartFilter

    def get_object(self) -> Part:
        return catalogue.visible_part(caller(self.request), self.kwargs["pk"])

    def part_in_care(self) -> Part:
        return get_object_or_404(upkeep.parts_in_care_of(caller(self.request)), pk=self.kwargs["pk"])

    @extend_schema(request=serializers.PartChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Rename the part or change its TBO: an engineer for their wing, headquarters for every wing."""
        part, values = self.part_in_care(), body_of(request, serializers.PartChangeSerializer)
        was_wrong = values.pop("logged_interval_was_wrong", False)
        publish = values.pop("publish", False)
        part = upkeep.change_part(
            caller(request), part.pk, values, logged_interval_was_wrong=was_wrong, publish=publish
        )
        return Response(self.get_serializer(part).data)

    @extend_schema(request=serializers.PartMergeSerializer)
    @action(detail=True, methods=["post"])
    def merge(self, request: Request, pk: str) -> Response:
        """Merge another part, of the same unit and origin, into this one."""
        part, values = self.part_in_care(), body_of(request, serializers.PartMergeSerializer)
        kept = upkeep.merge_parts(caller(request), part.pk, values["absorbed"])
        return Response(self.get_serializer(kept).data)

    @extend_schema(request=serializers.PartSplitSerializer, responses={201: serializers.SplitPartSerializer})
    @action(detail=True, methods=["post"])
    def split(self, request: Request, pk: str) -> Response:
        """Move some part numbers, with their records, to a new part, which is the answer."""
        part, values = self.part_in_care(), body_of(request, serializers.PartSplitSerializer)
        shares = serializers.shares_of(values.get("survivors", []))
        undivided = upkeep.undivided_survivors(caller(request), part).filter(part_number="")
        left = [pk for pk in undivided.values_list("pk", flat=True) if pk not in shares]
        new = upkeep.split_part(caller(request), part.pk, values["numbers"], values["name"], shares)
        message = Message("survivors-left", _SURVIVORS_LEFT, {"numbers": ", ".join(map(str, left[:100]))})
        warnings = _warnings([EntryDoubt("survivors", message)] if left else [])
        return Response({**self.get_serializer(new).data, **warnings}, status=201)

    @HISTORY
    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        """Changes to the part and to those of its records that you can see, newest first."""
        return self.history_page(selectors.part_history(caller(request), self.get_object()))


class AircraftTypeViewSet(mixins.RetrieveModelMixin, Listed):
    """The aircraft types of which you can see some data."""

    queryset = AircraftType.objects.none()
    serializer_class = serializers.AircraftTypeSerializer
    filterset_fields = ["name"]

    def get_queryset(self) -> QuerySet[AircraftType]:
        if getattr(self, "swagger_fake_view", False):
            return self.queryset
        return catalogue.visible_aircraft_types(caller(self.request))


class AircraftViewSet(mixins.RetrieveModelMixin, Listed):
    """The aircraft that records name."""

    queryset = Aircraft.objects.select_related("aircraft_type").order_by("pk")
    serializer_class = serializers.AircraftSerializer
    filterset_class = AircraftFilter


class RecordViewSet(mixins.RetrieveModelMixin, Listed):
    """Removals, units that reached their TBO and installed units, each traced to its file and row."""

    queryset = RECORDS
    serializer_class = serializers.RecordSerializer
    filterset_class = RecordFilter

    @extend_schema(
        request=serializers.NewRecordSerializer, responses={201: serializers.SavedRecordSerializer}
    )
    def create(self, request: Request) -> Response:
        """Add a removal or, with `kind` "reached" and a `count`, units that ran to their TBO."""
        user = caller(request)
        require(user, "can_upload")
        values = body_of(request, serializers.NewRecordSerializer)
        squadron = _squadron(user, values.pop("squadron", None))
        part = catalogue.visible_part(user, values.pop("part")) if "part" in values else None
        is_strict = values.pop("strict", False)
        with changing_records(user):
            doubts = doubts_about_entries(squadron, part, [values])
            if doubts and is_strict:
                return _doubtful(doubts)
            record = adding.add_record(user, squadron, part, values)
        return Response({**self.get_serializer(record).data, **_warnings(doubts)}, status=201)

    @extend_schema(request=serializers.RecordChangeSerializer, responses=serializers.SavedRecordSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Correct a record. If it has changed since `revision`, the answer is 409 with both values."""
        record = get_object_or_404(Record.objects.editable_by(caller(request)), pk=pk)
        values = body_of(request, serializers.RecordChangeSerializer)
        revision, is_strict = values.pop("revision"), values.pop("strict", False)
        doubts = doubts_about_edit(record, values)
        if doubts and is_strict and revision == record.revision:
            return _doubtful(doubts)
        try:
            record = editing.edit_record(caller(request), record.pk, revision, values)
        except editing.StaleEdit as stale:
            return _conflict(stale)
        return Response({**self.get_serializer(record).data, **_warnings(doubts)})

    @extend_schema(
        request=serializers.BulkChangeSerializer, responses=serializers.BulkOutcomeSerializer, filters=True
    )
    @action(detail=False, methods=["post"])
    def bulk(self, request: Request) -> Response:
        """Set the state, failure mode or exclusion of up to 100,000 records, all or none."""
        require(caller(request), "can_upload")
        sent = body_of(request, serializers.BulkChangeSerializer)
        records: Any = self.filter_queryset(self.get_queryset())
        if "ids" in sent:
            records = records.filter(pk__in=sent["ids"])
            if records.count() < len(set(sent["ids"])):
                raise Http404
        values = {name: sent[name] for name in editing.BULK_FIELDS if name in sent}
        try:
            outcome = editing.edit_many(caller(request), records, values, sent.get("revision"))
        except editing.StaleSelection as stale:
            raise Conflict(str(stale)) from stale
        return Response(outcome._asdict())

    @HISTORY
    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        """Who changed the record, when and from what, newest first."""
        return self.history_page(selectors.record_history(self.get_object()))


def _warnings(doubts: list[EntryDoubt]) -> dict[str, Any]:
    shown = [
        {"code": each.message.code, "field": each.field, "message": say(each.message)} for each in doubts
    ]
    return {"warnings": shown} if shown else {}


def _doubtful(doubts: list[EntryDoubt]) -> Response:
    fields = defaultdict(list)
    for doubt in doubts:
        fields[doubt.field].append(say(doubt.message))
    message = _("Not saved: check the values named in fields. If they are right, send them without strict.")
    return Response(error_body("doubtful", message, fields), status=409)


def _conflict(stale: editing.StaleEdit) -> Response:
    clashes = {
        name: [
            _("Saved now: %(saved)s. Yours: %(sent)s.")
            % {"saved": value_text(name, saved), "sent": value_text(name, sent)}
        ]
        for name, saved, sent in stale.clashes
    }
    message = _("Not saved: the record has changed, and is now at revision %(revision)s. Read it again.")
    return Response(
        error_body("conflict", message % {"revision": stale.record.revision}, clashes), status=409
    )


class InstalledUnitViewSet(Listed):
    """Records of units still installed; `counted=true` gives the current lists. Correct one as a record."""

    queryset = RECORDS.filter(kind=RecordKind.INSTALLED)
    serializer_class = serializers.RecordSerializer
    filterset_class = RecordFilter

    @extend_schema(
        request=serializers.InstalledListSerializer, responses={201: serializers.StoredUnitsSerializer}
    )
    def create(self, request: Request) -> Response:
        """List a part's installed units. A later date replaces the current list; its own date adds to it."""
        user = caller(request)
        require(user, "can_upload")
        sent = body_of(request, serializers.InstalledListSerializer)
        squadron, part = _squadron(user, sent.get("squadron")), catalogue.visible_part(user, sent["part"])
        shared = {"kind": RecordKind.INSTALLED, "observed_on": sent["observed_on"]}
        with changing_records(user):
            found = doubts_about_entries(squadron, part, [{**unit, **shared} for unit in sent["units"]])
            doubts = [doubt._replace(field=f"units.{doubt.place}.{doubt.field}") for doubt in found]
            if doubts and sent.get("strict"):
                return _doubtful(doubts)
            units = adding.add_installed_units(
                user, squadron, part, sent["aircraft_type"], sent["observed_on"], sent["units"]
            )
        return Response(
            serializers.StoredUnitsSerializer({"units": units, **_warnings(doubts)}).data, status=201
        )


class NoneReachedViewSet(Listed):
    """Squadrons' statements that none of their units of a part has reached the TBO."""

    queryset = NoneReached.objects.select_related(*selectors.STATEMENT_NAMED).order_by("pk")
    serializer_class = serializers.NoneReachedSerializer
    filterset_class = NoneReachedFilter

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return self.get_paginated_response(
            self._shown(self.paginate_queryset(self.filter_queryset(self.get_queryset())))
        )

    @extend_schema(
        request=serializers.NewNoneReachedSerializer, responses={201: serializers.NoneReachedSerializer}
    )
    def create(self, request: Request) -> Response:
        """State it, or renew it. It holds until the squadron's units of the part, or the TBO, change."""
        user = caller(request)
        require(user, "can_upload")
        sent = body_of(request, serializers.NewNoneReachedSerializer)
        squadron, part = _squadron(user, sent.get("squadron")), catalogue.visible_part(user, sent["part"])
        statement = none_reached.state_none_reached(user, squadron, part, sent["aircraft_type"])
        return Response(self._shown([statement])[0], status=201)

    def destroy(self, request: Request, pk: str) -> Response:
        """Withdraw it. The part's history keeps that it was made."""
        none_reached.withdraw_none_reached(caller(request), pk)
        return Response(status=204)

    def _shown(self, statements: Any) -> Any:
        context = {"holding": set(none_reached.holding(statements))}
        return serializers.NoneReachedSerializer(statements, many=True, context=context).data


router = SimpleRouter()
router.register("parts", PartViewSet, basename="part")
router.register("aircraft-types", AircraftTypeViewSet, basename="aircraft-type")
router.register("aircraft", AircraftViewSet, basename="aircraft")
router.register("records", RecordViewSet, basename="record")
router.register("installed-units", InstalledUnitViewSet, basename="installed-unit")
router.register("none-reached", NoneReachedViewSet, basename="none-reached")
router.register("doubles", catalogue_api.DoubleViewSet, basename="double")
router.register("distinct-parts", catalogue_api.DistinctPartsViewSet, basename="distinct-parts")
router.register("proposals", catalogue_api.ProposalViewSet, basename="proposal")
urlpatterns = router.urls
