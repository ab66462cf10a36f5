"""Opening a file, known by its content rather than by its extension."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from analysis.messages import InputError, Message, gettext_noop
from fleet.logs import limits
from fleet.logs.files.delimited import read_delimited
from fleet.logs.files.encodings import decode
from fleet.logs.files.garbling import encoding_question
from fleet.logs.files.grid import Document, Progress
from fleet.logs.files.workbook import read_workbook
from fleet.logs.results import Question

Source = bytes | str | os.PathLike[str]  # content, or a path; encode pasted cells as UTF-8

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {
    b"%PDF": "PDF",
    b"\x89PNG": "PNG",
    b"\xff\xd8\xff": "JPEG",
    b"GIF8": "GIF",
    b"\x1f\x8b": "gzip",
    b"Rar!": "RAR",
    b"7z\xbc\xaf": "7z",
    b"{\\rtf": "RTF",
    b"SQLite format": "SQLite",
}
_WEB_PAGE = re.compile(
    r"\s*(?:mime-version:|(?:<[^<>]*>[^<]{0,500})*?<(?:!doctype html|html|head|meta"
    r"|body|table|style|div|tr)\b)"
)


@dataclass
class _Text(Document):
    doubt: Question | None = None


def encoding_doubt(document: Document) -> Question | None:
    """Where the encoding of a text file was guessed, and the guess gives implausible text."""
    return document.doubt if isinstance(document, _Text) else None


def open_document(source: Source, encoding: str | None, progress: Progress) -> Document:
    content = source if isinstance(source, bytes) else _read_file(Path(source))
    limits.check_file_size(len(content))
    if content.startswith(_WORKBOOK_STARTS):
        document = read_workbook(content, progress)
    else:
        document = _read_text(content, encoding, progress)
    if not any(document.grids):
        raise InputError(
            Message("empty-file", gettext_noop("The file is empty. Choose the file that holds the data."))
        )
    return document


def check_sheet_names(document: Document, wanted: Iterable[str]) -> None:
    """A text file has no sheets to choose among, so options meant for a workbook beside it do no harm."""
    names = [grid.name for grid in document.grids]
    for name in sorted(wanted):
        if name not in names and document.encoding is None:
            template = gettext_noop("There is no sheet “%(sheet)s”. The sheets are: %(sheets)s.")
            raise InputError(Message("no-such-sheet", template, {"sheet": name, "sheets": ", ".join(names)}))


def _read_file(path: Path) -> bytes:
    try:
        limits.check_file_size(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(limits.MAX_FILE_BYTES + 1)  # a pipe has no size to check beforehand
    except OSError as error:
        template = gettext_noop("The file %(path)s cannot be opened: %(cause)s.")
        raise InputError(
            Message("cannot-open", template, {"path": str(path), "cause": error.strerror})
        ) from error


def _read_text(content: bytes, encoding: str | None, progress: Progress) -> Document:
    for start, name in _OTHER_FORMATS.items():
        if content.startswith(start):
            raise _other_format(name)
    utf8, used = decode(content, encoding)
    opening = utf8[:2000].decode(errors="ignore").lower()
    if _WEB_PAGE.match(opening) and "urn:schemas-microsoft-com:office:spreadsheet" not in opening[:400]:
        template = gettext_noop(
            "The file is a web page (HTML), whatever its name says. Open it in Excel, save it as an "
            "Excel workbook (.xlsx), and use that."
        )
        raise InputError(Message("not-a-spreadsheet", template, {"format": "HTML"}))
    if opening.lstrip().startswith(("<?xml", "<html")):
        raise _other_format("XML")
    doubt = None if encoding else encoding_question(content, used)
    return _Text([read_delimited(utf8, progress)], used, "\ufffd".encode() in utf8, doubt=doubt)


def _other_format(name: str) -> InputError:
    template = gettext_noop(
        "The file is in %(format)s format, which is not a spreadsheet. "
        "Save the table as an Excel workbook (.xlsx) or as CSV, and use that."
    )
    return InputError(Message("not-a-spreadsheet", template, {"format": name}))
