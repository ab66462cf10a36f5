from typing import Any

from django.contrib import messages
from django.http import QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from fleet.accounts.scope import UserRequest, requires
from fleet.charts.curves import overlaid_reliability
from fleet.charts.paper import overlaid_paper
from fleet.ranking import cells, part_summary
from fleet.ranking.attention import look_first, short_lived_places
from fleet.ranking.findings import FindingForm, new_finding, save_finding
from fleet.ranking.group_tables import GroupTable
from fleet.ranking.models import Finding
from fleet.ranking.part import FittedPart, fitted_part
from fleet.ranking.part_frame import COMPARE, CURVES, RECORDS, SUMMARY, WORKING, asked_tab, part_frame
from fleet.ranking.part_groups import SplitForm, compare_part, curves_of, usual_split
from fleet.ranking.reported import ReportedTable, reported_curves, reported_results
from fleet.ranking.selection import selection_of
from fleet.ranking.supply import doubt_of
from fleet.ranking.tables import part_url
from fleet.records.catalogue import visible_part
from fleet.records.tables import RecordTable, RepeatSerialTable
from fleet.results.presenter import present, template_for
from fleet.ui.pages import page, refusing_bad_input

_PIECES = {
    CURVES: ("meaning", "figures", "calculator", "ages"),
    COMPARE: ("side_by_side", "distributions", "contours", "modes"),
    WORKING: ("working",),
}


@require_safe
@refusing_bad_input
def part_page(request: UserRequest, pk: int) -> HttpResponseBase:
    part = visible_part(request.user, pk)
    if part.pk != pk:
        return redirect(part_url(part.pk, request.GET.urlencode()))
    fitted = fitted_part(part, selection_of(request.user, request.GET))
    has_units, tab = len(fitted.evidence.units) > 0, asked_tab(request)
    tab = tab if has_units or tab == RECORDS else SUMMARY
    context = part_frame(request, fitted, tab)
    if tab == SUMMARY:
        context |= _summary(request, fitted)
    elif tab == RECORDS:
        context |= _records(fitted)
    else:
        beside = part_summary.supported_line(fitted.row)
        context |= present(fitted.subject, request.GET, pieces=_PIECES[tab], beside=beside)
        context |= _comparison(fitted, request.GET) if tab == COMPARE else {}
    return page(request, template_for(request, f"ranking/part/{tab}.html"), context)


def answer_of(request: UserRequest, fitted: FittedPart) -> dict[str, Any]:
    """For ranking/part/answer.html: the verdict, the one action and the one doubt."""
    part, row = fitted.part, fitted.row
    places = short_lived_places(fitted.selection, request.user, [part.pk]) if row.advice else {}
    return {
        "verdict_badge": cells.verdict_badge(row),
        "bounds_bar": cells.bounds_bar(row),
        "action": cells.action(row),
        "suggestion": cells.suggestion(row),
        "why": part_summary.why(row),
        "look_first": look_first(places.get(part.pk, [])),
        "need": doubt_of(row, part.pk, request.user, request.get_full_path()),
    }


def _summary(request: UserRequest, fitted: FittedPart) -> dict[str, Any]:
    row = fitted.row
    findings = Finding.objects.visible_to(request.user).filter(part=fitted.part)
    context = {
        "findings": findings.select_related("wing", "updated_by"),
        "own_findings": findings.editable_by(request.user),
        "reported_curves": reported_curves(fitted.evidence.reported[-1]) if row.reported else {},
    }
    if row.reported or not row.life:
        return context
    if len(fitted.evidence.units):
        # Always by the DAE method, as in the ranking.
        query = QueryDict(fitted.selection.query)
        context |= present(fitted.subject, query, pieces=[])
    return (
        context
        | answer_of(request, fitted)
        | {
            "tiles": part_summary.four_figures(fitted),
            "basis": part_summary.basis(row),
            "paper": part_summary.two_fits(fitted),
            "why_they_differ": part_summary.why_the_fits_differ(row),
            "pattern": cells.pattern(row),
            "dae_alpha": cells.dae_age(row, row.alpha),
            "dae_delta": cells.dae_age(row, row.delta),
            "years_chart": part_summary.years_chart(row.life),
            "grounds": part_summary.grounds(fitted),
        }
    )


def _records(fitted: FittedPart) -> dict[str, Any]:
    records = fitted.selection.records().filter(part=fitted.part)
    reported = reported_results(fitted.selection).filter(part=fitted.part)
    return {
        "records": RecordTable("records", records.order_by("-failed", "age", "pk"), exclude=["part"]),
        "repeats": RepeatSerialTable("repeats", records),
        "reported": ReportedTable("reported", reported, exclude=["part", "has_fit"]),
    }


def _comparison(fitted: FittedPart, query: QueryDict) -> dict[str, Any]:
    form = SplitForm({"by": query.get("by") or usual_split(fitted), "cut": query.get("cut")})
    carried = [(name, value) for name, value in query.items() if name not in form.fields]
    context: dict[str, Any] = {"split_form": form, "split_carried": carried}
    if not form.is_valid():
        return context
    comparison = compare_part(fitted, form.cleaned_data["by"], form.cleaned_data["cut"])
    context |= {"comparison": comparison, "groups": GroupTable("groups", comparison, fitted.row)}
    if len(series := curves_of(fitted, comparison)) > 1:
        about = series, fitted.part.unit, fitted.row.interval
        context |= {
            "groups_paper": overlaid_paper(*about),
            "groups_reliability": overlaid_reliability(*about),
        }
    return context


@requires("can_advise")
@require_http_methods(["GET", "POST"])
def edit_finding(request: UserRequest, pk: int, finding_pk: int | None = None) -> HttpResponseBase:
    part = visible_part(request.user, pk)
    own = Finding.objects.editable_by(request.user).filter(part=part)
    finding = new_finding(part, request.user) if finding_pk is None else get_object_or_404(own, pk=finding_pk)
    form = FindingForm(request.POST if request.method == "POST" else None, instance=finding)
    if form.is_valid():
        save_finding(finding, request.user)
        messages.success(request, _("The finding is saved, and shows in the ranking."))
        return redirect(f"{part_url(part.pk)}#findings")
    return page(request, "ranking/finding.html", {"part": part, "form": form})
