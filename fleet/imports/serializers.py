"""The shapes of the imports API."""

from dataclasses import asdict, replace
from datetime import date
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from fleet.accounts.models import Squadron
from fleet.flying.periods import MOST_PARTS, PART_LENGTH
from fleet.flying.serializers import Dated
from fleet.imports import services
from fleet.imports.choices import Choices
from fleet.imports.forms import CORRECTION_LENGTH, ENCODINGS, LAST_ROW
from fleet.imports.models import Import, ImportState
from fleet.imports.ownership import NAME_LENGTH
from fleet.imports.purging import Remains
from fleet.imports.staleness import is_stale
from fleet.logs import AgeSum, Correction, Field, ReadOptions, SheetKind, SheetMapping, limits
from fleet.logs.options import ANSWERS
from fleet.rest.fields import MessageField
from fleet.rest.scoped import caller

_MOST_ANSWERS = 1000
_FIELDS = [name.value for name in Field]
_SURVIVORS = "The units did not fail: a row is a failure only if it says so."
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
    survivors = serializers.BooleanField(required=False, help_text=_SURVIVORS)


class SheetColumnSerializer(serializers.Serializer):
    field = serializers.ChoiceField(_FIELDS)
    column = serializers.IntegerField(min_value=0, max_value=limits.MAX_COLUMNS, help_text="Counted from 0.")


class SheetMappingSerializer(serializers.Serializer):
    """Whatever is left out is recognised from the sheet."""

    sheet = _text(max_length=200, trim_whitespace=False, help_text="Empty for a text file.")
    holds = _choice(_KINDS)
    header_row = serializers.IntegerField(required=False, allow_null=True, min_value=0, max_value=LAST_ROW)
    age_unit = _choice(ANSWERS["unit"])
    age_sum = _choice(name.value for name in AgeSum)
    columns = SheetColumnSerializer(many=True, required=False, max_length=len(_FIELDS))  # type: ignore[call-arg]


class CellCorrectionSerializer(serializers.Serializer):
    sheet = _text(max_length=200, trim_whitespace=False, help_text="Empty for a text file.")
    row = serializers.IntegerField(min_value=1, max_value=LAST_ROW)
    field = serializers.ChoiceField(_FIELDS)
    value = _text(max_length=CORRECTION_LENGTH)


class ReadingAnswerSerializer(serializers.Serializer):
    key = serializers.CharField(max_length=1000, trim_whitespace=False, help_text="Of a question or a value.")
    value = serializers.CharField(max_length=100)


class SamePartAnswerSerializer(serializers.Serializer):
    key = serializers.CharField(max_length=64)
    same = serializers.BooleanField()


class ReadOptionsSerializer(serializers.Serializer):
    encoding = _choice(ENCODINGS)
    decimal_mark = _choice(ANSWERS["decimal_mark"])
    date_order = _choice(ANSWERS["date_order"])
    age_unit = serializers.ChoiceField(ANSWERS["unit"], source="unit", required=False, allow_null=True)
    blank_parts = _choice(ANSWERS["blank_parts"])
    as_of = serializers.DateField(required=False, allow_null=True, help_text="For undated installed units.")
    mappings = SheetMappingSerializer(many=True, required=False, max_length=limits.MAX_SHEETS)  # type: ignore[call-arg]
    corrections = CellCorrectionSerializer(many=True, required=False, max_length=services.MAX_CORRECTIONS)  # type: ignore[call-arg]
    answers = ReadingAnswerSerializer(many=True, required=False, max_length=_MOST_ANSWERS)  # type: ignore[call-arg]
    survivors = serializers.BooleanField(required=False, help_text=_SURVIVORS)
    period = Dated(required=False, allow_null=True, help_text="Of the log, in place of its title's.")
    no_period = serializers.BooleanField(required=False, help_text="The log's period is not known.")
    only_parts = serializers.ListField(
        child=serializers.CharField(max_length=PART_LENGTH),
        required=False,
        allow_null=True,
        max_length=MOST_PARTS,
        help_text="The P/Ns or names that the period covers; empty for all. By default the rows decide.",
    )
    same_parts = SamePartAnswerSerializer(many=True, required=False, max_length=_MOST_ANSWERS)  # type: ignore[call-arg]

    def validate_as_of(self, day: date | None) -> date | None:
        return services.checked_as_of(day)

    def to_representation(self, upload: Import) -> dict[str, Any]:
        options, chosen = upload.read_options, upload.chosen
        stored = options.to_json()
        lists = {
            "mappings": [mapping_out(name, each) for name, each in stored["mappings"].items()],
            "answers": [{"key": key, "value": value} for key, value in options.answers.items()],
            "same_parts": [{"key": key, "same": same} for key, same in chosen.same_parts.items()],
        }
        return super().to_representation(stored | asdict(chosen) | lists | {"period": options.period})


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
        if "answers" in sent:
            sent["answers"] = {each["key"]: each["value"] for each in sent["answers"]}
        if sent.get("period"):
            sent["period"] = sent["period"]["period"]
        return replace(options, **sent)

    def choose(self, chosen: Choices) -> Choices:
        sent = {name: value for name, value in self.validated_data.items() if hasattr(chosen, name)}
        if "same_parts" in sent:
            sent["same_parts"] = {each["key"]: each["same"] for each in sent["same_parts"]}
        if "period" in self.validated_data:
            sent.setdefault("no_period", False)
        return replace(chosen, **sent)


