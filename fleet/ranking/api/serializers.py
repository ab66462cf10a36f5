from typing import Any

from rest_framework import serializers

from analysis.decisions import SHORTER, confirmations_by_chance
from fleet.counting.comparison import Cell
from fleet.ranking import notes
from fleet.ranking.filters import SHOWN
from fleet.ranking.models import Grouping, RankedPart
from fleet.ranking.part_groups import Split
from fleet.ranking.selection import INSTALLED, REMOVED
from fleet.ranking.summary import Summary
from fleet.records.models import Origin
from fleet.rest.checking import unknown_names
from fleet.rest.fields import FiniteField, IdField, MessageField
from fleet.results.serializers import EstimateSerializer, FitQuerySerializer, FitSerializer
from fleet.ui.formats import say

ORDERINGS = {"tbo": "interval"} | {
    name: name
    for name in (
        "name",
        "failures",
        "beta",
        "alpha",
        "delta",
        "r_squared",
        "fails_before_tbo",
        "mtbur",
        "failures_a_year",
    )
}


class SelectionSerializer(serializers.Serializer):
    """Which records are fitted. A wing, squadron or type out of your scope is a 404."""

    wing = IdField(required=False)
    squadron = IdField(required=False)
    aircraft_type = IdField(required=False)
    since = serializers.DateField(required=False)
    until = serializers.DateField(required=False)
    dates = serializers.ChoiceField(
        [INSTALLED, REMOVED], required=False, help_text="Which date `since` and `until` look at."
    )

    def to_internal_value(self, data: Any) -> Any:
        # As a body's `filters`, where a misspelt one would select everything.
        if self.parent and isinstance(data, dict) and (wrong := unknown_names(data, self.fields)):
            raise serializers.ValidationError(wrong)
        return super().to_internal_value(data)


class RankingQuerySerializer(SelectionSerializer):
    search = serializers.CharField(required=False, max_length=200, help_text="In the name or part numbers.")
    parts = serializers.ChoiceField(list(SHOWN), required=False)
    origin = serializers.ChoiceField(Origin.values, required=False)
    ordering = serializers.ChoiceField(
        [sign + name for name in ORDERINGS for sign in ("", "-")], required=False
    )


class SideBySideQuerySerializer(RankingQuerySerializer):
    by = serializers.ChoiceField(Grouping.values, required=False)
    different = serializers.BooleanField(required=False, help_text="Only parts with a marked cell.")


class PartQuerySerializer(SelectionSerializer, FitQuerySerializer):
    pass


class SplitQuerySerializer(SelectionSerializer):
    by = serializers.ChoiceField(Split.values, required=False)
    cut = serializers.DateField(required=False, help_text="With `by=date`: the first day of the later group.")


class LifeSerializer(serializers.Serializer):
    """What the records support, with 90% bounds. A figure is null where the basis cannot give it."""

    basis = serializers.CharField(help_text="survivors, flying-hours, failures-only or mixed.")
    beta = EstimateSerializer(allow_null=True)
    alpha = EstimateSerializer(allow_null=True)
    fails_before_tbo = EstimateSerializer(allow_null=True, help_text="A share, from 0 to 1.")
    mtbur = EstimateSerializer(allow_null=True)


class YearSerializer(serializers.Serializer):
    year = serializers.IntegerField()
    expected = FiniteField(help_text="Failures, by the fit.")
    logged = serializers.IntegerField()


class NeedSerializer(serializers.Serializer):
    kind = serializers.CharField()
    squadron = serializers.IntegerField()
    aircraft_type = serializers.IntegerField()
    message = MessageField()


