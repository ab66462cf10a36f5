"""What is decided for a whole column: the decimal mark, and the order of day and month."""

from collections.abc import Iterable
from datetime import date

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import DATE_FIELDS, Field
from fleet.logs.findings import Findings
from fleet.logs.options import ReadOptions
from fleet.logs.results import Choice, Question, Severity
from fleet.logs.values.amounts import (
    Amount,
    decimal_mark_shown,
    decimal_marks_implied,
    parse_amount,
    reads_either_way,
)
from fleet.logs.values.cells import Cell, is_placeholder, quoted, text_of
from fleet.logs.values.dates import DateParts, date_parts, order_shown, resolve_date

_MARK_CHOICES = (
    Choice("point", Message("point", gettext_noop("Decimal point: 1,234.5"))),
    Choice("comma", Message("comma", gettext_noop("Decimal comma: 1.234,5"))),
)
_ORDER_CHOICES = (
    Choice("day-first", Message("day-first", gettext_noop("Day first: 2/3/2020 is 2 March"))),
    Choice("month-first", Message("month-first", gettext_noop("Month first: 2/3/2020 is 3 February"))),
)
_DECIDED = {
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


def read_numbers(
    findings: Findings, name: Field, options: ReadOptions, beside: Iterable[Cell] = ()
) -> dict[Cell, Amount | None]:
    """Each distinct cell of a column of numbers. Cells `beside` it count as evidence too."""
    table = findings.table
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
        findings.questions.append(decimal_mark_question(column[place], table.number(place), table.grid.name))
    elif mark and (shown or open_cells):
        findings.decisions.append(_decision(findings, name, mark))
    amounts = findings.parsed(name, lambda cell: parse_amount(cell, mark or "point"))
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
        findings.add_by_cell(name, odd, Severity.WARNING)
    return amounts


def _decision(findings: Findings, name: Field, choice: str) -> Message:
    column = findings.table.layout.column_name(name) or name.value
    return Message(choice, _DECIDED[choice], {"column": column})


def read_dates(findings: Findings, options: ReadOptions) -> dict[Field, list[date | None]]:
    today = options.today or date.today()
    parts = {name: findings.parsed(name, date_parts) for name in DATE_FIELDS}
    shown = {
        name: [order for each in parts[name].values() if each and (order := order_shown(each))]
        for name in parts
    }
    columns = {}
    for name in DATE_FIELDS:
        evidence = shown[name] or [order for orders in shown.values() for order in orders]
        order = _decide_order(findings, name, parts[name], evidence, options)
        dates = {cell: each and resolve_date(each, order, today) for cell, each in parts[name].items()}
        template = gettext_noop(
            "“%(value)s” cannot be read as a date in the past. The row is used without it."
        )
        unread = {
            cell: Message("bad-date", template, {"value": quoted(cell)})
            for cell, day in dates.items()
            if day is None and not is_placeholder(text_of(cell))
        }
        findings.add_by_cell(name, unread, Severity.WARNING)
        _warn_of_swapped_dates(findings, name, parts[name])
        columns[name] = findings.spread(name, dates)
    return columns


def _warn_of_swapped_dates(findings: Findings, name: Field, parts: dict[Cell, DateParts | None]) -> None:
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
        findings.add_by_cell(name, doubtful, Severity.WARNING)


def _decide_order(
    findings: Findings,
    name: Field,
    parts: dict[Cell, DateParts | None],
    evidence: list[str],
    options: ReadOptions,
) -> str:
    """Dates do not enter a fit, so an open order is assumed and asked about, but holds nothing up."""
    order = options.date_order or max(("day-first", "month-first"), key=evidence.count)
    numeric = {cell: each for cell, each in parts.items() if each and each.either_order}
    if numeric:
        findings.decisions.append(_decision(findings, name, order))
    either = [
        cell for cell, each in numeric.items() if each.day != each.month and max(each.day, each.month) <= 12
    ]
    if either and not options.date_order and len(set(evidence)) != 1:
        template = gettext_noop(
            "The dates do not settle whether “%(value)s” has the day or the month first. %(decision)s"
        )
        values = {"value": min(map(quoted, either)), "decision": _decision(findings, name, order)}
        message = Message("date-order", template, values)
        sheet = findings.table.grid.name
        findings.questions.append(
            Question("date_order", message, _ORDER_CHOICES, sheet, required=False, assumed=order)
        )
    return order
