"""Columns that tell states, read together, and the question about values that are not certain.

Logs and data sheets share this.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from analysis.messages import Message, gettext_noop
from fleet.logs.results import AskedValue, Choice, Question
from fleet.logs.values.cells import Cell, each_distinct, indices_of, quoted, text_of
from fleet.logs.values.states import (
    State,
    asked_by,
    is_denial,
    is_mark,
    likely_state,
    parse_state,
    says_nothing,
    value_key,
)

_MOST_ASKED = 40  # at a time; the rest are asked when these are answered
_BLANK = Message("blank", gettext_noop("(blank)"))
_DOES_NOT_SAY = Choice("unused", Message("unused", gettext_noop("This does not say whether a unit failed")))
_SUGGESTIONS = {
    State.FAILED: "failed",
    State.REMOVED: "failed",
    State.SUSPENDED: "suspended",
    State.REACHED_INTERVAL: "suspended",
    State.INSTALLED: "installed",
    State.IN_STORE: "left-out",
}
_NOT_FAILED = (State.INSTALLED, State.IN_STORE, State.REACHED_INTERVAL, State.SUSPENDED)  # most telling first


class Meaning(NamedTuple):
    state: State | None = None
    is_open: bool = False  # the user must say
    is_denial: bool = False  # "not scheduled" gives way to what another column affirms


@dataclass
class StateColumn:
    name: str
    key: str  # in answers
    header: str  # with all its rows
    cells: Sequence[Cell]
    answers: Mapping[str, str]
    is_sure: bool = True  # if not, even the words that are known are asked about
    is_alone: bool = True  # beside another column of ticks, a blank needs no meaning
    known: Mapping[Cell, State | None] = field(default_factory=dict)  # meanings that its place gives

    def answer(self, cell: Cell) -> State | None:
        value = value_key(cell)
        answer = self.answers.get(f"state:{self.key}:{value}") or self.answers.get(f"state::{value}")
        return State(answer) if answer else None

    @cached_property
    def meanings(self) -> dict[Cell, Meaning]:
        distinct = set(self.cells)
        filled = [cell for cell in distinct if not says_nothing(cell)]
        are_ticks = bool(filled) and all(is_mark(cell) and not is_denial(cell) for cell in filled)
        # Where survivors are ticked, the rest have failed. Where failures are, the rest may be anything.
        is_blank_open = not self.is_sure or (
            are_ticks and self.is_alone and asked_by(self.header) not in _NOT_FAILED
        )
        return {cell: self._meaning(cell, cell not in filled, is_blank_open) for cell in distinct}

    def _meaning(self, cell: Cell, blank: bool, is_blank_open: bool) -> Meaning:
        if cell in self.known and not (self.known[cell] and self.answer(cell)):
            return Meaning(self.known[cell])
        if blank and not is_blank_open:
            return Meaning()
        if answer := self.answer(cell):
            return Meaning(answer)
        state = parse_state(cell, self.header) if self.is_sure and not blank else None
        return Meaning(state, state is None, is_denial(cell))

    def suggestion(self, cell: Cell) -> str | None:
        state = parse_state(cell, self.header) or likely_state(cell)
        if state is None and is_mark(cell) and "cens" in self.header.lower():
            state = State.FAILED if is_denial(cell) else State.SUSPENDED
        return _SUGGESTIONS[state] if state else None

    def asked_values(
        self, places: Sequence[int], suggested: Mapping[Cell, str] | None = None
    ) -> tuple[AskedValue, ...]:
        cells = [self.cells[place] for place in places]
        keys = each_distinct(cells, value_key)
        examples = dict(zip(reversed(keys), reversed(cells), strict=True))
        return tuple(
            AskedValue(
                f"state:{self.key}:{key}",
                text_of(examples[key]) or key,
                _BLANK
                if examples[key] == ""
                else Message("value", "%(value)s", {"value": quoted(examples[key])}),
                count,
                (suggested or {}).get(examples[key]) or self.suggestion(examples[key]),
            )
            for key, count in Counter(keys).most_common(_MOST_ASKED)
        )

    def question(self, places: Sequence[int], sheet: str, required: bool = True) -> Question:
        values = self.asked_values(places)
        template = gettext_noop(
            "The column “%(column)s” may say which units failed. Say what each value means: %(values)s."
        )
        message = Message("state-values", template, {"column": self.name, "values": with_counts(values)})
        return Question(
            f"column:{self.key}", message, (_DOES_NOT_SAY,), sheet, required, None, values, self.name
        )


def with_counts(values: Sequence[AskedValue]) -> str:
    shown = [f"“{each.label.values.get('value', '')}” ×{each.rows:,}" for each in values[:10]]
    return ", ".join(shown) + (", …" if len(values) > 10 else "")


class Told(NamedTuple):
    """What a row's columns say together."""

    state: State | None
    open_column: int | None = None  # the first whose value must be asked about
    conflicts: bool = False


def read_together(columns: Sequence[StateColumn]) -> list[Told]:
    def told(cells: tuple[Cell, ...]) -> Told:
        meanings = [column.meanings[cell] for column, cell in zip(columns, cells, strict=True)]
        if meanings[0].state and text_of(cells[0]).upper() in ("F", "S") and len(columns) > 1:
            # F or S is the keeper's last word, or the user's correction.
            is_failure = meanings[0].state is State.FAILED
            meanings = (
                meanings[:1] if is_failure else [each for each in meanings if each.state is not State.FAILED]
            )
        return _together(meanings, [column.is_sure for column in columns])

    return each_distinct(zip(*(column.cells for column in columns), strict=True), told)


def _together(meanings: list[Meaning], are_sure: list[bool]) -> Told:
    affirmed = {each.state for each in meanings if not each.is_denial} - {None, State.REMOVED}
    states = affirmed or {each.state for each in meanings} - {None, State.REMOVED}
    if State.LEFT_OUT in states:
        return Told(State.LEFT_OUT)
    asked = [
        at
        for at, each in enumerate(meanings)
        if each.is_open and not affirmed and (are_sure[at] or not states)
    ]
    if asked:
        return Told(None, asked[0])
    if State.FAILED in states:
        # A failed unit may well be in store.
        return Told(State.FAILED, conflicts=bool(states - {State.FAILED, State.IN_STORE}))
    if len(states) > 1:
        states.discard(State.IN_STORE)
    is_removed = any(each.state is State.REMOVED for each in meanings)
    return Told(
        next((state for state in _NOT_FAILED if state in states), State.REMOVED if is_removed else None)
    )


def open_places(told: list[Told], column: int) -> list[int]:
    return indices_of(told, {Told(None, column)})
