"""The pages on which trainees answer: worked exercises and the test."""

import time
from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBadRequest, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from fleet.workshops import answering, joining
from fleet.workshops.catalogue import EXCEL, FINAL, TEST, WORKED_EXERCISES
from fleet.workshops.forms import read_entries
from fleet.workshops.marking.problems import Problem
from fleet.workshops.marking.steps import Step
from fleet.workshops.marking.typed import readings
from fleet.workshops.marking.verdicts import UNREADABLE
from fleet.workshops.models import Sheet, Trainee, Workshop
from fleet.workshops.solutions import blank_paper, plotted_points, review_of, solution, statement, working
from fleet.workshops.views.access import TraineeRequest, for_trainees

END = "end"


def enter(trainee: Trainee, key: str) -> None:
    if key not in trainee.workshop.exercises:
        raise Http404
    joining.note_presence(trainee, key)


def state_of(sheet: Sheet, steps: Sequence[Step], workshop: Workshop) -> dict[str, Any]:
    """All that the page's script is told. Of a test: what was typed, and whether it is a number at all."""
    boxes = {}
    for box in (box for step in steps for box in step.boxes if box.key in sheet.answers):
        answer = sheet.answers[box.key]
        verdict = answer["verdict"]
        if sheet.key == TEST:
            is_garbled = box.expected and answer["text"] and not readings(answer["text"].removesuffix("%"))
            verdict = UNREADABLE if is_garbled else ""
        boxes[box.key] = {"text": answer["text"], "stamp": answer["stamp"], "verdict": verdict}
        boxes[box.key]["feedback"] = str(box.feedback(verdict))
    state: dict[str, Any] = {"boxes": boxes, "now": int(1000 * time.time())}
    if sheet.key != TEST:
        state["settled"] = [step.key for step in steps if answering.is_settled(sheet, step)]
        state["showable"] = [step.key for step in steps if answering.may_be_shown(sheet, step, workshop)]
    if sheet.key in WORKED_EXERCISES:
        state["points"] = plotted_points(sheet, steps)
    return state


def stepping(request: TraineeRequest, sheet: Sheet) -> dict[str, Any]:
    """For a page that shows one step: the one asked for, else the first to do, else None for the end."""
    steps = answering.steps_of(sheet)
    reachable = {step.key: step for step in answering.reachable_steps(sheet, steps)}
    to_do = next((step for step in steps if not answering.is_settled(sheet, step)), None)
    asked = request.GET.get("step", "")
    step = None if asked == END and sheet.key == FINAL else reachable.get(asked, to_do)
    number = steps.index(step) + 1 if step else len(steps) + 1
    return {
        "sheet": sheet,
        "step": step,
        "step_number": number,
        "next_step": steps[number].key if number < len(steps) else END,
        "trail": [(each, each.key in reachable, answering.is_settled(sheet, each)) for each in steps],
        "state": state_of(sheet, steps, request.trainee.workshop),
    }


def solution_page(request: HttpRequest, key: str, context: dict[str, Any]) -> HttpResponse:
    exercise = WORKED_EXERCISES[key]
    context = context | {"exercise": exercise} | solution(exercise.problem(), exercise.whole())
    return render(request, "workshops/solution.html", context)


@for_trainees
@require_safe
def exercise(request: TraineeRequest, key: str) -> HttpResponse:
    if key not in WORKED_EXERCISES:
        raise Http404
    enter(request.trainee, key)
    sheet = answering.sheet_for(request.trainee, key)
    problem, steps = Problem.from_json(sheet.problem), answering.steps_of(sheet)
    context: dict[str, Any] = stepping(request, sheet) | {"exercise": WORKED_EXERCISES[key]}
    if context["step"] is None:
        context |= solution(problem, WORKED_EXERCISES[key].whole()) | {
            "solved": True,
            "base": "workshops/trainee.html",
        }
        return render(request, "workshops/solution.html", context)
    earlier = [step.key for step in steps[: context["step_number"] - 1]]
    context |= statement(problem) | {"working": working(problem, earlier) if earlier else None}
    context["paper"] = blank_paper(problem) if "median" in (*earlier, context["step"].key) else None
    return render(request, "workshops/exercise.html", context)


@for_trainees
@require_safe
def revealed_solution(request: TraineeRequest, key: str) -> HttpResponse:
    if key not in WORKED_EXERCISES or key not in request.trainee.workshop.revealed:
        raise Http404
    return solution_page(request, key, {"base": "workshops/trainee.html"})


@for_trainees
@require_safe
def own_test(request: TraineeRequest) -> HttpResponse:
    trainee, workshop = request.trainee, request.trainee.workshop
    if not workshop.has_test:
        raise Http404
    if workshop.test_is_open:
        joining.note_presence(trainee, TEST)
        sheet = answering.sheet_for(trainee, TEST)
        steps = answering.steps_of(sheet)
        context = {"sheet": sheet, "steps": steps, "state": state_of(sheet, steps, workshop)}
        return render(request, "workshops/test.html", context | statement(Problem.from_json(sheet.problem)))
    sat = trainee.sheets.filter(key=TEST).first()
    if sat and workshop.test_is_revealed:
        return render(request, "workshops/marked.html", marked(sat) | {"base": "workshops/trainee.html"})
    return render(request, "workshops/test_closed.html", {"sat": sat})


def marked(sheet: Sheet) -> dict[str, Any]:
    return {"sheet": sheet, "review": review_of(sheet)} | solution(Problem.from_json(sheet.problem))


def _own_sheet(trainee: Trainee, pk: UUID) -> Sheet:
    """By its id, so that a page left open on a shared laptop cannot write in the next trainee's work."""
    typed = trainee.sheets.filter(key__in=[TEST, *trainee.workshop.exercises]).exclude(key=EXCEL)
    return get_object_or_404(typed, pk=pk)


@for_trainees
@require_POST
def save(request: TraineeRequest, pk: UUID) -> HttpResponse:
    sheet = _own_sheet(request.trainee, pk)
    try:
        entries = read_entries(request.body)
    except ValueError:
        return HttpResponseBadRequest()
    sheet, is_open = answering.save_answers(sheet, entries)
    joining.note_presence(request.trainee, sheet.key)
    state = state_of(sheet, answering.steps_of(sheet), request.trainee.workshop)
    return JsonResponse(state | {"open": is_open})


@for_trainees
@require_POST
def show_step(request: TraineeRequest, pk: UUID, step_key: str) -> HttpResponse:
    sheet = _own_sheet(request.trainee, pk)
    reachable = {step.key: step for step in answering.reachable_steps(sheet, answering.steps_of(sheet))}
    if sheet.key == TEST or step_key not in reachable:
        raise Http404
    if answering.may_be_shown(sheet, reachable[step_key], request.trainee.workshop):
        answering.show_step(sheet, reachable[step_key])
    return redirect(f"{reverse('workshops:exercise', args=[sheet.key])}?step={step_key}")
