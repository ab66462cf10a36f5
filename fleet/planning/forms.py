from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.decisions import MOST_FORECAST_MONTHS, MOST_SPARES_CHANCE
from fleet.planning.forecasts import Plan
from fleet.planning.usage import MOST_USAGE, UsageNeed
from fleet.ui.formats import unit_label

MOST_COST = 1e12


class AdviceForm(forms.Form):
    b_percent = forms.FloatField(
        label=_("Failures accepted before the TBO (%)"), min_value=0.01, max_value=50
    )
    planned_cost = forms.FloatField(
        label=_("Cost of a planned change"), min_value=0.01, max_value=MOST_COST, required=False
    )
    failure_cost = forms.FloatField(
        label=_("Cost of a change after failure"), min_value=0.01, max_value=MOST_COST, required=False
    )
    assumed_beta = forms.FloatField(
        label=_("Assumed β, if too few failed"), min_value=0.1, max_value=20, required=False
    )

    def __init__(self, query: Mapping[str, Any]) -> None:
        super().__init__({"b_percent": 10} | dict(query.items()))

    def clean(self) -> None:
        blank = [name for name in ("planned_cost", "failure_cost") if self.cleaned_data.get(name) is None]
        if len(blank) == 1 and not self.errors:
            self.add_error(blank[0], _("Enter both costs, in the same currency, or neither."))


class PlanForm(forms.Form):
    """With a usage field for each aircraft type and unit. Left blank, it is what the flying hours show."""

    months = forms.IntegerField(label=_("Months ahead"), min_value=1, max_value=MOST_FORECAST_MONTHS)
    chance = forms.FloatField(
        label=_("Chance of no shortage (%)"), min_value=50, max_value=100 * MOST_SPARES_CHANCE
    )
    turnaround = forms.IntegerField(
        label=_("Months in repair"),
        min_value=0,
        max_value=MOST_FORECAST_MONTHS,
        required=False,
        widget=forms.NumberInput(attrs={"placeholder": _("never returns")}),
    )

    def __init__(self, query: Mapping[str, Any], needs: Sequence[UsageNeed]) -> None:
        super().__init__({"months": 12, "chance": 95} | dict(query.items()))
        self.needs = needs
        for need in needs:
            names = {"type": need.type_name, "unit": unit_label(need.unit)}
            label = gettext("%(type)s: %(unit)s a month") % names
            self.fields[need.key] = forms.FloatField(
                label=label, min_value=0, max_value=MOST_USAGE, required=False
            )
            if need.usual is not None:
                self.fields[need.key].widget.attrs["placeholder"] = f"{need.usual:.3g}"
        self.order_fields([need.key for need in needs])

    def plan(self) -> Plan:
        """Only of a valid form."""
        chosen = self.cleaned_data
        usage = {need.key: chosen[need.key] for need in self.needs if chosen[need.key] is not None}
        return Plan(usage, chosen["months"], chosen["chance"] / 100, chosen["turnaround"])
