"""The headers of a sheet of flying hours: a row for each period, or the periods across."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from fleet.logs.fields import USAGE_FIELDS, Field
from fleet.logs.files.grid import Grid
from fleet.logs.layout.headers import LOG_VOCABULARY, SURE, Match, Vocabulary, spaced
from fleet.logs.values.cells import Cell, text_of
from fleet.logs.values.periods import names_part_of_year, period_named

_LAST_DAY = date(2042, 12, 31)  # to tell a period from other text; reading it takes the real day
_WHEN = {Field.YEAR, Field.PERIOD, Field.PERIOD_START}
_WHO = {Field.AIRCRAFT, Field.AIRCRAFT_COUNT, Field.AIRCRAFT_TYPE, Field.SQUADRON}
_VOCABULARY = Vocabulary(
    {
        Field.YEAR: ("year, yr, FY, fiscal year, calendar year, ปี, ปี พ.ศ., พ.ศ., ค.ศ., ปีงบประมาณ, ปีงบ",),
        Field.PERIOD: (
            "month, period, quarter, qtr, year month, month year, month or quarter, เดือน, ไตรมาส, "
            "ช่วงเวลา, ห้วงเวลา, เดือน/ปี, ประจำเดือน",
            "date, month ending, วันที่",
        ),
        Field.PERIOD_START: (
            "from, start date, period start, date from, from date, ตั้งแต่, จาก, วันเริ่มต้น",
            "start",
        ),
        Field.PERIOD_END: ("to, end, until, end date, period end, date to, to date, ถึง, วันสิ้นสุด",),
        Field.AIRCRAFT_COUNT: (
            "number of aircraft, no of aircraft, aircraft count, A/C count, no of A/C, number of A/C, "
            "fleet size, aircraft in service, "
            "จำนวนอากาศยาน, จำนวนเครื่อง, จำนวนเครื่องบิน, จำนวน บ.",
        ),
        Field.AIRCRAFT: ("tail, reg, A/C reg, A/C serial, เครื่องบิน, หมายเลขเครื่อง, หมายเลข, บ.", "serial, S/N"),
        Field.AIRCRAFT_TYPE: ("type, fleet, model, แบบ",),
        Field.MEASURE: ("measure, metric, parameter, item, data, รายการ, ข้อมูล",),
    }
)
_SHARED = {Field.AIRCRAFT, Field.AIRCRAFT_TYPE, Field.SQUADRON, Field.NOTE}
_OF_A_LOG = {Field.PART_NUMBER, Field.INTERVAL, Field.BETA, Field.INSTALL_DATE, Field.POSITION}
_NOT_FLOWN = re.compile(
    r"\b(?:plan|target|budget|alloc|forecast|remain|due|man ?h|labou?r|ts[oi]\b|cs[oi]\b|overhaul|remov"
    r"|instal|opening|brought|b/f|previous|at (?:the )?start|beginning|per (?:day|month|year|sortie))"
    r"|แผน|เป้า|เหลือ|ยกมา|ถอด|ติดตั้ง|ใช้งาน|ต้น(?:เดือน|ปี|งวด)|ต่อ(?:วัน|เดือน|ปี)"
)
_RUNNING_TOTAL = re.compile(
    r"airframe|cumul|accum|since new|to date|total time|\b(?:tsn|csn|tat|ttaf|a/f)\b|สะสม"
)
_EACH = re.compile(r"per (?:aircraft|a/c|tail)|\beach\b|\b(?:average|avg)\b|ต่อ ?(?:เครื่อง|ลำ|บ\.)|เฉลี่ย")
_HOURS = re.compile(r"\b(?:hours?|hrs?|fh|time|tsn|tat|ttaf)\b|ชั่วโมง|ชม\b|ชม\.")
_FLYING = re.compile(r"\b(?:fly|flight|flown|flt|fh\b|utili[sz]ation)|บิน")
_COUNTS = {
    Field.LANDINGS: re.compile(r"\b(?:landings?|ldgs?)\b|ลงจอด|ลงสนาม|เที่ยวลง"),
    Field.CYCLES: re.compile(r"\b(?:cycles?|cyc|fc|csn)\b|วงรอบ|ไซเคิล|^(?:จำนวน)?รอบ"),
    Field.STARTS: re.compile(r"\bstarts\b|ติดเครื่อง|สตาร์[ทต]"),
}
_TITLE = re.compile(
    r"(?:flying|flight|flt) (?:hours|hrs|time)|hours flown|utili[sz]ation|\bfh\b|(?:ชั่วโมง|ชม\.? ?)บิน"
)


class AcrossColumn(NamedTuple):
    """A column that is one period's."""

    column: int
    period: Cell
    year: Cell  # from the heading above it, if any
    field: Field | None  # likewise from the header below


