"""Years, fiscal years, quarters, months and dates, alone or as a range: typed, or within a title."""

import re
from calendar import monthrange
from datetime import date, timedelta
from typing import NamedTuple

from analysis.messages import InputError, Message, gettext_noop
from fleet.logs.values.cells import Cell, fold, quoted, text_of
from fleet.logs.values.dates import BUDDHIST_OFFSET, MONTH_NAMES, month_named, possible_years

FISCAL_START = 10  # Thailand's fiscal year 2567 began in October 2566
_EARLIEST_YEAR = 1960


class Period(NamedTuple):
    """From the start of its first day to the end of its last."""

    start: date
    end: date

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    @property
    def text(self) -> str:
        """As `parse_period` takes it."""
        return f"{self.start}:{self.end}"


class _Span(NamedTuple):
    """One end of a range, as written. The first end may leave its year, or its month, to the second."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    quarter: int | None = None


_FISCAL = re.compile(
    r"(?<![a-z])(?:f\.?y\.?|(?:fiscal|financial|budget)(?: years?)?)(?![a-z])"
    r"|(?:ปี ?)?งบประมาณ|(?:ปี ?|(?<![ก-๙]))งป(?![ก-๎])\.?|ปีงบ[ฯ.]?"
)
_YEAR_WORD = re.compile(
    r"(?<![a-z])(?:(?:calendar )?years?|b\.?e\.?|a\.?d\.?|cy)(?![a-z])|(?:ประจำ)?ปี(?:ปฏิทิน|ที่)?"
    r"|[พค]\. ?ศ\.?|พุทธศักราช"
)
_TWO_YEARS = re.compile(r"(?<![\d/])(\d{4})/(\d{4}|\d\d)(?![\d/])")  # FY 2023/24 is the fiscal year 2024
_IDLE_WORD = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b|(?:ประจำ)?เดือน|วันที่")
_NAME = "|".join(
    rf"(?<![a-z]){name}(?![a-z])"
    if name.isascii()
    else r"\.? ?".join(re.findall(r".[\u0e31\u0e34-\u0e39]?|", name)[:-1])
    for name in sorted(MONTH_NAMES, key=len, reverse=True)
)
_MONTH = rf"(?P<month>(?:{_NAME})\.?)"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_QUARTER = r"(?:(?<![a-z])q(?:tr|uarter)?|ไตรมาส(?:ที่)?)\.? ?(?P<quarter>[1-4])"
_GAP = r"[-/., ']{0,3}"
_WITH_YEAR = [
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    rf"(?P<day>\d\d?)[-/.](?P<month>\d\d?)[-/.]{_YEAR}",
    rf"(?P<day>\d\d?){_GAP}{_MONTH}{_GAP}{_YEAR}",
    rf"{_MONTH} ?(?P<day>\d\d?),? (?P<year>\d{{4}})",
    rf"{_MONTH}{_GAP}{_YEAR}",
    rf"(?P<year>\d{{4}}){_GAP}{_MONTH}",
    r"(?P<year>\d{4})[-/.](?P<month>0[1-9]|1[0-2])",
    r"(?P<month>0?[1-9]|1[0-2])[-/.](?P<year>\d{4})",
    rf"{_QUARTER}[-/., ']{{1,3}}{_YEAR}",
    rf"{_YEAR}{_GAP}{_QUARTER}",
    _YEAR,
]
_WITHOUT_YEAR = [rf"(?P<day>\d\d?){_GAP}{_MONTH}", _MONTH, _QUARTER, r"(?P<day>\d\d?)"]
_FORMS = [re.compile(form) for form in (*_WITH_YEAR, *_WITHOUT_YEAR)]
_TO = re.compile(r" ?(?:[-:~]|\.\.+|(?<![a-z])(?:to|through|thru|until|till|and)(?![a-z])|(?:จน)?ถึง) ?")
_ANY_SPAN = "(?:" + re.sub(r"\?P<\w+>", "?:", "|".join((*_WITH_YEAR, *_WITHOUT_YEAR))) + ")"
# Within a longer code, as in 2015-2020-3 or A2015, digits are no year.
_STARTS, _ENDS = r"(?<![a-z\d#])(?<![a-z\d][-/])(?<!\d[.,])", r"(?![a-z\d]|[-/.,]\d|-[a-z]\b)"
_RANGE_IN_TITLE = re.compile(rf"{_STARTS}{_ANY_SPAN}(?:{_TO.pattern}){_ANY_SPAN}{_ENDS}")
_SPAN_IN_TITLE = re.compile(rf"{_STARTS}{_ANY_SPAN}{_ENDS}")
_NO_PERIOD_AFTER = re.compile(
    r"(?:\b(?:as (?:of|at)|updated?|revised|rev|printed|issued?|dated|edition|version|since|from|after|before"
    r"|until|to|p/?n|s/?n|nsn|no|number|part|serial|form|model|type|tail|tbo|interval|mirage|falcon|saab)"
    r"|ณ|ปรับปรุง|พิมพ์|ตั้งแต่|ถึง|หมายเลข\S*|เลขที่|แบบ|รุ่น)[ .:#]*$"
)
_OPENS_A_RANGE = re.compile(r"(?:from|since|ตั้งแต่)[ .:]*$")
_NO_PERIOD_BEFORE = re.compile(
    r" ?(?:(?:fh|hrs?|hours?|cyc|cycles|ldgs?|landings|starts|psi|series|onwards?)\b|ชม|ชั่วโมง)"
    rf"|(?:{_TO.pattern})(?:present|now|date|today|ปัจจุบัน)"
)


def says_fiscal(text: str) -> bool:
    return _FISCAL.search(fold(text)) is not None


def _is_next(year: str, other: str) -> bool:
    return (int(year) + 1) % 100 == int(other) % 100


def _bare(text: str) -> str:
    """Without the words that only introduce a figure."""
    text = re.sub(r"^(\d+)\.0$", r"\1", text)  # a year or a month that a program wrote as a float
    if says_fiscal(text):
        text = _TWO_YEARS.sub(
            lambda found: str(int(found[1]) + 1) if _is_next(*found.groups()) else found[0], text
        )
    for words in (_FISCAL, _YEAR_WORD, _IDLE_WORD):
        text = words.sub(" ", text)
    return " ".join(text.split())


def _spans(text: str) -> list[_Span]:
    found = [match.groupdict() for form in _FORMS if (match := form.fullmatch(text))]
    return [
        _Span(**{name: int(part) if part.isdecimal() else month_named(part) for name, part in parts.items()})
        for parts in found
    ]


def months_from(year: int, month: int, count: int) -> Period:
    last_year, last = divmod(year * 12 + month + count - 2, 12)
    return Period(date(year, month, 1), date(last_year, last + 1, monthrange(last_year, last + 1)[1]))


def _period_in_year(span: _Span, year: int, fiscal: bool) -> Period | None:
    try:
        if span.month and span.day is not None:
            month, day = (span.day, span.month) if span.month > 12 else (span.month, span.day)
            return Period(date(year, month, day), date(year, month, day))
        if span.month is not None or span.day is not None:
            return months_from(year, span.month or 0, 1)
        first = year * 12 + (FISCAL_START - 13 if fiscal else 0) + 3 * ((span.quarter or 1) - 1)
        return months_from(first // 12, first % 12 + 1, 3 if span.quarter else 12)
    except ValueError:
        return None


def _period_of(span: _Span, fiscal: bool, latest: date) -> Period | None:
    """Of a year's Buddhist and Christian readings, the last that has begun; a full year may be to come."""
    if span.year is None:
        return None
    years = sorted((year for year in possible_years(span.year) if year >= _EARLIEST_YEAR), reverse=True)
    periods = [period for year in years if (period := _period_in_year(span, year, fiscal))]
    begun = [period for period in periods if period.start <= latest]
    return next(iter(begun or (periods[-1:] if span.year > 99 else [])), None)


