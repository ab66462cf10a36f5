"""The context for templates/results/. A page includes the pieces that it wants, and `head.html` in its head.

    context = present(Subject(data, unit, interval), request.GET, pieces=["figures"])
    return page(request, template_for(request, "mine.html"), context | mine)

Each piece is named after its template. The Method control, the doubt and the charts need no naming: they
are made when they are drawn. The costliest pieces also wait until the query asks, as in `?show=contours`.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _

from analysis import InputError
from fleet.charts.contours import likelihood_contours
from fleet.charts.curves import design_alone
from fleet.charts.marks import Series, bounds_name
from fleet.charts.paper import overlaid_paper
from fleet.results.calculator import ages_form, calculator
from fleet.results.charts import Charts
from fleet.results.distributions import distributions_compared
from fleet.results.doubt import doubt_of
from fleet.results.forms import MethodForm, other_parameters
from fleet.results.key_figures import key_figures
from fleet.results.lore import lore_of
from fleet.results.meaning import meaning_of
from fleet.results.method import DAE_METHOD, WEIBAYES, Method
from fleet.results.modes import failure_modes
from fleet.results.outcome import Outcome, analyse, outcome_or_reason
from fleet.results.subject import Subject
from fleet.results.tables import ages_table, design_table, fits_table
from fleet.results.working import weibayes_working, working_of

ON_DEMAND = ("distributions", "contours", "working")
_UPDATED_IN_PLACE = (*ON_DEMAND, "calculator", "ages")
_ROWS_OF_WORKING_AT_ONCE = 2000
_CONTOUR_CONFIDENCES = (0.5, 0.9, 0.95)
_MET_BY_WEIBAYES = {"no-failures", "no-spread", "one-failure-age", "out-of-range", "too-few-failures"}


def present(
    subject: Subject,
    query: QueryDict,
    default: Method = DAE_METHOD,
    *,
    pieces: Iterable[str] | None = None,
    beside: Series | None = None,
) -> dict[str, Any]:
    """`result` is an Outcome, or None with `no_result` giving the reason. `method` is the one used.

    pieces: those of PIECES that the page includes; all of them if left out.
    beside: a second, named line for the probability paper.
    """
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
            **_design_alone(subject),
        }
    context |= {
        "result": outcome,
        "result_doubt": partial(doubt_of, outcome, query),
        "result_charts": Charts(outcome, beside),
        "show_links": {section: _showing(query, section) for section in ON_DEMAND},
    }
    for piece in PIECES if pieces is None else pieces:
        context |= PIECES[piece](outcome, query)
    return context


def template_for(request: HttpRequest, whole_page: str) -> str:
    """The section that htmx is about to replace, which spares drawing the rest; else the whole page."""
    section = request.headers.get("HX-Target", "")
    return f"results/{section}.html" if section in _UPDATED_IN_PLACE else whole_page


def _showing(query: QueryDict, section: str) -> str:
    link = other_parameters(query)
    link.setlist("show", sorted({*query.getlist("show"), section} & set(ON_DEMAND)))
    return f"?{link.urlencode()}"


def _weibayes_offer(query: QueryDict) -> list[tuple[str, str]]:
    carried = other_parameters(query, "method", "distribution", "assumed_beta")
    kept = [(name, value) for name, values in carried.lists() for value in values]
    return [*kept, ("distribution", "weibull"), ("method", WEIBAYES)]


def _design_alone(subject: Subject) -> dict[str, Any]:
    if not subject.interval:
        return {}
    about = subject.interval, subject.unit
    return {"design_chart": design_alone(*about), "design_table": design_table(*about)}


def _meaning(outcome: Outcome, query: QueryDict) -> dict[str, Any]:
    return {"meaning": meaning_of(outcome), "lore": lore_of(outcome)}


def _figures(outcome: Outcome, query: QueryDict) -> dict[str, Any]:
    figures = key_figures(outcome)
    return {"key_figures": figures, "any_extrapolated": any(figure.extrapolated for figure in figures)}


def _calculator(outcome: Outcome, query: QueryDict) -> dict[str, Any]:
    name = bounds_name(outcome.bounds) if outcome.bounds else ""
    return {"calculator": calculator(outcome, query), "bounds_name": name}


def _ages(outcome: Outcome, query: QueryDict) -> dict[str, Any]:
    form = ages_form(outcome, query)
    return {"ages_form": form, "ages_table": ages_table(outcome, form.ages)}


def _working(outcome: Outcome, query: QueryDict) -> dict[str, Any]:
    if outcome.weibayes:
        return {"working": weibayes_working(outcome.weibayes)}
    if "working" not in query.getlist("show") and len(outcome.fit.plotted_data) > _ROWS_OF_WORKING_AT_ONCE:
        return {}
    working = working_of(outcome.fit, rank_bounds=not outcome.subject.survivors_missing)
    return {"working": working} | working.tables


def _distributions(outcome: Outcome, query: QueryDict) -> dict[str, Any]:
    if "distributions" not in query.getlist("show") or outcome.is_bound_only:
        return {}
    return distributions_compared(outcome.subject, outcome.method)


def _side_by_side(outcome: Outcome, query: QueryDict) -> dict[str, Any]:
    subject, method = outcome.subject, outcome.method
    if (
        outcome.is_bound_only
        or outcome.contradiction
        or not (outcome.fit.suspensions or outcome.leaves_out_suspensions)
    ):
        return {}
    other = outcome_or_reason(subject, replace(method, failures_only=not method.failures_only))
    pair = (other, outcome) if method.failures_only else (outcome, other)
    fits = list(zip((_("Censored"), _("Failures only")), pair, strict=True))
    series = [Series(name, found.fit) for name, found in fits if isinstance(found, Outcome)]
    return {
        "side_by_side_table": fits_table("censoring", fits, subject.unit),
        "side_by_side_chart": overlaid_paper(series, subject.unit, subject.interval),
    }


def _contours(outcome: Outcome, query: QueryDict) -> dict[str, Any]:
    if "contours" not in query.getlist("show") or not outcome.has_contours:
        return {}
    outlines, reason = {}, None
    for confidence in sorted({*_CONTOUR_CONFIDENCES, outcome.method.confidence}):
        try:
            outlines[confidence] = outcome.fit.contour(confidence)
        except InputError as error:
            reason = error.message
            break
    chart = likelihood_contours(outlines, outcome.model, outcome.subject.unit) if outlines else None
    return {"contours": {"chart": chart, "reason": reason}}


PIECES: dict[str, Callable[[Outcome, QueryDict], dict[str, Any]]] = {
    "meaning": _meaning,
    "figures": _figures,
    "calculator": _calculator,
    "ages": _ages,
    "side_by_side": _side_by_side,
    "distributions": _distributions,
    "contours": _contours,
    "working": _working,
    "modes": failure_modes,
}
