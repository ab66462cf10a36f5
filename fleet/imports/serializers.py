"""The shapes of the imports API."""

from dataclasses import replace
from datetime import date
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from fleet.accounts.models import Squadron
from fleet.imports import services
from fleet.imports.forms import CORRECTION_LENGTH, ENCODINGS, LAST_ROW
from fleet.imports.models import Import, ImportState
from fleet.imports.ownership import NAME_LENGTH
from fleet.imports.staleness import is_stale
from fleet.logs import Correction, Field, ReadOptions, Severity, SheetKind, SheetMapping, limits
from fleet.logs.options import ANSWERS
from fleet.rest.fields import FiniteField, MessageField
from fleet.rest.scoped import caller

_FIELDS = [name.value for name in Field]
_KINDS = [kind.value for kind in SheetKind]


def _text(**options: Any) -> serializers.CharField:
    return serializers.CharField(allow_blank=True, **options)


def _choice(values: Any) -> serializers.ChoiceField:
    return serializers.ChoiceField(list(values), required=False, allow_null=True)


class PlaceSerializer(serializers.Serializer):
    squadron = serializers.IntegerField(
        required=False,
        min_value=1,
        max_value=2**31 - 1,
        help_text="By default yours, or the one in the title.",
    )
    aircraft_type = serializers.CharField(
        required=False, allow_blank=True, max_length=NAME_LENGTH, help_text="By default the one in the title."
    )

    def validate_squadron(self, pk: int) -> Squadron:
        return get_object_or_404(Squadron.objects.editable_by(caller(self.context["request"])), pk=pk)


class ImportUploadSerializer(PlaceSerializer):
    file = serializers.FileField(allow_empty_file=True, help_text="A workbook, CSV or TSV file.")


class SheetColumnSerializer(serializers.Serializer):
    field = serializers.ChoiceField(_FIELDS)
    column = serializers.IntegerField(min_value=0, max_value=limits.MAX_COLUMNS, help_text="Counted from 0.")


class SheetMappingSerializer(serializers.Serializer):
    """Whatever is left out is recognised from the sheet."""

    sheet = _text(max_length=200, trim_whitespace=False, help_text="Empty for a text file.")
    holds = _choice(_KINDS)
    header_row = serializers.IntegerField(required=False, allow_null=True, min_value=0, max_value=LAST_ROW)
    age_unit = _choice(ANSWERS["unit"])
    columns = SheetColumnSerializer(many=True, required=False, max_length=len(_FIELDS))  # type: ignore[call-arg]


class CellCorrectionSerializer(serializers.Serializer):
    sheet = _text(max_length=200, trim_whitespace=False, help_text="Empty for a text file.")
    row = serializers.IntegerField(min_value=1, max_value=LAST_ROW)
    field = serializers.ChoiceField(_FIELDS)
    value = _text(max_length=CORRECTION_LENGTH)


class ReadOptionsSerializer(serializers.Serializer):
    encoding = _choice(ENCODINGS)
    decimal_mark = _choice(ANSWERS["decimal_mark"])
    date_order = _choice(ANSWERS["date_order"])
    age_unit = serializers.ChoiceField(ANSWERS["unit"], source="unit", required=False, allow_null=True)
    blank_parts = _choice(ANSWERS["blank_parts"])
    as_of = serializers.DateField(required=False, allow_null=True, help_text="For undated installed units.")
    mappings = SheetMappingSerializer(many=True, required=False, max_length=limits.MAX_SHEETS)  # type: ignore[call-arg]
    corrections = CellCorrectionSerializer(many=True, required=False, max_length=services.MAX_CORRECTIONS)  # type: ignore[call-arg]

    def validate_as_of(self, day: date | None) -> date | None:
        return services.checked_as_of(day)

    def to_representation(self, stored: dict[str, Any]) -> dict[str, Any]:
        mappings = [_mapping_out(name, each) for name, each in stored["mappings"].items()]
        return super().to_representation(stored | {"mappings": mappings})


class ImportOptionsSerializer(PlaceSerializer, ReadOptionsSerializer):
    """A member that is sent replaces the stored one, and null forgets it. The others stay."""

    def change(self, options: ReadOptions) -> ReadOptions:
        sent = {name: value for name, value in self.validated_data.items() if hasattr(options, name)}
        if "mappings" in sent:
            sent["mappings"] = {each["sheet"]: _mapping_in(each) for each in sent["mappings"]}
        if "corrections" in sent:
            sent["corrections"] = tuple(
                Correction(**each | {"field": Field(each["field"])}) for each in sent["corrections"]
            )
        return replace(options, **sent)


