"""What the monitoring API takes and gives."""

from typing import Any

from rest_framework import serializers

from analysis.monitoring import Outcome
from fleet.monitoring import trends
from fleet.monitoring.rogues import AIRCRAFT, SERIAL
from fleet.monitoring.steps import MONTH, STEP_MONTHS
from fleet.records.models import Origin
from fleet.rest.fields import FiniteField, IdField
from fleet.results.serializers import EstimateSerializer

_KINDS = [trends.PART, trends.CHAPTER, trends.TYPE, trends.SQUADRON, trends.WING, trends.ALL]


class SubjectQuerySerializer(serializers.Serializer):
    wing = IdField(required=False)
    squadron = IdField(required=False)
    aircraft_type = IdField(required=False)
    origin = serializers.ChoiceField(
        Origin.values, required=False, help_text="By default, the first with flying hours."
    )
    month = serializers.RegexField(
        r"^[0-9]{4}-[0-9]{2}$", required=False, help_text="Up to this month, as 2026-11."
    )


class RatesQuerySerializer(SubjectQuerySerializer):
    by = serializers.ChoiceField(_KINDS, default=trends.PART)
    step = serializers.ChoiceField(list(STEP_MONTHS), default=MONTH)
    key = serializers.CharField(required=False, max_length=200, help_text="Only this id, or this chapter.")


class FiguresSerializer(serializers.Serializer):
    """With `months` 0 they are missing, and the rates are null."""

    start = serializers.DateField()
    months = serializers.IntegerField(help_text="Those that a log watched.")
    removals = serializers.IntegerField()
    estimated = serializers.IntegerField(help_text="Removals whose date is estimated.")
    exposure = FiniteField()
    rate = FiniteField(allow_null=True, help_text="Per 1,000 of the exposure.")
    mtbur = EstimateSerializer(allow_null=True)
    mtbf = EstimateSerializer(allow_null=True)
    no_fault_share = FiniteField(allow_null=True)


class RateSerializer(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.CharField(allow_blank=True)
    part_numbers = serializers.ListField(child=serializers.CharField())
    unit = serializers.CharField()
    per_unit = serializers.BooleanField(
        help_text="The exposure is of the units. Otherwise it is of the aircraft."
    )
    alert = serializers.BooleanField()
    alert_level = FiniteField(allow_null=True, help_text="The mean of the past steps' rates, plus 2 SD.")
    last_12_months = FiguresSerializer()
    steps = FiguresSerializer(many=True)


class AlertSerializer(serializers.Serializer):
    part = serializers.IntegerField(source="part_id")
    name = serializers.CharField()
    part_numbers = serializers.ListField(source="numbers", child=serializers.CharField())
    months = serializers.IntegerField(source="alert_months")
    removals = serializers.IntegerField(source="alert_removals")
    expected = FiniteField(source="alert_expected")
    p_value = FiniteField(source="alert_p_value")
    explained_by_age = serializers.BooleanField(source="alert_explained_by_age")


class RogueSerializer(serializers.Serializer):
    part = serializers.IntegerField(source="part_id")
    part_name = serializers.CharField()
    part_numbers = serializers.ListField(source="numbers", child=serializers.CharField())
    kind = serializers.CharField(help_text=f"{SERIAL} or {AIRCRAFT}.")
    name = serializers.CharField(help_text="The serial, or the aircraft's number.")
    aircraft = serializers.IntegerField(source="aircraft_id", allow_null=True)
    failures = serializers.IntegerField()
    p_value = FiniteField()


class _SurveyPageSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    next = serializers.URLField(allow_null=True)
    previous = serializers.URLField(allow_null=True)
    month = serializers.DateField(allow_null=True, help_text="The first day of the month looked up to.")
    origin = serializers.CharField()
    missing = serializers.ListField(
        child=serializers.CharField(), help_text="Fleets with no log for that month."
    )
    job = serializers.UUIDField(allow_null=True, help_text="Until it is done, these are behind the records.")


def page_of(row: type[serializers.Serializer]) -> Any:
    return type(
        row.__name__.replace("Serializer", "PageSerializer"),
        (_SurveyPageSerializer,),
        {"results": row(many=True)},
    )


class RaisingSerializer(serializers.Serializer):
    owner = serializers.CharField(max_length=150)
    due_on = serializers.DateField()
    action = serializers.CharField(max_length=500, required=False)


class FitFiguresSerializer(serializers.Serializer):
    failures = serializers.IntegerField()
    beta = FiniteField(allow_null=True, help_text="By the DAE method, as is alpha.")
    alpha = FiniteField(allow_null=True)
    life = serializers.JSONField(allow_null=True, help_text="As in the ranking.")


class WithoutRoguesSerializer(serializers.Serializer):
    with_rogues = FitFiguresSerializer()
    without_rogues = FitFiguresSerializer()


class EffectSerializer(serializers.Serializer):
    outcome = serializers.CharField(source="effect.outcome", help_text=f"{', '.join(Outcome)}.")
    ratio = EstimateSerializer(
        source="effect.ratio", allow_null=True, help_text="The rate after over that before."
    )
    more_exposure = FiniteField(source="effect.more_exposure", allow_null=True)
    before = FiguresSerializer()
    alert = FiguresSerializer(allow_null=True)
    after = FiguresSerializer()
