"""The DAE method as steps to fill in."""

import math
from collections.abc import Iterable
from functools import lru_cache, partial

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from analysis import FAILURE_PATTERNS, failure_pattern
from fleet.workshops.marking import by_hand
from fleet.workshops.marking.by_hand import Rounding, Route
from fleet.workshops.marking.following import following
from fleet.workshops.marking.problems import Problem, Values
from fleet.workshops.marking.steps import Box, Given, Step
from fleet.workshops.marking.verdicts import WRONG, Answers, Expected, Scale

LONGEST_WHOLE_TABLE = 10
# The DAE template prints these headings in English in either language.
COLUMNS = {
    "order": "Rank",
    "reverse": "Reverse Rank",
    "adjusted": "Adjusted Rank",
    "median": "Median Rank",
    "x": "x",
    "y": "y",
}
STEP_TITLES = {
    "order": _("Order"),
    "reverse": _("Reverse rank"),
    "adjusted": _("Adjusted rank"),
    "median": _("Median rank"),
    "x": _("Logarithm of the age"),
    "y": _("Logarithm of the median rank"),
    "beta": _("Shape parameter β"),
    "intercept": _("Intercept"),
    "alpha": _("Characteristic life α"),
    "meaning": _("What they mean"),
}
MEDIAN_FORMULA = "F = (i − 0.3) / (n + 0.4)"
ALPHA_FORMULA = "α = exp(−c / β)"
_SYMBOLS = {"beta": "β", "intercept": "c", "alpha": "α", "mean_x": "x̄", "mean_y": "ȳ"}
_SYMBOLS |= {"sxy": "Sxy", "sxx": "Sxx", "syy": "Syy"}
_SCALES = {"order": Scale.COUNT, "reverse": Scale.COUNT, "median": Scale.SHARE, "alpha": Scale.SIZE}


