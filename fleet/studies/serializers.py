from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from analysis import LifeData
from analysis.data import LARGEST_AGE, LARGEST_COUNT
from fleet.rest.fields import FiniteField, IdField, MessageField
from fleet.results.method import DAE_METHOD
from fleet.results.serializers import FitQuerySerializer, FitSerializer, MethodSerializer, method_from
from fleet.studies import limits, services
from fleet.studies.columns import Columns, life_columns, life_rows, warranty_columns, warranty_rows
from fleet.studies.models import Kind, Study

_AGE: dict[str, Any] = {"min_value": 0, "max_value": LARGEST_AGE}
_DATA_FIELDS = {Kind.LIFE: ("rows",), Kind.WARRANTY: ("periods", "older_units")}


class LifeRowSerializer(serializers.Serializer):
    time = FiniteField(**_AGE)
    state = serializers.ChoiceField(["F", "S"], required=False, help_text="F, failed, if left out.")
    count = serializers.IntegerField(
        min_value=0, max_value=LARGEST_COUNT, required=False, help_text="A row with 0 is left out."
    )
    last_inspected = FiniteField(**_AGE, required=False, allow_null=True, help_text="0 for left-censored.")
    entry = FiniteField(**_AGE, required=False, allow_null=True, help_text="Age when observation began.")
    mode = serializers.CharField(max_length=limits.LONGEST_MODE, required=False, allow_blank=True)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return _complete(self, attrs)


class WarrantyRowSerializer(serializers.Serializer):
    months_in_service = serializers.IntegerField(min_value=1, max_value=limits.LONGEST_WARRANTY)
    units = serializers.IntegerField(min_value=0, max_value=LARGEST_COUNT, help_text="Failures included.")
    failures = serializers.IntegerField(min_value=0, max_value=LARGEST_COUNT)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return _complete(self, attrs)


def _complete(serializer: serializers.Serializer, row: dict[str, Any]) -> dict[str, Any]:
    """PATCH waives required fields all the way down, but a row is always sent whole."""
    absent = {name: field for name, field in serializer.fields.items() if field.required and name not in row}
    if absent:
        raise serializers.ValidationError(
            {name: field.error_messages["required"] for name, field in absent.items()}
        )
    return row


def life_data_from(rows: Sequence[Mapping[str, Any]]) -> LifeData:
    # Empty rows are dropped last, so that an error names its row as it was sent.
    counts = np.array([row.get("count", 1) for row in rows])
    if not counts.any():
        raise serializers.ValidationError({"rows": _("Every row has a count of 0.")})
    empty: Mapping[str, Any] = {"time": 0, "state": "S"}
    sent = [row if count else empty for row, count in zip(rows, counts, strict=True)]
    return LifeData(
        [row["time"] for row in sent],
        [row.get("state", "F") == "F" for row in sent],
        np.maximum(counts, 1),
        *([row.get(name) for row in sent] for name in ("last_inspected", "entry", "mode")),
    ).select(counts > 0)


def _rows_field(**options: Any) -> serializers.ListField:
    return serializers.ListField(
        child=LifeRowSerializer(), min_length=1, max_length=limits.MOST_ROWS_IN_JSON, **options
    )


class StatelessFitSerializer(FitQuerySerializer):
    rows = _rows_field()


class StudySummarySerializer(serializers.ModelSerializer):
    owner: serializers.Field = serializers.StringRelatedField()
    data_kind = serializers.ChoiceField(Kind.values, source="kind", required=False)
    interval = FiniteField(min_value=1e-100, max_value=LARGEST_AGE, required=False, allow_null=True)
    method = MethodSerializer(required=False)

    class Meta:
        model = Study
        read_only_fields = [
            "id",
            "failures",
            "suspensions",
            "origin",
            "credit",
            "from_records",
            "created_at",
            "changed_at",
        ]
        fields = [
            *read_only_fields,
            "owner",
            "data_kind",
            "name",
            "notes",
            "unit",
            "interval",
            "warranty_months",
            "survivors_missing",
            "sharing",
            "method",
        ]


class StudySerializer(StudySummarySerializer):
    """A study with its data: `rows` for life data, or `periods` and `older_units` for warranty counts."""

    rows = serializers.SerializerMethodField()
    periods = serializers.SerializerMethodField()
    older_units = serializers.SerializerMethodField()

    class Meta(StudySummarySerializer.Meta):
        fields = [*StudySummarySerializer.Meta.fields, "rows", "periods", "older_units"]

    @extend_schema_field(LifeRowSerializer(many=True))
    def get_rows(self, study: Study) -> list[dict[str, Any]]:
        return life_rows(study.columns) if study.kind == Kind.LIFE else []

    @extend_schema_field(WarrantyRowSerializer(many=True))
    def get_periods(self, study: Study) -> list[dict[str, Any]]:
        return warranty_rows(study.columns) if study.kind == Kind.WARRANTY else []

    def get_older_units(self, study: Study) -> int:
        return study.columns.get("older_units", 0)


