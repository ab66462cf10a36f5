"""Where each row's age comes from: its column, a sum, or its time since new."""

import re

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import AgeSum, Field
from fleet.logs.results import Choice, Question, Severity
from fleet.logs.rows.age_columns import pick_by_unit
from fleet.logs.rows.age_doubts import (
    ask_if_not_the_age,
    differences,
    is_in_other_unit,
    possible_sums,
    settle_units,
)
from fleet.logs.rows.age_sums import Figures, Sums, is_calendar
from fleet.logs.rows.conventions import read_numbers
from fleet.logs.values.amounts import Amount, parse_amount
from fleet.logs.values.cells import Cell, indices_of, is_blank, quoted
from fleet.logs.values.states import says_never_overhauled

_MINUTES = re.compile(r"(?:^| )(?:mins?|minutes|mm|นาที)\.?$", re.IGNORECASE)
_BLANK_AGE_CHOICES = (
    Choice("since-new", Message("since-new", gettext_noop("They were never overhauled: use the TSN"))),
    Choice("as-written", Message("as-written", gettext_noop("Their TSO is as written"))),
)


def read_figures(sums: Sums) -> Figures:
    reader = sums.reader
    table, layout = reader.table, reader.table.layout
    if layout.age_sum == AgeSum.COLUMN:
        figures = _read_column(sums)
        _use_time_since_new(sums, figures)
        _fill_from_sums(sums, figures)
        settle_units(sums, figures)
        if Field.AGE not in layout.chosen and f"age:{table.grid.name}" not in sums.options.answers:
            ask_if_not_the_age(sums, figures)
        return figures
    figures = Figures([None] * len(table), [None] * len(table), {})
    typed = [
        place for place in range(len(table)) if (table.number(place), Field.AGE) in table.corrected_cells
    ]
    places = set(range(len(table))) - set(typed)
    by_dates = [place for place in sorted(places) if _needs_dates(sums, place, layout.age_sum)]
    _work_out(sums, figures, layout.age_sum, sorted(places - set(by_dates)))
    _work_out(sums, figures, AgeSum.DATES, by_dates)
    for place in typed:
        figures.amounts[place] = parse_amount(
            table.cell(Field.AGE, place), sums.options.decimal_mark or "point"
        )
        if figures.amounts[place] is None:
            figures.reasons[place] = _why_not_an_age(table.cell(Field.AGE, place))
    return figures


def _needs_dates(sums: Sums, place: int, way: AgeSum) -> bool:
    """A calendar item among parts that are counted in hours."""
    if (
        way == AgeSum.DATES
        or not is_calendar(sums.limits[place])
        or not (sums.starts[place] and sums.ends[place])
    ):
        return False
    age = sums.age(way, place)
    return isinstance(age, Message) or (age.unit is not None and not is_calendar(age))


def _work_out(sums: Sums, figures: Figures, way: AgeSum, places: list[int]) -> None:
    is_shown = False
    for place in places:
        age = sums.age(way, place)
        if isinstance(age, Message):
            figures.reasons[place] = age
            continue
        figures.amounts[place], figures.headed[place] = age, None
        figures.reasons.pop(place, None)
        if not is_shown:
            sums.reader.decisions.append(sums.decision(way, place, age))
            is_shown = True


def _why_not_an_age(cell: Cell) -> Message:
    if cell == "":
        return Message("no-age", gettext_noop("The row has no age. Enter its TSO."))
    template = gettext_noop(
        "“%(value)s” cannot be read as an age. Enter a number of 0 or more, such as 4780.3."
    )
    return Message("bad-age", template, {"value": quoted(cell)})


def _read_column(sums: Sums) -> Figures:
    reader = sums.reader
    layout, before = reader.table.layout, set(reader.used)
    headed = pick_by_unit(reader, Field.AGE, sums.limits)
    names = map(layout.name_of, [layout.columns[Field.AGE], *sorted(reader.used - before)])
    reader.decisions.append(
        Message(
            "age-column", gettext_noop("Ages are read from “%(column)s”."), {"column": "”, “".join(names)}
        )
    )
    _add_minutes(sums)
    parsed = read_numbers(reader, Field.AGE, sums.options)
    cells = reader.table.column(Field.AGE)
    unread = {cell: _why_not_an_age(cell) for cell, amount in parsed.items() if amount is None}
    reasons = {place: unread[cells[place]] for place in indices_of(cells, set(unread))}
    return Figures(reader.spread(Field.AGE, parsed), headed, reasons)


