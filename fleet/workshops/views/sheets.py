"""The pages on which trainees answer: worked exercises and the test."""

import time
from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBadRequest, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from fleet.charts.paper import probability_paper
from fleet.workshops import answering, joining
from fleet.workshops.catalogue import FINAL, TEST, WORKED_EXERCISES, unit_name
from fleet.workshops.forms import read_entries
from fleet.workshops.marking.problems import Problem
from fleet.workshops.marking.questions import COLUMNS, steps_of
from fleet.workshops.marking.steps import Step, written
from fleet.workshops.marking.typed import readings
from fleet.workshops.marking.verdicts import FEEDBACK, UNREADABLE
from fleet.workshops.models import Sheet, Trainee, Workshop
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
        boxes[box.key]["feedback"] = str(FEEDBACK.get(verdict, ""))
    state: dict[str, Any] = {"boxes": boxes, "now": int(1000 * time.time())}
    if sheet.key != TEST:
        state["settled"] = [step.key for step in steps if answering.is_settled(sheet, step)]
        state["showable"] = [step.key for step in steps if answering.may_be_shown(sheet, step, workshop)]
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


def working(problem: Problem, step_keys: Sequence[str]) -> dict[str, Any]:
    """The table with every row filled in, as far as these steps go."""
    columns = [key for key in step_keys if key in COLUMNS]
    rows = []
    for row in problem.rows:
        values = (problem.values.get(f"{column}-{row.row}") for column in columns)
        rows.append((problem.units[row.row], ["" if value is None else written(value) for value in values]))
    return {"headings": [COLUMNS[column] for column in columns], "rows": rows}


def statement(problem: Problem) -> dict[str, Any]:
    return {"problem": problem, "unit": unit_name(problem.unit)}


def solution(problem: Problem, steps: Sequence[Step]) -> dict[str, Any]:
    unit = str(unit_name(problem.unit))
    return statement(problem) | {
        "working": working(problem, [step.key for step in steps]),
        "chart": probability_paper(problem.fit, unit),
        "meaning": [(box.label, box.choices[box.solution]) for box in steps[-1].boxes],
    }


def solution_page(request: HttpRequest, key: str, context: dict[str, Any]) -> HttpResponse:
    problem = WORKED_EXERCISES[key].problem()
    context = context | {"exercise": WORKED_EXERCISES[key]} | solution(problem, steps_of(problem))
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
        context |= solution(problem, steps) | {"solved": True, "base": "workshops/trainee.html"}
        return render(request, "workshops/solution.html", context)
    earlier = [step.key for step in steps[: context["step_number"] - 1]]
    context |= statement(problem) | {"working": working(problem, earlier) if earlier else None}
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
    steps = answering.steps_of(sheet)
    answers = {
        key: answer | {"feedback": FEEDBACK.get(answer["verdict"])} for key, answer in sheet.answers.items()
    }
    review = []
    for step in steps:
        lines = []
        for box in step.boxes:
            answer = answers.get(box.key, {"text": ""})
            typed, right = (box.choices.get(text, text) for text in (answer["text"], box.solution))
            lines.append({"box": box, "answer": answer, "typed": typed, "right": right})
        review.append((step, sheet.step_marks.get(step.key), lines))
    return {"sheet": sheet, "review": review} | solution(Problem.from_json(sheet.problem), steps)


def _own_sheet(trainee: Trainee, pk: UUID) -> Sheet:
    """By its id, so that a page left open on a shared laptop cannot write in the next trainee's work."""
    return get_object_or_404(trainee.sheets.filter(key__in=[TEST, *trainee.workshop.exercises]), pk=pk)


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