def _range_of(first: _Span, last: _Span, fiscal: bool, today: date) -> Period | None:
    if first.year and first.year > 99 and last.year is not None and last.year < 100:
        last = last._replace(year=first.year + (last.year - first.year) % 100)
    only_years = [span == _Span(span.year) for span in (first, last)]
    if only_years[0] != only_years[1] and (first.year or 0) < 100:
        return None
    end = _period_of(last, fiscal, today)
    if end is None:
        return None
    if first.year is not None:
        start = _period_of(first, fiscal, end.end)
    else:
        first = first._replace(month=first.month or (last.month if first.day and last.day else None))
        years = (end.end.year + step for step in (1, 0, -1))
        starts = (_period_in_year(first, year, fiscal) for year in years)
        start = next((each for each in starts if each and each.start <= end.start), None)
    return Period(start.start, end.end) if start and start.start <= end.end else None


def _read(text: str, fiscal: bool, today: date) -> Period | None:
    """2010-11 could be a month or two years. As a cell or typed it is the month."""
    for span in _spans(text):
        if period := _period_of(span, fiscal, today):
            return period
    return _read_range(text, fiscal, today)


def _read_range(text: str, fiscal: bool, today: date) -> Period | None:
    for to in _TO.finditer(text):
        for first in _spans(text[: to.start()]):
            for last in _spans(text[to.end() :]):
                if period := _range_of(first, last, fiscal, today):
                    return period
    return None