class FlyingHeader(NamedTuple):
    indices: range  # in the grid
    columns: dict[Field, int]
    across: list[AcrossColumn]
    is_plain: bool  # its own words say that these are flying hours


def names_flying_hours(title: str) -> bool:
    return _TITLE.search(spaced(title)) is not None


def usage_named(header: str) -> Match | None:
    text = spaced(header)
    if len(text) > 100 or _NOT_FLOWN.search(text):
        return None
    for name, words in _COUNTS.items():
        if words.search(text):
            return None if _RUNNING_TOTAL.search(text) or _EACH.search(text) else Match(SURE, name)
    if re.search(r"\b(?:apu|aph)\b", text):
        return None if _RUNNING_TOTAL.search(text) or _EACH.search(text) else Match(SURE, Field.APU_HOURS)
    if not _HOURS.search(text):
        return None
    if _RUNNING_TOTAL.search(text):
        return Match(SURE, Field.AIRFRAME_HOURS)
    if _EACH.search(text):
        return Match(1, Field.HOURS_PER_AIRCRAFT)
    return Match(
        (0 if _FLYING.search(text) else 1) + 2 * bool(re.search("total|รวม", text)), Field.FLYING_HOURS
    )


def flying_field(header: str) -> Match | None:
    shared = LOG_VOCABULARY.match(header)
    matches = [shared if shared and shared.name in _SHARED else None, _VOCABULARY.match(header)]
    return usage_named(header) or min(filter(None, matches), key=lambda match: match.rank, default=None)


def _is_period(cell: Cell) -> bool:
    text = text_of(cell)
    if len(text) < 3 and text.isdecimal():
        return False
    return names_part_of_year(text) or period_named(cell, _LAST_DAY) is not None


def _spread(cells: Sequence[Cell]) -> list[Cell]:
    """A merged heading has its text in its first cell only."""
    spread = list(cells)
    for index in range(1, len(spread)):
        spread[index] = spread[index] if spread[index] != "" else spread[index - 1]
    return spread


def _has_no_figures(texts: Sequence[str]) -> bool:
    return not any(text[:1].isdigit() for text in texts)


def flying_header_at(grid: Grid, index: int) -> FlyingHeader | None:
    texts = grid.texts(index)
    if _is_of_a_log(texts) or sum(map(bool, texts)) < 2:
        return None
    return _periods_across(grid, index) or _periods_down(grid, index)


def _is_of_a_log(texts: Sequence[str]) -> bool:
    matches = (LOG_VOCABULARY.match(text) for text in texts)
    return any(match and match.name in _OF_A_LOG for match in matches)


def _best_columns(stacks: Sequence[Sequence[str]]) -> dict[Field, tuple[float, int]]:
    best: dict[Field, tuple[float, int]] = {}
    for column, stack in enumerate(stacks):
        filled = [text for text in stack if text]
        whole = " ".join(filled)
        matches = [usage_named(whole)] if _HOURS.search(spaced(" ".join(filled[:1]))) else []
        if match := next(filter(None, matches or map(flying_field, filled)), None):
            name = Field(match.name)
            best[name] = min(best.get(name, (match.rank, column)), (match.rank, column))
    return best


