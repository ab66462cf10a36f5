"""The calendar, a workshop's own page, and its board."""

from collections.abc import Callable
from typing import Any

import segno
from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBadRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from analysis.messages import InputError
from fleet.accounts.models import Wing
from fleet.accounts.scope import UserRequest, requires
from fleet.records.simulated import SIMULATED
from fleet.ui.formats import say
from fleet.ui.pages import page
from fleet.ui.tabs import Choice, Tabs
from fleet.workshops import facilitation, fiscal_year, progress, timetable
from fleet.workshops.catalogue import EXERCISES, TEST, WORKED_EXERCISES
from fleet.workshops.forms import VisitForm, WorkshopForm
from fleet.workshops.models import Kind, Sheet, Visit, Workshop
from fleet.workshops.tables import WorkshopTable, mark_table
from fleet.workshops.views.sheets import marked, solution_page

_ACTIONS: dict[str, Callable[[Workshop], None]] = {
    "renew-code": facilitation.renew_code,
    "close-room": facilitation.close_room,
    "open-test": facilitation.open_test,
    "close-test": facilitation.close_test,
    "delete": facilitation.delete,
}


def _own(request: UserRequest, pk: int) -> Workshop:
    return get_object_or_404(Workshop.objects.editable_by(request.user).select_related("wing"), pk=pk)


@requires("sees_workshops")
@require_safe
def calendar(request: UserRequest) -> HttpResponseBase:
    years = range(fiscal_year.FIRST_YEAR, fiscal_year.LAST_YEAR + 1)
    asked = request.GET.get("year", str(fiscal_year.year_of(timezone.localdate())))
    if asked not in map(str, years):
        raise Http404
    year = int(asked)
    workshops = fiscal_year.workshops_in(year, request.user)
    real_wings = Wing.objects.exclude(name__startswith=f"{SIMULATED} ")
    wings = real_wings.values_list("name", flat=True) if request.user.reads_all_wings else []
    listed, visits = list(workshops), list(fiscal_year.visits_in(year, request.user))
    context = {
        "year": year,
        "neighbours": [each for each in (year - 1, year + 1) if each in years],
        "months": fiscal_year.months_of(year),
        "units": fiscal_year.by_unit([*listed, *visits], wings),
        "weeks": range(1, fiscal_year.WEEKS_A_MONTH + 1),
        "visits": visits,
        "count": len(listed),
        "attendance": sum(workshop.attendance for workshop in listed),  # type: ignore[attr-defined]
        "workshops": WorkshopTable("workshops", workshops),
    }
    return page(request, "workshops/calendar.html", context)


@requires("can_facilitate")
@require_http_methods(["GET", "HEAD", "POST"])
def plan(request: UserRequest, pk: int | None = None) -> HttpResponse:
    new = Workshop(facilitator=request.user, date=timezone.localdate(), **timetable.PLANS[Kind.MTT_1])
    workshop = new if pk is None else _own(request, pk)
    form = WorkshopForm(request.POST if request.method == "POST" else None, instance=workshop)
    if form.is_valid():
        facilitation.save_plan(workshop, date_changed="date" in form.changed_data)
        return redirect("workshops:detail", workshop.pk)
    return render(
        request, "workshops/plan.html", {"form": form, "workshop": workshop, "plans": timetable.PLANS}
    )


@requires("can_facilitate")
@require_http_methods(["GET", "HEAD", "POST"])
def plan_visit(request: UserRequest, pk: int | None = None) -> HttpResponse:
    new = Visit(facilitator=request.user, date=timezone.localdate())
    visit = new if pk is None else get_object_or_404(Visit.objects.editable_by(request.user), pk=pk)
    form = VisitForm(request.POST if request.method == "POST" else None, instance=visit)
    if visit.pk and "delete" in request.POST:
        visit.delete()
    elif form.is_valid():
        form.save()
    else:
        return render(request, "workshops/visit.html", {"form": form, "visit": visit})
    return redirect(f"{reverse('workshops:list')}?year={fiscal_year.year_of(visit.date)}")


