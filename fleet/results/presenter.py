"""The context for templates/results/. A page includes the parts that it wants, and `head.html` in its head.

    context = present(Subject(data, unit, interval), request.GET)
    return page(request, template_for(request, "mine.html"), context | mine)

Costly sections are built only when the query asks, as in `?show=contours`.
"""

from dataclasses import replace
from functools import cached_property
from typing import Any

from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _

from analysis import InputError, kaplan_meier
from fleet.charts import curves
from fleet.charts.contours import likelihood_contours
from fleet.charts.figure import Figure
from fleet.charts.marks import Series, bounds_name
from fleet.charts.paper import overlaid_paper, probability_paper
from fleet.results.calculator import ages_form, calculator
from fleet.results.distributions import distributions_compared
from fleet.results.forms import MethodForm, other_parameters
from fleet.results.key_figures import key_figures
from fleet.results.meaning import meaning_of
from fleet.results.method import DAE_METHOD, WEIBAYES, Method
from fleet.results.outcome import Outcome, analyse, outcome_or_reason
from fleet.results.subject import Subject
from fleet.results.tables import ages_table, fits_table
from fleet.results.working import weibayes_working, working_of

ON_DEMAND = ("distributions", "contours", "working")
_UPDATED_IN_PLACE = (*ON_DEMAND, "calculator", "ages")
_ROWS_OF_WORKING_AT_ONCE = 2000
_CONTOUR_CONFIDENCES = (0.5, 0.9, 0.95)
_MET_BY_WEIBAYES = {"no-failures", "no-spread", "one-failure-age", "out-of-range", "too-few-failures"}


def present(subject: Subject, query: QueryDict, default: Method = DAE_METHOD) -> dict[str, Any]:
    """`result` is an Outcome, or None with `no_result` giving the reason. `method` is the one used."""
    form = MethodForm(query, default, subject)
    method = form.chosen
    context: dict[str, Any] = {"method_form": form, "method": method, "result": None}
    try:
        outcome = analyse(subject, method)
    except InputError as error:
        offer = error.message.code in _MET_BY_WEIBAYES and not method.is_weibayes and len(subject.data)
        return context | {
            "no_result": error.message,
            "weibayes_offer": _weibayes_offer(query) if offer else None,
        }
    asked = query.getlist("show")
    ages = ages_form(outcome, query)
    context |= {
        "result": outcome,
        "meaning": meaning_of(outcome),
        "key_figures": (figures := key_figures(outcome)),
        "any_extrapolated": any(figure.extrapolated for figure in figures),
        "bounds_name": bounds_name(outcome.bounds) if outcome.bounds else "",
        "result_charts": Charts(outcome),
        "calculator": calculator(outcome, query),
        "ages_form": ages,
        "ages_table": ages_table(outcome, ages.ages),
        "show_links": {section: _showing(query, section) for section in ON_DEMAND},
    }
    if outcome.weibayes:
        context["working"] = weibayes_working(outcome.weibayes)
    elif "working" in asked or len(outcome.fit.plotted_data) <= _ROWS_OF_WORKING_AT_ONCE:
        working = working_of(outcome.fit)
        context |= {"working": working} | working.tables
    if "contours" in asked and outcome.has_contours:
        context["contours"] = _contours(outcome)
    if "distributions" in asked and not outcome.is_bound_only:
        context |= distributions_compared(subject, method)
    return context | _side_by_side(outcome)


def template_for(request: HttpRequest, whole_page: str) -> str:
    """The section that htmx is about to replace, which spares drawing the rest; else the whole page."""
    section = request.headers.get("HX-Target", "")
    return f"results/{section}.html" if section in _UPDATED_IN_PLACE else whole_page


class Charts:
    """Each figure is made when a template first asks for it."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome
        self._curve = (outcome.model, outcome.subject.unit, outcome.subject.interval)
        self._band = None if outcome.is_bound_only else outcome.bounds

    @cached_property
    def paper(self) -> Figure:
        outcome, subject, data = self.outcome, self.outcome.subject, self.outcome.fit.data
        ranked = data.failures and not data.has_intervals and not data.has_entry
        return probability_paper(
            outcome.fit,
            subject.unit,
            subject.interval,
            bounds=self._band,
            labels=subject.labels,
            rank_confidence=outcome.method.confidence if outcome.bounds and ranked else None,
            # For inspection data the curve takes many sweeps, so it waits for "distributions compared".
            steps=None if data.has_intervals or not data.failures else kaplan_meier(data),
        )

    @cached_property
    def design(self) -> Figure:
        return curves.design_against_actual(*self._curve, bounds=self._band)

    @cached_property
    def calculator(self) -> Figure:
        return curves.reliability_calculator(*self._curve)

    @cached_property
    def density(self) -> Figure:
        return curves.density(*self._curve)

    @cached_property
    def cumulative(self) -> Figure:
        return curves.cumulative(*self._curve, bounds=self._band)

    @cached_property
    def hazard(self) -> Figure:
        return curves.hazard_rate(*self._curve)


def _showing(query: QueryDict, section: str) -> str:
    link = other_parameters(query)
    link.setlist("show", sorted({*query.getlist("show"), section} & set(ON_DEMAND)))
    return f"?{link.urlencode()}"


def _weibayes_offer(query: QueryDict) -> list[tuple[str, str]]:
    carried = other_parameters(query, "method", "distribution", "assumed_beta")
    kept = [(name, value) for name, values in carried.lists() for value in values]
    return [*kept, ("distribution", "weibull"), ("method", WEIBAYES)]


def _side_by_side(outcome: Outcome) -> dict[str, Any]:
    subject, method = outcome.subject, outcome.method
    if outcome.is_bound_only or not (outcome.fit.suspensions or outcome.leaves_out_suspensions):
        return {}
    other = outcome_or_reason(subject, replace(method, failures_only=not method.failures_only))
    pair = (other, outcome) if method.failures_only else (outcome, other)
    fits = list(zip((_("Censored"), _("Failures only")), pair, strict=True))
    series = [Series(name, found.fit) for name, found in fits if isinstance(found, Outcome)]
    return {
        "side_by_side_table": fits_table("censoring", fits, subject.unit),
        "side_by_side_chart": overlaid_paper(series, subject.unit, subject.interval),
    }


def _contours(outcome: Outcome) -> dict[str, Any]:
    outlines, reason = {}, None
    for confidence in sorted({*_CONTOUR_CONFIDENCES, outcome.method.confidence}):
        try:
            outlines[confidence] = outcome.fit.contour(confidence)
        except InputError as error:
            reason = error.message
            break
    chart = likelihood_contours(outlines, outcome.model, outcome.subject.unit) if outlines else None
    return {"chart": chart, "reason": reason}
