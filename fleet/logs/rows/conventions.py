"""What is decided for a whole column: the decimal mark, and the order of day and month."""

from collections.abc import Iterable
from datetime import date

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import DATE_FIELDS, Field
from fleet.logs.layout.table import Table
from fleet.logs.options import ReadOptions
from fleet.logs.results import Choice, Question, Severity
from fleet.logs.rows.table_reader import TableReader
from fleet.logs.values.amounts import (
    Amount,
    decimal_mark_shown,
    decimal_marks_implied,
    from_hours_and_minutes,
    is_clock_time,
    parse_amount,
    reads_either_way,
    says_hours_and_minutes,
)
from fleet.logs.values.cells import Cell, is_placeholder, quoted, text_of
from fleet.logs.values.dates import DateParts, date_parts, order_shown, resolve_date, unknown_month_in

_MARK_CHOICES = (
    Choice("point", Message("point", gettext_noop("Decimal point: 1,234.5"))),
    Choice("comma", Message("comma", gettext_noop("Decimal comma: 1.234,5"))),
)
_ORDER_CHOICES = (
    Choice("day-first", Message("day-first", gettext_noop("Day first: 2/3/2020 is 2 March"))),
    Choice("month-first", Message("month-first", gettext_noop("Month first: 2/3/2020 is 3 February"))),
)
_BLANK_PART_CHOICES = (
    Choice("list", Message("list", gettext_noop("Reject them, to be corrected"))),
    Choice("as-above", Message("as-above", gettext_noop("They are the same as the row above"))),
)
_FORMAT_CHOICES = (
    Choice("decimal", Message("decimal", gettext_noop("Decimal hours: 3.50 is three and a half hours"))),
    Choice(
        "hours-minutes",
        Message("hours-minutes", gettext_noop("Hours and minutes: 3.30 is three and a half hours")),
    ),
)
_HOURS_FIELDS = {
    *(Field.AGE, Field.AGE_AT_INSTALL, Field.AGE_SINCE_NEW, Field.REMAINING),
    *(Field.USAGE_AT_INSTALL, Field.USAGE_AT_REMOVAL),
    *(Field.FLYING_HOURS, Field.HOURS_PER_AIRCRAFT, Field.AIRFRAME_HOURS, Field.APU_HOURS),
}
# Decimal hours have so many fractions, all below .60, once in 13 logs and once in 60.
_FEW_FRACTIONS, _MANY_FRACTIONS = 5, 8
_DECIDED = {
    "hours-minutes": gettext_noop(
        "Numbers in “%(column)s” are read as hours and minutes: 3.30 is 3.5 hours."
    ),
    "point": gettext_noop("Numbers in “%(column)s” are read with a decimal point, as in 1,234.5."),
    "comma": gettext_noop("Numbers in “%(column)s” are read with a decimal comma, as in 1.234,5."),
    "day-first": gettext_noop("Dates in “%(column)s” are read with the day before the month."),
    "month-first": gettext_noop("Dates in “%(column)s” are read with the month before the day."),
}


def decide_decimal_mark(shown: set[str], implied: set[str], delimiter: str) -> str | None:
    """From the marks that the numbers show, or else that other columns imply; None if still open."""
    marks = shown or implied or ({"point"} if delimiter == "," else set())
    return next(iter(marks)) if len(marks) == 1 else None


def decimal_mark_question(cell: Cell, row: int, sheet: str) -> Question:
    template = gettext_noop(
        "“%(value)s” in row %(row)s could have a decimal mark or a thousands separator, and the other "
        "numbers do not settle it. Choose the decimal mark."
    )
    message = Message("decimal-mark", template, {"value": quoted(cell), "row": row})
    return Question("decimal_mark", message, _MARK_CHOICES, sheet)


