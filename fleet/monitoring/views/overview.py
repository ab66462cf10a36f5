"""Alerts, rates, rogues and the monthly report."""

from datetime import date
from typing import Any

from django.db.models import Sum
from django.http import Http404
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from fleet.accounts.scope import UserRequest, requires
from fleet.monitoring import charts, report, tables, trends, wording
from fleet.monitoring.actions import findings_of
from fleet.monitoring.models import StoredTrend
from fleet.monitoring.steps import MONTH, QUARTER, last_year
from fleet.monitoring.storing import Surveyed, surveyed
from fleet.monitoring.subject import subject_of
from fleet.monitoring.views.frame import GroupingForm, frame
from fleet.monitoring.without_rogues import with_and_without
from fleet.ui.pages import page, refusal, refusing_bad_input

_ALERT_CHARTS = 2
_PARTS_IN_PRINT = 15


@requires("reads_records")
@require_safe
@refusing_bad_input
def alerts(request: UserRequest) -> HttpResponseBase:
    found, context = frame(request)
    drawn = [
        (each.name, _trend_context(found, each, QUARTER)["trend_chart"])
        for each in found.alerts[:_ALERT_CHARTS]
    ]
    return page(
        request,
        "monitoring/alerts.html",
        context | {"alerts": report.alert_table(found, request.user), "drawn": drawn},
    )


@requires("reads_records")
@require_safe
@refusing_bad_input
def rates(request: UserRequest) -> HttpResponseBase:
    (found, context), grouping = frame(request), GroupingForm(request.GET)
    kind, step = grouping.chosen()
    if whole := report.whole_trend(found):
        context |= _trend_context(found, whole, step) | _pareto(found, kind)
    rows = found.of_kind(kind)
    # Parts that age by the calendar have rates even where no hours are flown on record.
    steps = context.get("steps") or report.steps_of(found, rows.first(), step)
    context |= {"grouping": grouping, "rates": tables.RateTable(found, rows, kind, step, steps)}
    context["has_rates"] = _has_rates(found)
    return page(request, "monitoring/rates.html", context)


@requires("reads_records")
@require_safe
@refusing_bad_input
def trend(request: UserRequest) -> HttpResponseBase:
    (found, context), grouping = frame(request, "rates"), GroupingForm(request.GET)
    kind, step = grouping.chosen()
    key = request.GET.get("key", "")
    shown = found.of_kind(kind).filter(key=key).first() if key.isprintable() else None
    if shown:
        context |= _trend_context(found, shown, step) | {"name": wording.name_of(shown)}
        context["table"] = tables.StepTable(shown, context["steps"], step)
        context["alert"] = wording.alert_sentence(shown) if shown.alert_months else ""
        if shown.part_id:
            context["finding"] = findings_of(found.subject, request.user).filter(part=shown.part_id).first()
    return page(request, "monitoring/trend.html", context | {"grouping": grouping, "kind": kind, "key": key})


@requires("reads_records")
@require_safe
@refusing_bad_input
def rogues(request: UserRequest) -> HttpResponseBase:
    found, context = frame(request)
    table = tables.RogueTable("rogues", found.survey.rogues.all(), found)
    return page(request, "monitoring/rogues.html", context | {"rogues": table})


@requires("reads_records")
@require_safe
@refusing_bad_input
def without_rogues(request: UserRequest, pk: int) -> HttpResponseBase:
    found, context = frame(request, "rogues")
    own = list(found.survey.rogues.filter(part=pk).select_related("aircraft"))
    if not own:
        raise Http404
    fits = with_and_without(found.subject.selection, pk, own)
    context |= {
        "rogue": own[0],
        "rogues": tables.RogueTable("rogues", own, found, exclude=("part_name",)),
        "fits": list(zip((_("With all the records"), _("Without the rogues")), fits, strict=True)),
        "verdicts": [wording.verdict_text(fit.verdict) for fit in fits],
    }
    return page(request, "monitoring/without_rogues.html", context)


@requires("reads_records")
@require_safe
@refusing_bad_input
def monthly_report(request: UserRequest) -> HttpResponseBase:
    found, context = frame(request)
    if whole := report.whole_trend(found):
        context |= _trend_context(found, whole, MONTH) | _pareto(found, trends.PART)
        context["latest"] = context["steps"][-1]
    made = report.report_tables(found, request.user, whole, _PARTS_IN_PRINT)
    for table in made.values():
        table.orderable = False
    context |= {"hours": sum(each.hours or 0 for each in found.fleets), "most_parts": _PARTS_IN_PRINT}
    context["has_rates"] = _has_rates(found)
    # Nested, so that `page` does not cut them into pages: all of a report is printed.
    return page(request, "monitoring/report.html", context | {"tables": made})


@requires("reads_records")
@require_safe
@refusing_bad_input
def report_workbook(request: UserRequest) -> HttpResponseBase:
    found = surveyed(subject_of(request.user, request.GET), request.user)
    if found.job:
        return refusal(
            request, _("The rates are being worked out. Try again when the report's page shows them."), 409
        )
    return report.report_download(found, request.user)


def _has_rates(found: Surveyed) -> bool:
    return found.parts.filter(total_exposure__gt=0).exists()


def _trend_context(found: Surveyed, shown: StoredTrend, step: str) -> dict[str, Any]:
    survey, has_mtbur = found.survey, wording.has_mtbur(shown)
    steps = report.steps_of(found, shown, step, has_mtbur)
    year = last_year(shown.tables, survey.first_month or date.min, has_mtbur)
    return {
        "trend": shown,
        "steps": steps,
        "year": year,
        "rate_unit": wording.rate_unit(shown),
        "exposure_unit": wording.exposure_unit(shown),
        "mtbur": wording.mean_time_text(year.mtbur),
        "mtbur_bounds": wording.bounds_text(year.mtbur),
        "mtbf": wording.mean_time_text(year.mtbf),
        "mtbf_bounds": wording.bounds_text(year.mtbf),
        "trend_chart": charts.trend_chart(shown, steps, step, survey.current_month or date.min),
    }


def _pareto(found: Surveyed, kind: str) -> dict[str, Any]:
    rows = found.of_kind(kind)
    leaders = [each for each in rows[: charts.PARETO_BARS] if each.removals]
    total = rows.aggregate(total=Sum("removals"))["total"]
    return {"pareto": charts.pareto_chart(leaders, total)} if leaders else {}
