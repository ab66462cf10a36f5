"""Data sheets: one set of life data, as `fleetlife fit` and a study take it, and warranty counts.

Unlike a log, a data sheet is fitted whole, so a bad row is an InputError that names the row.
"""

import math
import re
from dataclasses import dataclass, field, replace
from functools import partial

from analysis.data import LifeData
from analysis.messages import InputError, Message, gettext_noop
from fleet.logs.files.grid import Grid
from fleet.logs.files.source import Source
from fleet.logs.layout.headers import Vocabulary
from fleet.logs.layout.layout import column_keys
from fleet.logs.layout.plain_table import PlainTable, open_tables
from fleet.logs.layout.state_headers import Telling, tells_state
from fleet.logs.layout.time_columns import time_columns
from fleet.logs.options import ReadOptions
from fleet.logs.results import OpenQuestion, Problem
from fleet.logs.rows.state_columns import StateColumn, open_places, read_together
from fleet.logs.values.amounts import parse_count
from fleet.logs.values.cells import Cell, column_letter, fold, is_placeholder, quoted, text_of
from fleet.logs.values.identifiers import label
from fleet.logs.values.states import (
    State,
    asked_by,
    is_denial,
    is_mark,
    is_yes,
    is_yes_or_no,
    legend_in,
    parse_state,
    says_nothing,
    state_named,
)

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
    name: str = ""  # its header, where that is a design's name and not a word for the time
    decisions: list[Message] = field(default_factory=list)  # what was taken for granted


@dataclass(frozen=True)
class WarrantyCounts:
    """For each period, the units whose service has reached it and no further, and the failures in it."""

    months: list[float]
    units: list[int]
    failures: list[int]
    units_beyond: int  # in service for longer than the last period: the row marked ">"
    problems: list[Problem]


def read_data_sheet(source: Source, options: ReadOptions | None = None) -> DataSheet:
    """Of the options, the encoding, the decimal mark, the sheets and the answers apply.

    Raises OpenQuestion where the meaning of a state must be asked.
    """
    sheets = read_data_sheets(source, options)
    if len(sheets) > 1:
        names = ", ".join(filter(None, (sheet.name for sheet in sheets)))
        if names:
            template = gettext_noop(
                "More than one column holds times: %(names)s. Keep one, or compare them as designs."
            )
        else:
            template = gettext_noop(
                "No header row says which column holds the times. Add one, or compare them as designs."
            )
        raise InputError(Message("several-time-columns", template, {"names": names}))
    return sheets[0]


def read_data_sheets(source: Source, options: ReadOptions | None = None) -> list[DataSheet]:
    """One for an ordinary sheet. Columns of times side by side give one each, as designs to compare."""
    by_cells = partial(time_columns, vocabulary=_LIFE_HEADERS)
    tables = open_tables(
        source, options or ReadOptions(), _LIFE_HEADERS, ("time",), _columns_without_header, by_cells
    )
    headed = [state_named(table.name) or asked_by(table.name) for table in tables]
    if State.FAILED in headed and {*headed} - {State.FAILED} and all(headed):
        return [_failures_beside_survivors(tables, [state is State.FAILED for state in headed])]
    return list(map(_read_life_data, tables))


def _failures_beside_survivors(tables: list[PlainTable], are_failures: list[bool]) -> DataSheet:
    sheets = list(map(_read_life_data, tables))
    times = [time for sheet in sheets for time in sheet.data.time]
    failed = [failed for sheet, failed in zip(sheets, are_failures, strict=True) for _ in sheet.rows]
    counts = [count for sheet in sheets for count in sheet.data.count]
    rows = [row for sheet in sheets for row in sheet.rows]
    problems = list(dict.fromkeys(problem for sheet in sheets for problem in sheet.problems))
    return DataSheet(LifeData(times, failed, counts), rows, sheets[0].unit, problems)


def _read_life_data(table: PlainTable) -> DataSheet:
    if "count" in table.columns:
        counts = table.counts("count", blank=1)
        table.indices = [
            index for index, count in zip(table.indices, counts, strict=True) if count
        ] or table.indices
    decisions: list[Message] = []
    failed = _failed(table, decisions)
    numbers, unit = table.ages("time", "last_inspected", "entry")
    for place, value in enumerate(numbers["time"]):
        if math.isnan(value):
            raise table.error(
                place,
                "time",
                "no-time",
                gettext_noop("Row %(row)s has no time. Enter it, or delete the row."),
            )
    quantities = table.counts("count", blank=1) if "count" in table.columns else None
    modes = [label(cell) for cell in table.cells("mode")] if "mode" in table.columns else None
    try:
        data = LifeData(
            numbers["time"],
            failed,
            quantities,
            numbers.get("last_inspected"),
            numbers.get("entry"),
            modes,
        )
    except InputError as error:
        message = error.message  # it counts rows of data, not those of the spreadsheet
        row = table.number(message.values["row"] - 1)
        raise InputError(Message(message.code, message.template, {"row": row})) from error
    return DataSheet(
        data,
        [table.number(place) for place in range(len(table))],
        unit,
        table.warnings(),
        table.name,
        decisions,
    )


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


