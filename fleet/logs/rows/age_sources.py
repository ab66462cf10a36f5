"""Where each row's age comes from: its column, a sum, or its time since new. In doubt, it is asked."""

import re
from dataclasses import dataclass

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import AGE_SUM_FIELDS, AGE_SUM_LABELS, AgeSum, Field
from fleet.logs.layout.headers import ANY_HOURS, SINCE_INSTALL, SINCE_NEW, UNSURE_HOURS
from fleet.logs.results import Choice, Question, Severity
from fleet.logs.rows.age_columns import mostly_past, pick_by_unit
from fleet.logs.rows.age_sums import Sums
from fleet.logs.rows.conventions import read_numbers
from fleet.logs.values.amounts import Amount, parse_amount
from fleet.logs.values.cells import Cell, indices_of, is_blank, quoted
from fleet.logs.values.states import says_never_overhauled
from fleet.logs.values.units import CALENDAR_UNITS, CLOCK_HOURS, COUNTED_UNITS, Unit, are_alike, unit_label

_ROWS_COMPARED = 500
_MINUTES = re.compile(r"(?:^| )(?:mins?|minutes|mm|นาที)\.?$", re.IGNORECASE)
_BLANK_AGE_CHOICES = (
    Choice("since-new", Message("since-new", gettext_noop("They were never overhauled: use the TSN"))),
    Choice("as-written", Message("as-written", gettext_noop("Their TSO is as written"))),
)
_UNIT_CHOICES = (
    Choice("interval", Message("interval", gettext_noop("They are in the unit of their TBO"))),
    Choice("header", Message("header", gettext_noop("They are not: fit these rows apart, with no TBO"))),
)


@dataclass
class Figures:
    """For each row, its age as written or worked out, or else why it has none."""

    amounts: list[Amount | None]
    headed: list[Unit | None]  # the unit that its column's header names
    reasons: dict[int, Message]


def read_figures(sums: Sums) -> Figures:
    reader = sums.reader
    table, layout = reader.table, reader.table.layout
    if layout.age_sum == AgeSum.COLUMN:
        figures = _read_column(sums)
        _use_time_since_new(sums, figures)
        _fill_from_sums(sums, figures)
        _settle_units(sums, figures)
        if Field.AGE not in layout.chosen and f"age:{table.grid.name}" not in sums.options.answers:
            _ask_if_not_the_age(sums, figures)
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


def _is_calendar(amount: Amount | None) -> bool:
    return bool(amount and amount.unit and amount.unit.name in CALENDAR_UNITS)


def _needs_dates(sums: Sums, place: int, way: AgeSum) -> bool:
    """A calendar item among parts that are counted in hours."""
    if (
        way == AgeSum.DATES
        or not _is_calendar(sums.limits[place])
        or not (sums.starts[place] and sums.ends[place])
    ):
        return False
    age = sums.age(way, place)
    return isinstance(age, Message) or (age.unit is not None and not _is_calendar(age))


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


def _possible_sums(sums: Sums) -> list[AgeSum]:
    ways = AgeSum.INTERVAL_MINUS_REMAINING, AgeSum.OFF_MINUS_ON
    return [way for way in ways if set(AGE_SUM_FIELDS[way]) <= sums.reader.table.layout.columns.keys()]


def _differences(sums: Sums, figures: Figures, way: AgeSum) -> list[float]:
    """The sum less the written age, in the first rows that have both; 0 within rounding."""
    written = [(place, amount) for place, amount in enumerate(figures.amounts[:_ROWS_COMPARED]) if amount]
    pairs = [(sums.age(way, place), amount) for place, amount in written]
    gaps = [age.value - amount.value for age, amount in pairs if isinstance(age, Amount)]
    return [gap if abs(gap) > 1 else 0 for gap in gaps]


def _fill_from_sums(sums: Sums, figures: Figures) -> None:
    """Blank ages, where a sum gives the written ones; and calendar items under hours."""
    reader, cells = sums.reader, sums.reader.table.column(Field.AGE)
    blank = [place for place in figures.reasons if cells[place] == "" and place not in reader.unusable]
    for way in _possible_sums(sums) if blank else ():
        if not any(_differences(sums, figures, way)):
            _work_out(
                sums, figures, way, [place for place in blank if isinstance(sums.age(way, place), Amount)]
            )
            break
    by_dates = [
        place
        for place in indices_of(sums.limits, {limit for limit in set(sums.limits) if _is_calendar(limit)})
        if sums.starts[place]
        and sums.ends[place]
        and place not in reader.unusable
        and (reader.table.number(place), Field.AGE) not in reader.table.corrected_cells
        and (
            (place in figures.reasons and cells[place] == "")
            or (_is_in_other_unit(sums, figures, place) and not sums.options.answers.get("age_unit"))
        )
    ]
    _work_out(sums, figures, AgeSum.DATES, by_dates)