def _periods_down(grid: Grid, index: int) -> FlyingHeader | None:
    rows = [grid.texts(index)]
    if not _has_no_figures(rows[0]):
        return None
    below = grid.texts(index + 1) if index + 1 < len(grid) else ()
    if _has_no_figures(below) and sum(bool(flying_field(text)) for text in below) > 1:
        rows.append(below)
    best = _best_columns(list(zip(*rows, strict=True)))
    columns: dict[Field, int] = {name: column for name, (_, column) in best.items() if name != Field.MEASURE}
    has_usage, has_period = not columns.keys().isdisjoint(USAGE_FIELDS), not _WHEN.isdisjoint(columns)
    in_service = Field.PERIOD_END in columns and bool(columns.keys() & {Field.AIRCRAFT, Field.AIRCRAFT_COUNT})
    if not (has_usage and (has_period or columns.keys() & _WHO)) and not (in_service and has_period):
        return None
    sure = {name for name, (rank, _) in best.items() if rank < 1}
    all_known = len(columns) == sum(map(bool, rows[0]))
    is_plain = bool(sure & _WHEN and (all_known or sure & {Field.FLYING_HOURS, Field.AIRFRAME_HOURS}))
    is_plain = is_plain or (all_known and Field.FLYING_HOURS in sure)
    return FlyingHeader(range(index, index + len(rows)), columns, [], is_plain)


def _periods_across(grid: Grid, index: int) -> FlyingHeader | None:
    cells, texts = grid.cells(index), grid.texts(index)
    periods = [column for column, cell in enumerate(cells) if cell != "" and _is_period(cell)]
    others = [text for column, text in enumerate(texts) if column not in periods]
    if len(periods) < 2 or not _has_no_figures(others):
        return None
    blank: list[Cell] = [""] * len(cells)
    lower = grid.texts(index + 1) if index + 1 < len(grid) else ("",) * len(cells)
    under = [lower[column] for column in periods]
    if all(map(names_part_of_year, under)):
        years, heads, figures = _spread(cells), list(grid.cells(index + 1)), blank
    elif all(map(usage_named, under)):
        years, heads, figures = blank, _spread(cells), list(lower)
    else:
        years, heads, figures, lower = blank, cells, blank, ("",) * len(cells)
    across = []
    for column in range(periods[0], len(cells)):
        usage = usage_named(text_of(figures[column]))
        if heads[column] != "" and _is_period(heads[column]) and (usage or figures is blank):
            across.append(
                AcrossColumn(column, heads[column], years[column], Field(usage.name) if usage else None)
            )
    taken = {each.column for each in across}
    stacks = [() if column in taken else stack for column, stack in enumerate(zip(texts, lower, strict=True))]
    kept = {*_WHO, Field.YEAR, Field.MEASURE, Field.NOTE, Field.AIRFRAME_HOURS}
    columns = {name: column for name, (_, column) in _best_columns(stacks).items() if name in kept}
    for column in range(periods[0]):
        labels = {text_of(cell) for cell in grid.columns[column][index + 1 + any(lower) : index + 50]} - {""}
        if labels and all(map(usage_named, labels)):
            columns = {name: each for name, each in columns.items() if each != column} | {
                Field.MEASURE: column
            }
    if not across or not columns.keys() & {*_WHO, Field.YEAR, Field.MEASURE}:
        return None
    is_plain = figures is not blank or any(map(names_flying_hours, others))
    if Field.MEASURE in columns:
        labels = set(map(text_of, grid.columns[columns[Field.MEASURE]][index + 1 : index + 50]))
        if not any(map(usage_named, labels)):
            return None
        is_plain = True
    return FlyingHeader(range(index, index + 1 + any(lower)), columns, across, is_plain)
