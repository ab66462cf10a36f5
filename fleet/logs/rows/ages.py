"""Each row's age, interval and unit, which can only be understood together."""

import math
from collections import defaultdict
from datetime import date
from typing import NamedTuple

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import Field
from fleet.logs.layout.table import Table
from fleet.logs.options import ANSWERS, ReadOptions
from fleet.logs.results import Choice, Question, Severity
from fleet.logs.rows.age_columns import join_interval_columns
from fleet.logs.rows.age_sources import read_figures
from fleet.logs.rows.age_sums import Sums
from fleet.logs.rows.table_reader import TableReader
from fleet.logs.values.amounts import Amount, parse_whole
from fleet.logs.values.cells import Cell, each_distinct, is_placeholder, quoted, text_of
from fleet.logs.values.units import Unit, are_alike, unit_in_header, unit_label, unit_named

_NO_UNIT = Message(
    "no-unit",
    gettext_noop("The age has no unit, and the row has no interval to give it one. Choose the unit."),
)
_NO_UNIT_IN_EITHER = Message(
    "no-unit", gettext_noop("Neither the age nor the interval has a known unit. Choose the unit.")
)


class Scale(NamedTuple):
    """How a row's figure becomes an age. `unit` is "" where nothing says what it is."""

    unit: str
    factor: float
    interval: float | None
    warning: Message | None = None


def read_intervals(reader: TableReader) -> list[Amount | None]:
    header_unit = unit_in_header(reader.table.layout.header_text(Field.INTERVAL))

    def parse(cell: Cell) -> Amount | None:
        amount = parse_whole(cell)
        return Amount(amount.value, amount.unit or header_unit) if amount and amount.value > 0 else None

    intervals = reader.parsed(Field.INTERVAL, parse)
    template = gettext_noop(
        "“%(value)s” cannot be read as one interval, such as 5000 FH or 72 MO. The row is used without it."
    )
    unread = {
        cell: Message("bad-interval", template, {"value": quoted(cell)})
        for cell, amount in intervals.items()
        if amount is None and not _says_no_interval(text_of(cell))
    }
    reader.add_by_cell(Field.INTERVAL, unread, Severity.WARNING)
    return reader.spread(Field.INTERVAL, intervals)


def _says_no_interval(text: str) -> bool:
    return is_placeholder(text) or text.upper() in ("OC", "O/C", "ON CONDITION", "ตามสภาพ")


def scale_of(own: Unit | None, stated: Unit | None, interval: Amount | None, headed: Unit | None) -> Scale:
    """The age's unit is its own, or else the unit column's, the interval's, or its header's."""
    interval_unit = interval and (interval.unit or stated or headed or own)
    unit = own or stated or interval_unit or headed
    if unit is None:
        return Scale("", 1, interval and interval.value)
    if interval is None or interval_unit is None:
        return Scale(stated.name if stated and are_alike(unit, stated) else unit.name, unit.factor, None)
    if not are_alike(unit, interval_unit):
        template = gettext_noop(
            "The age is in %(unit)s but the interval is in %(other)s. The row is used without an interval, "
            "apart from the rows in %(other)s."
        )
        values = {"unit": unit_label(unit.name), "other": unit_label(interval_unit.name)}
        return Scale(unit.name, unit.factor, None, Message("unit-differs", template, values))
    name = interval_unit.name if unit.any_hours else unit.name
    warning = None
    if headed and not own and not stated:
        if are_alike(headed, unit):
            unit = headed  # "TSO (months)" against an interval in years
        else:
            template = gettext_noop(
                "The header says %(other)s, but the age is read in its interval's unit, %(unit)s."
            )
            values = {"unit": unit_label(name), "other": unit_label(headed.name)}
            warning = Message("header-unit-differs", template, values)
    return Scale(name, unit.factor, interval.value * interval_unit.factor, warning)