class Expectations:
    """What is right in each box of a problem, and where each known mistake leads."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.rounded = [by_hand.work(problem, Route(), rounding) for rounding in by_hand.ROUNDINGS]
        roundings = [Rounding(), *by_hand.MISTAKEN_ROUNDINGS]
        self.mistaken = [
            (code, route, [by_hand.work(problem, route, rounding) for rounding in roundings])
            for code, routes in by_hand.MISTAKEN_ROUTES.items()
            for route in routes
        ]

    def of(self, key: str) -> Expected:
        column = key.partition("-")[0]
        value, scale = self.problem.values[key], _SCALES.get(column, Scale.DECIMAL)
        mistakes: dict[str, tuple[float, ...]] = {}
        rounded_mistakes: dict[str, tuple[float, ...]] = {}
        for mistake, route, (exact, *rounded) in self.mistaken:
            # An inherited mistake is not named, but must not pass for rounding either.
            code = mistake if route.can_be_taken_at(column) else WRONG
            # A mistake that makes no difference to this box is not to be found in it.
            if abs(exact.get(key, math.nan) - value) > scale.tolerances(value)[0]:
                mistakes[code] = mistakes.get(code, ()) + _distinct([exact], key)
                rounded_mistakes[code] = rounded_mistakes.get(code, ()) + _distinct(rounded, key)
        own = partial(following, self.problem, key)
        return Expected(value, scale, _distinct(self.rounded, key), mistakes, rounded_mistakes, own)


def _distinct(workings: Iterable[Values], key: str) -> tuple[float, ...]:
    return tuple({float(working[key]) for working in workings if math.isfinite(working[key])})


@lru_cache(maxsize=512)
def steps_of(problem: Problem, *, is_test: bool = False) -> tuple[Step, ...]:
    """A test keeps its rows as they were listed, since sorting them would answer its first step."""
    expectations = Expectations(problem)
    table = _table_steps(expectations, is_test)
    return (*table, *_line_steps(expectations), _meaning(problem.values["beta"]))


def _step(
    key: str, guidance: StrOrPromise, boxes: tuple[Box, ...], formula: str = "", given: tuple[Given, ...] = ()
) -> Step:
    return Step(key, STEP_TITLES[key], guidance, boxes, formula, given)


def _table_steps(expectations: Expectations, is_test: bool) -> list[Step]:
    problem = expectations.problem
    every_unit, failures = list(range(len(problem.units))), problem.failures
    if len(every_unit) > LONGEST_WHOLE_TABLE:
        failures = [failures[0], failures[4], failures[-1]]
        every_unit = sorted(failures)
    asked = sorted(failures) if is_test else failures

    def boxes(column: str, uses: str = "", places: list[int] = asked) -> tuple[Box, ...]:
        return tuple(
            Box(
                f"{column}-{place}",
                unit=problem.units[place],
                place=place,
                given=(Given(COLUMNS[uses], f"{uses}-{place}", problem.values[f"{uses}-{place}"]),)
                if uses
                else (),
                expected=expectations.of(f"{column}-{place}"),
            )
            for place in places
        )

    guidance = _("Number all the units by age. The youngest is 1.")
    steps = [_step("order", guidance, boxes("order", places=every_unit))]
    if problem.is_censored:
        guidance = _("For each failure, count the units from it to the oldest, itself included.")
        formula = "Reverse Rank = n + 1 − Rank"
        steps.append(_step("reverse", guidance, boxes("reverse", "order"), formula))
        guidance = _(
            "Work from the youngest failure to the oldest. i₀ is the adjusted rank of the failure before, "
            "or 0 for the first."
        )
        formula = "i = (Reverse Rank × i₀ + n + 1) / (Reverse Rank + 1)"
        steps.append(_step("adjusted", guidance, boxes("adjusted", "reverse"), formula))
        guidance = _("Estimate the share of all units that fail by this age. i is the adjusted rank.")
        steps.append(_step("median", guidance, boxes("median", "adjusted"), MEDIAN_FORMULA))
    else:
        guidance = _(
            "Estimate the share of all units that fail by this age. With no suspensions there is nothing "
            "to adjust, so i is the rank itself."
        )
        steps.append(_step("median", guidance, boxes("median", "order"), MEDIAN_FORMULA))
    guidance = _("Take the natural logarithm of each failure's age, t.")
    steps.append(_step("x", guidance, boxes("x"), "x = ln(t)"))
    guidance = _("Take the natural logarithm twice. F is the median rank.")
    formula = "y = ln(ln(1 / (1 − F)))"
    return [*steps, _step("y", guidance, boxes("y", "median"), formula)]


def _line_steps(expectations: Expectations) -> list[Step]:
    def step(key: str, guidance: StrOrPromise, formula: str, *uses: str) -> Step:
        given = tuple(Given(_SYMBOLS[name], name, expectations.problem.values[name]) for name in uses)
        box = Box(key, _SYMBOLS[key], expected=expectations.of(key))
        return _step(key, guidance, (box,), formula, given)

    slope = _(
        "β is the slope of the line of y on x, which Excel calls X Variable 1. The sums are done for you: "
        "Sxy = Σ(x − x̄)(y − ȳ), and likewise Sxx and Syy."
    )
    intercept = _("The line passes through the means of x and y. Its intercept, c, is its height at x = 0.")
    life = _("α is the age at which the line crosses y = 0.")
    return [
        step("beta", slope, "β = Sxy / Sxx", "sxy", "sxx", "syy"),
        step("intercept", intercept, "c = ȳ − β × x̄", "mean_y", "beta", "mean_x"),
        step("alpha", life, ALPHA_FORMULA, "intercept", "beta"),
    ]


def _own_pattern(answers: Answers) -> list[str]:
    return [failure_pattern(answers["beta"]).code] if answers.get("beta", 0) > 0 else []


def _own_response(answers: Answers) -> list[str]:
    return [answers["pattern"]] if "pattern" in answers else _own_pattern(answers)


def _meaning(beta: float) -> Step:
    right = (failure_pattern(beta).code,)
    names = {pattern.code: _(pattern.name.template) for pattern in FAILURE_PATTERNS}
    responses = {pattern.code: _(pattern.response.template) for pattern in FAILURE_PATTERNS}
    shares = {"5": "5%", "37": "36.8%", "50": "50%", "63": "63.2%"}
    # In another order than the patterns, so that one answer does not point at the next.
    responses = dict(sorted(responses.items()))
    boxes = (
        Box(
            "pattern",
            _("Which pattern does this β point to?"),
            choices=names,
            right_choices=right,
            following_choices=_own_pattern,
        ),
        Box(
            "response",
            _("What is the usual response?"),
            choices=responses,
            right_choices=right,
            following_choices=_own_response,
        ),
        Box("share", _("What share of units fail by age α?"), choices=shares, right_choices=("63",)),
    )
    guidance = _("Take β and α at face value, and say what they mean.")
    return _step("meaning", guidance, boxes, given=(Given("β", "beta", beta),))
