"""The shape of anything that a trainee fills in: steps, each with boxes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from django_stubs_ext import StrOrPromise

from fleet.workshops.marking.problems import Unit
from fleet.workshops.marking.verdicts import RIGHT, WRONG, Expected, Scale, mark_number


def written(value: float) -> str:
    """With digits enough to work on from, and no separators, so that it can be typed back."""
    text = f"{value:.4g}" if abs(value) < 0.01 else f"{value:.{4 if abs(value) < 100 else 2}f}"
    return (text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text).replace("-", "−")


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


def mark(steps: Iterable[Step], texts: Mapping[str, str]) -> dict[str, str]:
    """The verdict on each box that has text. An accepted number is carried into the later boxes."""
    found: dict[str, str] = {}
    accepted: dict[str, float] = {}
    for box in (box for step in steps for box in step.boxes if texts.get(box.key)):
        if box.expected is None:
            found[box.key] = RIGHT if texts[box.key] in box.right_choices else WRONG
            continue
        found[box.key], value = mark_number(texts[box.key], box.expected, accepted)
        if value is not None:
            accepted[box.key] = value
    return found
