"""Parses one table's columns, and collects the problems, decisions and questions that they raise."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import FIELD_LABELS, Field
from fleet.logs.layout.table import Table
from fleet.logs.results import Choice, ListedRow, Problem, Question, Severity
from fleet.logs.values.cells import Cell, Value, indices_of, text_of
from fleet.logs.values.units import Unit, unit_named

_UNUSED = Choice("unused", Message("unused", gettext_noop("Something else: do not use it")))


@dataclass
class TableReader:
    table: Table
    decisions: list[Message] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    unusable: dict[int, tuple[Field, Message]] = field(default_factory=dict)  # by place in the table
    of_columns: list[tuple[Field, Message]] = field(default_factory=list)  # warnings
    used: set[int] = field(default_factory=set)  # columns that are read, besides the layout's
    cut_short: list[int] = field(default_factory=list)  # places of suspensions that are no survivors
    state_assumed: bool = False
    _remarks: list[tuple[int, Field, Message, Severity]] = field(default_factory=list)

    @property
    def is_held_up(self) -> bool:
        return any(question.required for question in self.questions)

    @cached_property
    def stated_units(self) -> list[Unit | None]:
        return self.column(Field.UNIT, lambda cell: unit_named(text_of(cell)))

    def ask_about(self, index: int, message: Message, *fields: Field) -> None:
        """Whether the column holds one of these, or is not to be used."""
        layout = self.table.layout
        choices = (*(Choice(name.value, Message(name.value, FIELD_LABELS[name])) for name in fields), _UNUSED)
        key, sheet = f"column:{layout.key_of(index)}", self.table.grid.name
        self.questions.append(
            Question(key, message, choices, sheet, column=layout.name_of(index), offers_mapping=True)
        )

    def add(self, place: int, name: Field, message: Message, severity: Severity) -> None:
        if severity == Severity.LISTED:
            self.unusable.setdefault(place, (name, message))
        else:
            self._remarks.append((place, name, message, severity))

    def add_by_cell(self, name: Field, messages: Mapping[Cell, Message], severity: Severity) -> None:
        """For every row that has one of these cells."""
        column = self.table.cells.get(name, [])
        for place in indices_of(column, set(messages)):
            self.add(place, name, messages[column[place]], severity)

    def parsed(self, name: Field, parse: Callable[[Cell], Value]) -> dict[Cell, Value]:
        """Each distinct cell of the column, parsed once."""
        return {cell: parse(cell) for cell in set(self.table.cells.get(name, [""]))}

    def spread(self, name: Field, parsed: Mapping[Cell, Value]) -> list[Value]:
        if name not in self.table.cells:
            return [parsed[""]] * len(self.table)
        return list(map(parsed.__getitem__, self.table.cells[name]))

    def column(self, name: Field, parse: Callable[[Cell], Value]) -> list[Value]:
        return self.spread(name, self.parsed(name, parse))

    def listed_rows(self) -> list[ListedRow]:
        table = self.table
        return [
            ListedRow(
                table.grid.name, table.number(place), table.grid.texts(table.indices[place]), name, message
            )
            for place, (name, message) in sorted(self.unusable.items())
        ]

    def problems(self) -> list[Problem]:
        """A listed row has its one reason; the rest can wait until it is corrected."""
        table = self.table
        found = [remark for remark in self._remarks if remark[0] not in self.unusable]
        found += [(place, name, message, Severity.LISTED) for place, (name, message) in self.unusable.items()]
        columns = {name: table.layout.column_name(name) for name in Field}
        whole = [
            Problem(table.grid.name, None, columns[name], each, Severity.WARNING, name)
            for name, each in self.of_columns
        ]
        return whole + [
            Problem(table.grid.name, table.number(place), columns[name], message, severity, name)
            for place, name, message, severity in sorted(found, key=lambda remark: remark[0])
        ]
