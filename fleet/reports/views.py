from uuid import UUID

from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from fleet.accounts.scope import UserRequest
from fleet.jobs.models import JobState
from fleet.ranking.filters import RankingForm
from fleet.ranking.models import Review
from fleet.ranking.own_jobs import own_job, selection_of_job
from fleet.ranking.part import fitted_part
from fleet.ranking.selection import Selection, selection_of
from fleet.ranking.snapshots import DESCRIBING_FIELDS
from fleet.ranking.views.attention import attention_context
from fleet.records.catalogue import visible_part
from fleet.reports import brief as briefs
from fleet.reports.books import part_book, study_book
from fleet.reports.exports import EXPORT_JOB, KEPT_DAYS, Export, download, download_built
from fleet.reports.workbook import MOST_PART_SHEETS
from fleet.results.forms import MethodForm
from fleet.results.method import DAE_METHOD
from fleet.studies.selectors import life_sheet
from fleet.ui.forms import valid
from fleet.ui.pages import refusing_bad_input


@require_POST
@refusing_bad_input
def ranking_workbook(request: UserRequest) -> HttpResponseBase:
    form = valid(RankingForm(request.user, request.GET))
    return _export(request, Export(form.cleaned_data["search"], form.cleaned_data["parts"]), form.selection())


@require_POST
@refusing_bad_input
def review_workbook(request: UserRequest, pk: int) -> HttpResponseBase:
    review = get_object_or_404(Review.objects.visible_to(request.user).exclude(frozen_at=None), pk=pk)
    return _export(request, Export(review_id=review.pk), review.selection)


def _export(request: UserRequest, export: Export, selection: Selection) -> HttpResponseBase:
    if export.is_small(selection, request.user):
        return download(export.book(selection))
    return redirect("reports:export", export.start(selection, request.user).pk)


@require_safe
@refusing_bad_input
def built_workbook(request: UserRequest, pk: UUID) -> HttpResponseBase:
    job = own_job(EXPORT_JOB, request.user, pk)
    if job.state == JobState.DONE and "download" in request.GET:
        return download_built(job)
    context = {
        "job": job,
        "scope": selection_of_job(job).describe(),
        "limit": MOST_PART_SHEETS,
        "days": KEPT_DAYS,
    }
    return render(request, "reports/export.html", context)


@require_safe
@refusing_bad_input
def part_workbook(request: UserRequest, pk: int) -> HttpResponseBase:
    fitted = fitted_part(
        visible_part(request.user, pk), selection_of(request.user, request.GET), DESCRIBING_FIELDS
    )
    return download(part_book(fitted, valid(MethodForm(request.GET, DAE_METHOD)).chosen))


@require_safe
@refusing_bad_input
def study_workbook(request: UserRequest, reference: str) -> HttpResponseBase:
    sheet = life_sheet(request.user, reference)
    return download(study_book(sheet, valid(MethodForm(request.GET, sheet.method)).chosen))


@require_safe
@refusing_bad_input
def brief(request: UserRequest) -> HttpResponseBase:
    form = valid(RankingForm(request.user, request.GET))
    context = attention_context(request, form)
    context["now"] = timezone.now()
    if not context["ranking"].behind:
        context |= briefs.pages_of(context["attention"], context["rows"], form.selection(), request.user)
        context["narrowed"] = form.cleaned_data["search"] or form.cleaned_data["parts"]
    return render(request, "reports/brief.html", context)
