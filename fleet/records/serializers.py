"""What the catalogue's and the record's API routes take and give."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from fleet.logs.limits import MAX_QUANTITY
from fleet.records.editing import BULK_FIELDS
from fleet.records.models import (
    Aircraft,
    AircraftType,
    Change,
    NoneReached,
    Part,
    Record,
    RecordKind,
    ShopResult,
)
from fleet.records.rules import MAX_AGE, MAX_NOTE_LENGTH, MAX_TYPED_UNITS, MIN_INTERVAL
from fleet.records.wing_parts import with_own_parts
from fleet.rest.fields import MAX_ID, FiniteField, IdField
from fleet.ui.formats import UNIT_LABELS

MAX_LISTED_IDS = 10_000
TYPED_KINDS = [RecordKind.REMOVAL.value, RecordKind.REACHED.value]


def _text(**options: Any) -> serializers.CharField:
    return serializers.CharField(**{"max_length": 200, "allow_blank": True, "required": False, **options})


def _day() -> serializers.DateField:
    return serializers.DateField(required=False, allow_null=True)


def _interval(**options: Any) -> FiniteField:
    return FiniteField(min_value=MIN_INTERVAL, max_value=MAX_AGE, required=False, allow_null=True, **options)


def _shop_result() -> serializers.ChoiceField:
    return serializers.ChoiceField(ShopResult.choices, allow_blank=True, required=False)


def _squadron() -> serializers.IntegerField:
    return IdField(required=False, help_text="The caller's own if left out.")


# As an enum, its name in the schema would collide with that of the three kinds that a record can have.
@extend_schema_field({"type": "string", "pattern": f"^({'|'.join(TYPED_KINDS)})$"})
class TypedKindField(serializers.ChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(TYPED_KINDS, **options)


class PartSerializer(serializers.ModelSerializer):
    part_numbers = serializers.ListField(child=serializers.CharField(), read_only=True)
    unit = serializers.CharField(read_only=True, help_text="Empty for a reported result that gave none.")

    class Meta:
        model = Part
        fields = [
            "id",
            "name",
            "part_numbers",
            "interval",
            "unit",
            "origin",
            "name_published",
            "interval_published",
        ]
        read_only_fields = fields


class PartChangeSerializer(serializers.Serializer):
    name = _text(allow_blank=False)
    interval = _interval()
    logged_interval_was_wrong = serializers.BooleanField(
        required=False, help_text="Also correct the records that hold the old interval."
    )
    publish = serializers.BooleanField(
        required=False, help_text="For headquarters: publish the values sent even if they are unchanged."
    )


class SurvivorShareSerializer(serializers.Serializer):
    record = IdField()
    count = serializers.IntegerField(
        min_value=0, max_value=MAX_QUANTITY, help_text="How many of its units move."
    )


class SurvivorShares(serializers.ListField):
    """For a split: how the survivors that were typed in, or have no number, divide."""

    def __init__(self) -> None:
        super().__init__(child=SurvivorShareSerializer(), max_length=MAX_LISTED_IDS, required=False)


def shares_of(sent: list[dict[str, int]]) -> dict[int, int]:
    return {each["record"]: each["count"] for each in sent}


class WarningSerializer(serializers.Serializer):
    code = serializers.CharField()
    field = serializers.CharField()
    message = serializers.CharField()


def _warnings() -> WarningSerializer:
    return WarningSerializer(
        many=True, required=False, help_text="What a preview would have flagged, if anything."
    )


def _strict() -> serializers.BooleanField:
    return serializers.BooleanField(
        required=False, help_text="Answer 409, and store nothing, if there is a warning."
    )


class PartMergeSerializer(serializers.Serializer):
    absorbed = IdField(help_text="The part to merge into this one.")


class PartSplitSerializer(serializers.Serializer):
    numbers = serializers.ListField(
        child=serializers.CharField(max_length=200), min_length=1, max_length=1000
    )
    name = serializers.CharField(max_length=200, help_text="Of the new part.")
    survivors = SurvivorShares()


class SplitPartSerializer(PartSerializer):
    warnings = _warnings()

    class Meta(PartSerializer.Meta):
        fields = [*PartSerializer.Meta.fields, "warnings"]


class AircraftTypeSerializer(serializers.ModelSerializer):
    class Meta:
        model = AircraftType
        fields = ["id", "name"]
        read_only_fields = fields


class AircraftSerializer(serializers.ModelSerializer):
    aircraft_type = serializers.CharField(read_only=True)

    class Meta:
        model = Aircraft
        fields = ["id", "number", "aircraft_type", "squadron"]
        read_only_fields = fields


class RecordListSerializer(serializers.ListSerializer):
    def to_representation(self, data: Any) -> Any:
        return super().to_representation(with_own_parts(list(data)))


class RecordSerializer(serializers.ModelSerializer):
    part_name = serializers.CharField(source="part.name", read_only=True)
    unit = serializers.CharField(source="part.unit", read_only=True)
    aircraft_type = serializers.CharField(read_only=True)
    aircraft = serializers.CharField(source="aircraft.number", read_only=True, default="")
    is_survivor = serializers.BooleanField(read_only=True)
    shop_result = serializers.ChoiceField(ShopResult.choices, allow_blank=True, read_only=True)
    file = serializers.CharField(source="source.name", read_only=True, default="")

    class Meta:
        model = Record
        fields = [
            "id",
            "revision",
            "part",
            "part_name",
            "part_number",
            "squadron",
            "aircraft_type",
            "aircraft",
        ]
        fields += ["kind", "serial", "position", "installed_on", "removed_on", "observed_on", "age", "unit"]
        fields += ["interval", "failed", "count", "is_survivor", "failure_mode", "note", "exclusion"]
        fields += ["shop_result", "superseded", "source", "file", "sheet", "row"]
        read_only_fields = fields
        list_serializer_class = RecordListSerializer

    def to_representation(self, record: Record) -> Any:
        return super().to_representation(record if self.parent else with_own_parts([record])[0])


class SavedRecordSerializer(RecordSerializer):
    warnings = _warnings()

    class Meta(RecordSerializer.Meta):
        fields = [*RecordSerializer.Meta.fields, "warnings"]


class InstalledUnitSerializer(serializers.Serializer):
    age = FiniteField(min_value=0, max_value=MAX_AGE, help_text="In the part's unit.")
    count = serializers.IntegerField(min_value=1, max_value=MAX_QUANTITY, required=False)
    part_number = _text()
    serial = _text()
    aircraft = _text()
    position = _text()
    installed_on = _day()
    note = _text(max_length=MAX_NOTE_LENGTH)


class RecordFieldsSerializer(InstalledUnitSerializer):
    age = FiniteField(min_value=0, max_value=MAX_AGE, required=False, help_text="In the part's unit.")
    kind = TypedKindField(required=False)
    interval = _interval(help_text="The TBO that the unit ran under.")
    failed = serializers.BooleanField(required=False)
    removed_on = _day()
    failure_mode = _text()
    shop_result = _shop_result()
    strict = _strict()


class NewRecordSerializer(RecordFieldsSerializer):
    """Name the part by `part`, or by `part_number`, `part_name` and `unit` as a log would."""

    part = IdField(required=False)
    part_name = _text()
    unit = serializers.ChoiceField(list(UNIT_LABELS.items()), required=False)
    squadron = _squadron()
    aircraft_type = serializers.CharField(max_length=80)


class RecordChangeSerializer(RecordFieldsSerializer):
    revision = serializers.IntegerField(
        min_value=0, max_value=MAX_ID, help_text="The record's, as you read it."
    )
    aircraft_type = _text(max_length=80, allow_blank=False)
    observed_on = _day()
    exclusion = _text(help_text="A reason leaves the record out of fits; an empty text includes it again.")

    # The schema generator sets this on any PATCH, and would then describe `revision` as optional.
    partial = property(lambda self: False, lambda self, value: None)


class BulkChangeSerializer(serializers.Serializer):
    ids = serializers.ListField(child=IdField(), min_length=1, max_length=MAX_LISTED_IDS, required=False)
    all_matching = serializers.BooleanField(
        default=False, help_text="In place of `ids`: every record that the query's filters match."
    )
    revision = serializers.IntegerField(
        min_value=0,
        max_value=MAX_ID,
        required=False,
        help_text="The highest among the records as you read them. If one is newer, nothing is saved.",
    )
    failed = serializers.BooleanField(required=False)
    failure_mode = _text()
    shop_result = _shop_result()
    exclusion = _text()

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if ("ids" in values) == values["all_matching"]:
            raise serializers.ValidationError({"ids": _("Give either ids or all_matching.")})
        if not values.keys() & BULK_FIELDS:
            raise serializers.ValidationError(_("Give failed, failure_mode, shop_result or exclusion."))
        return values


class BulkOutcomeSerializer(serializers.Serializer):
    changed = serializers.IntegerField()
    skipped = serializers.IntegerField(help_text="Another squadron's, or survivors given a state or a mode.")


class InstalledListSerializer(serializers.Serializer):
    part = IdField()
    squadron = _squadron()
    aircraft_type = serializers.CharField(max_length=80)
    observed_on = serializers.DateField(help_text="The day on which the units had these ages.")
    units = serializers.ListField(child=InstalledUnitSerializer(), min_length=1, max_length=MAX_TYPED_UNITS)
    strict = _strict()


class StoredUnitsSerializer(serializers.Serializer):
    units = RecordSerializer(many=True)
    warnings = _warnings()


class NewNoneReachedSerializer(serializers.Serializer):
    part = IdField()
    squadron = _squadron()
    aircraft_type = serializers.CharField(max_length=80)


class NoneReachedSerializer(serializers.ModelSerializer):
    aircraft_type = serializers.CharField(read_only=True)
    stated_by = serializers.CharField(source="stated_by.username", read_only=True)
    holds = serializers.SerializerMethodField(help_text="False once its units or the TBO have changed.")

    class Meta:
        model = NoneReached
        fields = ["id", "part", "squadron", "aircraft_type", "stated_by", "stated_at", "holds"]
        read_only_fields = fields

    def get_holds(self, statement: NoneReached) -> bool:
        return statement in self.context["holding"]


class ChangeSerializer(serializers.ModelSerializer):
    user = serializers.CharField(source="user.username", read_only=True, allow_null=True)
    old = serializers.JSONField(source="shown_old", read_only=True, allow_null=True)

    class Meta:
        model = Change
        fields = [
            "id",
            "made_at",
            "user",
            "action",
            "part",
            "record",
            "source",
            "field",
            "old",
            "new",
            "wing",
        ]
        read_only_fields = fields
