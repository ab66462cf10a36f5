"""Dates with Thai or English months, and Buddhist or Christian years."""

import re
from datetime import date, timedelta
from typing import NamedTuple

from fleet.logs.values.cells import Cell, fold, plain, squash, text_of

BUDDHIST_OFFSET = 543
_EXCEL_EPOCH = date(1899, 12, 30)
_SPELLINGS = (
    "january jan มกราคม มค มกรา",
    "february feb กุมภาพันธ์ กพ กุมภา",
    "march mar มีนาคม มีค มีนา",
    "april apr เมษายน เมย เมษา",
    "may พฤษภาคม พค พฤษภา",
    "june jun มิถุนายน มิย มิถุนา",
    "july jul กรกฎาคม กรกฏาคม กค กรกฎา",
    "august aug สิงหาคม สค สิงหา",
    "september sep sept กันยายน กย กันยา",
    "october oct ตุลาคม ตค ตุลา",
    "november nov พฤศจิกายน พย พฤศจิกา",
    "december dec ธันวาคม ธค ธันวา",
)
MONTH_NAMES = {name: number for number, names in enumerate(_SPELLINGS, 1) for name in names.split()}

_TIME_OF_DAY = re.compile(
    r"[ t,]+\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m|น\.?)? ?(?:z|utc|[-+]\d\d:?\d\d)?$"
)
_EXTRA_WORDS = re.compile(r"[พค]\. ?ศ\.?|(?<=\d)(?:st|nd|rd|th)\b|^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_NUMERIC = re.compile(r"(\d{1,4}) ?[-/. ] ?(\d{1,2}) ?[-/. ] ?(\d{1,4})\.?")
_DAY_MONTH_NAME = re.compile(r"(\d{1,4})(\D+)(\d{1,4})")
_MONTH_NAME_DAY = re.compile(r"(\D+)(\d{1,2})[-/., ]+(\d{2,4})")


class DateParts(NamedTuple):
    """As written: the year may be Buddhist, or have two digits."""

    year: int
    month: int
    day: int
    either_order: bool = False  # numbers only, taken as day first


def month_named(text: str) -> int | None:
    return MONTH_NAMES.get(squash(text))


def date_parts(cell: Cell) -> DateParts | None:
    if isinstance(cell, date):
        return DateParts(cell.year, cell.month, cell.day)
    text = fold(text_of(cell)).removeprefix("'")
    if len(text) > 60:
        return None
    if re.fullmatch(r"\d{5,6}(?:[.,]\d+)?", text):
        day = _EXCEL_EPOCH + timedelta(days=int(re.split("[.,]", text)[0]))
        return DateParts(day.year, day.month, day.day)
    if re.fullmatch(r"(?:19|20|25)\d{6}", text):
        return DateParts(int(text[:4]), int(text[4:6]), int(text[6:]))
    text = _EXTRA_WORDS.sub("", _TIME_OF_DAY.sub("", text)).strip()
    if found := _NUMERIC.fullmatch(text):
        first, middle, last = map(int, found.groups())
        if len(found[1]) == 4:
            return DateParts(first, middle, last)
        return DateParts(last, middle, first, either_order=True) if len(found[3]) in (2, 4) else None
    if (found := _DAY_MONTH_NAME.fullmatch(text)) and (month := month_named(found[2])):
        first, last = int(found[1]), int(found[3])
        return DateParts(first, month, last) if len(found[1]) == 4 else DateParts(last, month, first)
    if (found := _MONTH_NAME_DAY.fullmatch(text)) and (month := month_named(found[1])):
        return DateParts(int(found[3]), month, int(found[2]))
    return None


def unknown_month_in(cell: Cell) -> str | None:
    """The word that stands where a date has its month, if it names none."""
    text = _EXTRA_WORDS.sub("", _TIME_OF_DAY.sub("", plain(text_of(cell)))).strip()
    between, before = _DAY_MONTH_NAME.fullmatch(text), _MONTH_NAME_DAY.fullmatch(text)
    word = (between[2] if between else before[1] if before else "").strip("-/, ")
    return word if 1 < len(squash(word)) < 14 and not month_named(word) else None


def order_shown(parts: DateParts) -> str | None:
    """The order of day and month that this date alone proves, if any."""
    if not parts.either_order or (parts.day > 12) == (parts.month > 12):
        return None
    return "day-first" if parts.day > 12 else "month-first"


def possible_years(year: int) -> list[int]:
    if year < 100:
        return [2000 + year, 1900 + year, 2500 + year - BUDDHIST_OFFSET]
    # Excel completes a two-digit Buddhist year as a Christian one: 59 becomes 1959, or 2059.
    if 1930 <= year <= 1999 or 2043 <= year <= 2099:
        return [year, 2500 + year % 100 - BUDDHIST_OFFSET]
    if 2500 <= year <= 2699:
        return [year - BUDDHIST_OFFSET]
    return [year] if 2000 <= year <= 2199 else []


def resolve_date(parts: DateParts, order: str, today: date) -> date | None:
    """The latest reading that is not in the future. A day's grace allows for time zones."""
    month, day = parts.month, parts.day
    if parts.either_order and (order_shown(parts) or order) == "month-first":
        month, day = day, month
    for year in sorted(possible_years(parts.year), reverse=True):
        if (year, month, day) <= (today + timedelta(days=1)).timetuple()[:3]:
            try:
                return date(year, month, day)
            except ValueError:
                return None
    return None
