"""An age that follows from other cells: hours off less hours on, two dates, or the time remaining."""

import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import FIELD_LABELS, AgeSum, Field
from fleet.logs.options import ReadOptions
from fleet.logs.rows.age_columns import pick_by_unit
from fleet.logs.rows.conventions import read_numbers
from fleet.logs.rows.table_reader import TableReader
from fleet.logs.values.amounts import Amount
from fleet.logs.values.cells import Cell, is_blank, plain, quoted, text_of
from fleet.logs.values.states import says_never_overhauled
from fleet.logs.values.units import CALENDAR_UNITS, Unit, are_alike

DAYS_IN_A_MONTH = 365.25 / 12
_NEGATIVE = re.compile(r"- ?(\d.*)|\((\d.*)\)")
_NOT_BY_DATES = Message("no-age", gettext_noop("The row has no age. Enter its TSO."))
_OTHER_UNIT = Message(
    "units-of-sum",
    gettext_noop("The figures from which the age follows are in different units. Enter the TSO."),
)


@dataclass
class Figures:
    """For each row, its age as written or worked out, or else why it has none."""

    amounts: list[Amount | None]
    headed: list[Unit | None]  # the unit that its column's header names
    reasons: dict[int, Message]


class Term(NamedTuple):
    sign: int
    name: Field
    amount: Amount | None  # with the unit of its cell or its header, if either has one


