"""The forms around a result. Each lives in the URL, and carries the page's other parameters along."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis import COMPOUNDS
from analysis.arrays import Floats
from analysis.data import LARGEST_AGE
from analysis.weibayes import HIGHEST_ASSUMED_BETA, LOWEST_ASSUMED_BETA
from fleet.results import method as methods
from fleet.results.method import METHOD_FIELDS, Method
from fleet.results.subject import Subject
from fleet.ui.formats import number, unit_label

MOST_AGES = 200
_USUAL_CONFIDENCES = (0.6, 0.8, 0.9, 0.95, 0.99)
_MOST_MODES_LISTED = 200


def other_parameters(query: QueryDict, *own: str) -> QueryDict:
    """The query without these names, and without the paging that a new result makes stale."""
    others = query.copy()
    for name in query:
        if name in own or name == "download" or name.endswith("-page"):
            del others[name]
    return others


def link_with(query: QueryDict, **choices: str) -> str:
    """The same page with these choices."""
    link = other_parameters(query, *choices)
    link.update(choices)
    return f"?{link.urlencode()}"


class QueryForm(forms.Form):
    """Always bound: to the URL's value where it has one, and to the default elsewhere."""

    def __init__(self, query: QueryDict, defaults: Mapping[str, Any]) -> None:
        values = {name: query.get(name, _as_typed(default)) for name, default in defaults.items()}
        super().__init__(values, auto_id=f"{type(self).__name__.removesuffix('Form').lower()}-%s")
        self.others = other_parameters(query, *self.fields)

    @property
    def carried(self) -> list[tuple[str, str]]:
        return [(name, value) for name, values in self.others.lists() for value in values]


def _as_typed(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    return "" if value is None else repr(value).removesuffix(".0") if isinstance(value, float) else value


class SwitchField(forms.TypedChoiceField):
    """A choice of two. Unlike a tick box it is sent when off, so it can turn a saved choice off."""

    def __init__(self, label: Any, off: Any, on: Any) -> None:
        super().__init__(label=label, choices=[("0", off), ("1", on)], coerce=lambda value: value == "1")


def _choices(names: Mapping[str, str]) -> list[tuple[str, Any]]:
    return [(value, _(name)) for value, name in names.items()]


class MethodForm(QueryForm):
    distribution = forms.ChoiceField(label=_("Distribution"), choices=_choices(methods.DISTRIBUTION_NAMES))
    method = forms.ChoiceField(label=_("Estimator"), choices=_choices(methods.ESTIMATOR_NAMES))
    assumed_beta = forms.FloatField(
        label=_("Assumed β, for Weibayes"),
        required=False,
        min_value=LOWEST_ASSUMED_BETA,
        max_value=HIGHEST_ASSUMED_BETA,
    )
    ranks = forms.ChoiceField(label=_("Ranks"), choices=_choices(methods.RANK_NAMES))
    ungroup = SwitchField(_("Rows with a count"), _("One point for the row"), _("A point for each unit"))
    failures_only = SwitchField(_("Suspensions"), _("Counted (censored)"), _("Left out (failures only)"))
    mode = forms.CharField(label=_("Failure mode"), required=False, max_length=200, widget=forms.Select)
    combine_modes = SwitchField(_("Named modes"), _("One line for all"), _("A line for each, combined"))
    bounds = forms.ChoiceField(label=_("Kind of bounds"), choices=_choices(methods.BOUND_NAMES))
    confidence = forms.FloatField(
        label=_("Confidence"),
        min_value=methods.LOWEST_CONFIDENCE,
        max_value=methods.HIGHEST_CONFIDENCE,
        widget=forms.Select,
    )
    sides = forms.ChoiceField(label=_("Sides"), choices=_choices(methods.SIDE_NAMES))

    curves = tuple(COMPOUNDS)

    def __init__(self, query: QueryDict, default: Method, subject: Subject | None = None) -> None:
        """With a subject, the choices that could not change its result are left out."""
        super().__init__(query, default.to_json())
        self.default = default
        for name in self._idle_fields(subject) if subject else ():
            del self.fields[name]
        chosen = self.chosen
        if "confidence" in self.fields:
            confidences = sorted({*_USUAL_CONFIDENCES, chosen.confidence})
            self.fields["confidence"].widget.choices = [(c, f"{number(100 * c)}%") for c in confidences]
        if subject and "mode" in self.fields:
            modes = sorted({*subject.modes[:_MOST_MODES_LISTED], chosen.mode} - {""})
            self.fields["mode"].widget.choices = [("", _("All modes")), *zip(modes, modes, strict=True)]

    def _idle_fields(self, subject: Subject) -> list[str]:
        idle = ["bounds", "confidence", "sides"] if subject.survivors_missing else []
        if subject.single_points or subject.data.failures == subject.data.failed.sum():
            idle.append("ungroup")
        if not subject.modes and not self.data["mode"]:
            idle.append("mode")
        if not subject.modes and self.data["combine_modes"] == "0":
            idle.append("combine_modes")
        return idle

    @property
    def chosen(self) -> Method:
        """A value that is refused keeps its default, and the control opens to show the error."""
        self.is_valid()
        return replace(self.default, **self.cleaned_data)

    @property
    def is_changed(self) -> bool:
        return self.chosen != self.default

    @property
    def reset_query(self) -> str:
        return other_parameters(self.others, *METHOD_FIELDS).urlencode()

    @property
    def wants_attention(self) -> bool:
        chosen = self.chosen
        return bool(self.errors) or (chosen.is_weibayes and chosen.assumed_beta is None)


def _age_field(label: Any, **options: Any) -> forms.FloatField:
    return forms.FloatField(label=label, min_value=0, max_value=LARGEST_AGE, **options)


class AgeForm(QueryForm):
    age_fields: tuple[str, ...] = ()

    def __init__(self, query: QueryDict, defaults: Mapping[str, Any], unit: str) -> None:
        super().__init__(query, defaults)
        for name in self.age_fields if unit else ():
            self.fields[name].label = f"{self.fields[name].label} ({unit_label(unit)})"


class CalculatorForm(AgeForm):
    at_age = _age_field(_("Age"), required=False)
    at_reliability = forms.FloatField(
        label=_("Reliability (percent)"), required=False, min_value=0.0001, max_value=99.9999
    )
    already_run = _age_field(_("Already run, or burn-in"), required=False)

    age_fields = ("at_age", "already_run")


class AgesForm(AgeForm):
    ages_from = _age_field(_("From age"))
    ages_to = _age_field(_("To age"))
    ages_step = _age_field(_("In steps of"))

    age_fields = ("ages_from", "ages_to", "ages_step")

    def clean(self) -> None:
        if self.errors:
            return
        first, last, step = (self.cleaned_data[name] for name in self.age_fields)
        if last < first:
            self.add_error("ages_to", gettext("The last age must not come before the first."))
        elif not step or last - first > step * (MOST_AGES - 1):
            advice = gettext("The table holds at most %(limit)s ages. Choose a larger step.")
            self.add_error("ages_step", advice % {"limit": MOST_AGES})

    @property
    def ages(self) -> Floats:
        if not self.is_valid():
            return np.empty(0)
        first, last, step = (self.cleaned_data[name] for name in self.age_fields)
        # The allowance keeps 0.3 in a table from 0 to 0.3 by 0.1.
        return first + step * np.arange(int((last - first) / step + 1e-9) + 1)
