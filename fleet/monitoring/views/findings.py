"""Open actions, and one finding with the rate before and after its action."""

from typing import Any

from django.contrib import messages
from django.http import Http404
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from fleet.accounts.scope import UserRequest, requires
from fleet.monitoring import actions, report, tables, trends, wording
from fleet.monitoring.storing import surveyed
from fleet.monitoring.subject import subject_of
from fleet.monitoring.views.frame import frame
from fleet.ranking.cells import marks
from fleet.ranking.findings import FindingForm, save_finding
from fleet.ranking.models import Finding
from fleet.ui.pages import page, refusing_bad_input


@requires("reads_records")
@require_safe
@refusing_bad_input
def action_list(request: UserRequest) -> HttpResponseBase:
    (found, context), with_closed = frame(request), "closed" in request.GET
    table = report.action_table(found, request.user, only_open=not with_closed)
    return page(request, "monitoring/actions.html", context | {"actions": table, "with_closed": with_closed})


@requires("can_advise")
@require_http_methods(["GET", "POST"])
@refusing_bad_input
def raise_finding(request: UserRequest, pk: int) -> HttpResponseBase:
    found = surveyed(subject_of(request.user, request.GET), request.user)
    alert = get_object_or_404(found.alerts, part=pk)
    finding = actions.finding_from_alert(found, alert, request.user)
    form = FindingForm(request.POST if request.method == "POST" else None, instance=finding)
    for name in ("owner", "due_on"):
        form.fields[name].required = True
    if form.is_valid():
        save_finding(finding, request.user)
        messages.success(request, _("The finding is open."))
        return redirect("monitoring:finding", finding.pk)
    context = {"form": form, "alert": alert, "sentence": wording.alert_sentence(alert), "found": found}
    return page(request, "monitoring/raise_finding.html", context)


@requires("reads_records")
@require_http_methods(["GET", "POST"])
def finding_page(request: UserRequest, pk: int) -> HttpResponseBase:
    user, form = request.user, None
    finding = get_object_or_404(actions.visible_findings(user), pk=pk)
    if editable := Finding.objects.editable_by(user).filter(pk=pk).first():
        form = FindingForm(request.POST if request.method == "POST" else None, instance=editable)
        if form.is_valid():
            save_finding(editable, user)
            messages.success(request, _("The finding is saved."))
            return redirect("monitoring:finding", pk)
    elif request.method == "POST":
        raise Http404
    found = surveyed(actions.subject_of_finding(finding, user), user)
    context: dict[str, Any] = {
        "finding": finding,
        "form": form,
        "found": found,
        "scope": found.subject.selection.describe(),
        "marks": marks(finding.part.origin),
        "trend_url": tables.trend_url(found, trends.PART, str(finding.part_id)),
    }
    if judged := actions.judge_findings([finding], found).get(pk):
        context |= {
            "judged": judged,
            "sentence": wording.effect_sentence(judged),
            "rate_unit": wording.rate_unit(judged.trend),
            "exposure_unit": wording.exposure_unit(judged.trend),
            "spans": [
                (_("Before"), judged.before),
                (_("In the alert"), judged.alert),
                (_("After"), judged.after),
            ],
        }
    return page(request, "monitoring/finding.html", context)