@dataclass
class Sums:
    """Works out a table's ages in any of the ways. A sum that fails gives the reason instead."""

    reader: TableReader
    options: ReadOptions
    limits: list[Amount | None]  # each row's interval
    starts: list[date | None]
    ends: list[date | None]  # the removal, or the date of the list

    @cached_property
    def _figures(self) -> dict[Field, list[Amount | None]]:
        return {Field.INTERVAL: self.limits}

    def figures(self, name: Field) -> list[Amount | None]:
        if name not in self._figures:
            self._figures[name] = self._read(name)
        return self._figures[name]

    def _read(self, name: Field) -> list[Amount | None]:
        table = self.reader.table
        if name not in table.cells:
            return [None] * len(table)
        headed = pick_by_unit(self.reader, name, self.limits)
        written = table.cells[name]
        # An overdue unit has less than nothing remaining.
        overdue = {
            cell: bare for cell in set(written) if name == Field.REMAINING and (bare := _unsigned(cell))
        }
        table.cells[name] = [overdue.get(cell, cell) for cell in written]
        amounts = self.reader.spread(name, read_numbers(self.reader, name, self.options))
        table.cells[name] = written
        return [
            amount and Amount(-amount.value if cell in overdue else amount.value, amount.unit or unit)
            for amount, unit, cell in zip(amounts, headed, written, strict=True)
        ]

    def terms(self, way: AgeSum, place: int) -> list[Term]:
        signed = {
            AgeSum.SINCE_INSTALL: [(1, Field.AGE)],
            AgeSum.OFF_MINUS_ON: [(1, Field.USAGE_AT_REMOVAL), (-1, Field.USAGE_AT_INSTALL)],
            AgeSum.INTERVAL_MINUS_REMAINING: [(1, Field.INTERVAL), (-1, Field.REMAINING)],
        }.get(way, [])
        terms = [Term(sign, name, self.figures(name)[place]) for sign, name in signed]
        before = self.reader.table.cell(Field.AGE_AT_INSTALL, place)
        if (
            way != AgeSum.INTERVAL_MINUS_REMAINING
            and not is_blank(before)
            and not says_never_overhauled(before)
        ):
            terms.append(Term(1, Field.AGE_AT_INSTALL, self.figures(Field.AGE_AT_INSTALL)[place]))
        return terms

    def age(self, way: AgeSum, place: int) -> Amount | Message:
        terms = self.terms(way, place)
        if way == AgeSum.DATES:
            between = self._between_dates(place)
            if isinstance(between, Message):
                return between
            # A bare TSO at installation is in the interval's unit. One in hours is another matter.
            terms = [
                each
                for each in terms
                if not (each.amount and each.amount.unit and each.amount.unit.name not in CALENDAR_UNITS)
            ]
            terms.insert(0, Term(1, Field.REMOVAL_DATE, between))
        limit = self.limits[place]
        unit = next((term.amount.unit for term in terms if term.amount and term.amount.unit), None)
        total = 0.0
        for sign, name, amount in terms:
            if amount is None:
                return self._lacking(name, place)
            own = amount.unit or (
                limit.unit if limit and limit.unit and unit and are_alike(limit.unit, unit) else unit
            )
            value = _in_unit(amount.value, own, unit)
            if value is None:
                return _OTHER_UNIT
            total += sign * value
        if total < -1e-6:
            template = gettext_noop("The age works out below 0: %(sum)s. Correct the row, or enter its TSO.")
            return Message("negative-age", template, {"sum": self.working(way, place, total)})
        return Amount(round(abs(total), 6), unit and unit._replace(factor=1))

    def _between_dates(self, place: int) -> Amount | Message:
        start, end, limit = self.starts[place], self.ends[place], self.limits[place]
        unit = limit.unit if limit and limit.unit else Unit("days")
        if unit.name not in CALENDAR_UNITS and self._has_calendar_items:
            return _NOT_BY_DATES
        if start is None or end is None:
            return self._lacking(Field.REMOVAL_DATE if start else Field.INSTALL_DATE, place)
        days = (end - start).days
        return (
            Amount(days / DAYS_IN_A_MONTH, Unit("months"))
            if unit.name == "months"
            else Amount(days, Unit("days"))
        )

    @cached_property
    def _has_calendar_items(self) -> bool:
        """With none at all, dates give the age only because the user has said so."""
        return any(map(is_calendar, set(self.limits)))

    def _name(self, name: Field) -> str | Message:
        return self.reader.table.layout.column_name(name) or Message(name.value, FIELD_LABELS[name])

    def _lacking(self, name: Field, place: int) -> Message:
        template = gettext_noop(
            "The age cannot be worked out: “%(column)s” holds “%(value)s”. Enter the TSO."
        )
        return Message(
            "no-age",
            template,
            {"column": self._name(name), "value": quoted(self.reader.table.cell(name, place))},
        )

    def working(self, way: AgeSum, place: int, total: float) -> str:
        """As "2622.9 − 2410.5 + 37.5 = 249.9"."""
        parts = [
            f"{'+' if sign > 0 else '−'} {amount.value:.10g}"
            for sign, _, amount in self.terms(way, place)
            if amount
        ]
        if way == AgeSum.DATES:
            parts.insert(0, f"{self.ends[place]} − {self.starts[place]}")
        return f"{' '.join(parts).removeprefix('+ ')} = {total:.6g}"

    def decision(self, way: AgeSum, place: int, age: Amount) -> Message:
        table, layout = self.reader.table, self.reader.table.layout
        names: list[tuple[int, Field]] = [
            (sign, name) for sign, name, _ in self.terms(way, place) if name != Field.AGE_AT_INSTALL
        ]
        if way == AgeSum.DATES:
            names = [
                (1, Field.REMOVAL_DATE if Field.REMOVAL_DATE in layout.columns else Field.AS_OF),
                (-1, Field.INSTALL_DATE),
            ]
        if way != AgeSum.INTERVAL_MINUS_REMAINING and Field.AGE_AT_INSTALL in layout.columns:
            names.append((1, Field.AGE_AT_INSTALL))
        self.reader.used.update(layout.columns[name] for _, name in names if name in layout.columns)
        words = " ".join(
            f"{'+' if sign > 0 else '−'} “{layout.column_name(name) or self.ends[place]}”"
            for sign, name in names
        )
        template = gettext_noop("Ages are worked out as %(sum)s. In row %(row)s: %(working)s.")
        values = {
            "sum": words.removeprefix("+ "),
            "row": table.number(place),
            "working": self.working(way, place, age.value),
        }
        return Message("age-sum", template, values)


def is_calendar(amount: Amount | None) -> bool:
    return bool(amount and amount.unit and amount.unit.name in CALENDAR_UNITS)


def _unsigned(cell: Cell) -> Cell | None:
    if isinstance(cell, int | float):
        return -cell if cell < 0 else None
    found = _NEGATIVE.fullmatch(plain(text_of(cell)))
    return (found[1] or found[2]) if found else None


def _in_unit(value: float, own: Unit | None, wanted: Unit | None) -> float | None:
    if own is None or wanted is None:
        return value
    if are_alike(own, wanted):
        return value * own.factor
    if {own.name, wanted.name} == set(CALENDAR_UNITS):
        return value * own.factor * (DAYS_IN_A_MONTH if own.name == "months" else 1 / DAYS_IN_A_MONTH)
    return None
