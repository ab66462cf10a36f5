"""The shape of anything that a trainee fills in: steps, each with boxes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django_stubs_ext import StrOrPromise

from fleet.workshops.marking.problems import Unit
from fleet.workshops.marking.typed import written
from fleet.workshops.marking.verdicts import (
    FEEDBACK,
    FOLLOWS,
    NOT_THIS_CHOICE,
    RIGHT,
    WRONG,
    Answers,
    Expected,
    Scale,
    mark_number,
)


class Given(NamedTuple):
    """A result of an earlier step. An exercise shows `value`; a test, the trainee's own `key`."""

    label: StrOrPromise
    key: str
    value: float

    @property
    def text(self) -> str:
        return written(self.value)


@dataclass(frozen=True)
class Box:
    """Asks for the `expected` number, or for one of `choices`."""

    key: str
    label: StrOrPromise = ""
    unit: Unit | None = None
    place: int | None = None
    """Of `unit` in the problem's list."""
    given: tuple[Given, ...] = ()
    expected: Expected | None = None
    choices: Mapping[str, StrOrPromise] = field(default_factory=dict)
    right_choices: tuple[str, ...] = ()
    following_choices: Callable[[Answers], Iterable[str]] = lambda answers: ()
    """What follows from the trainee's own earlier answers."""

    def feedback(self, verdict: str) -> StrOrPromise:
        return NOT_THIS_CHOICE if self.choices and verdict == WRONG else FEEDBACK.get(verdict, "")

    @property
    def solution(self) -> str:
        """What to put in the box."""
        return written(self.expected.value) if self.expected else self.right_choices[0]

    @property
    def takes_sums(self) -> bool:
        return self.expected is not None and self.expected.scale is not Scale.COUNT


@dataclass(frozen=True)
class Step:
    key: str
    title: StrOrPromise
    guidance: StrOrPromise
    boxes: tuple[Box, ...]
    formula: str = ""
    given: tuple[Given, ...] = ()


def mark(steps: Iterable[Step], texts: Mapping[str, str], *, follow_slips: bool = False) -> dict[str, str]:
    """The verdict on each box that has text. An accepted answer is carried into the later boxes.

    With `follow_slips` a wrong one is carried too, so that it costs only its own box.
    """
    boxes = [box for step in steps for box in sorted(step.boxes, key=age_of) if texts.get(box.key)]
    found: dict[str, str] = {}
    accepted: dict[str, Any] = {}
    given: dict[str, Any] = {}
    for box in boxes:
        found[box.key], value = _mark_box(box, texts[box.key], accepted)
        if value is not None:
            given[box.key] = value
        if found[box.key] == RIGHT:
            accepted[box.key] = value
    for box in boxes if follow_slips else ():
        if found[box.key] != RIGHT and (again := _mark_box(box, texts[box.key], given))[0] == RIGHT:
            found[box.key], given[box.key] = FOLLOWS, again[1]
    return found


def age_of(box: Box) -> float:
    """The working goes by age, whatever the order of the boxes on the page."""
    return box.unit.age if box.unit else 0


def _mark_box(box: Box, text: str, answers: Answers) -> tuple[str, float | str | None]:
    if box.expected:
        return mark_number(text, box.expected, answers)
    return RIGHT if text in (*box.right_choices, *box.following_choices(answers)) else WRONG, text
