"""Trainees' sheets: starting one, saving what is typed, and marking it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from django.db import transaction

from fleet.workshops import excel, sandbox
from fleet.workshops.catalogue import EXCEL, FINAL, TEST, WORKED_EXERCISES
from fleet.workshops.marking import papers, questions
from fleet.workshops.marking.problems import Problem
from fleet.workshops.marking.steps import Step, mark
from fleet.workshops.marking.verdicts import EARN_MARKS, MISTAKES, RIGHT, SETTLED, SHOWN, UNREADABLE
from fleet.workshops.models import Sheet, Trainee, Workshop

LONGEST_ANSWER = 80
MISSES_BEFORE_HELP = 3


class Entry(NamedTuple):
    text: str
    stamp: int
    """Rises with each change, so that a late retry cannot undo a newer answer."""
    finished: bool
    """The trainee has left the box. What is half typed is saved, but not marked."""


def steps_of(sheet: Sheet) -> Sequence[Step]:
    if sheet.key == FINAL:
        return sandbox.ranked_log(sheet).steps
    return _steps(Problem.from_json(sheet.problem), sheet.key)


def _steps(problem: Problem, key: str) -> Sequence[Step]:
    steps = questions.steps_of(problem, is_test=key == TEST)
    # A spreadsheet has no cells for what the figures mean.
    return steps[:-1] if key == EXCEL else steps


def sheet_for(trainee: Trainee, key: str) -> Sheet:
    """The trainee's sheet of the test, or of any exercise but their own log, begun if need be."""
    if sheet := trainee.sheets.filter(key=key).first():
        return sheet
    if key in WORKED_EXERCISES:
        problem = WORKED_EXERCISES[key].problem()
    else:
        # Other numbers than the test's, or the marked sheet would give its answers.
        problem = papers.draw_paper(trainee.workshop.secret + ("" if key == TEST else key), trainee.number)
    defaults = {"problem": problem.to_json(), "step_count": len(_steps(problem, key))}
    return trainee.sheets.get_or_create(key=key, defaults=defaults)[0]


def verdict_on(sheet: Sheet, box_key: str) -> str:
    return sheet.answers.get(box_key, {}).get("verdict", "")


def is_settled(sheet: Sheet, step: Step) -> bool:
    return all(verdict_on(sheet, box.key) in SETTLED for box in step.boxes)


def reachable_steps(sheet: Sheet, steps: Sequence[Step]) -> Sequence[Step]:
    """A worked exercise opens one step at a time, because each shows the answers to the one before."""
    if sheet.key not in WORKED_EXERCISES:
        return steps
    unsettled = next((place for place, step in enumerate(steps) if not is_settled(sheet, step)), len(steps))
    return steps[: unsettled + 1]


def may_be_shown(sheet: Sheet, step: Step, workshop: Workshop) -> bool:
    """Nobody is left stuck on a step of an exercise."""
    if sheet.key == TEST or is_settled(sheet, step):
        return False
    misses = sum(sheet.answers.get(box.key, {}).get("misses", 0) for box in step.boxes)
    return misses >= MISSES_BEFORE_HELP or sheet.key in workshop.revealed


def save_answers(sheet: Sheet, entries: Mapping[str, Entry]) -> tuple[Sheet, bool]:
    """The sheet as it now stands, and whether it takes answers. Saving the same twice changes nothing."""
    steps = steps_of(sheet)
    with transaction.atomic():
        if sheet.key == TEST:
            # Closing takes this lock too, so an answer is either marked or refused.
            workshop = Workshop.objects.select_for_update().get(pk=sheet.trainee.workshop_id)
            if not workshop.test_is_open:
                return Sheet.objects.get(pk=sheet.pk), False
        sheet = Sheet.objects.select_for_update().get(pk=sheet.pk)
        finished = _take(sheet, entries, reachable_steps(sheet, steps))
        if sheet.key == TEST:
            texts = _texts(sheet)
            sheet.steps_done = sum(all(texts.get(box.key) for box in step.boxes) for step in steps)
        else:
            _record_verdicts(sheet, steps, finished)
            sheet.steps_done = sum(is_settled(sheet, step) for step in steps)
        sheet.save(update_fields=["answers", "mistakes", "steps_done"])
    return sheet, True


def _take(sheet: Sheet, entries: Mapping[str, Entry], steps: Sequence[Step]) -> list[str]:
    """Store the entries that are news, and name those that are ready to be marked."""
    finished = []
    for key in (box.key for step in steps for box in step.boxes if box.key in entries):
        entry = entries[key]
        answer = sheet.answers.setdefault(key, {"text": "", "stamp": -1, "verdict": "", "misses": 0})
        if entry.stamp <= answer["stamp"]:
            continue
        answer["stamp"] = entry.stamp
        if entry.text != answer["text"] and (sheet.key == TEST or answer["verdict"] not in SETTLED):
            answer |= {"text": entry.text, "verdict": ""}
        if entry.finished and not answer["verdict"]:
            finished.append(key)
    return finished


def _texts(sheet: Sheet) -> dict[str, str]:
    return {key: answer["text"] for key, answer in sheet.answers.items()}


def _record_verdicts(sheet: Sheet, steps: Sequence[Step], keys: Sequence[str]) -> None:
    verdicts = mark(steps, _texts(sheet), follow_slips=sheet.key in (TEST, EXCEL)) if keys else {}
    for key in keys:
        verdict = sheet.answers[key]["verdict"] = verdicts.get(key, "")
        sheet.answers[key]["misses"] += verdict not in ("", *EARN_MARKS, UNREADABLE)
        if verdict in MISTAKES and verdict not in sheet.mistakes:
            sheet.mistakes.append(verdict)


def show_step(sheet: Sheet, step: Step) -> None:
    steps = steps_of(sheet)
    with transaction.atomic():
        sheet = Sheet.objects.select_for_update().get(pk=sheet.pk)
        for box in step.boxes:
            answer = sheet.answers.setdefault(box.key, {"stamp": 0, "misses": 0})
            if answer.get("verdict") != RIGHT:
                answer |= {"text": box.solution, "verdict": SHOWN}
        sheet.steps_done = sum(is_settled(sheet, each) for each in steps)
        sheet.save(update_fields=["answers", "steps_done"])


def mark_excel_sheet(trainee: Trainee, content: bytes) -> None:
    """The new file takes the place of the last. Raises InputError if it is not the trainee's sheet."""
    sheet = sheet_for(trainee, EXCEL)
    steps, cells = steps_of(sheet), excel.filled_cells(content, Problem.from_json(sheet.problem))
    asked = [box.key for step in steps for box in step.boxes if box.key in cells]
    sheet.answers = {
        key: {"text": storable(cells[key].text), "cell": cells[key].address, "stamp": 0, "misses": 0}
        for key in asked
    }
    _record_verdicts(sheet, steps, asked)
    sheet.steps_done = sum(is_settled(sheet, step) for step in steps)
    sheet.save(update_fields=["answers", "mistakes", "steps_done"])


def storable(text: str) -> str:
    return "".join(letter for letter in " ".join(text[:LONGEST_ANSWER].split()) if letter.isprintable())


def mark_test(sheet: Sheet) -> None:
    """The caller holds the workshop's lock."""
    steps = steps_of(sheet)
    sheet.mistakes = []
    _record_verdicts(sheet, steps, list(sheet.answers))
    sheet.step_marks = papers.step_marks(steps, {key: verdict_on(sheet, key) for key in sheet.answers})
    sheet.mark = round(sum(sheet.step_marks.values()), 1)
    sheet.save(update_fields=["answers", "mistakes", "step_marks", "mark"])
