"""Workbooks (xlsx, xlsm, xlsb, xls, ods), read by a child process under caps on memory and time."""

import io
import pickle
import re
import subprocess
import sys
import tempfile
import threading
import time
import zipfile
import zlib
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import psutil

from analysis.messages import InputError, Message, gettext_noop
from fleet.logs import limits
from fleet.logs.files.grid import Document, Grid, Marks, Progress

_CHILD = Path(__file__).with_name("workbook_child.py")
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_LAST_CELL = re.compile(rb'<dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,7})"')
_FAILURES = {
    "password": gettext_noop(
        "The workbook is protected by a password. Save a copy without one, and use that."
    ),
    "damaged": gettext_noop(
        "The file is damaged, or is not a spreadsheet. Open it in Excel, save it again as "
        ".xlsx, and use that."
    ),
    "memory": gettext_noop(
        "The workbook needs more than its limit of %(megabytes)s MB of memory. The usual cause is a stray "
        "cell far from the table: press Ctrl+End on each sheet to find it and delete it, or save the "
        "table as CSV."
    ),
    "time": gettext_noop(
        "The workbook was not read within its limit of %(seconds)s seconds. Split it, or "
        "save the table as CSV."
    ),
}


@dataclass
class _Arriving:
    """A sheet whose rows stay packed until the child is gone, so that both never hold them at once."""

    grid: Grid
    height: int = 0
    width: int = 0
    chunks: deque[bytes] = field(default_factory=deque)

    def add(self, height: int, width: int, packed: bytes) -> None:
        self.height, self.width = self.height + height, max(self.width, width)
        self.chunks.append(packed)

    def unpacked(self) -> Grid:
        while self.chunks:
            self.grid.extend(*pickle.loads(self.chunks.popleft()))
        return self.grid