def period_named(cell: Cell, today: date, fiscal: bool = False) -> Period | None:
    """A cell that is a period and nothing else. Excel stores a month as its first day."""
    if isinstance(cell, date):
        cell = cell.isoformat()[:10]
    text = fold(text_of(cell))
    return _read(_bare(text), fiscal or says_fiscal(text), today) if len(text) < 80 else None


def part_of_year(cell: Cell, year: Period, counts_quarters: bool = False) -> Period | None:
    """The one such month or quarter, named without its year, that lies within `year`."""
    text = _bare(fold(text_of(cell)))
    if re.fullmatch(r"\d\d?", text):
        spans = [_Span(quarter=int(text)) if counts_quarters else _Span(month=int(text))]
    else:
        spans = [span for span in _spans(text) if span.year is None and span.day is None]
    if not spans or spans[0].quarter not in (None, 1, 2, 3, 4):
        return None
    fiscal = year.start.month == FISCAL_START
    periods = (_period_in_year(spans[0], each, fiscal) for each in range(year.start.year, year.end.year + 2))
    within = [each for each in periods if each and year.start <= each.start <= year.end]
    return within[0] if len(within) == 1 else None


def names_part_of_year(text: str) -> bool:
    return len(text) < 30 and any(
        span.year is None and span.day is None for span in _spans(_bare(fold(text)))
    )


def parse_period(text: str, today: date | None = None) -> Period:
    """FROM:TO in years, months or dates, or one year or month. Both ends are included."""
    period = period_named(text, today or date.today())
    if period is None or period.days == 1:
        template = gettext_noop(
            "“%(value)s” cannot be read as a period. Write its start and then its end, as 2015:2020 "
            "or 2015-10-01:2020-09-30."
        )
        raise InputError(Message("bad-period", template, {"value": quoted(text)}))
    return period


def periods_in(title: str, today: date) -> list[Period]:
    """Those that have begun, in a title from which squadrons and aircraft types have been taken out."""
    words = fold(title)
    fiscal, has_year_word = says_fiscal(words), bool(_YEAR_WORD.search(words))
    text = _bare(re.sub(r"(?<=[a-z]{3})[-/](?=\d{4})", " ", words))
    found = []
    for pattern in (_RANGE_IN_TITLE, _SPAN_IN_TITLE):
        for match in pattern.finditer(text):
            before, is_range = text[: match.start()], pattern is _RANGE_IN_TITLE
            period = (_read_range if is_range else _read)(match[0], fiscal, today)
            if is_range and (period is None or _is_date_or_month(match[0], period, today)):
                continue
            text = before + ";" * len(match[0]) + text[match.end() :]
            labelled = _NO_PERIOD_AFTER.search(before) and not (is_range and _OPENS_A_RANGE.search(before))
            only_short = not re.search(rf"\d{{4}}|\d[-/.]\d\d?[-/.]\d|{_NAME}|{_QUARTER}", match[0])
            if labelled or _NO_PERIOD_BEFORE.match(text, match.end()) or period is None:
                continue
            if only_short and not ((fiscal or has_year_word) and _follows_year_word(words, match[0])):
                continue
            if period.days > 1 and _is_plausible(match[0], period, today):
                found.append(period)
    return found


def _is_date_or_month(text: str, as_range: Period, today: date) -> bool:
    """Jan-20 and 2020-03 are months, but in a title 2010-11 is two years."""
    is_years = re.fullmatch(r"\d{4}-\d\d", text) and as_range.end.year <= today.year + 1
    return not is_years and any(span.year for span in _spans(text))


def _follows_year_word(words: str, figures: str) -> bool:
    return re.search(rf"(?:{_FISCAL.pattern}|{_YEAR_WORD.pattern})[ ']*{figures[:2]}", words) is not None


def _is_plausible(text: str, period: Period, today: date) -> bool:
    """Excel's 1959 for 2559 is no title's doing, and a log does not run decades into the future."""
    written = {int(year) for year in re.findall(r"\d{4}", text)}
    years = range(period.start.year, period.end.year + 2)
    as_written = all(year in years or year - BUDDHIST_OFFSET in years for year in written)
    return as_written and period.start <= today and period.end <= today + timedelta(days=5 * 366)


def unbroken(periods: list[Period]) -> Period | None:
    """The periods as one, if they leave no gap."""
    whole = min(periods, default=None)
    for period in sorted(periods):
        if whole is None or (period.start - whole.end).days > 1:
            return None
        whole = Period(whole.start, max(whole.end, period.end))
    return whole
