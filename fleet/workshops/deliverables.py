"""The final exercise: the workshop's ten deliverables, each with a question on the trainee's own log."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from analysis import Exponential, Weibull
from fleet.counting.from_logs import LoggedPart
from fleet.workshops.marking.problems import Problem, Unit
from fleet.workshops.marking.questions import ALPHA_FORMULA, MEDIAN_FORMULA, Expectations
from fleet.workshops.marking.steps import Box, Given, Step
from fleet.workshops.marking.typed import as_written
from fleet.workshops.marking.verdicts import Expected, Scale

_MOST_CHOICES = 6


@dataclass(frozen=True, eq=False)
class RankedLog:
    parts: list[LoggedPart]
    """By rising β."""

    @cached_property
    def removed(self) -> list[LoggedPart]:
        return [part for part in self.parts if part.assessment.failures]

    @cached_property
    def fitted(self) -> list[LoggedPart]:
        return [part for part in self.parts if part.assessment.beta]

    @cached_property
    def by_frequency(self) -> list[LoggedPart]:
        return sorted(self.fitted, key=lambda part: -part.assessment.failures)

    @property
    def worked_part(self) -> LoggedPart:
        """The one that deliverables 5 to 10 follow."""
        return self.by_frequency[0]

    @cached_property
    def problem(self) -> Problem:
        part = self.worked_part
        rows = (row for row in part.rows if row.age or not row.failed)
        return Problem(
            tuple(Unit(row.age, row.failed) for row in rows for _ in range(row.quantity)), part.unit
        )

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        return (*_counting_steps(self), *_sorting_steps(self), *_fitting_steps(self), *_curve_steps(self))


def _counting_steps(log: RankedLog) -> list[Step]:
    def boxes(key: str, parts: Sequence[LoggedPart]) -> tuple[Box, ...]:
        removals = sum(part.assessment.failures for part in parts)
        return (
            Box(f"{key}-parts", _("How many parts?"), expected=Expected(len(parts), Scale.COUNT)),
            Box(f"{key}-removals", _("How many removals?"), expected=Expected(removals, Scale.COUNT)),
        )

    every = _("Count the parts that had an early removal, and then their removals.")
    fitted = _("A part needs 3 failures to be fitted, not all at one age. Count only those parts.")
    return [
        Step("removals", _("Total early removals"), every, boxes("all", log.removed)),
        Step("fitted", _("Early removals used for regression"), fitted, boxes("fitted", log.fitted)),
    ]


def _sorting_steps(log: RankedLog) -> list[Step]:
    def which(key: str, label: StrOrPromise, ordered: list[LoggedPart], figure: str) -> tuple[Box]:
        offered = {str(log.parts.index(part)): part for part in ordered[:_MOST_CHOICES]}
        best = getattr(ordered[0].assessment, figure)
        right = tuple(value for value, part in offered.items() if getattr(part.assessment, figure) == best)
        names = sorted((part.name or part.part_numbers[0], value) for value, part in offered.items())
        return (Box(key, label, choices={value: name for name, value in names}, right_choices=right),)

    frequent = _("The parts that fail most often cost the most work.")
    shape = _("The lowest β heads the ranking. Read its verdict before you act on it.")
    most = which("most", _("Which part fails most often?"), log.by_frequency, "failures")
    lowest = which("lowest", _("Which part looks most like infant mortality?"), log.fitted, "beta")
    return [
        Step("frequency", _("Sorted by failure frequency"), frequent, most),
        Step("ranking", _("Sorted by β"), shape, lowest),
    ]


def _fitting_steps(log: RankedLog) -> list[Step]:
    problem = log.problem
    values, expectations, first = problem.values, Expectations(problem), problem.failures[0]
    table = _("Each failure gets a median rank, an x and a y. Work the first one, and check it in the table.")
    line = _("In Excel's summary, c is “Intercept” and β is “X Variable 1”. Turn them into α.")
    median = Box("median", _("Median rank"), expected=expectations.of(f"median-{first}"))
    rank = (Given("i", "i", values[f"adjusted-{first}"]), Given("n", "n", len(problem.units)))
    alpha = Box("alpha", "α", expected=expectations.of("alpha"))
    coefficients = (Given("c", "intercept", values["intercept"]), Given("β", "beta", values["beta"]))
    return [
        Step("table", _("Data prepared for regression"), table, (median,), MEDIAN_FORMULA, rank),
        Step("regression", _("Regression: β and α"), line, (alpha,), ALPHA_FORMULA, coefficients),
    ]


def _curve_steps(log: RankedLog) -> list[Step]:
    beta, alpha = (log.problem.values[name] for name in ("beta", "alpha"))
    interval = log.worked_part.interval
    age, later = (float(f"{log.problem.fit.model.quantile(share):.2g}") for share in (0.3, 0.8))
    models = [
        Weibull(beta=round(beta, decimals) or beta, alpha=float(f"{alpha:.{digits}g}"))
        for decimals, digits in itertools.product((12, 3, 2), (12, 4, 3))
    ]
    models.append(Weibull(beta=as_written(beta), alpha=as_written(alpha)))

    def box(key: str, label: StrOrPromise, scale: Scale, function: str, argument: float) -> Box:
        exact, *rounded = (float(getattr(model, function)(argument)) for model in models)
        return Box(key, label, expected=Expected(exact, scale, tuple(filter(math.isfinite, rounded))))

    line = (Given("β", "beta", beta), Given("α", "alpha", alpha))
    at_age, at_later = (*line, Given("t", "t", age)), (*line, Given("t", "t", later))
    reliabilities = [box("actual", _("Actual reliability"), Scale.SHARE, "reliability", age)]
    formula, tbo = "R = EXP(-((t/α)^β))", []
    if interval:
        design = Expected(float(Exponential(1 / interval).reliability(age)), Scale.SHARE)
        reliabilities.append(Box("design", _("Design reliability"), expected=design))
        formula += "\nDesign Reliability = EXP(-t/TBO)"
        tbo.append(Given("TBO", "interval", interval))
    return [
        Step(
            "design",
            _("Design against actual reliability"),
            _("Work out the reliability at age t, and find it on the chart."),
            tuple(reliabilities),
            formula,
            (*at_age, *tbo),
        ),
        Step(
            "calculator",
            _("Reliability calculator"),
            _("Now go the other way. The warranty life, B5, is the age at which R has fallen to 0.95."),
            (box("warranty", "B5", Scale.SIZE, "quantile", 0.05),),
            "t = α*(-LN(R))^(1/β)",
            line,
        ),
        Step(
            "density",
            "PDF",
            _("The PDF is highest at the ages where most units fail. Work out its height at age t."),
            (box("density", "f(t)", Scale.SIZE, "pdf", age),),
            "f = (β/t)*(t/α)^β*EXP(-((t/α)^β))",
            at_age,
        ),
        Step(
            "cumulative",
            "CDF",
            _("The CDF is the share that has failed so far. Work it out at age t."),
            (box("cumulative", "F(t)", Scale.SHARE, "cdf", later),),
            "F = 1-EXP(-((t/α)^β))",
            at_later,
        ),
    ]