@never_cache
@require_safe
def detail(request: UserRequest, pk: int) -> HttpResponseBase:
    workshop = get_object_or_404(Workshop.objects.visible_to(request.user), pk=pk)
    may_edit = Workshop.objects.editable_by(request.user).filter(pk=pk).exists()
    everyone, year = progress.standings(workshop), fiscal_year.year_of(workshop.date)
    context = {
        "workshop": workshop,
        "year": year,
        "may_edit": may_edit,
        "tabs": _tabs(request, may_edit, len(everyone)),
        "everyone": everyone,
        "totals": fiscal_year.workshops_in(year, request.user).get(pk=pk),
        "timetable": timetable.timetable_of(workshop),
        "marks": mark_table(workshop, everyone, with_papers=may_edit),
        "mistakes": progress.commonest_mistakes(workshop, everyone),
    }
    if may_edit:
        exercises = [
            (key, each, key in WORKED_EXERCISES)
            for key, each in EXERCISES.items()
            if key in workshop.exercises
        ]
        context |= {"exercises": exercises} | _invitation(request, workshop)
    return page(request, "workshops/detail.html", context)


def _tabs(request: UserRequest, may_edit: bool, trainees: int) -> Tabs:
    """The first that a facilitator sees has no mark or resume code, so that it may be on the projector."""
    choices: list[Choice] = [
        ("timetable", _("Timetable")),
        ("results", _("Attendance and results"), trainees),
    ]
    if may_edit:
        choices = [("room", _("The room")), *choices, ("trainees", _("Resume codes"))]
    return Tabs.by_query(request, choices, "" if may_edit and "marks-sort" not in request.GET else "results")


def _invitation(request: UserRequest, workshop: Workshop) -> dict[str, Any]:
    path = reverse("workshops:join")
    address = settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)
    is_local = request.get_host().startswith(("localhost", "127.", "[::1]"))
    return {
        "join_address": address,
        "qr_code": segno.make_qr(f"{address}?code={workshop.long_code}").svg_data_uri(light="#fff", scale=8),
        "only_this_computer": is_local and not settings.PUBLIC_URL,
    }


@require_POST
def act(request: UserRequest, pk: int) -> HttpResponse:
    workshop, posted = _own(request, pk), request.POST
    try:
        if posted.get("action") in _ACTIONS:
            _ACTIONS[posted["action"]](workshop)
        elif posted.get("reveal") in (TEST, *workshop.exercises):
            facilitation.reveal(workshop, posted["reveal"])
        elif posted.get("hide") in workshop.exercises:
            facilitation.hide(workshop, posted["hide"])
        else:
            return HttpResponseBadRequest()
    except InputError as error:
        messages.error(request, say(error.message))
    return redirect("workshops:detail", pk) if workshop.pk else redirect("workshops:list")


@require_POST
def remove_trainee(request: UserRequest, pk: int, number: int) -> HttpResponse:
    get_object_or_404(_own(request, pk).trainees, number=number).delete()
    return redirect(f"{reverse('workshops:detail', args=[pk])}?tab=trainees")


@never_cache
@require_safe
def board(request: UserRequest, pk: int) -> HttpResponse:
    workshop = _own(request, pk)
    everyone = progress.standings(workshop)
    context = {
        "workshop": workshop,
        "everyone": everyone,
        "mistakes": progress.commonest_mistakes(workshop, everyone),
    }
    template = "workshops/board_now.html" if request.headers.get("HX-Request") else "workshops/board.html"
    return render(request, template, context | _invitation(request, workshop))


@require_safe
def solution(request: UserRequest, pk: int, key: str) -> HttpResponse:
    workshop = _own(request, pk)
    if key not in WORKED_EXERCISES:
        raise Http404
    return solution_page(request, key, {"base": "workshops/staff.html", "workshop": workshop})


@never_cache
@require_safe
def marked_test(request: UserRequest, pk: int, number: int) -> HttpResponse:
    workshop = _own(request, pk)
    tests = Sheet.objects.filter(trainee__workshop=workshop, key=TEST, mark__isnull=False)
    context = marked(get_object_or_404(tests, trainee__number=number))
    return render(
        request, "workshops/marked.html", context | {"base": "workshops/staff.html", "workshop": workshop}
    )
