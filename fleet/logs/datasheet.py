"""Data sheets: one set of life data, as `fleetlife fit` and a study take it, and warranty counts.

Unlike a log, a data sheet is fitted whole, so a bad row is an InputError that names the row.
"""

import math
import re
from dataclasses import dataclass

from analysis.data import LifeData
from analysis.messages import InputError, Message, gettext_noop
from fleet.logs.files.grid import Grid
from fleet.logs.files.source import Source
from fleet.logs.layout.headers import Vocabulary
from fleet.logs.layout.plain_table import PlainTable, open_table
from fleet.logs.options import ReadOptions
from fleet.logs.results import Problem
from fleet.logs.values.amounts import parse_count
from fleet.logs.values.cells import Cell, fold, is_placeholder, text_of
from fleet.logs.values.identifiers import label
from fleet.logs.values.states import State, is_yes_or_no, parse_state

_LIFE_COLUMNS = ("time", "state", "count", "last_inspected", "entry", "mode")
_LIFE_HEADERS = Vocabulary(
    {
        "time": (
            "time, times, time to failure, time to F or S, state end time, failure time, เวลา",
            "age, TSO, life, lifetime, TTF, t, อายุใช้งาน, อายุ",
            "hours, hrs, FH, cycles, days, months, miles, km, ชั่วโมง",
        ),
        "state": ("state, F/S, F or S, state F or S, status, สถานะ", "failed, censored, suspended, event"),
        "count": (
            "count, quantity, qty, number in state, number in group, จำนวน",
            "n, frequency, freq, units",
        ),
        "last_inspected": ("last inspected, last inspection, last inspected time, ตรวจครั้งล่าสุด",),
        "entry": ("entry, entry age, entry time, อายุเมื่อเริ่มสังเกต",),
        "mode": ("mode, failure mode, ลักษณะการชำรุด",),
    }
)
_WARRANTY_HEADERS = Vocabulary(
    {
        "months_in_service": (
            "months in service, month in service, MIS, time in service, เดือนที่ใช้งาน",
            "months, month, time, age, เดือน",
        ),
        "units": (
            "units, number of units, units at the MIS, of units at the MIS, "
            "number of units having corresponding time in service, จำนวนหน่วย",
            "count, quantity, จำนวน",
        ),
        "failures": ("failures, number of failures, จำนวนที่ชำรุด", "failed, claims, returns, ชำรุด"),
    }
)
_BEYOND = re.compile(r"(?:>|over|more than|มากกว่า) ?(.+)|(.+?) ?\+")
_RANGE = re.compile(r"\d+ ?(?:to|ถึง|-) ?(\d+)")


@dataclass(frozen=True)
class DataSheet:
    data: LifeData
    rows: list[int]  # the spreadsheet's number for each row of `data`
    unit: str  # "" unless the header or the cells name one
    problems: list[Problem]  # warnings only


@dataclass(frozen=True)
class WarrantyCounts:
    """For each period, the units whose service has reached it and no further, and the failures in it."""

    months: list[float]
    units: list[int]
    failures: list[int]
    units_beyond: int  # in service for longer than the last period: the row marked ">"
    problems: list[Problem]


def read_data_sheet(source: Source, options: ReadOptions | None = None) -> DataSheet:
    """Of the options, the encoding, the decimal mark and the sheets apply."""
    table = open_table(source, options or ReadOptions(), _LIFE_HEADERS, ("time",), _columns_without_header)
    if "state" not in table.columns:
        _find_state_column(table)
    numbers, unit = table.ages("time", "last_inspected", "entry")
    for place, value in enumerate(numbers["time"]):
        if math.isnan(value):
            raise table.error(
                place,
                "time",
                "no-time",
                gettext_noop("Row %(row)s has no time. Enter it, or delete the row."),
            )
    counts = table.counts("count", blank=1) if "count" in table.columns else None
    modes = [label(cell) for cell in table.cells("mode")] if "mode" in table.columns else None
    failed = _failed(table)
    try:
        data = LifeData(
            numbers["time"],
            failed,
            counts,
            numbers.get("last_inspected"),
            numbers.get("entry"),
            modes,
        )
    except InputError as error:
        message = error.message  # it counts rows of data, not those of the spreadsheet
        row = table.number(message.values["row"] - 1)
        raise InputError(Message(message.code, message.template, {"row": row})) from error
    return DataSheet(data, [table.number(place) for place in range(len(table))], unit, table.warnings())


