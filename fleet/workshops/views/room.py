"""Joining a workshop, and a trainee's own page in it."""

from datetime import timedelta

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from analysis.messages import InputError
from fleet.ui.formats import say
from fleet.workshops import joining
from fleet.workshops.catalogue import EXERCISES, LESSONS, TEST
from fleet.workshops.forms import JoinForm, ResumeForm
from fleet.workshops.models import Trainee
from fleet.workshops.timetable import timetable_of
from fleet.workshops.views.access import COOKIE, TraineeRequest, for_trainees, trainee_of

_COOKIE_LIFE = timedelta(days=365)


@login_not_required
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def join(request: HttpRequest) -> HttpResponse:
    """The QR code only fills in the form: a code is looked up when it is posted, and counted if wrong."""
    present, resuming = trainee_of(request), "resume_code" in request.POST
    posted = request.POST if request.method == "POST" else None
    join_form = JoinForm(None if resuming else posted, initial={"code": request.GET.get("code", "")[:40]})
    resume_form = ResumeForm(posted if resuming else None)
    form, status = resume_form if resuming else join_form, 200
    if form.is_valid():
        try:
            return _let_in(request, _trainee_for(form.cleaned_data, _visitor(request), present))
        except InputError as error:
            form.add_error("resume_code" if resuming else "code", say(error.message))
            status = 429 if error.message in (joining.MUST_WAIT, joining.LONG_CODE_NEEDED) else 200
    context = {
        "join_form": join_form,
        "resume_form": resume_form,
        "present": present,
        "shut_out": COOKIE in request.COOKIES and not present,
    }
    return render(request, "workshops/join.html", context, status=status)


def _visitor(request: HttpRequest) -> joining.Visitor:
    # The CSRF cookie is the one that every browser that can post already has.
    get_token(request)
    return joining.Visitor(request.META["CSRF_COOKIE"], request.META.get("REMOTE_ADDR", ""))


def _trainee_for(typed: dict[str, str], visitor: joining.Visitor, present: Trainee | None) -> Trainee:
    if "resume_code" in typed:
        return joining.find_trainee(typed["resume_code"], visitor)
    workshop = joining.find_workshop(typed["code"], visitor)
    if present and (present.workshop, present.name) == (workshop, typed["name"]):
        return present
    return joining.join(workshop, typed["name"])


def _let_in(request: HttpRequest, trainee: Trainee) -> HttpResponse:
    joining.revoke_cookie(request.COOKIES.get(COOKIE, ""))
    response = redirect("workshops:room")
    cookie = joining.issue_cookie(trainee)
    response.set_cookie(
        COOKIE, cookie, _COOKIE_LIFE, secure=request.is_secure(), httponly=True, samesite="Lax"
    )
    return response


@for_trainees
@require_POST
def leave(request: TraineeRequest) -> HttpResponse:
    joining.revoke_cookie(request.COOKIES[COOKIE])
    response = redirect("workshops:join")
    response.delete_cookie(COOKIE)
    return response


@for_trainees
@require_safe
def room(request: TraineeRequest) -> HttpResponse:
    trainee, workshop = request.trainee, request.trainee.workshop
    joining.note_presence(trainee)
    sheets = {sheet.key: sheet for sheet in trainee.sheets.defer("problem", "answers")}
    context = {
        "lessons": {key: lesson for key, lesson in LESSONS.items() if key in workshop.lessons},
        "exercises": [
            (key, exercise, sheets.get(key))
            for key, exercise in EXERCISES.items()
            if key in workshop.exercises
        ],
        "test": sheets.get(TEST),
        "timetable": timetable_of(workshop),
    }
    return render(request, "workshops/room.html", context)


@for_trainees
@require_safe
def pulse(request: TraineeRequest) -> HttpResponse:
    """Tells the board that the trainee is there, and the trainee's page what the facilitator has done."""
    joining.note_presence(request.trainee)
    workshop = request.trainee.workshop
    return JsonResponse({"test": workshop.test_stage, "revealed": workshop.revealed})
