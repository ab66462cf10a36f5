"""Opens a workbook in a process of its own, since a bad one can take all memory or abort Python.

Run as a script, and imports nothing of the project, so that it starts quickly. It takes the workbook
as a file on standard input, and the memory cap as its argument, and writes pickled events to standard output.
"""

import gc
import pickle
import runpy
import sys
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO
from xml.parsers import expat

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

CHUNK_CELLS = 100_000
MARKS = runpy.run_path(str(Path(__file__).with_name("workbook_marks.py")))
Merged = list[tuple[int, int, int]]  # column; first and last row number


def cap_memory(limit: int) -> None:
    """Elsewhere the parent's watch is the only cap."""
    if sys.platform == "linux":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_AS)[1]
        resource.setrlimit(resource.RLIMIT_AS, (limit if hard < 0 else min(limit, hard), hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def merged_in_ods(file: BinaryIO) -> dict[str, Merged]:
    """Cells merged down rows, by sheet. Calamine gives them for Excel's formats only."""
    merged: dict[str, Merged] = {}
    file.seek(0)
    if b"opendocument.spreadsheet" not in file.read(200):
        return merged
    ranges: Merged = []
    row, next_row, column = 0, 1, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal ranges, row, next_row, column
        if tag == "table:table":
            ranges, next_row = merged.setdefault(attributes.get("table:name", ""), []), 1
        elif tag == "table:table-row":
            row, column = next_row, 0
            next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            if (span := int(attributes.get("table:number-rows-spanned", 1))) > 1:
                ranges.append((column, row, row + span - 1))
            column += int(attributes.get("table:number-columns-repeated", 1))

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with zipfile.ZipFile(file) as archive, archive.open("content.xml") as xml:
        parser.ParseFile(xml)
    return merged


def marks_of(file: BinaryIO) -> dict[str, Any] | None:
    try:
        return dict(MARKS["marks_of"](file))
    except MemoryError:
        raise
    except Exception:  # damaged formats do not spoil the cells
        return None


def shared(column: tuple[Any, ...]) -> list[Any]:
    """Equal texts become one object, which pickle sends once. True would pass for the number 1."""
    cells = set(column)
    if not cells.isdisjoint((False, True)) and bool in set(map(type, column)):
        return shared(tuple(str(cell).upper() if isinstance(cell, bool) else cell for cell in column))
    distinct = {cell: cell.strip() if isinstance(cell, str) else cell for cell in cells}
    return list(map(distinct.__getitem__, column))


def row_events(sheet: CalamineSheet) -> Iterator[tuple[Any, ...]]:
    if sheet.start is None or sheet.end is None:
        return
    height, blank = sheet.end[0] + 1, [""] * sheet.width
    rows = enumerate(sheet.iter_rows(), 1)  # starts at the first row, but at the first column in use
    while chunk := list(islice(rows, max(1, CHUNK_CELLS // sheet.width))):
        filled = {number: row for number, row in chunk if row != blank}
        columns = [shared(column) for column in zip(*filled.values(), strict=True)]
        while columns and columns[-1].count("") == len(filled):
            columns.pop()
        margin = [[""] * len(filled)] * sheet.start[1] if filled else []
        packed = pickle.dumps((list(filled), margin + columns))
        yield "rows", len(filled), len(margin + columns), packed, chunk[-1][0] / height


def events(file: BinaryIO) -> Iterator[tuple[Any, ...]]:
    workbook = CalamineWorkbook.from_filelike(file)
    sheets = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    try:
        properties = workbook.workbook_properties.custom_properties
    except CalamineError:
        properties = {}  # damaged properties do not spoil the cells
    yield "workbook", len(sheets), properties
    ods_merged = merged_in_ods(file)
    # Calamine has the whole file by now, and leaves Python free while it loads a sheet.
    marks = ThreadPoolExecutor(1).submit(marks_of, file)
    for each in sheets:
        yield "sheet", each.name, each.visible != SheetVisibleEnum.Visible
        sheet = workbook.get_sheet_by_name(each.name)
        ranges = sheet.merged_cell_ranges or []
        merged = [(left, top + 1, bottom + 1) for (top, left), (bottom, _) in ranges if bottom > top]
        across = [(top + 1, left, right) for (top, left), (_, right) in ranges if right > left]
        yield "merged", merged or ods_merged.get(each.name, []), across
        found = marks.result()
        yield ("marks-unread",) if found is None else ("marks", found.pop(each.name, {}))
        if each is sheets[-1]:
            workbook.close()  # frees the file and its shared texts
        yield from row_events(sheet)
        del sheet
    yield ("done",)


def main() -> None:
    cap_memory(int(sys.argv[1]))
    gc.disable()  # cells make no cycles
    output = sys.stdout.buffer
    try:
        for event in events(sys.stdin.buffer):
            pickle.dump(event, output)
            output.flush()
    except PasswordError:
        pickle.dump(("password",), output)
    except MemoryError:
        pickle.dump(("memory",), output)
    except BaseException as error:  # a panic in Rust is no Exception
        cause = "memory" if "limit exceeded" in str(error) else "damaged"
        with suppress(Exception):
            cause = "password" if MARKS["has_password"](sys.stdin.buffer) else cause
        pickle.dump((cause,), output)
    output.flush()


if __name__ == "__main__":
    main()
