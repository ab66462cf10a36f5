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
from fleet.counting.comparison import Cell, compare_rows, compare_squadrons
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
    outcome: str
    """Different, alike, or not to be told for lack of data."""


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
    evidence, keys = fitted.evidence, _keys(fitted, by, cut)
    if by in (Split.WING, Split.SQUADRON):
        group = np.array(keys, dtype=np.int64)
        found = compare_squadrons(evidence.counting, evidence.shared.wing_of if by == Split.WING else None)
        cells = found.get(fitted.part.pk, {})
        names = _unit_names(by, list(cells))
    else:
        distinct = sorted(set(keys) - {None})
        place_of = {key: place for place, key in enumerate(distinct)}
        group = np.array([place_of.get(key, -1) for key in keys], dtype=np.int64)
        cells = compare_rows(evidence.counting.facts, group).get(fitted.part.pk, {})
        names = {place: _side_name(key, cut) if by == Split.DATE else key for key, place in place_of.items()}
    threshold = difference_threshold(sum(cell.p_value is not None for cell in cells.values()))
    groups = [
        Group(
            names[place],
            cell,
            cell.is_different(threshold),
            np.flatnonzero(group == place),
            cell.outcome(threshold),
        )
        for place, cell in cells.items()
    ]
    return Comparison(by, groups, int(evidence.units.count[group < 0].sum()))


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


def _unit_names(by: str, ids: list[int]) -> dict[int, str]:
    units: Any = Wing.objects if by == Split.WING else Squadron.objects
    return dict(units.filter(pk__in=ids).values_list("pk", "name"))


def _side_name(is_after: bool, cut: date | None) -> str:
    sides = gettext("Installed before %(date)s"), gettext("Installed from %(date)s")
    return sides[is_after] % {"date": day(cut)}