def _add_minutes(sums: Sums) -> None:
    """Hours and minutes in two columns become 212:24."""
    table, layout = sums.reader.table, sums.reader.table.layout
    index = layout.columns[Field.AGE] + 1
    if (
        index < len(layout.headers)
        and index not in layout.ignored
        and _MINUTES.search(layout.header_texts[index])
    ):
        sums.reader.used.add(index)
        cells = table.cells[Field.AGE]
        for place, cell in enumerate(table.cells_at(index)):
            hours, minutes = parse_amount(cells[place] or 0, "point"), parse_amount(cell, "point")
            if hours and minutes and (table.number(place), Field.AGE) not in table.corrected_cells:
                cells[place] = f"{hours.value:.10g}:{minutes.value:02.10g}"


def _use_time_since_new(sums: Sums, figures: Figures) -> None:
    """A unit that was never overhauled has its age under TSN, and NEW, nothing or 0 under TSO."""
    reader, table = sums.reader, sums.reader.table
    answer = sums.options.answers.get("blank_ages")
    if Field.AGE_SINCE_NEW not in table.cells or answer == "as-written":
        return
    cells = table.column(Field.AGE)
    lacking = [place for place, amount in enumerate(figures.amounts) if not amount or amount.value == 0]
    template = gettext_noop("The row has no TSO, so it is taken as never overhauled, and its TSN is its age.")
    asked = []
    for place in lacking:
        since_new, limit, cell = sums.figures(Field.AGE_SINCE_NEW)[place], sums.limits[place], cells[place]
        is_new = says_never_overhauled(cell)
        if (
            not since_new
            or not since_new.value
            or place in reader.unusable
            or not (is_new or is_blank(cell) or figures.amounts[place])
        ):
            continue
        if limit and since_new.value > limit.value * (limit.unit.factor if limit.unit else 1) and not is_new:
            continue  # it must have been overhauled
        if is_new or answer or (limit and is_blank(cell)):
            figures.amounts[place] = since_new
            figures.reasons.pop(place, None)
            reader.used.add(table.layout.columns[Field.AGE_SINCE_NEW])
            if not is_new and not answer:
                reader.add(place, Field.AGE, Message("age-since-new", template), Severity.WARNING)
        else:
            asked.append(place)
    column = {"column": table.layout.column_name(Field.AGE_SINCE_NEW)}
    if table.layout.columns[Field.AGE_SINCE_NEW] in reader.used:
        template = gettext_noop("Units that were never overhauled have their age from “%(column)s” (TSN).")
        reader.decisions.append(Message("age-sum", template, column))
    if asked:
        template = gettext_noop(
            "Rows such as row %(row)s have a TSN in “%(column)s”, but a blank or 0 as "
            "their TSO. Say what that means."
        )
        message = Message("blank-ages", template, column | {"row": table.number(asked[0])})
        reader.questions.append(Question("blank_ages", message, _BLANK_AGE_CHOICES, table.grid.name))


def _fill_from_sums(sums: Sums, figures: Figures) -> None:
    """Blank ages, where a sum gives the written ones; and calendar items under hours."""
    reader, cells = sums.reader, sums.reader.table.column(Field.AGE)
    blank = [place for place in figures.reasons if cells[place] == "" and place not in reader.unusable]
    for way in possible_sums(sums) if blank else ():
        if not any(differences(sums, figures, way)):
            _work_out(
                sums, figures, way, [place for place in blank if isinstance(sums.age(way, place), Amount)]
            )
            break
    by_dates = [
        place
        for place in indices_of(sums.limits, {limit for limit in set(sums.limits) if is_calendar(limit)})
        if sums.starts[place]
        and sums.ends[place]
        and place not in reader.unusable
        and (reader.table.number(place), Field.AGE) not in reader.table.corrected_cells
        and (
            (place in figures.reasons and cells[place] == "")
            or (is_in_other_unit(sums, figures, place) and not sums.options.answers.get("age_unit"))
        )
    ]
    _work_out(sums, figures, AgeSum.DATES, by_dates)
