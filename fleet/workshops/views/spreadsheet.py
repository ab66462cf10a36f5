"""The exercise in Excel."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from analysis.messages import InputError
from fleet.ui.downloads import XLSX, attachment
from fleet.ui.formats import say
from fleet.workshops import answering, excel, uploads
from fleet.workshops.catalogue import EXCEL, EXERCISES
from fleet.workshops.marking.problems import Problem
from fleet.workshops.models import Sheet
from fleet.workshops.solutions import review_of, solution
from fleet.workshops.views.access import TraineeRequest, for_trainees
from fleet.workshops.views.sheets import enter


@for_trainees
@require_http_methods(["GET", "HEAD", "POST"])
def exercise(request: TraineeRequest) -> HttpResponse:
    trainee = request.trainee
    enter(trainee, EXCEL)
    if request.method == "POST":
        try:
            if not (file := request.FILES.get("file")):
                raise InputError(uploads.NO_FILE)
            uploads.submit(trainee, file.name or "", file.read(uploads.MOST_BYTES + 1), exercise=EXCEL)
        except InputError as error:
            messages.error(request, say(error.message))
        return redirect("workshops:excel")
    upload = uploads.upload_of(trainee, EXCEL)
    context: dict[str, Any] = {"exercise": EXERCISES[EXCEL], "upload": upload}
    if upload and upload.is_being_read:
        return render(request, "workshops/reading.html", context)
    sheet = answering.sheet_for(trainee, EXCEL)
    context |= {"sheet": sheet} | (_marking(sheet) if sheet.answers else {})
    if sheet.is_done or EXCEL in trainee.workshop.revealed:
        context |= solution(Problem.from_json(sheet.problem))
    return render(request, "workshops/excel.html", context)


def _marking(sheet: Sheet) -> dict[str, Any]:
    review = review_of(sheet)
    return {
        "review": review,
        "right": sum(each.earned for each in review),
        "cells": sum(len(each.lines) for each in review),
        "first_amiss": next((each for each in review if each.earned < len(each.lines)), None),
        "is_blank": not any(line.typed for each in review for line in each.lines),
    }


@for_trainees
@require_safe
def blank_sheet(request: TraineeRequest) -> HttpResponseBase:
    enter(request.trainee, EXCEL)
    problem = Problem.from_json(answering.sheet_for(request.trainee, EXCEL).problem)
    return attachment(excel.blank_sheet(problem), "Weibull exercise.xlsx", XLSX)
