"""Marking one answer. The verdicts' codes are stored, so they never change."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from fleet.workshops.marking.typed import TypedNumber, readings

RIGHT, SHOWN, CLOSE, WRONG, UNREADABLE = "right", "shown", "close", "wrong", "unreadable"
FOLLOWS = "follows"
SETTLED = (RIGHT, SHOWN)
EARN_MARKS = (RIGHT, FOLLOWS)
N_FAILURES_ONLY = "n-failures-only"
SUSPENSIONS_IGNORED = "suspensions-ignored"
AXES_SWAPPED = "axes-swapped"
BASE_TEN = "base-10"
INTERCEPT_SIGN = "intercept-sign"


class Mistake(NamedTuple):
    name: StrOrPromise
    advice: StrOrPromise


MISTAKES = {
    N_FAILURES_ONLY: Mistake(
        _("n counts only the failures"),
        _("It looks as if your n counts only the failures. n counts every unit, failed or suspended."),
    ),
    SUSPENSIONS_IGNORED: Mistake(
        _("Suspensions ignored"),
        _(
            "It looks as if you ignored the suspensions. They are not plotted, but they keep their place "
            "in the order and change the rank of every later failure."
        ),
    ),
    AXES_SWAPPED: Mistake(
        _("Axes swapped"),
        _(
            "It looks as if you swapped the axes. x comes from the age and y from the median rank, "
            "and the line is y on x."
        ),
    ),
    BASE_TEN: Mistake(
        _("Base-10 logarithms"),
        _("It looks as if you used base 10. Use the natural logarithm, ln, and undo it with exp."),
    ),
    INTERCEPT_SIGN: Mistake(
        _("The intercept's sign"),
        _("Check the intercept's sign. c = ȳ − β × x̄ keeps its own sign, and α = exp(−c / β) reverses it."),
    ),
}
FEEDBACK = {
    RIGHT: _("Right."),
    FOLLOWS: _("Rightly worked from your own earlier answer."),
    SHOWN: _("This answer was shown to you."),
    CLOSE: _("Close. Keep more digits, and round only at the end."),
    WRONG: _("Not right. Check each number that you put in."),
    UNREADABLE: _("This is not a number. Type one such as 0.25."),
} | {code: mistake.advice for code, mistake in MISTAKES.items()}

NOT_THIS_CHOICE = _("Not this one. Read the question again, and choose another.")

Answers = Mapping[str, Any]
"""By box: a number, or the value of a choice."""

# The page works a sum out to six digits.
_SIX_DIGITS = 1e-5


class Scale(Enum):
    COUNT = auto()
    DECIMAL = auto()
    SHARE = auto()
    """A decimal that may be typed as a percentage."""
    SIZE = auto()
    """An age or a rate, whose significant digits count."""

    def tolerances(self, value: float) -> tuple[float, float]:
        """The error that always passes, and the most that rounding may excuse."""
        size = abs(value)
        if self is Scale.COUNT:
            return 0.0, 0.0
        if self is not Scale.SIZE:
            return max(0.001, _SIX_DIGITS * size), 0.005
        coarsest = 0.05 * size if size < 10 else max(0.5, 0.5 * 10 ** (math.floor(math.log10(size)) - 2))
        return 0.002 * size, coarsest


@dataclass(frozen=True)
class Expected:
    value: float
    scale: Scale
    rounded: tuple[float, ...] = ()
    """What comes out when the earlier steps are rounded in the usual ways."""
    mistakes: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    rounded_mistakes: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    following: Callable[[Answers], Iterable[float]] = lambda answers: ()
    """What follows from the trainee's own answers, or from the digits printed on the page."""


def mark_number(text: str, expected: Expected, answers: Answers) -> tuple[str, float | None]:
    """The verdict, and the value that the trainee most likely meant.

    Exact matches go before rounded ones. Otherwise rounding at every step, which can move α by 3%,
    would excuse a mistake that moves it by 1%.
    """
    typed = readings(text, is_share=expected.scale is Scale.SHARE)
    if not typed:
        return UNREADABLE, None
    tiers: list[Mapping[str, Iterable[float]]] = [
        {RIGHT: (expected.value, *expected.following(answers))},
        expected.mistakes,
        {RIGHT: expected.rounded, **expected.rounded_mistakes},
    ]
    for tier in tiers:
        matches = [
            (abs(reading.value - value), verdict, reading.value)
            for verdict, values in tier.items()
            for value in values
            for reading in typed
            if _matches(reading, value, expected.scale)
        ]
        if matches:
            # Of equal matches, one that can be named comes first.
            _gap, verdict, value = min(matches, key=lambda match: (match[0], match[1] == WRONG))
            if verdict != WRONG:
                return verdict, value
            break
    nearest = min(typed, key=lambda reading: abs(reading.value - expected.value))
    return CLOSE if any(_is_close(reading, expected) for reading in typed) else WRONG, nearest.value


def _matches(reading: TypedNumber, value: float, scale: Scale) -> bool:
    if not math.isfinite(value):
        return False
    finest, coarsest = scale.tolerances(value)
    # A value that lies just halfway, as 1.125 does, may be rounded either way.
    return abs(reading.value - value) <= max(finest, min(reading.rounding, coarsest)) * (1 + 1e-9)


def _is_close(reading: TypedNumber, expected: Expected) -> bool:
    size = abs(expected.value)
    reach = min(max(2 * reading.rounding, 0.01 * size), 0.1 * size)
    return expected.scale is not Scale.COUNT and abs(reading.value - expected.value) <= reach