class StudyInputSerializer(StudySummarySerializer):
    """A new study needs `rows`, or if its `data_kind` is warranty `periods`. That never changes."""

    rows = _rows_field(required=False)
    periods = serializers.ListField(
        child=WarrantyRowSerializer(), min_length=1, max_length=limits.MOST_PERIODS, required=False
    )
    older_units = serializers.IntegerField(
        min_value=0, max_value=LARGEST_COUNT, required=False, help_text="In service beyond the last period."
    )

    class Meta(StudySerializer.Meta):
        pass

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        study = self.instance
        kind = Kind(study.kind if study else attrs.get("kind", Kind.LIFE))
        if attrs.get("kind", kind) != kind:
            raise serializers.ValidationError({"data_kind": _("A study keeps its kind. Make a new one.")})
        for name in (name for other, names in _DATA_FIELDS.items() if other != kind for name in names):
            if attrs.pop(name, None):
                raise serializers.ValidationError({name: _("This belongs to another kind of study.")})
        if not study and _DATA_FIELDS[kind][0] not in attrs:
            raise serializers.ValidationError({_DATA_FIELDS[kind][0]: self.error_messages["required"]})
        return attrs

    def create(self, validated_data: dict[str, Any]) -> Study:
        return self.update(Study(columns={}, saved_method=DAE_METHOD.to_json()), validated_data)

    def update(self, instance: Study, validated_data: dict[str, Any]) -> Study:
        columns = _new_columns(instance, validated_data)
        instance.saved_method = method_from(validated_data.pop("method", {}), instance.method).to_json()
        for name, value in validated_data.items():
            setattr(instance, name, value)
        return services.save_study(instance, columns)


def _new_columns(study: Study, sent: dict[str, Any]) -> Columns | None:
    """Takes the data out of what was sent."""
    if "rows" in sent:
        return life_columns(life_data_from(sent.pop("rows")))
    if "periods" not in sent and "older_units" not in sent:
        return None
    periods = sent.pop("periods", None) or warranty_rows(study.columns)
    months, units, failures = (
        [row[name] for row in periods] for name in ("months_in_service", "units", "failures")
    )
    return warranty_columns(
        months, units, failures, sent.pop("older_units", study.columns.get("older_units", 0))
    )


class ComparisonQuerySerializer(serializers.Serializer):
    other = IdField(help_text="The id of the second study.")


class SignificanceSerializer(serializers.Serializer):
    confidence = FiniteField()
    threshold = FiniteField(allow_null=True, help_text="The ratio to pass; null if the data set no limit.")
    significant = serializers.BooleanField()


class ObservedSerializer(serializers.Serializer):
    """The log-rank test, and the share of each design that had failed by an age that both reached."""

    age = FiniteField()
    first_failed = FiniteField()
    second_failed = FiniteField()
    favoured = serializers.CharField(help_text="Which failed less: first or second.")
    p_value = FiniteField()
    significant = serializers.BooleanField()
    sentence = serializers.CharField()


class ComparisonSerializer(serializers.Serializer):
    """Go by `observed`. The rest needs a fit of each, and is null or empty without."""

    observed = ObservedSerializer(allow_null=True)
    first = FitSerializer(allow_null=True)
    second = FitSerializer(allow_null=True)
    longer = serializers.CharField(
        allow_null=True, help_text="Which has the longer mean life: first or second."
    )
    mean_life_ratio = FiniteField(allow_null=True)
    extrapolated = serializers.BooleanField(
        allow_null=True, help_text="A mean life lies past the data, so no level is significant."
    )
    degrees_of_freedom = serializers.IntegerField(allow_null=True)
    levels = SignificanceSerializer(many=True)
    chance_first_outlasts = FiniteField(allow_null=True)
    test = MessageField(allow_null=True, help_text="How the thresholds are found.")
    cautions = serializers.ListField(child=MessageField())


class WarrantyQuerySerializer(serializers.Serializer):
    months = serializers.IntegerField(
        min_value=1, max_value=limits.LONGEST_WARRANTY, required=False, help_text="The study's, if left out."
    )


class WarrantyPeriodSerializer(serializers.Serializer):
    months_in_service = FiniteField(source="months")
    units = serializers.IntegerField()
    failures = serializers.IntegerField()
    following = serializers.IntegerField()
    increment = FiniteField(allow_null=True)
    order_number = FiniteField(allow_null=True)
    median_rank = FiniteField(allow_null=True)


class WarrantyPredictionSerializer(serializers.Serializer):
    warranty_months = serializers.IntegerField()
    population = serializers.IntegerField()
    expected_failures = FiniteField(help_text="By the end of the warranty, those already seen included.")
    beta = FiniteField(source="model.beta")
    alpha = FiniteField(source="model.alpha")
    r_squared = FiniteField(allow_null=True)
    periods = WarrantyPeriodSerializer(many=True)
    cautions = serializers.ListField(child=MessageField())
