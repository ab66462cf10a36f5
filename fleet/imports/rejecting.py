"""Rejecting the rows that were read well, but that this user cannot store as they stand."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, TypeVar

from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts.models import Squadron, User
from fleet.imports.ownership import NAME_LENGTH, squadron_named, squadrons_of_sheets
from fleet.imports.usable_rows import NO_SQUADRON, UsableRows
from fleet.logs import (
    Field,
    FlyingRow,
    ListedPart,
    ListedRow,
    Log,
    Problem,
    ReportedResult,
    Row,
    Severity,
    Sheet,
    export_layout,
)
from fleet.logs.values.cells import quoted, text_of

AnyRow = TypeVar("AnyRow", Row, ReportedResult, FlyingRow, ListedPart)
Faults = dict[tuple[str, int], tuple[Field, Message]]  # by sheet and row

_TEXT_LENGTH = 200
_LENGTHS = {
    Field.PART_NUMBER: _TEXT_LENGTH,
    Field.NAME: _TEXT_LENGTH,
    Field.SERIAL: _TEXT_LENGTH,
    Field.POSITION: _TEXT_LENGTH,
    Field.AIRCRAFT: _TEXT_LENGTH,
    Field.MODE: _TEXT_LENGTH,
    Field.CHAPTER: _TEXT_LENGTH,
    Field.AIRCRAFT_TYPE: NAME_LENGTH,
}
_TOO_LONG = gettext_noop("“%(value)s” is longer than the limit of %(limit)s characters. Shorten it.")
_NOT_YOURS = gettext_noop(
    "The row is of “%(squadron)s”, for which you may not upload. That squadron, or an administrator, "
    "can upload it."
)
_ONLY_PARTS_LISTS = Message(
    "only-parts-lists",
    gettext_noop(
        "Headquarters uploads only parts lists. The squadron, or an administrator, can upload this row."
    ),
)
_NO_SUCH_SQUADRON = gettext_noop(
    "The row is of “%(squadron)s”, and there is no such squadron yet. Add the squadron, or correct the row."
)


def reject_unstorable(log: Log, squadron: Squadron | None, user: User) -> tuple[UsableRows, list[str]]:
    """Move such rows to the log's listed ones. Gives the rest, and the squadrons named that do not exist."""
    _check_sheet_names(log)
    default_id = squadron.pk if squadron else NO_SQUADRON
    faults: Faults = dict(
        chain(_overlong(log.rows), _overlong(log.reported), _overlong(log.flying), _overlong(log.parts_list))
    )
    if not user.can_upload:
        rows: Iterable[Any] = chain(log.rows, log.reported, log.flying)
        faults |= {(row.sheet, row.row): (Field.SQUADRON, _ONLY_PARTS_LISTS) for row in rows}
    owned: list[Row | FlyingRow] = [*log.rows, *log.flying] if user.can_upload else []
    everyone, writable = list(Squadron.objects.all()), set(Squadron.objects.editable_by(user))
    of_sheet = squadrons_of_sheets(log)
    squadron_ids: dict[str, dict[str, int]] = defaultdict(dict)
    refused: dict[tuple[str, str], Message] = {}
    unknown = set()
    for sheet, text in {(row.sheet, row.squadron) for row in owned}:
        name = text or of_sheet.get(sheet, "")
        found = squadron_named(name, everyone) if name else squadron
        if not name or found in writable:
            squadron_ids[sheet][text] = found.pk if found else NO_SQUADRON
        elif user.is_administrator:
            unknown.add(name)
            refused[sheet, text] = Message("no-such-squadron", _NO_SUCH_SQUADRON, {"squadron": quoted(name)})
        else:
            refused[sheet, text] = Message("other-squadron", _NOT_YOURS, {"squadron": quoted(name)})
    for row in owned if refused else ():
        if message := refused.get((row.sheet, row.squadron)):
            faults[row.sheet, row.row] = (Field.SQUADRON, message)
    log.rows, log.reported = _set_aside(log, log.rows, faults), _set_aside(log, log.reported, faults)
    log.flying, log.parts_list = _set_aside(log, log.flying, faults), _set_aside(log, log.parts_list, faults)
    exported = any(export_layout.heads_an_export(sheet.headers) for sheet in log.sheets)
    usable = UsableRows(log.rows, log.reported, default_id, squadron_ids, exported)
    usable.flying, usable.parts_list = log.flying, log.parts_list
    return usable, sorted(unknown)


def _check_sheet_names(log: Log) -> None:
    for sheet in log.sheets:
        if len(sheet.name) > _TEXT_LENGTH:
            values = {"value": quoted(sheet.name), "limit": _TEXT_LENGTH}
            raise InputError(Message("too-long", _TOO_LONG, values))


def _overlong(rows: Sequence[AnyRow]) -> Iterator[tuple[tuple[str, int], tuple[Field, Message]]]:
    for name, limit in _LENGTHS.items():
        if rows and name in rows[0]._fields:
            place = rows[0]._fields.index(name)
            for row in [row for row in rows if len(row[place]) > limit]:  # type: ignore[arg-type]
                values = {"value": quoted(getattr(row, name)), "limit": limit}
                yield (row.sheet, row.row), (name, Message("too-long", _TOO_LONG, values))


def _set_aside(log: Log, rows: list[AnyRow], faults: Faults) -> list[AnyRow]:
    if not faults:
        return rows
    sheets = {sheet.name: sheet for sheet in log.sheets}
    kept = []
    for row in rows:
        if fault := faults.get((row.sheet, row.row)):
            name, message = fault
            sheet = sheets[row.sheet]
            log.listed.append(ListedRow(row.sheet, row.row, _cells(row, sheet), name, message))
            column = header_of(sheet, name)
            log.problems.append(Problem(row.sheet, row.row, column, message, Severity.LISTED, name))
        else:
            kept.append(row)
    return kept


def header_of(sheet: Sheet, name: Field | None) -> str | None:
    index = sheet.mapping.columns.get(name) if name else None
    return sheet.headers[index] if isinstance(index, int) else None


def _cells(row: Row | ReportedResult | FlyingRow | ListedPart, sheet: Sheet) -> tuple[str, ...]:
    """The row as it was read, under the sheet's headers."""
    values = row._asdict()
    if isinstance(row, Row):
        values |= dict(zip(export_layout.COLUMNS, export_layout.cells(row), strict=True))
    if not isinstance(row, FlyingRow) and row.interval and Field.UNIT not in sheet.mapping.columns:
        values[Field.INTERVAL] = f"{text_of(row.interval)} {row.unit}"
    at = {index: values.get(name) for name, index in sheet.mapping.columns.items()}
    cells = (at.get(index) for index in range(len(sheet.headers)))
    return tuple("" if cell is None else text_of(cell) for cell in cells)