def _mapping_in(sent: dict[str, Any]) -> SheetMapping:
    columns = {Field(each["field"]): each["column"] for each in sent.get("columns", ())}
    kind = SheetKind(sent["holds"]) if sent.get("holds") else None
    return SheetMapping(columns, sent.get("header_row"), kind, sent.get("age_unit"))


def _mapping_out(sheet: str, stored: dict[str, Any]) -> dict[str, Any]:
    columns = sorted(stored["columns"].items(), key=lambda each: each[1])
    return {
        "sheet": sheet,
        "holds": stored["kind"],
        "header_row": stored["header_row"],
        "age_unit": stored["unit"],
        "columns": [{"field": name, "column": index} for name, index in columns],
    }


class AcceptSerializer(serializers.Serializer):
    version = serializers.IntegerField(
        required=False, min_value=1, help_text="The version that you looked at; any other is then refused."
    )


class AnswerChoiceSerializer(serializers.Serializer):
    value = serializers.CharField()
    label = MessageField()  # type: ignore[assignment]


class ReadingQuestionSerializer(serializers.Serializer):
    key = serializers.SerializerMethodField(help_text="The member of the options that settles it.")
    message = MessageField()
    choices = AnswerChoiceSerializer(many=True)
    sheet = _text()
    required = serializers.BooleanField()  # type: ignore[assignment]
    assumed = serializers.CharField(allow_null=True)

    def get_key(self, question: dict[str, Any]) -> str:
        return {"columns": "mappings", "unit": "age_unit"}.get(question["key"]) or question["key"]


class PreviewSerializer(serializers.Serializer):
    """rows_read = new + changed + duplicates + listed. After acceptance, it is what was done."""

    title = _text()
    rows_read = serializers.IntegerField()
    new = serializers.IntegerField()
    changed = serializers.IntegerField()
    duplicates = serializers.IntegerField()
    listed = serializers.IntegerField()
    parts = serializers.IntegerField()
    new_parts = serializers.IntegerField()
    questions = ReadingQuestionSerializer(many=True)
    cautions = serializers.ListField(child=MessageField())


class ImportSerializer(serializers.ModelSerializer):
    id = serializers.IntegerField(source="pk")
    name = _text(source="source.name")
    is_sample = serializers.BooleanField()
    uploaded_by = serializers.CharField(source="source.added_by.username", allow_null=True)
    uploaded_at = serializers.DateTimeField(source="source.added_at")
    accepted_by = serializers.CharField(source="accepted_by.username", allow_null=True)
    undone_by = serializers.CharField(source="undone_by.username", allow_null=True)
    job = serializers.UUIDField(source="job_id", allow_null=True, help_text="The latest job; poll it.")
    has_stopped = serializers.BooleanField(
        help_text="The job failed, so the state stays until it is tried again."
    )
    can_be_accepted = serializers.BooleanField()
    refusal = MessageField(allow_null=True, help_text="Why it cannot be accepted as it stands.")
    options = ReadOptionsSerializer()
    preview = serializers.SerializerMethodField()
    is_stale = serializers.SerializerMethodField(
        help_text="Records have changed since the preview was made. Post empty options to refresh it."
    )

    class Meta:
        model = Import
        fields = [
            *("id", "name", "size", "checksum", "is_sample", "squadron", "aircraft_type", "state", "version"),
            *("job", "can_be_accepted", "refusal", "options", "preview", "uploaded_by", "uploaded_at"),
            *("accepted_by", "accepted_at", "undone_by", "undone_at", "is_stale", "has_stopped"),
        ]

    def get_is_stale(self, upload: Import) -> bool:
        return is_stale(upload)

    @extend_schema_field(PreviewSerializer(allow_null=True))
    def get_preview(self, upload: Import) -> Any:
        unread = upload.state in (ImportState.READING, ImportState.REFUSED)
        return None if unread else PreviewSerializer(upload.summary).data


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
    mapping = serializers.SerializerMethodField()
    sample = SampleRowSerializer(many=True)

    @extend_schema_field(SheetMappingSerializer)
    def get_mapping(self, sheet: dict[str, Any]) -> dict[str, Any]:
        return _mapping_out(sheet["name"], sheet["mapping"])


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
