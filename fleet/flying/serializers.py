"""The shapes of the API for periods, flying hours and parts lists."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers

from fleet.accounts.models import Squadron
from fleet.flying import forms, services
from fleet.flying.models import HOURS_FIELDS, FlyingHours, Listing, LogPeriod
from fleet.flying.periods import MOST_PARTS, PART_LENGTH, until_today
from fleet.logs import FlyingRow, ListedPart, Period
from fleet.records.models import Source
from fleet.records.rules import MAX_AGE, MIN_INTERVAL
from fleet.rest.fields import FiniteField, IdField
from fleet.rest.scoped import caller
from fleet.ui.formats import UNIT_LABELS

MOST_ROWS = 5000
_COMMON = ("id", "squadron", "aircraft_type", "origin", "source")
_HISTORY = ("added_by", "added_at", "withdrawn_by", "withdrawn_at")


def _amount(most: float = MAX_AGE, least: float = 0, **options: Any) -> FiniteField:
    return FiniteField(required=False, allow_null=True, min_value=least, max_value=most, **options)


def _count(most: int) -> serializers.IntegerField:
    return serializers.IntegerField(required=False, allow_null=True, min_value=1, max_value=most)


def _text(**options: Any) -> serializers.CharField:
    return serializers.CharField(default="", allow_blank=True, max_length=PART_LENGTH, **options)


class StatementSerializer(serializers.ModelSerializer):
    aircraft_type = serializers.CharField(source="aircraft_type.name")
    added_by = serializers.CharField(source="added_by.username", allow_null=True)
    withdrawn_by = serializers.CharField(source="withdrawn_by.username", allow_null=True)


class LogPeriodSerializer(StatementSerializer):
    only_parts = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = LogPeriod
        fields = [*_COMMON, "start", "end", "only_parts", *_HISTORY]


class FlyingHoursSerializer(StatementSerializer):
    class Meta:
        model = FlyingHours
        fields = [*_COMMON, "start", "end", *HOURS_FIELDS, *_HISTORY]


class ListingSerializer(StatementSerializer):
    tbo = FiniteField(source="interval", allow_null=True)

    class Meta:
        model = Listing
        fields = [
            *(*_COMMON, "part", "part_number", "name", "tbo", "unit", "quantity_per_aircraft", "chapter"),
            *("cost", "sheet", "row", *_HISTORY),
        ]


class MissingQuantitySerializer(serializers.Serializer):
    part = serializers.IntegerField(source="part.pk")
    name = serializers.CharField(source="part.name")
    aircraft_type = serializers.CharField(source="aircraft_type.name")
    positions = serializers.ListField(source="seen.positions", child=serializers.CharField())
    at_least = serializers.IntegerField(source="seen.least_quantity", allow_null=True)


class OfAFleet(serializers.Serializer):
    squadron = IdField(required=False, help_text="By default yours.")
    aircraft_type = serializers.CharField(max_length=80)

    def validate_squadron(self, pk: int) -> Squadron:
        return get_object_or_404(Squadron.objects.editable_by(caller(self.context["request"])), pk=pk)


class Dated(serializers.Serializer):
    start = serializers.DateField()
    end = serializers.DateField(help_text="Its last day. One in the future becomes today.")

    def validate(self, sent: dict[str, Any]) -> dict[str, Any]:
        return {"period": until_today(Period(sent.pop("start"), sent.pop("end"))), **sent}


class NewLogPeriodSerializer(OfAFleet, Dated):
    only_parts = serializers.ListField(
        child=serializers.CharField(max_length=PART_LENGTH),
        required=False,
        max_length=MOST_PARTS,
        help_text="P/Ns, or names. By default all the type's parts.",
    )
    source = IdField(required=False, help_text="The import whose period this is. It replaces the one it has.")  # type: ignore[assignment]

    def validate_source(self, pk: int) -> Source:
        return get_object_or_404(services.logs_of(caller(self.context["request"])), pk=pk)


class NewFlyingRowSerializer(Dated):
    aircraft = _text(help_text="Empty for all the squadron's aircraft of the type together.")
    aircraft_count = _count(forms.MOST_AIRCRAFT)
    hours = _amount()
    landings = _amount()
    cycles = _amount()
    starts = _amount()
    apu_hours = _amount()
    airframe_hours = _amount(forms.MOST_AIRFRAME_HOURS, help_text="Of one aircraft, at the row's end.")
    years_in_service = _amount(forms.MOST_YEARS, help_text="Likewise.")

    def validate(self, sent: dict[str, Any]) -> Any:
        return FlyingRow(**super().validate(sent))


class NewFlyingHoursSerializer(OfAFleet):
    rows = NewFlyingRowSerializer(many=True, allow_empty=False, max_length=MOST_ROWS)  # type: ignore[call-arg]


class NewListedPartSerializer(serializers.Serializer):
    part_number = _text()
    name = _text()
    tbo = _amount(least=MIN_INTERVAL, source="interval")
    unit = serializers.ChoiceField(list(UNIT_LABELS), required=False, help_text="Needed with a TBO.")
    quantity_per_aircraft = _count(forms.MOST_ON_AN_AIRCRAFT)
    chapter = _text()
    cost = _amount(forms.MOST_COST)

    def validate(self, sent: dict[str, Any]) -> Any:
        if not (sent["part_number"] or sent["name"]):
            raise serializers.ValidationError(
                {"part_number": _("Give the P/N, or at least the part's name.")}
            )
        if sent.get("interval") and not sent.get("unit"):
            raise serializers.ValidationError({"unit": _("Give the unit of the TBO.")})
        return ListedPart(unit=sent.pop("unit", ""), **sent)


class NewListingsSerializer(OfAFleet):
    rows = NewListedPartSerializer(many=True, allow_empty=False, max_length=MOST_ROWS)  # type: ignore[call-arg]
