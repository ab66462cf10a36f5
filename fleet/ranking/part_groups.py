"""One part's units split by wing, squadron, dash number, position or date, and compared."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from django import forms
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis import fit
from analysis.decisions import difference_threshold
from fleet.accounts.models import Squadron, Wing
from fleet.charts.marks import Series
from fleet.counting.assessment import Cell, compare
from fleet.ranking.part import FittedPart
from fleet.ui.formats import day
from fleet.ui.forms import DateField

MOST_CURVES = 16


class Split(models.TextChoices):
    WING = "wing", _("Wing")
    SQUADRON = "squadron", _("Squadron")
    PART_NUMBER = "part_number", _("Dash number")
    POSITION = "position", _("Position")
    DATE = "date", _("Before and after a date")


class SplitForm(forms.Form):
    by = forms.ChoiceField(label=_("Compare by"), choices=Split, required=False)
    cut = DateField(label=_("Date of the change"), required=False)

    def clean(self) -> None:
        if self.cleaned_data.get("by") == Split.DATE and not self.cleaned_data.get("cut") and not self.errors:
            self.add_error("cut", _("Enter the first day on which changed units were installed."))


@dataclass(frozen=True)
class Group:
    name: str
    cell: Cell
    different: bool
    rows: np.ndarray


@dataclass(frozen=True)
class Comparison:
    by: str
    groups: list[Group]
    left_out: int
    """Units with no value to be grouped by."""


def usual_split(fitted: FittedPart) -> str:
    """The first split that gives two groups."""
    splits = (Split.WING, Split.SQUADRON, Split.PART_NUMBER, Split.POSITION)
    return next((by for by in splits if len(set(_keys(fitted, by, None)) - {None}) > 1), Split.WING)


def compare_part(fitted: FittedPart, by: str, cut: date | None = None) -> Comparison:
    keys = _keys(fitted, by, cut)
    distinct = sorted(set(keys) - {None})
    place_of = {key: place for place, key in enumerate(distinct)}
    group = np.array([place_of.get(key, -1) for key in keys], dtype=np.int64)
    everything, grouped = fitted.evidence.units, group >= 0
    # Survivors that fit no group are missing from every group of their squadron.
    unplaced = np.isin(everything.squadron, everything.squadron[everything.survivor & ~grouped])
    units = everything.without_survivors(unplaced)
    cells = compare(units.take(grouped), group[grouped]).get(fitted.part.pk, {})
    threshold = difference_threshold(sum(cell.p_value is not None for cell in cells.values()))
    names = _names(by, distinct, cut)
    groups = [
        Group(names[place], cell, cell.is_different(threshold), np.flatnonzero(group == place))
        for place, cell in cells.items()
    ]
    return Comparison(by, groups, int(everything.count[~grouped].sum()))


def curves_of(fitted: FittedPart, comparison: Comparison) -> list[Series]:
    """Of the fitted groups, those with most failures."""
    groups = [group for group in comparison.groups if group.cell.beta]
    drawn = sorted(groups, key=lambda group: -group.cell.failures)[:MOST_CURVES]
    data = fitted.subject.data
    return [
        Series(group.name, fit(data.select(group.rows), ungroup=True))
        for group in sorted(drawn, key=lambda group: group.name)
    ]


def _keys(fitted: FittedPart, by: str, cut: date | None) -> list[Any]:
    evidence = fitted.evidence
    if by == Split.WING:
        return evidence.wing.tolist()
    if by == Split.SQUADRON:
        return evidence.units.squadron.tolist()
    if by == Split.DATE:
        # By installation: a split by removal date would put the long lives on the later side.
        return [installed >= cut if installed else None for installed in evidence.columns["installed_on"]]
    return [value.upper() or None for value in evidence.columns[by]]


def _names(by: str, keys: list[Any], cut: date | None) -> list[str]:
    if by in (Split.WING, Split.SQUADRON):
        units: Any = Wing.objects if by == Split.WING else Squadron.objects
        names = dict(units.filter(pk__in=keys).values_list("pk", "name"))
        return [names[key] for key in keys]
    if by == Split.DATE:
        sides = gettext("Installed before %(date)s"), gettext("Installed from %(date)s")
        return [sides[after] % {"date": day(cut)} for after in keys]
    return keys
