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
from fleet.ranking import cells, notes
from fleet.ranking.findings import FindingForm, new_finding, save_finding
from fleet.ranking.group_tables import GroupTable
from fleet.ranking.models import Finding
from fleet.ranking.part import FittedPart, fitted_part
from fleet.ranking.part_groups import SplitForm, compare_part, curves_of, usual_split
from fleet.ranking.reported import ReportedTable, reported_curves, reported_results
from fleet.ranking.selection import selection_of
from fleet.ranking.tables import part_url
from fleet.records.catalogue import visible_part
from fleet.records.tables import RecordTable, RepeatSerialTable
from fleet.results.presenter import present, template_for
from fleet.ui.pages import page, refusing_bad_input


@require_safe
@refusing_bad_input
def part_page(request: UserRequest, pk: int) -> HttpResponseBase:
    part = visible_part(request.user, pk)
    if part.pk != pk:
        return redirect(part_url(part.pk, request.GET.urlencode()))
    selection = selection_of(request.user, request.GET)
    fitted = fitted_part(part, selection)
    row = fitted.row
    records = selection.records().filter(part=part)
    reported = reported_results(selection).filter(part=part)
    findings = Finding.objects.visible_to(request.user).filter(part=part)
    context = {
        "part": part,
        "fitted": fitted,
        "row": row,
        "selection": selection,
        "scope": selection.describe(),
        "marks": cells.marks(row.origin, row.reported),
        "verdict_badge": cells.verdict_badge(row),
        "bounds_bar": cells.bounds_bar(row),
        "verdict_sentence": next(iter(notes.verdict_notes(row)), row.reason if row.beta else None),
        "survivors_missing": notes.SURVIVORS_MISSING,
        "findings": findings.select_related("wing", "updated_by"),
        "own_findings": findings.editable_by(request.user),
        "records": RecordTable("records", records.order_by("-failed", "age", "pk"), exclude=["part"]),
        "repeats": RepeatSerialTable("repeats", records),
        "reported": ReportedTable("reported", reported, exclude=["part", "has_fit"]),
        "reported_curves": reported_curves(fitted.evidence.reported[-1]) if row.reported else {},
    }
    if len(fitted.evidence.units):
        context |= present(fitted.subject, request.GET) | _comparison(fitted, request.GET)
    return page(request, template_for(request, "ranking/part.html"), context)


def _comparison(fitted: FittedPart, query: QueryDict) -> dict[str, Any]:
    form = SplitForm({"by": query.get("by") or usual_split(fitted), "cut": query.get("cut")})
    carried = [(name, value) for name, value in query.items() if name not in form.fields]
    context: dict[str, Any] = {"split_form": form, "split_carried": carried}
    if not form.is_valid():
        return context
    comparison = compare_part(fitted, form.cleaned_data["by"], form.cleaned_data["cut"])
    context |= {"comparison": comparison, "groups": GroupTable("groups", comparison.groups)}
    if len(series := curves_of(fitted, comparison)) > 1:
        about = series, fitted.part.unit, fitted.part.interval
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
