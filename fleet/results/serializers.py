"""The API's method options, and its result: the JSON of `fleetlife fit --json`."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from rest_framework import serializers

from analysis import BOUND_KINDS
from analysis.bounds.quantities import json_number
from analysis.data import LARGEST_AGE
from fleet.rest.fields import FiniteField
from fleet.results import method as methods
from fleet.results.method import DAE_METHOD, METHOD_FIELDS, Method
from fleet.results.outcome import Outcome
from fleet.ui.formats import say

MOST_QUESTIONS = 200


class QueryBooleanField(serializers.BooleanField):
    """Absent from a query means "as it was", not false."""

    default_empty_html = serializers.empty


class MethodSerializer(serializers.Serializer):
    """A choice that is left out keeps its default: the DAE method, or a study's saved method."""

    distribution = serializers.ChoiceField(list(methods.DISTRIBUTION_NAMES), required=False)
    method = serializers.ChoiceField(list(methods.ESTIMATOR_NAMES), required=False)
    assumed_beta = FiniteField(
        min_value=methods.LOWEST_ASSUMED_BETA,
        max_value=methods.HIGHEST_ASSUMED_BETA,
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
        child=EstimateSerializer(), help_text="beta and alpha; also gamma; mu and sigma; or rate."
    )
    mean_life = EstimateSerializer()
    b_lives = BLifeSerializer(many=True)
    reliability = ReliabilitySerializer(many=True)
    r90c90 = FiniteField(allow_null=True, help_text="For the Weibull, with its β taken as known.")
    r_squared = FiniteField(allow_null=True)
    log_likelihood = FiniteField(allow_null=True)
    failures = serializers.IntegerField()
    suspensions = serializers.IntegerField()
    cautions = serializers.ListField(child=serializers.CharField())
    caution_codes = serializers.ListField(child=serializers.CharField())
    hints = serializers.ListField(child=serializers.CharField(), help_text="What a bent plot may mean.")


def fit_json(outcome: Outcome, b_lives: Iterable[float] = (), at: Iterable[float] = ()) -> dict[str, Any]:
    """What FitSerializer describes, with the same bounds and cautions as the page."""
    method, fit, bounds = outcome.method, outcome.fit, outcome.bounds
    return {
        "distribution": fit.options.distribution,
        "method": method.method,
        "ranks": None if outcome.weibayes else method.ranks,
        "bounds": bounds.kind if bounds else "none",
        "confidence": method.confidence,
        "sides": bounds.sides if bounds else method.sides,
        "parameters": {name: estimate.to_json() for name, estimate in outcome.parameters.items()},
        "mean_life": outcome.mean_life.to_json(),
        "b_lives": [{"percent": percent, **outcome.b_life(percent).to_json()} for percent in b_lives],
        "reliability": [{"time": time, **outcome.reliability(time).to_json()} for time in at],
        "r90c90": json_number(outcome.r90c90),
        "r_squared": fit.r_squared,
        "log_likelihood": None if outcome.weibayes else json_number(fit.log_likelihood),
        "failures": fit.failures,
        "suspensions": fit.suspensions,
        "cautions": [say(caution) for caution in outcome.cautions],
        "caution_codes": [caution.code for caution in outcome.cautions],
        "hints": [say(hint) for hint in outcome.hints],
    }
