"""A table of β and α that were published without their log."""

import re
from collections.abc import Sequence

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import Field
from fleet.logs.options import ReadOptions
from fleet.logs.results import ReportedResult, Severity
from fleet.logs.rows.ages import Scale, read_intervals, read_scales
from fleet.logs.rows.conventions import decide_decimal_mark, read_numbers
from fleet.logs.rows.part_columns import read_parts
from fleet.logs.rows.table_reader import TableReader
from fleet.logs.values.amounts import Amount, decimal_mark_shown, parse_amount, reads_either_way
from fleet.logs.values.cells import Cell, is_placeholder, plain, quoted, text_of
from fleet.logs.values.units import unit_in_header

_NEGATIVE = re.compile(r"- ?(.+)|\((.+)\)")  # Excel's accounting format has brackets
_BAD_DELTA = gettext_noop("“%(value)s” cannot be read as this row's α − TBO. The row is used without a Δ.")


def read_reported(reader: TableReader, options: ReadOptions) -> list[ReportedResult]:
    table = reader.table
    numbers, names, parts = read_parts(reader, options)
    figures = {}
    for name, other in ((Field.BETA, Field.ALPHA), (Field.ALPHA, Field.BETA)):
        parsed = read_numbers(reader, name, options, beside=set(table.column(other)))
        template = gettext_noop("“%(value)s” is not a number above 0. Enter the reported value.")
        unread = {
            cell: Message("bad-parameter", template, {"value": quoted(cell)})
            for cell, amount in parsed.items()
            if not amount or amount.value == 0
        }
        reader.add_by_cell(name, unread, Severity.LISTED)
        figures[name] = reader.spread(name, parsed)
    headed = [unit_in_header(table.layout.header_text(Field.ALPHA))] * len(table)
    scales = read_scales(reader, figures[Field.ALPHA], headed, read_intervals(reader), parts, options)
    deltas = _read_published_deltas(reader, figures[Field.ALPHA], scales, options)
    rows = zip(numbers, names, figures[Field.BETA], figures[Field.ALPHA], scales, strict=True)
    return [
        ReportedResult(
            number,
            name,
            beta.value,
            alpha.value * scale.factor,
            scale.interval,
            scale.unit,
            table.grid.name,
            table.number(place),
            deltas[place],
        )
        for place, (number, name, beta, alpha, scale) in enumerate(rows)
        if beta and alpha and place not in reader.unusable
    ]


def _read_published_deltas(
    reader: TableReader, alphas: Sequence[Amount | None], scales: Sequence[Scale], options: ReadOptions
) -> list[float | None]:
    """Of the rows that have no interval. None is inferred from it: Δ is rounded, and may have no unit."""
    table = reader.table
    figures = {cell for name in (Field.BETA, Field.ALPHA, Field.DELTA) for cell in table.column(name)}
    shown = {mark for cell in figures if (mark := decimal_mark_shown(cell))}
    mark = options.decimal_mark or decide_decimal_mark(shown, set(), table.grid.delimiter)
    deltas: list[float | None] = [None] * len(table)
    for place, (cell, alpha, scale) in enumerate(zip(table.column(Field.DELTA), alphas, scales, strict=True)):
        if alpha and not scale.interval and not is_placeholder(text_of(cell)):
            delta = _signed(cell, mark, scale)
            if delta is not None and delta < alpha.value * scale.factor:
                deltas[place] = delta
            else:
                message = Message("bad-delta", _BAD_DELTA, {"value": quoted(cell)})
                reader.add(place, Field.DELTA, message, Severity.WARNING)
    return deltas


def _signed(cell: Cell, mark: str | None, scale: Scale) -> float | None:
    """In the row's unit."""
    if isinstance(cell, int | float):
        return cell * scale.factor
    text = plain(text_of(cell))
    negative = _NEGATIVE.fullmatch(text)
    amount = parse_amount(negative[1] or negative[2] if negative else text, mark or "point")
    if not amount or (mark is None and reads_either_way(text)):
        return None
    if amount.unit and amount.unit.name != scale.unit:
        return None
    return (-1 if negative else 1) * amount.value * (amount.unit or scale).factor
