"""Every distribution on the same data: which fits best, and whether the data can tell."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext as _

from analysis import DistributionScore, InputError, compare_distributions, kaplan_meier
from fleet.charts.curves import overlaid_reliability
from fleet.charts.marks import Series
from fleet.results.method import DISTRIBUTION_NAMES, Method
from fleet.results.outcome import check_cost, chosen_data
from fleet.results.subject import Subject
from fleet.results.tables import table_of, with_unit
from fleet.ui.formats import number
from fleet.ui.tables import MessageColumn, NumberColumn, PercentColumn

_TELLING_AICC, _POOR_FIT = 2, 0.05


def distributions_compared(subject: Subject, method: Method) -> dict[str, Any]:
    data = chosen_data(subject, replace(method, method="mle"))
    try:
        check_cost(data)
    except InputError as error:
        return {"no_distributions": error.message}
    scores = compare_distributions(data)
    series = [Series(_name(score), score.fit) for score in scores if score.fit]
    try:
        steps = kaplan_meier(data)
    except InputError:
        steps = None
    columns = {
        "name": tables.Column(_("Distribution")),
        "parameters": tables.Column(_("Parameters")),
        "b10": NumberColumn(with_unit("B10", subject.unit)),
        "aicc": NumberColumn("AICc", 1),
        "delta_aicc": NumberColumn(_("Above the best"), 1),
        "weight": PercentColumn(_("Share of support"), 0),
        "distance": PercentColumn(_("Largest gap to Kaplan-Meier")),
        "p_value": NumberColumn(_("Goodness of fit (p)"), 3),
        "reason": MessageColumn(_("Why there is no result")),
    }
    return {
        "distributions_sentence": _conclusion(scores),
        "distributions_table": table_of("distributions", [_row(score) for score in scores], columns),
        "distributions_chart": overlaid_reliability(series, subject.unit, steps=steps) if series else None,
    }


def _name(score: DistributionScore) -> str:
    return _(DISTRIBUTION_NAMES[score.distribution])


def _row(score: DistributionScore) -> dict[str, Any]:
    row = vars(score) | {"name": _name(score)}
    if score.fit:
        terms = score.fit.model.terms
        named = (f"{terms[name].symbol}\xa0{number(value)}" for name, value in score.fit.parameters.items())
        row |= {"parameters": ", ".join(named), "b10": score.fit.model.b_life(10)}
    return row


def _conclusion(scores: Sequence[DistributionScore]) -> str:
    deltas = {_name(score): score.delta_aicc for score in scores if score.delta_aicc is not None}
    if len(deltas) < 2:
        return _("The data are too few to compare distributions.")
    if max((score.p_value for score in scores if score.p_value is not None), default=1) < _POOR_FIT:
        return _(
            "No single line fits these data. Try a weak batch, two populations or two modes under Method."
        )
    best, *rivals = (name for name, delta in deltas.items() if delta < _TELLING_AICC)
    if not rivals:
        return _("Best supported by these data: %(best)s.") % {"best": best}
    sentence = _("Best supported: %(best)s. These data cannot tell it from: %(rivals)s.")
    return sentence % {"best": best, "rivals": ", ".join(rivals)}
