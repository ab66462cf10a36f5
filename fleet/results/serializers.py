"""The API's method options, and its result: the JSON of `fleetlife fit --json`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext
from rest_framework import serializers

from analysis import BOUND_KINDS
from analysis.data import LARGEST_AGE
from analysis.weibayes import HIGHEST_ASSUMED_BETA, LOWEST_ASSUMED_BETA
from fleet.rest.fields import FiniteField
from fleet.results import method as methods
from fleet.results.method import DAE_METHOD, METHOD_FIELDS, Method
from fleet.results.outcome import MOST_QUESTIONS, Outcome


class QueryBooleanField(serializers.BooleanField):
    """Absent from a query means "as it was", not false."""

    default_empty_html = serializers.empty


class MethodSerializer(serializers.Serializer):
    """A choice that is left out keeps its default: the DAE method, or a study's saved method."""

    distribution = serializers.ChoiceField(list(methods.DISTRIBUTION_NAMES), required=False)
    method = serializers.ChoiceField(list(methods.ESTIMATOR_NAMES), required=False)
    assumed_beta = FiniteField(
        min_value=LOWEST_ASSUMED_BETA,
        max_value=HIGHEST_ASSUMED_BETA,
        required=False,
        allow_null=True,
        help_text="For Weibayes.",
    )
    ranks = serializers.ChoiceField(list(methods.RANK_NAMES), required=False)
    ungroup = QueryBooleanField(required=False, help_text="Plot each unit of a row with a count.")
    failures_only = QueryBooleanField(required=False)
    mode = serializers.CharField(
        max_length=200, required=False, allow_blank=True, help_text="One failure mode; blank for all."
    )
    combine_modes = QueryBooleanField(required=False, help_text="Fit each named mode, and combine them.")
    bounds = serializers.ChoiceField(list(methods.BOUND_NAMES), required=False)
    confidence = FiniteField(
        min_value=methods.LOWEST_CONFIDENCE, max_value=methods.HIGHEST_CONFIDENCE, required=False
    )
    sides = serializers.ChoiceField(list(methods.SIDE_NAMES), required=False)


class FitQuerySerializer(MethodSerializer):
    """A method, and what to read from its fit."""

    b_life = serializers.ListField(
        child=FiniteField(min_value=1e-9, max_value=99.999999),
        max_length=MOST_QUESTIONS,
        required=False,
        help_text="Percentages failed: 10 gives B10.",
    )
    at = serializers.ListField(
        child=FiniteField(min_value=0, max_value=LARGEST_AGE),
        max_length=MOST_QUESTIONS,
        required=False,
        help_text="Ages at which to give the reliability.",
    )


def method_from(validated: Mapping[str, Any], default: Method = DAE_METHOD) -> Method:
    return replace(default, **{name: validated[name] for name in METHOD_FIELDS if name in validated})


class EstimateSerializer(serializers.Serializer):
    """A bound is null where it was not asked for, cannot be given, or has no limit."""

    value = FiniteField(allow_null=True)
    lower = FiniteField(allow_null=True)
    upper = FiniteField(allow_null=True)


class BLifeSerializer(EstimateSerializer):
    percent = FiniteField()


class ReliabilitySerializer(EstimateSerializer):
    time = FiniteField()


class OfferSerializer(serializers.Serializer):
    """A richer model that the data support."""

    distribution = serializers.CharField()
    sentence = serializers.CharField()
    parameters = serializers.DictField(child=FiniteField())


class LivesSerializer(serializers.Serializer):
    mean_life = EstimateSerializer()
    b_lives = BLifeSerializer(many=True)
    reliability = ReliabilitySerializer(many=True)


class FailureModeSerializer(serializers.Serializer):
    mode = serializers.CharField(allow_blank=True, help_text="Blank for the rare and the unnamed together.")
    failures = serializers.IntegerField()
    share = FiniteField(help_text="Of the failures.")
    parameters = serializers.DictField(child=EstimateSerializer())
    if_cured = LivesSerializer()


class FitSerializer(serializers.Serializer):
    """The result of a fit, as `fleetlife fit --json` prints it."""

    distribution = serializers.CharField()
    method = serializers.CharField()
    ranks = serializers.CharField(allow_null=True)
    bounds = serializers.CharField(
        help_text=f"The kind really given: {', '.join(BOUND_KINDS)}, chi-squared or none."
    )
    confidence = FiniteField()
    sides = serializers.CharField()
    parameters = serializers.DictField(
        child=EstimateSerializer(),
        help_text="beta and alpha, numbered if there are several lines; gamma; share; mu and sigma; rate.",
    )
    mean_life = EstimateSerializer()
    b_lives = BLifeSerializer(many=True)
    reliability = ReliabilitySerializer(many=True)
    r90c90_calibrated = FiniteField(
        allow_null=True, help_text="For the Weibull: the one-sided 90% bound on B10."
    )
    r90c90 = FiniteField(allow_null=True, help_text="For the Weibull, with its β taken as known.")
    r_squared = FiniteField(allow_null=True)
    log_likelihood = FiniteField(allow_null=True)
    failures = serializers.IntegerField()
    suspensions = serializers.IntegerField()
    cautions = serializers.ListField(child=serializers.CharField())
    caution_codes = serializers.ListField(child=serializers.CharField())
    hints = serializers.ListField(child=serializers.CharField(), help_text="What a bent plot may mean.")
    offer = OfferSerializer(allow_null=True)
    modes = FailureModeSerializer(many=True, help_text="Where modes are combined.")


def fit_json(outcome: Outcome, b_lives: Sequence[float] = (), at: Sequence[float] = ()) -> dict[str, Any]:
    """What FitSerializer describes, in the reader's language."""
    return outcome.to_json(b_lives, at, gettext)