def read_workbook(content: bytes, progress: Progress) -> Document:
    unpacked = _unpacked_size(content)
    memory = min(
        limits.BASE_MEMORY_BYTES + limits.MEMORY_PER_UNPACKED_BYTE * unpacked, limits.MAX_MEMORY_BYTES
    )
    seconds = min(limits.BASE_SECONDS + unpacked // limits.MEGABYTE, limits.MAX_SECONDS)
    sheets: list[_Arriving] = []
    sheet_count, properties, has_unread_marks = 1, {}, False
    with closing(_child_events(content, memory, seconds)) as events:
        for event, *values in events:
            if event == "workbook":
                sheet_count, properties = values
                _check_sheet_count(sheet_count)
            elif event == "sheet":
                sheets.append(_Arriving(Grid(*values)))
            elif event == "merged":
                sheets[-1].grid.merged, sheets[-1].grid.merged_across = values
            elif event == "marks":
                sheets[-1].grid.marks = Marks(**values[0])
            elif event == "marks-unread":
                has_unread_marks = True
            elif event == "rows":
                height, width, packed, fraction = values
                sheets[-1].add(height, width, packed)
                cells = sum(sheet.height * sheet.width for sheet in sheets)
                limits.check_table_size(sum(sheet.height for sheet in sheets), sheets[-1].width, cells)
                progress((len(sheets) - 1 + fraction) / sheet_count)
            elif event != "done":
                if event == "memory" and sheets:
                    _name_far_off_cell(content, sheets[-1].grid.name)
                caps = {"megabytes": memory // limits.MEGABYTE, "seconds": seconds}
                raise InputError(Message(f"workbook-{event}", _FAILURES[event], caps))
    return Document(
        [sheet.unpacked() for sheet in sheets], properties=properties, has_unread_marks=has_unread_marks
    )


def _name_far_off_cell(content: bytes, sheet: str) -> None:
    """An xlsx sheet begins by stating its last cell, which tells the user where to look."""
    with (
        suppress(zipfile.BadZipFile, zlib.error, RuntimeError, EOFError),
        zipfile.ZipFile(io.BytesIO(content)) as archive,
    ):
        for name in archive.namelist():
            with archive.open(name) as member:
                found = _LAST_CELL.search(member.read(4096)) if name.startswith("xl/worksheets/") else None
            if found and int(found[2]) * 26 ** (len(found[1]) - 1) > limits.MAX_ROWS:
                template = gettext_noop(
                    "The sheet “%(sheet)s” reaches as far as cell %(cell)s, which takes more memory than the "
                    "limit. Delete the stray cell there (Ctrl+End finds it), or copy the "
                    "table to a new workbook."
                )
                cell = (found[1] + found[2]).decode()
                raise InputError(Message("far-off-cell", template, {"sheet": sheet, "cell": cell}))


def _check_sheet_count(count: int) -> None:
    if count > limits.MAX_SHEETS:
        template = gettext_noop("The workbook has more than the limit of %(limit)s sheets. Split it.")
        raise InputError(Message("too-many-sheets", template, {"limit": f"{limits.MAX_SHEETS:,}"}))


def _unpacked_size(content: bytes) -> int:
    """As the archive declares it. One that understates it meets the caps instead."""
    if not content.startswith(b"PK"):
        return len(content)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise InputError(Message("workbook-damaged", _FAILURES["damaged"])) from error
    if any(member.filename == "encrypted-package" for member in members):  # as LibreOffice writes it
        raise InputError(Message("workbook-password", _FAILURES["password"]))
    if _WORKBOOK_MEMBERS.isdisjoint(member.filename.lower() for member in members):
        template = gettext_noop(
            "The file is a ZIP archive or a document, not a spreadsheet. Use the workbook or CSV file itself."
        )
        raise InputError(Message("not-a-spreadsheet", template))
    size = sum(member.file_size for member in members)
    if size > min(limits.MAX_UNPACKED_BYTES, max(limits.MAX_FILE_BYTES, limits.MAX_PACKING * len(content))):
        template = gettext_noop(
            "The workbook unpacks to %(size)s MB, which is past the limit for a file of its size. "
            "Copy the table into a new workbook, or save it as CSV."
        )
        raise InputError(Message("unpacks-hugely", template, {"size": f"{size // limits.MEGABYTE:,}"}))
    return size


def _child_events(content: bytes, memory: int, seconds: float) -> Generator[tuple[Any, ...], None, None]:
    """The child's events, ending with "done" or with the reason why it stopped."""
    # A plain subprocess, as a daemonic worker may not use multiprocessing. -P keeps this folder's
    # modules from hiding the standard library's.
    command = [sys.executable, "-P", str(_CHILD), str(memory)]
    with tempfile.TemporaryFile() as workbook, tempfile.TemporaryFile() as errors:
        workbook.write(content)
        workbook.seek(0)
        with subprocess.Popen(command, stdin=workbook, stdout=subprocess.PIPE, stderr=errors) as child:
            watch = _Watch(child.pid, memory, seconds)
            watch.start()
            try:
                assert child.stdout is not None
                for event in _unpickled(child.stdout):
                    yield event
                    if event == ("done",):
                        return
            finally:
                watch.finish()
        errors.seek(0)
        yield (watch.passed or ("memory" if b"alloc" in errors.read(4096) else "damaged"),)


def _unpickled(stream: IO[bytes]) -> Iterator[tuple[Any, ...]]:
    while True:
        try:
            yield pickle.load(stream)
        except (EOFError, pickle.UnpicklingError):
            return


class _Watch(threading.Thread):
    """Ends the child when it passes a cap, or when it is no longer wanted."""

    def __init__(self, pid: int, memory: int, seconds: float) -> None:
        super().__init__(daemon=True)
        self.child = psutil.Process(pid)
        self.memory = memory
        self.seconds = seconds
        self.deadline = time.monotonic() + seconds * limits.MAX_SLOWDOWN
        self.finished = threading.Event()
        self.passed: str | None = None

    def family(self) -> list[psutil.Process]:
        # On Windows a virtual environment's python.exe is a launcher, with the real one as its child.
        return [*self.child.children(), self.child] if sys.platform == "win32" else [self.child]

    def run(self) -> None:
        with suppress(psutil.Error):
            while not self.passed and not self.finished.is_set():
                family = self.family()
                cpu_seconds = sum(sum(process.cpu_times()[:2]) for process in family)
                if sum(process.memory_info().rss for process in family) > self.memory:
                    self.passed = "memory"
                elif cpu_seconds > self.seconds or time.monotonic() > self.deadline:
                    self.passed = "time"
                else:
                    self.finished.wait(0.05)
        with suppress(psutil.Error):
            for process in self.family():
                process.kill()

    def finish(self) -> None:
        self.finished.set()
        self.join()
