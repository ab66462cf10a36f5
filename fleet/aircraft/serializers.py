"""What the squadron's API takes and gives."""

from rest_framework import serializers

from fleet.aircraft import due, stock
from fleet.records.rules import MAX_AGE
from fleet.rest.fields import FiniteField, IdField, MessageField

_MOST_AIRCRAFT = 500


def _amount() -> FiniteField:
    return FiniteField(required=False, min_value=0, max_value=MAX_AGE)


class StatusQuerySerializer(serializers.Serializer):
    squadron = IdField()
    aircraft = IdField(required=False)
    within = serializers.ChoiceField(
        list(due.HORIZONS), required=False, help_text="Only those due within this."
    )


class StatusSerializer(serializers.Serializer):
    """A planning aid, not the airworthiness record."""

    record = serializers.IntegerField(source="record_id")
    part = serializers.IntegerField(source="part_id")
    part_name = serializers.CharField()
    part_number = serializers.CharField(allow_blank=True)
    aircraft = serializers.IntegerField(source="aircraft_id", allow_null=True)
    aircraft_number = serializers.CharField(allow_blank=True)
    position = serializers.CharField(allow_blank=True)
    serial = serializers.CharField(allow_blank=True)
    count = serializers.IntegerField()
    unit = serializers.CharField()
    tbo = FiniteField(source="interval", allow_null=True)
    listed_age = FiniteField()
    listed_on = serializers.DateField()
    flown = FiniteField(help_text="The usage on record from the list to `known_on`.")
    known_on = serializers.DateField()
    age = FiniteField(help_text="Today's. After `known_on` it is estimated at the present usage.")
    left = FiniteField(allow_null=True)
    due_on = serializers.DateField(allow_null=True)
    chance = FiniteField(allow_null=True, help_text="Of failing before the TBO.")


class ReplacementSerializer(serializers.Serializer):
    removed_on = serializers.DateField()
    failed = serializers.BooleanField()
    reason = serializers.CharField(required=False, allow_blank=True, max_length=200)
    new_serial = serializers.CharField(required=False, allow_blank=True, max_length=200)
    age = _amount()
    new_age = _amount()


class ReplacedSerializer(serializers.Serializer):
    removal = serializers.IntegerField(help_text="The id of its record, as is the next.")
    new_unit = serializers.IntegerField()
    age = FiniteField()


class MonthRowSerializer(serializers.Serializer):
    aircraft = serializers.CharField(max_length=200)
    hours = _amount()
    landings = _amount()
    cycles = _amount()
    starts = _amount()
    apu_hours = _amount()


class FleetMonthSerializer(serializers.Serializer):
    squadron = IdField()
    aircraft_type = IdField()
    month = serializers.RegexField(r"^[0-9]{4}-[0-9]{2}$", help_text="As 2026-11.")
    rows = serializers.ListField(child=MonthRowSerializer(), max_length=_MOST_AIRCRAFT)
    is_complete = serializers.BooleanField(
        required=False, help_text="Every early removal of the month is recorded."
    )


class MonthSavedSerializer(serializers.Serializer):
    changed = serializers.IntegerField(help_text="The aircraft with new figures.")


class StockQuerySerializer(serializers.Serializer):
    squadron = IdField()
    months = serializers.ChoiceField(stock.MONTHS, default=max(stock.MONTHS))


class ShelfSerializer(serializers.Serializer):
    part = serializers.IntegerField(source="part.pk")
    name = serializers.CharField(source="part.name")
    on_hand = serializers.IntegerField(allow_null=True)
    counted_on = serializers.DateField(allow_null=True)
    removals = FiniteField(allow_null=True, help_text="Expected, failed or not.")
    spares = serializers.IntegerField(allow_null=True, help_text="Enough with a chance of 95%.")
    short = serializers.IntegerField(allow_null=True)
    reason = MessageField(allow_null=True, help_text="Why there is no forecast.")


class CountSerializer(serializers.Serializer):
    squadron = IdField()
    part = IdField()
    on_hand = serializers.IntegerField(
        allow_null=True, min_value=0, max_value=stock.MOST_ON_HAND, help_text="Null takes it away."
    )
