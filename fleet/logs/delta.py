"""Δ = α − TBO: worked out, or as a table of reported results gives it where the TBO is missing."""

import re
from collections.abc import Sequence

from analysis.messages import Message, gettext_noop
from fleet.logs.ages import Scale
from fleet.logs.conventions import decide_decimal_mark
from fleet.logs.fields import Field
from fleet.logs.findings import Findings
from fleet.logs.options import ReadOptions
from fleet.logs.results import Severity
from fleet.logs.values.amounts import Amount, decimal_mark_shown, parse_amount, reads_either_way
from fleet.logs.values.cells import Cell, is_placeholder, plain, quoted, text_of

_NEGATIVE = re.compile(r"- ?(.+)|\((.+)\)")  # Excel's accounting format has brackets
_BAD_DELTA = gettext_noop("“%(value)s” cannot be read as this row's α − TBO. The row is used without a Δ.")


def delta_of(alpha: float | None, interval: float | None, published: float | None = None) -> float | None:
    if not alpha:
        return None
    return alpha - interval if interval else published


def read_published_deltas(
    findings: Findings, alphas: Sequence[Amount | None], scales: Sequence[Scale], options: ReadOptions
) -> list[float | None]:
    """Of the rows that have no interval. None is inferred from it: Δ is rounded, and may have no unit."""
    table = findings.table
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
                findings.add(place, Field.DELTA, message, Severity.WARNING)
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