def _holds_states(cells: list[Cell]) -> bool:
    return all(parse_state(cell) and not is_yes_or_no(cell) for cell in set(cells))


def _columns_without_header(grid: Grid) -> dict[str, int]:
    """Pasted cells: times alone, or with F and S beside them and then the other columns in order."""
    used = [index for index, column in enumerate(grid.columns) if any(cell != "" for cell in column)]
    states = [index for index in used[:2] if _holds_states(grid.columns[index][:1])]
    if len(used) > 1 and not states:
        return {}
    if states == used[:1]:
        used[:2] = reversed(used[:2])
    return dict(zip(_LIFE_COLUMNS, used, strict=False))


def _find_state_column(table: PlainTable) -> None:
    """Suspensions taken for failures would go unnoticed, so F and S count under any header."""
    for index in table.unused_columns():
        cells = [table.grid.columns[index][each] for each in table.indices]
        if _holds_states(cells) and any(parse_state(cell) is State.FAILED for cell in set(cells)):
            table.columns["state"] = index
            return


def _failed(table: PlainTable) -> list[bool] | None:
    if "state" not in table.columns:
        return None
    cells = table.cells("state")
    states = {cell: parse_state(cell, table.header("state")) for cell in set(cells)}
    if set(states) == {""}:
        return None
    for place, cell in enumerate(cells):
        if states[cell] in (None, State.REMOVED, State.IN_STORE):
            template = gettext_noop(
                "Row %(row)s: the state is “%(value)s”. Enter F for failed or S for suspended."
            )
            raise table.error(place, "state", "bad-state", template)
    return [states[cell] is State.FAILED for cell in cells]


def read_warranty_counts(source: Source, options: ReadOptions | None = None) -> WarrantyCounts:
    """A table of months in service, units and failures. Its last row may be marked as ">4"."""
    needed = ("months_in_service", "units", "failures")
    table = open_table(source, options or ReadOptions(), _WARRANTY_HEADERS, needed, _three_columns)
    units, failures = table.counts("units", blank=None), table.counts("failures", blank=0)
    months: list[float] = []
    for place, cell in enumerate(table.cells("months_in_service")):
        text = fold(text_of(cell))
        if failures[place] > units[place]:
            template = gettext_noop("Row %(row)s has more failures than units. Correct one of them.")
            raise table.error(place, "failures", "too-many-failures", template)
        if months and place == len(table) - 1 and (_BEYOND.fullmatch(text) or is_placeholder(text)):
            if failures[place]:
                template = gettext_noop(
                    "Row %(row)s has failures but no month for them. Give each month its own row."
                )
                raise table.error(place, "failures", "failures-without-month", template)
            return WarrantyCounts(months, units[:-1], failures[:-1], units[-1], table.warnings())
        month = parse_count(found[1] if (found := _RANGE.fullmatch(text)) else cell)
        if not month or (months and month <= months[-1]):
            template = gettext_noop(
                "Row %(row)s: the months in service are “%(value)s”. Enter a whole number "
                "above that of the row before."
            )
            raise table.error(place, "months_in_service", "bad-month", template)
        months.append(float(month))
    return WarrantyCounts(months, units, failures, 0, table.warnings())


def _three_columns(grid: Grid) -> dict[str, int]:
    return {"months_in_service": 0, "units": 1, "failures": 2} if len(grid.columns) == 3 else {}
