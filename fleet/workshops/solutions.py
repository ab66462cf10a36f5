"""What a page shows of a problem's working: so far, in full, and beside a trainee's answers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from fleet.charts.figure import Figure
from fleet.charts.marks import Series
from fleet.charts.paper import probability_paper
from fleet.charts.paper_axes import Paper
from fleet.workshops import answering
from fleet.workshops.catalogue import unit_name
from fleet.workshops.drawing import SHARES_SHOWN, dots, level, percent_axis, still_figure
from fleet.workshops.marking.problems import Problem
from fleet.workshops.marking.questions import COLUMNS, steps_of
from fleet.workshops.marking.steps import Box, Step, age_of
from fleet.workshops.marking.typed import written
from fleet.workshops.marking.verdicts import EARN_MARKS, SETTLED
from fleet.workshops.models import Sheet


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


def blank_paper(problem: Problem) -> Figure:
    """The page's script puts `plotted_points` on it."""
    ages = np.array([each.age for each in problem.units])
    paper = Paper.holding(problem.fit.model, np.array([ages.min(), ages.max()]), SHARES_SHOWN)
    axes = paper.age_axis(str(unit_name(problem.unit))), percent_axis(paper)
    return still_figure([dots(_("Failures"), [], [])], *axes, shapes=[level(0)])


def plotted_points(sheet: Sheet, steps: Sequence[Step]) -> dict[str, list[float]]:
    """A failure has its place on the paper once its median rank is right. Rows not asked for come last."""
    problem, [medians] = Problem.from_json(sheet.problem), (step for step in steps if step.key == "median")
    places = [box.place for box in medians.boxes if answering.verdict_on(sheet, box.key) in SETTLED]
    rows = [
        row for row in problem.rows if row.failed and (row.row in places or len(places) == len(medians.boxes))
    ]
    return {"x": [row.time for row in rows], "y": [row.y or 0 for row in rows]}


def solution(problem: Problem, whole: Problem | None = None) -> dict[str, Any]:
    """`whole` has the suspensions that a non-censored problem leaves out."""
    steps, whole = steps_of(problem), whole or problem
    both = {_("Censored"): whole, _("Non-censored"): whole.without_suspensions()} if whole.is_censored else {}
    own = next((name for name, each in both.items() if each == problem), "")
    beside = next((Series(name, each.fit.model) for name, each in both.items() if each != problem), None)
    return statement(problem) | {
        "working": working(problem, [step.key for step in steps]),
        "chart": probability_paper(problem.fit, str(unit_name(problem.unit)), name=own, beside=beside),
        "meaning": [(box.label, box.choices[box.solution]) for box in steps[-1].boxes],
        "both": both,
    }


class Line(NamedTuple):
    box: Box
    typed: StrOrPromise
    right: StrOrPromise
    verdict: str
    feedback: StrOrPromise
    cell: str


class Reviewed(NamedTuple):
    step: Step
    marks: float | None
    lines: list[Line]

    @property
    def earned(self) -> int:
        return sum(line.verdict in EARN_MARKS for line in self.lines)


def review_of(sheet: Sheet) -> list[Reviewed]:
    """In the order of the working, which a test's page must not give away."""

    def line(box: Box) -> Line:
        answer = sheet.answers.get(box.key, {})
        typed, right = (box.choices.get(text, text) for text in (answer.get("text", ""), box.solution))
        verdict = answer.get("verdict", "")
        return Line(box, typed, right, verdict, box.feedback(verdict), answer.get("cell", ""))

    return [
        Reviewed(step, sheet.step_marks.get(step.key), [line(box) for box in sorted(step.boxes, key=age_of)])
        for step in answering.steps_of(sheet)
    ]
