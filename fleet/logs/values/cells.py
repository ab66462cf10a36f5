"""Cells as text, and the forms in which texts are compared."""

import re
import unicodedata
from collections.abc import Callable, Collection, Hashable, Iterable
from datetime import date, datetime, time, timedelta
from functools import cache
from itertools import compress, count
from typing import TypeVar

Cell = str | float | date | time | timedelta  # a blank cell is ""
Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]|_x000D_")
_PLAIN = str.maketrans("๐๑๒๓๔๕๖๗๘๙‐‑‒–—―−’", "0123456789-------'")
_PUNCTUATION = re.compile(r"[^\w\u0e01-\u0e4e]|_")  # Thai vowels and tone marks are not \w
EXCEL_ERRORS: set[Cell] = {
    "#REF!",
    "#VALUE!",
    "#DIV/0!",
    "#NAME?",
    "#NUM!",
    "#NULL!",
    "#N/A",
    "#SPILL!",
    "#CALC!",
}
_PLACEHOLDERS = re.compile(
    r"[-?_.*/ ]*|#?n[/.]?a\.?|nil|none|null|nan|nsn|tb[ad]|u[nm]k(?:n(?:ow?n?|wn?)?)?\.?|no s/?n"
    r"|not (?:known|available|applicable)|ไม่(?:มี|ทราบ|ระบุ)(?:ข้อมูล)?"
    r"|#(?:ref!|value!|div/0!|name\?|num!|null!)"
)


def text_of(cell: Cell) -> str:
    """The cell as a person would type it, on one line."""
    if isinstance(cell, str):
        if cell.isascii() and cell.isprintable() and "  " not in cell and "_x" not in cell:
            return cell.strip()  # the usual case, and the same object if nothing is to change
        text = " ".join(_INVISIBLE.sub("", cell).split())
        return text if text.isascii() else unicodedata.normalize("NFC", text)
    if isinstance(cell, timedelta):
        hours, minutes = divmod(round(cell.total_seconds() / 60), 60)
        return f"{hours}:{minutes:02}"
    if isinstance(cell, datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(cell, date | time):
        return cell.isoformat()
    return f"{cell:.15g}"


def plain(text: str) -> str:
    """With Arabic digits and ordinary dashes."""
    return text if text.isascii() else text.translate(_PLAIN)


def fold(text: str) -> str:
    """Plain, in lower case, and with one spelling for each letter."""
    if text.isascii():
        return text.lower()
    # NFKC takes the Thai vowel AM apart; putting it together again lets patterns be written as usual.
    return unicodedata.normalize("NFKC", plain(text)).casefold().replace("\u0e4d\u0e32", "\u0e33")


def words_of(text: str) -> list[str]:
    return _PUNCTUATION.sub(" ", fold(text)).split()


def squash(text: str) -> str:
    """Folded, with letters and digits only."""
    return _PUNCTUATION.sub("", fold(text))


def is_placeholder(text: str) -> bool:
    """Whether the text only says that there is no value: N/A, UNKNOW, a dash."""
    return _PLACEHOLDERS.fullmatch(fold(text)) is not None


def is_blank(cell: Cell) -> bool:
    """A formula's error, as #REF!, hides a value and is no blank."""
    return is_placeholder(text_of(cell)) and not text_of(cell).startswith("#")


def quoted(cell: Cell) -> str:
    """The cell's text, short enough for a message."""
    text = text_of(cell)
    return text if len(text) <= 60 else text[:59] + "…"


def each_distinct(values: Iterable[Key], convert: Callable[[Key], Value]) -> list[Value]:
    """Convert a column, doing the work once for each distinct value."""
    return list(map(cache(convert), values))


def indices_of(values: Iterable[Hashable], wanted: Collection[Hashable]) -> list[int]:
    return list(compress(count(), map(wanted.__contains__, values))) if wanted else []


def column_letter(index: int) -> str:
    rest, last = divmod(index, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)
