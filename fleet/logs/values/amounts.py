"""Numbers, ages and intervals, in the forms that people type them."""

import math
import re
from collections.abc import Iterable
from datetime import date, time, timedelta
from typing import NamedTuple

from fleet.logs.values.cells import Cell, fold, text_of
from fleet.logs.values.units import CLOCK_HOURS, Unit, unit_named

_SIMPLE = re.compile(r"[0-9]+(?:\.[0-9]{1,2})?")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_WITH_POINT = re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[, ']\d{3})+)(?:\.\d*)?(?:e[-+]?\d+)?")
_WITH_COMMA = re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,\d*)?(?:e[-+]?\d+)?")
_AMOUNT = re.compile(r"\+?([.,]?\d(?:[\d.,' ]*\d)?(?:e[-+]?\d+)?)\.?(?::([0-5]\d)(?::([0-5]\d))?)? ?(\D*)")
_REMARK = re.compile(r" ?\(([^()]*)\)$")
_TWO_AMOUNTS = re.compile(r"(\d+ ?[^\d.,:]+?) ?(\d{1,2} ?[^\d.,:]+)")
_ODS_DURATION = re.compile(r"pt(\d+)h(\d\d)m(\d\d)(?:\.\d+)?s")  # calamine leaves those past a day as text
HOURS_DOT_MINUTES = re.compile(
    r"(?<![a-z])(?:h+|hrs?|hours?) ?(?:[.,:/&+_-]|and| ) ?(?:mm|mins?|minutes?)(?![a-z])"
    r"|(?:ชม|ชั่วโมง)[.:/ ]*(?:และ ?)?(?:นาที|นท|น\.)"
)
_LONGEST = 80


class Amount(NamedTuple):
    value: float
    unit: Unit | None = None


def _parse_number(digits: str, decimal_mark: str) -> float | None:
    """`decimal_mark` matters only where the digits can be read either way, as 1,234 can."""
    forms = [(_WITH_POINT, ",", "."), (_WITH_COMMA, ".", ",")]
    for form, thousands, decimal in forms if decimal_mark == "point" else reversed(forms):
        if form.fullmatch(digits):
            bare = digits.replace(thousands, "").replace(" ", "").replace("'", "")
            return float(bare.replace(decimal, "."))
    return None


def _digits_of(cell: Cell) -> str:
    if not isinstance(cell, str):
        return ""
    found = re.search(r"[.,]?\d(?:[\d.,]*\d)?", fold(cell[:_LONGEST]))
    return found[0] if found else ""


def reads_either_way(cell: Cell) -> bool:
    return _EITHER_WAY.fullmatch(_digits_of(cell)) is not None and ":" not in str(cell)


def decimal_mark_shown(cell: Cell) -> str | None:
    """The decimal mark that this cell alone proves, if any."""
    digits = _digits_of(cell)
    if not digits or digits.isdigit() or _EITHER_WAY.fullmatch(digits):
        return None
    if _WITH_POINT.fullmatch(digits):
        return "point"
    return "comma" if _WITH_COMMA.fullmatch(digits) else None


def decimal_marks_implied(intervals: Iterable[Cell]) -> set[str]:
    """No interval is given to three decimals, so "5,000 FH" shows that the comma parts thousands."""
    return {"point" if "," in _digits_of(cell) else "comma" for cell in intervals if reads_either_way(cell)}


def parse_amount(cell: Cell, decimal_mark: str) -> Amount | None:
    """A number that is not negative, with its unit if it has one; None for anything else."""
    if isinstance(cell, str):
        amount = Amount(float(cell)) if _SIMPLE.fullmatch(cell) else _parse_text(cell, decimal_mark)
    elif isinstance(cell, timedelta):
        amount = Amount(round(cell.total_seconds()) / 3600, CLOCK_HOURS)
    elif isinstance(cell, time):
        amount = Amount(cell.hour + cell.minute / 60 + cell.second / 3600, CLOCK_HOURS)
    elif isinstance(cell, date):
        amount = None
    else:
        amount = Amount(float(cell))
    return amount if amount and math.isfinite(amount.value) and amount.value >= 0 else None


def _parse_text(cell: str, decimal_mark: str) -> Amount | None:
    text = fold(text_of(cell)).removeprefix("'")
    if len(text) > _LONGEST:
        return None
    if duration := _ODS_DURATION.fullmatch(text):
        text = ":".join(duration.groups())
    remark = _REMARK.search(text)
    if remark:
        text = text[: remark.start()]
    found = _AMOUNT.fullmatch(text)
    if not found:
        return _parse_two_amounts(text)
    digits, minutes, seconds, word = found.groups()
    if not word and remark and unit_named(remark[1]):
        word = remark[1]
    unit = unit_named(word) if word else None
    value = _parse_number(digits, _mark_for_whole(digits) if minutes else decimal_mark)
    if value is None or (word and unit is None):
        return None
    if not minutes:
        return Amount(value, unit)
    if not value.is_integer() or (unit and not unit.name.endswith("hours")):
        return None
    return Amount((value * 3600 + int(minutes) * 60 + int(seconds or 0)) / 3600, unit or CLOCK_HOURS)


def _parse_two_amounts(text: str) -> Amount | None:
    """Years and months, as "2 YR 6 MO"."""
    found = _TWO_AMOUNTS.fullmatch(text)
    if not found or re.search(r"/|\bor\b|หรือ", text):
        return None
    years, months = (parse_amount(each.strip(), "point") for each in found.groups())
    if years and months and (years.unit, months.unit) == (Unit("months", 12), Unit("months")):
        return Amount(years.value * 12 + months.value, months.unit)
    return None


def _mark_for_whole(digits: str) -> str:
    return "comma" if "." in digits else "point"


def says_hours_and_minutes(header: str) -> bool:
    return HOURS_DOT_MINUTES.search(fold(header)) is not None


def is_clock_time(cell: Cell) -> bool:
    return isinstance(cell, time | timedelta) or (isinstance(cell, str) and ":" in cell)


def from_hours_and_minutes(amount: Amount) -> Amount | None:
    """3.30 as three and a half hours; None if its fraction cannot be minutes."""
    if amount.value.is_integer():
        return amount
    hours, minutes = divmod(round(amount.value * 100, 4), 100)
    is_hours = amount.unit is None or amount.unit.name.endswith("hours")
    return (
        Amount(hours + minutes / 60, amount.unit or CLOCK_HOURS)
        if is_hours and minutes < 60 and minutes.is_integer()
        else None
    )


def parse_whole(cell: Cell) -> Amount | None:
    """An interval or a count, where 5,000 and 5.000 both mean five thousand."""
    return parse_amount(cell, _mark_for_whole(_digits_of(cell)))


def parse_count(cell: Cell) -> int | None:
    if isinstance(cell, str):
        cell = re.sub(r" ?(?:ea|each|pcs?|units?|sets?|ชิ้น|ตัว|อัน|ชุด|เครื่อง)\.?$", "", fold(text_of(cell)))
        if re.fullmatch(r"\d\.000", cell):
            cell = cell[0]  # stock systems print one unit as 1.000
    amount = parse_whole(cell)
    return int(amount.value) if amount and amount.unit is None and amount.value.is_integer() else None
