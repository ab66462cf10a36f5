"""The shapes of a preview's lists in the API."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from fleet.imports.flying_rows import CHANGED, DUPLICATE, NEW
from fleet.imports.serializers import SheetMappingSerializer, mapping_out
from fleet.logs import Field, Severity, SheetKind
from fleet.rest.fields import FiniteField, MessageField

_FIELDS = [name.value for name in Field]
_KINDS = [kind.value for kind in SheetKind]


def _text(**options: Any) -> serializers.CharField:
    return serializers.CharField(allow_blank=True, **options)


class SampleRowSerializer(serializers.Serializer):
    row = serializers.IntegerField()
    cells = serializers.ListField(child=_text())


class ImportSheetSerializer(serializers.Serializer):
    name = _text()
    holds = serializers.ChoiceField(_KINDS, source="kind")
    rows_read = serializers.IntegerField()
    skipped = MessageField(allow_null=True)
    decisions = serializers.ListField(child=MessageField())
    headers = serializers.ListField(child=_text())
    unused_columns = serializers.ListField(
        source="unused", child=serializers.IntegerField(), default=list, help_text="Counted from 0."
    )
    mapping = serializers.SerializerMethodField()
    sample = SampleRowSerializer(many=True)

    @extend_schema_field(SheetMappingSerializer)
    def get_mapping(self, sheet: dict[str, Any]) -> dict[str, Any]:
        return mapping_out(sheet["name"], sheet["mapping"])


class ProblemFilterSerializer(serializers.Serializer):
    severity = serializers.ChoiceField([each.value for each in Severity], required=False)
    code = serializers.CharField(required=False, max_length=100)


class ImportProblemSerializer(serializers.Serializer):
    sheet = _text()
    row = serializers.IntegerField(allow_null=True)
    column = _text(allow_null=True)
    severity = serializers.ChoiceField([each.value for each in Severity])
    code = serializers.CharField()
    message = MessageField()


class ListedRowSerializer(SampleRowSerializer):
    sheet = _text()
    field = serializers.ChoiceField(_FIELDS, help_text="The one to correct first.")
    message = MessageField()


class ImportPartSerializer(serializers.Serializer):
    name = _text()
    part_numbers = serializers.ListField(child=_text())
    tbo = FiniteField(source="interval", allow_null=True)
    unit = _text()
    is_new = serializers.BooleanField()
    failures = serializers.IntegerField()
    suspensions = serializers.IntegerField()
    reported = serializers.IntegerField()
    new_rows = serializers.IntegerField()


class ImportRowSerializer(serializers.Serializer):
    sheet = _text()
    row = serializers.IntegerField(allow_null=True)
    name = _text()
    part_number = _text()
    serial = _text(allow_null=True)
    age = FiniteField(allow_null=True)
    unit = _text()


class ValueChangeSerializer(serializers.Serializer):
    field = serializers.CharField()
    old = serializers.JSONField(allow_null=True)
    new = serializers.JSONField(allow_null=True)


class ChangedRowSerializer(ImportRowSerializer):
    changes = ValueChangeSerializer(many=True)


class MissingRowSerializer(ImportRowSerializer):
    record = serializers.IntegerField()
    file = _text()


class CorrectedRowSerializer(ImportRowSerializer):
    record = serializers.IntegerField()


class EffectSerializer(serializers.Serializer):
    sheet = _text()
    row = serializers.IntegerField()
    aircraft_type = _text()
    effect = serializers.ChoiceField([NEW, CHANGED, DUPLICATE])


class ImportHoursSerializer(EffectSerializer):
    squadron = _text()
    aircraft = _text()
    start = serializers.SerializerMethodField()
    end = serializers.SerializerMethodField()
    aircraft_count = serializers.IntegerField(allow_null=True)
    hours = FiniteField(allow_null=True)
    hours_before = FiniteField(allow_null=True, help_text="Of the stored rows that it corrects.")
    landings = FiniteField(allow_null=True)
    cycles = FiniteField(allow_null=True)
    starts = FiniteField(allow_null=True)
    apu_hours = FiniteField(allow_null=True)
    airframe_hours = FiniteField(allow_null=True)
    years_in_service = FiniteField(allow_null=True)

    def get_start(self, row: dict[str, Any]) -> str:
        return row["period"][0]

    def get_end(self, row: dict[str, Any]) -> str:
        return row["period"][1]


class ImportListingSerializer(EffectSerializer):
    part_number = _text()
    name = _text()
    tbo = FiniteField(source="interval", allow_null=True)
    unit = _text()
    quantity_per_aircraft = serializers.IntegerField(allow_null=True)
    chapter = _text()
    cost = FiniteField(allow_null=True)