class RankedPartSerializer(serializers.Serializer):
    """The fields of `fleetlife rank --json`, and the part's id."""

    id = serializers.IntegerField(source="part_id")
    name = serializers.CharField()
    part_numbers = serializers.ListField(child=serializers.CharField(), source="numbers")
    tbo = FiniteField(source="interval", allow_null=True)
    unit = serializers.SerializerMethodField()
    origin = serializers.CharField(help_text="real, sample or simulated.")
    failures = serializers.IntegerField()
    suspensions = serializers.IntegerField()
    beta = FiniteField(allow_null=True)
    alpha = FiniteField(allow_null=True)
    delta = FiniteField(allow_null=True)
    r_squared = FiniteField(allow_null=True)
    verdict = serializers.SerializerMethodField(help_text="infant-mortality, wear-out, inconclusive or null.")
    beta_lower = FiniteField(allow_null=True)
    beta_upper = FiniteField(allow_null=True)
    survivors_known = serializers.BooleanField()
    reported = serializers.BooleanField(help_text="β and α are a reported result's, not fitted from records.")
    reason = MessageField(allow_null=True, help_text="Why there is no fit, or no verdict.")
    cautions = serializers.SerializerMethodField()
    aircraft_types = serializers.ListField(child=serializers.CharField(), source="types")
    life = LifeSerializer(source="supported.life")
    advice = serializers.CharField(
        source="supported.advice", allow_null=True, help_text="keep, shorten, extend, root-cause or null."
    )
    suggested_tbo = FiniteField(source="supported.suggested_tbo", allow_null=True)
    action = MessageField(help_text="The one thing to do, as every page says it.")
    years = YearSerializer(source="supported.years", many=True)
    failures_a_year = FiniteField(allow_null=True)
    needs = NeedSerializer(many=True, help_text="What each squadron could supply next.")

    def get_unit(self, row: RankedPart) -> str | None:
        return row.unit or None

    def get_verdict(self, row: RankedPart) -> str | None:
        return row.verdict or None

    def get_cautions(self, row: RankedPart) -> list[str]:
        return [say(caution) for caution in notes.cautions(row)]


class PartFitSerializer(RankedPartSerializer):
    verdict_notes = serializers.ListField(child=serializers.CharField())
    fit = FitSerializer(allow_null=True, help_text="By the method asked for; the fields above are the DAE's.")
    no_fit = MessageField(allow_null=True, help_text="Why the method gives no result.")


class RankingSummarySerializer(serializers.Serializer):
    """Where real parts are listed among samples or simulated ones, it counts the real ones alone."""

    parts = serializers.IntegerField()
    with_removals = serializers.IntegerField()
    fitted = serializers.IntegerField()
    beta_below_1 = serializers.IntegerField()
    infant_mortality = serializers.IntegerField()
    wear_out = serializers.IntegerField()
    confirmed_by_chance = serializers.SerializerMethodField()
    lacking_survivors = serializers.IntegerField()
    reported_results = serializers.IntegerField()

    def get_confirmed_by_chance(self, summary: Summary) -> float:
        return confirmations_by_chance(summary.judged)


class CellSerializer(serializers.Serializer):
    name = serializers.CharField()
    failures = serializers.IntegerField()
    suspensions = serializers.IntegerField()
    beta = FiniteField(allow_null=True)
    alpha = FiniteField(allow_null=True)
    survivors_known = serializers.BooleanField()
    p_value = FiniteField(allow_null=True)
    different = serializers.CharField(allow_null=True, help_text="shorter, longer or null.")
    alike = serializers.BooleanField(
        help_text="If it is neither alike nor different, there is too little data."
    )
    by_rates = serializers.BooleanField(help_text="Hours or survivors were compared, not only failure ages.")
    ratio = FiniteField(allow_null=True, help_text="Its failure rate against the other groups'.")
    ratio_lower = FiniteField(allow_null=True)
    ratio_upper = FiniteField(allow_null=True)
    mtbur = FiniteField(allow_null=True)


def cell_json(name: str, cell: Cell, different: bool) -> dict[str, Any]:
    direction = "shorter" if cell.direction == SHORTER else "longer"
    return cell._asdict() | {
        "name": name,
        "alike": cell.alike and not different,
        "different": direction if different else None,
    }


class SideBySideSerializer(RankedPartSerializer):
    groups = CellSerializer(many=True)


class PartGroupsSerializer(serializers.Serializer):
    by = serializers.CharField()
    groups = CellSerializer(many=True)
    left_out = serializers.IntegerField(help_text="Units with no value to be grouped by.")


class PageSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    next = serializers.CharField(allow_null=True)
    previous = serializers.CharField(allow_null=True)


class FitsPageSerializer(PageSerializer):
    behind = serializers.IntegerField(
        help_text="Parts changed since their fit. Trust the figures when it is 0."
    )
    job = serializers.UUIDField(allow_null=True, help_text="The job that is refitting them.")


class RankingPageSerializer(FitsPageSerializer):
    summary = RankingSummarySerializer()
    results = RankedPartSerializer(many=True)


class SideBySidePageSerializer(FitsPageSerializer):
    tests = serializers.IntegerField()
    results = SideBySideSerializer(many=True)