def _state_columns(table: PlainTable, decisions: list[Message]) -> list[StateColumn]:
    """Suspensions taken for failures would go unnoticed, so every column is looked at."""
    answers, own = table.options.answers, table.columns.get("state")
    headers = [table.header_at(index) for index in range(len(table.grid.columns))]
    keys = column_keys(headers)
    columns: dict[int, StateColumn] = {}
    for index in [*([] if own is None else [own]), *table.unused_columns()]:
        header, key, cells = headers[index], keys[index], table.cells_at(index)
        is_named = index == own and (not header or _LIFE_HEADERS.match(header))
        telling = Telling.SURELY if is_named else tells_state(header, cells)
        if telling == Telling.NO or f"column:{key}" in answers or all(map(says_nothing, set(cells))):
            continue
        column = StateColumn(
            header or column_letter(index), key, header, cells, answers, telling == Telling.SURELY
        )
        if is_named and all(map(is_yes_or_no, set(cells))) and not asked_by(header) and not legend_in(header):
            # As in R, and in every book on life data.
            column.known = {cell: State.FAILED if is_yes(cell) else State.SUSPENDED for cell in set(cells)}
            template = gettext_noop("In “%(column)s”, 1 or yes is read as failed, and 0 or no as suspended.")
            if not any(map(column.answer, column.known)):
                decisions.append(Message("one-is-failed", template, {"column": column.name}))
        columns[index] = column
    for index, column in columns.items():
        column.is_alone = sum(each.is_sure for each in columns.values()) < 2
        if any(meaning.state for meaning in column.meanings.values()):
            table.also_used.add(index)
            table.columns.setdefault("state", index)
    return list(columns.values())


def _failed(table: PlainTable, decisions: list[Message]) -> list[bool]:
    """Rows that the user has left out are taken from the table."""
    columns = _state_columns(table, decisions)
    if not columns:
        template = gettext_noop("No column says which units failed, so every row counts as a failure.")
        decisions.append(Message("all-failures", template))
        return [True] * len(table)
    told = read_together(columns)
    template = gettext_noop("Row %(row)s: the state is “%(value)s”. Enter F for failed or S for suspended.")
    for at, column in enumerate(columns):
        if places := open_places(told, at):
            question = column.question(places, table.grid.name)
            if len(places) == 1 and column.is_sure:
                values = {"row": table.number(places[0]), "value": quoted(column.cells[places[0]])}
                question = replace(question, message=Message("bad-state", template, values))
            raise OpenQuestion(question)
    unsaid = [place for place, each in enumerate(told) if each.state in (State.REMOVED, State.IN_STORE)]
    are_ticks = len(columns) == 1 and all(is_mark(cell) or cell == "" for cell in set(columns[0].cells))
    if unsaid and not (are_ticks or State.INSTALLED in {each.state for each in told}):
        raise OpenQuestion(columns[0].question(unsaid, table.grid.name))
    for place, each in enumerate(told):
        is_unticked = (
            are_ticks and not any(map(is_denial, set(columns[0].cells))) if each.state is None else False
        )
        if each.conflicts or each.state is State.IN_STORE or (each.state is None and not is_unticked):
            raise table.error(place, "state", "bad-state", template)
    table.indices = [
        index for index, each in zip(table.indices, told, strict=True) if each.state is not State.LEFT_OUT
    ]
    table.refuse_if_empty()
    return [
        each.state in (State.FAILED, State.REMOVED, None) for each in told if each.state is not State.LEFT_OUT
    ]


def read_warranty_counts(source: Source, options: ReadOptions | None = None) -> WarrantyCounts:
    """A table of months in service, units and failures. Its last row may be marked as ">4"."""
    needed = ("months_in_service", "units", "failures")
    (table,) = open_tables(source, options or ReadOptions(), _WARRANTY_HEADERS, needed, _three_columns)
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