def blank_rows_question(table: Table, place: int) -> Question:
    template = gettext_noop(
        "Rows such as row %(row)s name no part or aircraft, as happens when merged cells are copied. "
        "They are rejected, unless you say that they are the same as the row above."
    )
    message = Message("blank-parts", template, {"row": table.number(place)})
    return Question("blank_parts", message, _BLANK_PART_CHOICES, table.grid.name, False, "list")


def read_numbers(
    reader: TableReader, name: Field, options: ReadOptions, beside: Iterable[Cell] = ()
) -> dict[Cell, Amount | None]:
    """Each distinct cell of a column of numbers. Cells `beside` it count as evidence too."""
    table = reader.table
    column = table.column(name)
    texts = [cell for cell in set(column) if isinstance(cell, str)]
    marks = {text: mark for text in texts if (mark := decimal_mark_shown(text))}
    shown = set(marks.values())
    implied = {mark for cell in beside if (mark := decimal_mark_shown(cell))}
    implied = implied or decimal_marks_implied(set(table.column(Field.INTERVAL)))
    mark = options.decimal_mark or decide_decimal_mark(shown, implied, table.grid.delimiter)
    open_cells = {text for text in texts if reads_either_way(text)}
    if mark is None and open_cells:
        place = next(place for place, cell in enumerate(column) if cell in open_cells)
        reader.questions.append(decimal_mark_question(column[place], table.number(place), table.grid.name))
    elif mark and (shown or open_cells):
        reader.decisions.append(_decision(reader, name, mark))
    amounts = reader.parsed(name, lambda cell: parse_amount(cell, mark or "point"))
    if len(shown | {mark} - {None}) > 1:
        usual = mark or max(sorted(shown), key=list(marks.values()).count)
        template = gettext_noop(
            "“%(value)s” has a different decimal mark from its column. It is read as %(number)s."
        )
        odd: dict[Cell, Message] = {
            cell: Message(
                "odd-decimal-mark", template, {"value": quoted(cell), "number": text_of(amount.value)}
            )
            for cell, amount in amounts.items()
            if amount and isinstance(cell, str) and marks.get(cell, usual) != usual
        }
        reader.add_by_cell(name, odd, Severity.WARNING)
    return _as_clock_hours(reader, name, amounts, options) if name in _HOURS_FIELDS else amounts


def _as_clock_hours(
    reader: TableReader, name: Field, amounts: dict[Cell, Amount | None], options: ReadOptions
) -> dict[Cell, Amount | None]:
    """Where 3.30 is three and a half hours."""
    layout = reader.table.layout
    decimal = {cell: amount for cell, amount in amounts.items() if amount and not is_clock_time(cell)}
    key = f"age_format:{layout.key_of(layout.columns[name])}" if name in layout.columns else "age_format"
    answer = options.answers.get(key) or options.answers.get("age_format")
    if answer is None and says_hours_and_minutes(f"{layout.header_text(name)} {layout.title}"):
        answer = "hours-minutes"
    if answer is None and (count := _fractions_like_minutes(decimal.values())) >= _FEW_FRACTIONS:
        template = gettext_noop(
            "No number in “%(column)s” ends above .59, so they may be hours and minutes. Say which they are."
        )
        column = layout.column_name(name) or name.value
        message = Message("age-format", template, {"column": column})
        reader.questions.append(
            Question(
                key,
                message,
                _FORMAT_CHOICES,
                reader.table.grid.name,
                required=count >= _MANY_FRACTIONS,
                assumed=None if count >= _MANY_FRACTIONS else "decimal",
                column=column,
            )
        )
    if answer != "hours-minutes":
        return amounts
    reader.decisions.append(_decision(reader, name, answer))
    template = gettext_noop("“%(value)s” is not hours and minutes: the minutes must be from 00 to 59.")
    converted = {cell: from_hours_and_minutes(amount) for cell, amount in decimal.items()}
    unread = {
        cell: Message("bad-minutes", template, {"value": quoted(cell)})
        for cell in converted
        if not converted[cell]
    }
    reader.add_by_cell(name, unread, Severity.LISTED)
    return amounts | converted


