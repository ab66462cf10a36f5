"""The lessons: for any signed-in user, and for trainees those that their facilitator picked."""

import secrets
from collections.abc import Callable
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBadRequest, JsonResponse, QueryDict
from django.shortcuts import render
from django.views.decorators.http import require_safe

from analysis import FAILURE_PATTERNS, failure_pattern
from fleet.workshops import joining
from fleet.workshops.catalogue import LESSONS
from fleet.workshops.drawing import Shown
from fleet.workshops.lessons import answer, ideas, method
from fleet.workshops.views.access import TraineeRequest, for_trainees

_SEEDS = 10**9
_FORMULAS = {"shape": ideas.shape, "bathtub": ideas.bathtub, "design": ideas.design}
# In tenths, as the slider of β moves.
_SHAPES = range(3, 61)


class SampleForm(forms.Form):
    units = forms.IntegerField(min_value=ideas.FEWEST_UNITS, max_value=ideas.MOST_UNITS)
    draws = forms.IntegerField(min_value=1, max_value=ideas.MOST_DRAWS)
    seed = forms.IntegerField(min_value=0, max_value=2 * _SEEDS)
    with_survivors = forms.BooleanField(required=False)


class MethodForm(forms.Form):
    units = forms.IntegerField(min_value=1, max_value=method.UNITS, initial=2)
    logarithms = forms.IntegerField(min_value=0, max_value=method.MOST_LOGARITHMS, initial=0)


class AnswerForm(forms.Form):
    part = forms.ChoiceField(choices=[(name, name) for name in answer.PARTS], initial="A")
    with_hours = forms.BooleanField(required=False, initial=False)


# The lessons that the server draws again from their form.
_REFITTED: dict[str, tuple[type[forms.Form], Callable[..., Shown]]] = {
    "samples": (SampleForm, ideas.samples),
    "method": (MethodForm, method.method),
    "answer": (AnswerForm, answer.answer),
}


@require_safe
def lesson_list(request: HttpRequest) -> HttpResponse:
    return render(request, "workshops/lesson_list.html", {"lessons": LESSONS})


@require_safe
def lesson(request: HttpRequest, key: str) -> HttpResponse:
    pages = {
        "base": "workshops/staff.html",
        "lesson_page": "workshops:lesson",
        "list_page": "workshops:lessons",
    }
    return _lesson(request, key, list(LESSONS), pages)


@for_trainees
@require_safe
def trainee_lesson(request: TraineeRequest, key: str) -> HttpResponse:
    picked = [each for each in LESSONS if each in request.trainee.workshop.lessons]
    if key in picked:
        joining.note_presence(request.trainee, key)
    pages = {"lesson_page": "workshops:trainee-lesson", "list_page": "workshops:room"}
    return _lesson(request, key, picked, pages | {"base": "workshops/trainee.html"})


def _lesson(request: HttpRequest, key: str, offered: list[str], pages: dict[str, str]) -> HttpResponse:
    if key not in offered:
        raise Http404
    if request.headers.get("Accept") == "application/json":
        return _refitted(key, request.GET)
    later = offered[offered.index(key) + 1 :]
    context = {"key": key, "lesson": LESSONS[key], "patterns": FAILURE_PATTERNS} | pages | _opening(key)
    context["next_lesson"] = (later[0], LESSONS[later[0]]) if later else None
    return render(request, f"workshops/lessons/{key}.html", context)


def _opening(key: str) -> dict[str, Any]:
    if key == "suspensions":
        rivets = ideas.rivets()
        return {"shown": ideas.suspensions([rivet.failed for rivet in rivets]), "rivets": rivets}
    if key == "samples":
        draw = {"units": 20, "draws": 1, "seed": secrets.randbelow(_SEEDS)}
        return {"shown": ideas.samples(**draw, with_survivors=True), "form": SampleForm(initial=draw)}
    if key in _REFITTED:
        form_class, show = _REFITTED[key]
        form = form_class()
        return {"shown": show(**{field.name: field.initial for field in form}), "form": form}
    shown = _FORMULAS[key]()
    if key == "shape":
        shown["zones"] = {tenths: FAILURE_PATTERNS.index(failure_pattern(tenths / 10)) for tenths in _SHAPES}
    return {"shown": shown}


def _refitted(key: str, query: QueryDict) -> HttpResponse:
    if key == "suspensions":
        failed = query.getlist("failed")
        return JsonResponse(ideas.suspensions([str(place) in failed for place in range(len(ideas.rivets()))]))
    if key in _REFITTED and (form := _REFITTED[key][0](query)).is_valid():
        return JsonResponse(_REFITTED[key][1](**form.cleaned_data))
    return HttpResponseBadRequest()
