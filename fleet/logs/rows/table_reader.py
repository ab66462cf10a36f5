"""Parses one table's columns, and collects the problems, decisions and questions that they raise."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from analysis.messages import Message
from fleet.logs.fields import Field
from fleet.logs.layout.table import Table
from fleet.logs.results import ListedRow, Problem, Question, Severity
from fleet.logs.values.cells import Cell, Value, indices_of


@dataclass
class TableReader:
    table: Table
    decisions: list[Message] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    unusable: dict[int, tuple[Field, Message]] = field(default_factory=dict)  # by place in the table
    _remarks: list[tuple[int, Field, Message, Severity]] = field(default_factory=list)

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
        return [
            Problem(table.grid.name, table.number(place), columns[name], message, severity, name)
            for place, name, message, severity in sorted(found, key=lambda remark: remark[0])
        ]
