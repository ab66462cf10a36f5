"""The final exercise, on a trainee's own log."""

from collections.abc import Callable
from functools import wraps
from pathlib import PurePath
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from analysis.messages import InputError
from fleet.charts import curves
from fleet.charts.figure import Figure
from fleet.charts.paper import probability_paper
from fleet.imports.mapping import mapping_context
from fleet.logs import STATE_CHOICES, ReadOptions
from fleet.ranking import notes
from fleet.reports.workbook import logged_workbook
from fleet.results.working import working_of
from fleet.ui.downloads import XLSX, attachment
from fleet.ui.formats import say
from fleet.ui.pages import page
from fleet.workshops import sandbox, uploads
from fleet.workshops.catalogue import EXERCISES, FINAL
from fleet.workshops.deliverables import RankedLog
from fleet.workshops.tables import part_table
from fleet.workshops.views.access import TraineeRequest, View, for_trainees
from fleet.workshops.views.sheets import enter, stepping

_CURVES: dict[str, Callable[..., Any]] = {
    "design": curves.design_against_actual,
    "calculator": curves.reliability_calculator,
    "density": curves.density,
    "cumulative": curves.cumulative,
}


def _outside_the_test(view: View) -> View:
    """The sandbox would fit a trainee's test numbers as readily as any others."""

    @wraps(view)
    def guarded(request: TraineeRequest, **address: Any) -> HttpResponseBase:
        if request.trainee.workshop.test_is_open:
            messages.info(request, _("Your own log is put away while the test is open."))
            return redirect("workshops:room")
        enter(request.trainee, FINAL)
        return view(request, **address)

    return for_trainees(guarded)


@_outside_the_test
@require_http_methods(["GET", "HEAD", "POST"])
def choose_log(request: TraineeRequest) -> HttpResponse:
    if request.method == "POST":
        try:
            _submit(request)
            return redirect("workshops:reading")
        except InputError as error:
            messages.error(request, say(error.message))
    context = {
        "upload": uploads.upload_of(request.trainee, FINAL),
        "meanings": STATE_CHOICES,
        "has_log": request.trainee.sheets.filter(key=FINAL).exists(),
        "megabytes": sandbox.MOST_MEGABYTES,
        "units": sandbox.MOST_UNITS,
    }
    return render(request, "workshops/choose_log.html", context)


def _submit(request: TraineeRequest) -> None:
    upload = uploads.upload_of(request.trainee, FINAL)
    if "sample" in request.POST:
        uploads.submit_sample(request.trainee)
    elif "answer" in request.POST and upload and upload.question:
        uploads.answer_question(upload, request.POST)
    elif file := request.FILES.get("file"):
        content = file.read(uploads.MOST_BYTES + 1)
        uploads.submit(
            request.trainee, file.name or "", content, columns_first="columns_first" in request.POST
        )
    else:
        raise InputError(uploads.NO_FILE)


@_outside_the_test
@require_safe
def reading(request: TraineeRequest) -> HttpResponse:
    upload = uploads.upload_of(request.trainee, FINAL)
    if upload and upload.is_being_read:
        return render(request, "workshops/reading.html", {"upload": upload, "exercise": EXERCISES[FINAL]})
    if upload and upload.sheets and not upload.refusal:
        return redirect(
            "workshops:columns", next((each["index"] for each in upload.sheets if not each["skipped"]), 0)
        )
    return redirect("workshops:choose-log" if upload else "workshops:final")


@_outside_the_test
@require_http_methods(["GET", "HEAD", "POST"])
def columns(request: TraineeRequest, index: int) -> HttpResponse:
    upload = uploads.upload_of(request.trainee, FINAL)
    if not upload or index >= len(upload.sheets):
        return redirect("workshops:choose-log")
    context = mapping_context(upload.sheets[index], request.POST if request.method == "POST" else None)
    if context["form"].is_valid():
        uploads.read_again(upload, context["form"].change(ReadOptions.from_json(upload.options)))
        return redirect("workshops:reading")
    about = {"upload": upload, "back_url": reverse("workshops:choose-log")}
    return render(request, "workshops/columns.html", context | about)


@_outside_the_test
@require_safe
def final(request: TraineeRequest) -> HttpResponseBase:
    if not (sheet := request.trainee.sheets.filter(key=FINAL).first()):
        return redirect("workshops:choose-log")
    context: dict[str, Any] = stepping(request, sheet) | {"exercise": EXERCISES[FINAL]}
    if context["step"]:
        context |= _deliverable(sandbox.ranked_log(sheet), context["step"].key)
    return page(request, "workshops/final.html", context)


@_outside_the_test
@require_safe
def workbook(request: TraineeRequest) -> HttpResponseBase:
    sheet = get_object_or_404(request.trainee.sheets, key=FINAL)
    file_name, left_out = sheet.problem["file_name"], sheet.problem["rows_left_out"]
    unread = _("Rows of the log that could not be read, and are left out: %(count)s.") % {"count": left_out}
    content = logged_workbook(sandbox.ranked_log(sheet).parts, file_name, [unread] if left_out else [])
    return attachment(content, f"{PurePath(file_name).stem} Weibull.xlsx", XLSX)


def _without_marked_ages(chart: Figure) -> None:
    """One of them is B5, which the next step asks for."""
    chart["data"] = [trace for trace in chart["data"] if trace.get("mode") != "markers"]
    chart["layout"]["annotations"] = []


def _deliverable(log: RankedLog, key: str) -> dict[str, Any]:
    lists = {"removals": log.removed, "fitted": log.fitted}
    if key in lists:
        return {"parts": part_table(sorted(lists[key], key=lambda part: part.name), with_verdict=False)}
    if key == "frequency":
        return {"parts": part_table(log.by_frequency, with_verdict=False)}
    if key == "ranking":
        first = log.fitted[0]
        about = {"notes": notes.verdict_notes(first.assessment), "cautions": notes.cautions(first.assessment)}
        return {"parts": part_table(log.fitted, with_verdict=True), "first_part": first} | about
    part, fit = log.worked_part, log.problem.fit
    context: dict[str, Any] = {"part": part}
    if key in _CURVES:
        chart = _CURVES[key](fit.model, part.unit, part.interval)
        if key == "design":
            _without_marked_ages(chart)
        return context | {"chart": chart, "cautions": notes.cautions(part.assessment)}
    tables = working_of(fit).tables
    if key == "table":
        return context | {"rank_table": tables["rank_table"]}
    summary = {name: tables[name] for name in ("statistics_table", "coefficient_table")}
    return context | summary | {"chart": probability_paper(fit, part.unit, part.interval)}
