from rest_framework import serializers

from analysis.decisions import MOST_FORECAST_MONTHS, MOST_SPARES_CHANCE
from fleet.planning.forms import MOST_COST
from fleet.planning.usage import CALENDAR_USAGE, MOST_USAGE
from fleet.ranking.api.serializers import SelectionSerializer
from fleet.rest.fields import FiniteField, IdField, MessageField
from fleet.results.serializers import EstimateSerializer
from fleet.ui.formats import UNIT_LABELS


class UsageSerializer(serializers.Serializer):
    aircraft_type = IdField()
    unit = serializers.ChoiceField([unit for unit in UNIT_LABELS if unit not in CALENDAR_USAGE])
    per_month = FiniteField(min_value=0, max_value=MOST_USAGE, help_text="For one aircraft.")


class PlanSerializer(serializers.Serializer):
    filters = SelectionSerializer(required=False)
    usage = serializers.ListField(
        child=UsageSerializer(),
        max_length=500,
        required=False,
        help_text="Left out, each aircraft goes on as in its last year of flying hours.",
    )
    months = serializers.IntegerField(min_value=1, max_value=MOST_FORECAST_MONTHS, default=12)
    chance = FiniteField(
        min_value=0.5, max_value=MOST_SPARES_CHANCE, default=0.95, help_text="Of no shortage."
    )
    turnaround = serializers.IntegerField(
        min_value=0,
        max_value=MOST_FORECAST_MONTHS,
        allow_null=True,
        default=None,
        help_text="Months until a removed unit is back on the shelf; null if it never is.",
    )


class CountRangeSerializer(serializers.Serializer):
    """The number expected, and the 90% range of the number that will occur."""

    value = FiniteField()
    lower = serializers.IntegerField()
    upper = serializers.IntegerField()


class DemandSerializer(serializers.Serializer):
    failures = CountRangeSerializer()
    scheduled = CountRangeSerializer()
    removals = CountRangeSerializer()


class MonthDemandSerializer(DemandSerializer):
    month = serializers.IntegerField(help_text="From 1.")
    begins = serializers.DateField(required=False, help_text="The month's first day.")
    cumulative = CountRangeSerializer()


class _OfPartSerializer(serializers.Serializer):
    part = serializers.IntegerField()
    name = serializers.CharField()
    origin = serializers.CharField()


class PartDemandSerializer(_OfPartSerializer, DemandSerializer):
    installed = serializers.IntegerField()
    spares = serializers.IntegerField()
    beta = FiniteField(help_text="By maximum likelihood, as is alpha.")
    alpha = FiniteField()
    basis = serializers.CharField(required=False, help_text="Of the life, as in the ranking.")
    fitted_failures = serializers.IntegerField()
    extrapolated = serializers.BooleanField()


class UnitAtRiskSerializer(_OfPartSerializer):
    record = serializers.IntegerField()
    serial = serializers.CharField(allow_blank=True)
    aircraft = serializers.CharField(allow_blank=True)
    position = serializers.CharField(allow_blank=True)
    squadron = serializers.CharField()
    age = FiniteField()
    unit = serializers.CharField()
    quantity = serializers.IntegerField()
    chance = FiniteField()


class LeftOutPartSerializer(_OfPartSerializer):
    reason = MessageField()


class ForecastSerializer(serializers.Serializer):
    total = DemandSerializer(allow_null=True)
    months = MonthDemandSerializer(many=True)
    parts = PartDemandSerializer(many=True)
    at_risk = UnitAtRiskSerializer(many=True)
    left_out = LeftOutPartSerializer(many=True)
    cautions = serializers.ListField(child=MessageField(), read_only=True)


class AdviceQuerySerializer(SelectionSerializer):
    b_percent = FiniteField(
        min_value=0.01,
        max_value=50,
        required=False,
        help_text="Failures accepted before the TBO; 10 means B10.",
    )
    planned_cost = FiniteField(min_value=0.01, max_value=MOST_COST, required=False)
    failure_cost = FiniteField(min_value=0.01, max_value=MOST_COST, required=False)
    assumed_beta = FiniteField(
        min_value=0.1,
        max_value=20,
        required=False,
        help_text="Used where the records give no β of their own.",
    )


class CostCurveSerializer(serializers.Serializer):
    """Cost per unit of usage against the age of replacement."""

    age = serializers.ListField(child=FiniteField())
    cost = serializers.ListField(child=FiniteField(allow_null=True))
    best_age = FiniteField(allow_null=True)
    best_cost = FiniteField(allow_null=True)
    present_cost = FiniteField(allow_null=True)


class AdviceSerializer(serializers.Serializer):
    advice = serializers.CharField(help_text="keep, shorten, extend or root-cause.")
    headline = MessageField()
    suggested_interval = FiniteField(allow_null=True)
    reasons = serializers.ListField(child=MessageField(), read_only=True)
    cautions = serializers.ListField(child=MessageField(), read_only=True)
    verdict = serializers.CharField(source="judgement.verdict", allow_null=True)
    reliability_at_tbo = EstimateSerializer(source="reliability_at_interval", allow_null=True)
    b_percent = FiniteField()
    b_life = EstimateSerializer(allow_null=True)
    inspection_threshold = FiniteField(allow_null=True)
    threshold_extrapolated = serializers.BooleanField()
    assumed_beta = FiniteField(allow_null=True)
    extrapolated = serializers.BooleanField()
    costs = CostCurveSerializer(allow_null=True)