def _fractions_like_minutes(amounts: Iterable[Amount]) -> int:
    """How many different ones there are, if all could be minutes and some are no tenths."""
    hundredths = set()
    for amount in amounts:
        if from_hours_and_minutes(amount) is None:
            return 0
        hundredths.add(round(amount.value % 1 * 100))
    return len(hundredths - {0}) if any(each % 10 for each in hundredths) else 0


def _decision(reader: TableReader, name: Field, choice: str) -> Message:
    column = reader.table.layout.column_name(name) or name.value
    return Message(choice, _DECIDED[choice], {"column": column})


def read_dates(reader: TableReader, options: ReadOptions) -> dict[Field, list[date | None]]:
    today = options.today or date.today()
    parts = {name: reader.parsed(name, date_parts) for name in DATE_FIELDS}
    shown = {
        name: [order for each in parts[name].values() if each and (order := order_shown(each))]
        for name in parts
    }
    columns = {}
    for name in DATE_FIELDS:
        evidence = shown[name] or [order for orders in shown.values() for order in orders]
        order = _decide_order(reader, name, parts[name], evidence, options)
        dates = {cell: each and resolve_date(each, order, today) for cell, each in parts[name].items()}
        template = gettext_noop(
            "“%(value)s” cannot be read as a date in the past. The row is used without it."
        )
        unread = {
            cell: _misspelt_month(cell) or Message("bad-date", template, {"value": quoted(cell)})
            for cell, day in dates.items()
            if day is None and not is_placeholder(text_of(cell))
        }
        reader.add_by_cell(name, unread, Severity.WARNING)
        _warn_of_swapped_dates(reader, name, parts[name])
        columns[name] = reader.spread(name, dates)
    return columns


def _misspelt_month(cell: Cell) -> Message | None:
    month = unknown_month_in(cell)
    template = gettext_noop(
        "“%(month)s” in “%(value)s” is not the name of a month. The row is used without the date."
    )
    return Message("bad-date", template, {"month": month, "value": quoted(cell)}) if month else None


def _warn_of_swapped_dates(reader: TableReader, name: Field, parts: dict[Cell, DateParts | None]) -> None:
    """An Excel set for the other order takes 2/3/2016 the wrong way round, and leaves 14/2/2016 as text."""
    converted = [cell for cell in parts if isinstance(cell, date)]
    typed = [each for each in parts.values() if each and each.either_order]
    if (
        len(converted) > 2
        and all(day.day <= 12 for day in converted)
        and typed
        and all(map(order_shown, typed))
    ):
        template = gettext_noop("Excel may have swapped the day and the month of %(value)s. Check the date.")
        doubtful: dict[Cell, Message] = {
            day: Message("swapped-date", template, {"value": quoted(day)})
            for day in converted
            if day.day != day.month
        }
        reader.add_by_cell(name, doubtful, Severity.WARNING)


def _decide_order(
    reader: TableReader,
    name: Field,
    parts: dict[Cell, DateParts | None],
    evidence: list[str],
    options: ReadOptions,
) -> str:
    """Dates do not enter a fit, so an open order is assumed and asked about, but holds nothing up."""
    order = options.date_order or max(("day-first", "month-first"), key=evidence.count)
    numeric = {cell: each for cell, each in parts.items() if each and each.either_order}
    if numeric:
        reader.decisions.append(_decision(reader, name, order))
    either = [
        cell for cell, each in numeric.items() if each.day != each.month and max(each.day, each.month) <= 12
    ]
    if either and not options.date_order and len(set(evidence)) != 1:
        template = gettext_noop(
            "The dates do not settle whether “%(value)s” has the day or the month first. %(decision)s"
        )
        values = {"value": min(map(quoted, either)), "decision": _decision(reader, name, order)}
        message = Message("date-order", template, values)
        sheet = reader.table.grid.name
        reader.questions.append(
            Question("date_order", message, _ORDER_CHOICES, sheet, required=False, assumed=order)
        )
    return order