def _mapping_in(sent: dict[str, Any]) -> SheetMapping:
    columns = {Field(each["field"]): each["column"] for each in sent.get("columns", ())}
    kind = SheetKind(sent["holds"]) if sent.get("holds") else None
    age_sum = AgeSum(sent["age_sum"]) if sent.get("age_sum") else None
    return SheetMapping(columns, sent.get("header_row"), kind, sent.get("age_unit"), age_sum=age_sum)


def mapping_out(sheet: str, stored: dict[str, Any]) -> dict[str, Any]:
    columns = sorted(stored["columns"].items(), key=lambda each: each[1])
    return {
        "sheet": sheet,
        "holds": stored["kind"],
        "header_row": stored["header_row"],
        "age_unit": stored["unit"],
        "age_sum": stored.get("age_sum"),
        "columns": [{"field": name, "column": index} for name, index in columns],
    }


class PurgeSerializer(serializers.Serializer):
    note = serializers.CharField(max_length=500, help_text="Why. It stays in place of the file.")


class RemainsSerializer(serializers.Serializer):
    """What a purge of this import does not reach."""

    imports = serializers.ListField(child=serializers.IntegerField())
    reviews = serializers.ListField(child=serializers.CharField())
    backups = serializers.ListField(child=serializers.CharField(), help_text="Those in the audit trail.")

    def to_representation(self, remains: Remains) -> dict[str, Any]:
        return {
            "imports": [upload.pk for upload in remains.uploads],
            "reviews": [review.name for review in remains.reviews],
            "backups": [event.subject for event in remains.backups],
        }


class AcceptSerializer(serializers.Serializer):
    version = serializers.IntegerField(
        required=False, min_value=1, help_text="The version that you looked at; any other is then refused."
    )


class AnswerChoiceSerializer(serializers.Serializer):
    value = serializers.CharField()
    label = MessageField()  # type: ignore[assignment]


class AskedValueSerializer(serializers.Serializer):
    """Answer its `key` with failed, suspended, installed or left-out."""

    key = serializers.CharField()
    text = _text()
    label = MessageField()  # type: ignore[assignment]
    rows = serializers.IntegerField()
    suggested = serializers.CharField(allow_null=True)


class ReadingQuestionSerializer(serializers.Serializer):
    key = serializers.SerializerMethodField(help_text="The member of the options that settles it.")
    message = MessageField()
    choices = AnswerChoiceSerializer(many=True)
    sheet = _text()
    required = serializers.BooleanField()  # type: ignore[assignment]
    assumed = serializers.CharField(allow_null=True)
    answer_key = serializers.CharField(source="key", help_text="Where `key` is answers: the key to answer.")
    values = serializers.SerializerMethodField()

    def get_key(self, question: dict[str, Any]) -> str:
        key = question["key"]
        own = {"columns": "mappings", "unit": "age_unit"}.get(key)
        return own or (key if key in (*ANSWERS, "encoding") else "answers")

    @extend_schema_field(AskedValueSerializer(many=True))
    def get_values(self, question: dict[str, Any]) -> Any:
        return AskedValueSerializer(question.get("values", ()), many=True).data


class SamePartQuestionSerializer(serializers.Serializer):
    """Unless it is answered in `same_parts`, the two stay apart."""

    key = serializers.CharField()
    part = serializers.CharField()
    like = serializers.CharField()
    reason = MessageField()


class ReadingNoteSerializer(serializers.Serializer):
    sheet = _text()
    message = MessageField()


class WatchedSerializer(serializers.Serializer):
    start = serializers.DateField(allow_null=True)
    end = serializers.DateField(allow_null=True)
    only_parts = serializers.ListField(child=serializers.CharField())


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
    corrected = serializers.IntegerField(
        default=0, help_text="Duplicates whose records are corrected already."
    )
    notes = ReadingNoteSerializer(
        many=True, default=list, help_text="Unused columns, sums and assumed states."
    )
    same_parts = SamePartQuestionSerializer(many=True, default=list)
    period = WatchedSerializer(allow_null=True, help_text="Null for a file with no failure.")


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
    purged_by = serializers.CharField(source="purged_by.username", allow_null=True)
    options = ReadOptionsSerializer(source="*")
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
            *("purged_by", "purged_at", "purge_note"),
        ]

    def get_is_stale(self, upload: Import) -> bool:
        return is_stale(upload)

    @extend_schema_field(PreviewSerializer(allow_null=True))
    def get_preview(self, upload: Import) -> Any:
        unread = upload.state in (ImportState.READING, ImportState.REFUSED, ImportState.PURGED)
        return None if unread else PreviewSerializer(upload.summary).data