def _is_in_other_unit(sums: Sums, figures: Figures, place: int) -> bool:
    amount, headed, limit = figures.amounts[place], figures.headed[place], sums.limits[place]
    is_bare = amount and not amount.unit and not sums.reader.stated_units[place]
    return bool(is_bare and headed and limit and limit.unit and not are_alike(headed, limit.unit))


def _settle_units(sums: Sums, figures: Figures) -> None:
    """Hours must not pass for the landings of a part that is limited in landings."""
    reader, table = sums.reader, sums.reader.table
    answer = sums.options.answers.get("age_unit")
    headers = set(figures.headed)
    odd = {
        limit
        for limit in set(sums.limits)
        if limit
        and limit.unit
        and any(
            not are_alike(each, limit.unit) if each else limit.unit.name in COUNTED_UNITS for each in headers
        )
    }
    places = [place for place in indices_of(sums.limits, odd) if place not in reader.unusable]
    headed = [place for place in places if _is_in_other_unit(sums, figures, place)]
    bare = {
        place: amount
        for place in places
        if (amount := figures.amounts[place])
        and not amount.unit
        and not figures.headed[place]
        and not reader.stated_units[place]
        and (limit := sums.limits[place])
        and limit.unit
        and limit.unit.name in COUNTED_UNITS
    }
    has_fractions = sum(not amount.value.is_integer() for amount in bare.values()) > max(2, len(bare) / 2)
    doubtful = headed or (list(bare) if has_fractions else [])
    for place in doubtful if answer else ():
        amount, unit = figures.amounts[place], figures.headed[place] or CLOCK_HOURS
        figures.amounts[place] = amount and Amount(amount.value, unit if answer == "header" else None)
        figures.headed[place] = None
    if doubtful and not answer and (limit := sums.limits[doubtful[0]]) and limit.unit:
        template = gettext_noop(
            "Ages such as “%(value)s” in row %(row)s seem to be in %(other)s, but their TBO is in %(unit)s. "
            "Say which they are in, or choose the column of %(unit)s."
        )
        values = {
            "value": quoted(table.cell(Field.AGE, doubtful[0])),
            "row": table.number(doubtful[0]),
            "other": unit_label((figures.headed[doubtful[0]] or CLOCK_HOURS).name),
            "unit": unit_label(limit.unit.name),
        }
        message, assumed = Message("age-unit", template, values), None if headed else "interval"
        reader.questions.append(
            Question(
                "age_unit",
                message,
                _UNIT_CHOICES,
                table.grid.name,
                bool(headed),
                assumed,
                offers_mapping=True,
            )
        )


def _ask_if_not_the_age(sums: Sums, figures: Figures) -> None:
    """By its cells, the column may be the aircraft's hours, the TSN, or the TSO at installation."""
    reader, table, layout = sums.reader, sums.reader.table, sums.reader.table.layout
    rank, index = layout.rank(Field.AGE), layout.columns[Field.AGE]
    column = {"column": layout.name_of(index)}
    for way in _possible_sums(sums):
        if rank < SINCE_INSTALL and way != AgeSum.OFF_MINUS_ON:
            continue
        gaps = _differences(sums, figures, way)
        if rank < SINCE_INSTALL and sum(gap > 0 for gap in gaps) > len(gaps) / 2:
            template = gettext_noop(
                "“%(column)s” is less than the hours flown since installation, so it may be the TSO at "
                "installation. Say what it holds."
            )
            return reader.ask_about(
                index, Message("maybe-age-at-install", template, column), Field.AGE, Field.AGE_AT_INSTALL
            )
        if rank >= SINCE_INSTALL and sum(map(bool, gaps)) > len(gaps) / 5:
            return _ask_for_sum(sums, way)
    if rank >= ANY_HOURS and Field.AGE_AT_INSTALL in layout.columns:
        return _ask_for_sum(sums, AgeSum.SINCE_INSTALL)
    is_past = rank >= SINCE_NEW and mostly_past(table.column(Field.AGE), sums.limits)
    is_unchecked = not any(sums.limits) and (
        rank >= UNSURE_HOURS or (rank >= ANY_HOURS and Field.USAGE_AT_INSTALL in layout.columns)
    )
    if is_past or is_unchecked:
        template = gettext_noop(
            "“%(column)s” may be the aircraft's hours or the time since new, not the "
            "part's TSO. Say what it holds."
        )
        reader.ask_about(index, Message("maybe-not-age", template, column), Field.AGE)
    return None


def _ask_for_sum(sums: Sums, way: AgeSum) -> None:
    table = sums.reader.table
    template = gettext_noop("“%(column)s” is not the same as this sum: %(sum)s. Choose which is the age.")
    labels = {each: Message(each.value, AGE_SUM_LABELS[each]) for each in (way, AgeSum.COLUMN)}
    name = table.layout.column_name(Field.AGE) or ""
    message = Message("age-or-sum", template, {"column": name, "sum": labels[way]})
    choices = tuple(Choice(each.value, label) for each, label in labels.items())
    sums.reader.questions.append(
        Question(f"age:{table.grid.name}", message, choices, table.grid.name, column=name)
    )