def read_scales(
    reader: TableReader,
    amounts: list[Amount | None],
    headed: list[Unit | None],
    intervals: list[Amount | None],
    parts: list[str],
    options: ReadOptions,
) -> list[Scale]:
    """`parts` tells which rows are of one part: a row with no unit takes the one that its part has."""
    table = reader.table
    name = Field.ALPHA if table.figure == Field.BETA else Field.AGE
    own = (amount and amount.unit for amount in amounts)
    scales = each_distinct(
        zip(own, reader.stated_units, intervals, headed, strict=True), lambda clues: scale_of(*clues)
    )
    if bare := [place for place, scale in enumerate(scales) if not scale.unit]:
        units_of_part: dict[str, set[Unit]] = defaultdict(set)
        for part, scale in set(zip(parts, scales, strict=True)):
            if scale.unit:
                units_of_part[part].add(Unit(scale.unit, scale.factor))
        chosen = unit_named(table.layout.unit or options.unit or "")
        for place in bare:
            unit = _only(units_of_part[parts[place]]) or chosen
            scales[place] = scale_of(None, unit, intervals[place], None)
    for place, scale in enumerate(scales):
        if scale.warning:
            reader.add(place, name, scale.warning, Severity.WARNING)
    return scales


def _only(units: set[Unit]) -> Unit | None:
    return next(iter(units)) if len(units) == 1 else None


def read_ages(
    reader: TableReader,
    parts: list[str],
    reached_interval: list[int],
    dates: tuple[list[date | None], list[date | None]],
    options: ReadOptions,
) -> tuple[list[float], list[Scale]]:
    """`dates` are those on which each age began and ended. A unit that reached its interval needs no age."""
    join_interval_columns(reader)
    intervals = read_intervals(reader)
    limits = intervals
    if Field.UNIT in reader.table.cells and any(reader.stated_units):
        limits = each_distinct(zip(intervals, reader.stated_units, strict=True), _limit)
    figures = read_figures(Sums(reader, options, limits, *dates))
    scales = read_scales(reader, figures.amounts, figures.headed, intervals, parts, options)
    cells = reader.table.column(reader.table.figure)
    implied = {
        place
        for place in reached_interval
        if place in figures.reasons and cells[place] == "" and scales[place].interval
    }
    for place, reason in figures.reasons.items():
        if place not in implied:
            reader.add(place, Field.AGE, reason, Severity.LISTED)
    _settle_missing_units(reader, scales)
    ages = [
        amount.value * scale.factor if amount else 0.0
        for amount, scale in zip(figures.amounts, scales, strict=True)
    ]
    for place in implied:
        ages[place] = scales[place].interval or 0.0
    return ages, scales


def _limit(clues: tuple[Amount | None, Unit | None]) -> Amount | None:
    """The interval in the unit that the row's age must have. With only a unit, it is endless."""
    interval, stated = clues
    if interval is None:
        return stated and Amount(math.inf, stated)
    return Amount(interval.value, interval.unit or stated)


def _settle_missing_units(reader: TableReader, scales: list[Scale]) -> None:
    """Ask for the unit. Meanwhile, if all other rows share one, assume it; otherwise list the rows."""
    places = [place for place, scale in enumerate(scales) if not scale.unit and place not in reader.unusable]
    if not places:
        return
    usual = _only({Unit(scale.unit, scale.factor) for scale in set(scales) if scale.unit})
    assumed = usual.name if usual and usual.factor == 1 else None
    table = reader.table
    cells = [table.cell(Field.INTERVAL, place) for place in places]
    lacks_interval = each_distinct(cells, lambda cell: _says_no_interval(text_of(cell)))
    if assumed:
        template = gettext_noop("The age has no unit. It is read in %(unit)s, like the rest of the sheet.")
        warning = Message("unit-assumed", template, {"unit": unit_label(assumed)})
    for place, lacks in zip(places, lacks_interval, strict=True):
        scales[place] = scales[place]._replace(unit=assumed or "")
        if assumed:
            reader.add(place, Field.AGE, warning, Severity.WARNING)
        else:
            reader.add(place, Field.AGE, _NO_UNIT if lacks else _NO_UNIT_IN_EITHER, Severity.LISTED)
    if lacks_interval[0]:
        template = gettext_noop(
            "Ages such as “%(value)s” in row %(row)s have no unit, and no interval to give them one. "
            "Choose their unit."
        )
    else:
        template = gettext_noop(
            "Ages such as “%(value)s” in row %(row)s have no unit, and their interval has no known unit "
            "either. Choose their unit."
        )
    values = {"value": quoted(table.cell(table.figure, places[0])), "row": table.number(places[0])}
    required = len(reader.unusable) == len(table)
    reader.questions.append(unit_question(table, Message("unit", template, values), required, assumed))


def unit_question(table: Table, message: Message, required: bool, assumed: str | None = None) -> Question:
    choices = tuple(Choice(unit, unit_label(unit)) for unit in ANSWERS["unit"])
    return Question("unit", message, choices, table.grid.name, required, assumed)
