import django_tables2 as tables
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from fleet.accounts.scope import UserRequest
from fleet.jobs import queue
from fleet.jobs.kinds import KINDS
from fleet.jobs.models import Job
from fleet.jobs.runners import latest_progress
from fleet.ui.pages import page, redirect_back
from fleet.ui.tables import DateTimeColumn, MessageColumn, Table


class JobTable(Table):
    created_at = DateTimeColumn(_("Created"))
    kind = tables.Column(_("Job"))
    owner = tables.Column(_("User"))
    state = tables.Column(_("State"))
    error = MessageColumn(_("Cause"))
    retry = tables.TemplateColumn(
        template_name="jobs/retry_cell.html",
        verbose_name=_("Action"),
        orderable=False,
        exclude_from_export=True,
    )

    def render_kind(self, value: str) -> str:
        return str(KINDS[value].label) if value in KINDS else value


@require_safe
def job_list(request: UserRequest) -> HttpResponseBase:
    jobs = Job.objects.visible_to(request.user).select_related("owner").defer("arguments", "result")
    longest_waiting = jobs.due().order_by("due_at").first()
    context = {"jobs": JobTable("jobs", jobs.order_by("-created_at")), "longest_waiting": longest_waiting}
    return page(request, "jobs/list.html", context)


@require_safe
def progress(request: UserRequest, pk: str) -> HttpResponse:
    """The bar that a waiting page polls; the page reloads when the job ends."""
    job = get_object_or_404(Job.objects.visible_to(request.user), pk=pk)
    if job.is_finished and request.headers.get("HX-Request"):
        return HttpResponseClientRefresh()
    job.progress = latest_progress(job)
    return render(request, "jobs/progress.html", {"job": job})


@require_POST
def retry(request: UserRequest, pk: str) -> HttpResponse:
    queue.retry(get_object_or_404(Job.objects.visible_to(request.user), pk=pk))
    return redirect_back(request, "jobs:list")
