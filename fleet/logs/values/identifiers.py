"""Part numbers, serials, aircraft numbers, names and positions, and the keys by which they compare."""

import re
from datetime import date

from fleet.logs.values.cells import Cell, fold, is_placeholder, plain, squash, text_of, words_of
from fleet.logs.values.dates import BUDDHIST_OFFSET, date_parts, month_named

_AS_IT_IS = re.compile(r"[A-Z-]*[0-9][A-Z0-9-]*")
_AS_TEXT = re.compile(r"'(.+)|=\"(.*)\"")  # Excel's two ways of keeping digits as text
_AS_NUMBER = re.compile(r"(\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:[.,]00?)?")
_SCIENTIFIC = re.compile(r"\d(?:[.,]\d+)?E\+\d+", re.IGNORECASE)

# A bare PN needs a gap after it: PN1234 and PN-1234 may be the maker's own numbers.
_PREFIX = re.compile(
    r"^(?:(?:p ?/ ?no?\b|p ?/ ?n|p\. ?n\b|pn(?=[ .:#])|part ?(?:number|num|no)(?![a-z])|part ?#|no(?=[.:])|#"
    r"|หมายเลข(?:พัสดุ|ชิ้นส่วน|อะไหล่)?)[ .:#=-]*)(?=\w)"
)
_BREAK = re.compile(r"(?<=\d)[^\w ]+(?=\d)")

_NUMBERED = r"(?:(?:\b(?:ENG|POS)\.? ?)?#|\b(?:NO|NR|POS)\.?|หมายเลข) ?\d{1,2}\b"
_SIDE = r"\b(?:[LR][/.]?H|LEFT(?: HAND)?|RIGHT(?: HAND)?)\b\.?"
_PLACE = r"\b(?:FWD|AFT|INBD|OUTBD|INBOARD|OUTBOARD|UPPER|LOWER)\b\.?|(?:ด้าน|ข้าง)?(?:ซ้าย|ขวา)"
_TRAILING_POSITION = re.compile(rf"\(?({_NUMBERED}|{_SIDE}|{_PLACE})\)?$", re.IGNORECASE)
_INNER_POSITION = re.compile(r"\(?(# ?\d{1,2}\b|\b[LR]/?H\b|^NO\. ?\d{1,2}\b)\)?", re.IGNORECASE)
_SAME_WORD = {"assembly": "assy", "asy": "assy", "hydraulic": "hyd", "engine": "eng"}


def identifier(cell: Cell) -> str:
    """A part or serial number as text, whether or not Excel took it for a number; "" for none."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, str) and _AS_IT_IS.fullmatch(cell):
        return cell
    text = plain(text_of(cell))
    if found := _AS_TEXT.fullmatch(text):
        text = found[1] or found[2]
    if found := _AS_NUMBER.fullmatch(text):
        return found[1].replace(",", "")
    return "" if is_placeholder(text) else text


def is_mangled(cell: Cell) -> bool:
    """Whether Excel has made a date or a rounded number of an identifier, beyond recovery."""
    return isinstance(cell, date) or (
        isinstance(cell, str) and "+" in cell and _SCIENTIFIC.fullmatch(cell.strip()) is not None
    )


def label(cell: Cell) -> str:
    text = text_of(cell)
    return "" if is_placeholder(text) else text


def aircraft_number(cell: Cell) -> str:
    """An RTAF number is a sequence and a Buddhist year, as 5/31, which Excel takes for a date."""
    text = identifier(cell)
    if found := re.fullmatch(r"(\d{1,2})[- ]([^\d]+)|([^\d]+)[- ](\d{1,2})", text):
        month = month_named(found[2] or found[3])
        return f"{month}/{found[1] or found[4]}" if month else text
    parts = None if text.replace(".", "").isdigit() and text.count(".") < 2 else date_parts(text)
    if parts is None:
        return text
    month, day = parts.month, parts.day
    if parts.either_order and (month > 12 or (month == 1 and day <= 12)):
        month, day = day, month
    if day > 1:
        return f"{month}/{day}"
    # Month and year. Under a Thai calendar Excel has already turned 31 into 1988.
    year = parts.year + BUDDHIST_OFFSET if 1975 <= parts.year <= 1999 else parts.year
    return f"{month}/{year % 100:02}"


def split_position(description: str) -> tuple[str, str]:
    """ "PUMP HOUSING ASSY. #2" is the part "PUMP HOUSING ASSY." at the position "#2"."""
    name = description
    positions: list[str] = []
    while len(name) <= 200 and (found := _TRAILING_POSITION.search(name) or _INNER_POSITION.search(name)):
        rest = " ".join(f"{name[: found.start()]} {name[found.end() :]}".split()).strip(" ,-/")
        if not rest:
            break
        name = rest
        positions.insert(0, found[1].upper())
    return name, " ".join(positions)


def number_key(number: str) -> str:
    """Case and spaces aside. Leading zeros go too where Excel would drop them.

    Stored fingerprints hold this key, `name_key` and `position_key`, so those three must never change.
    """
    key = "".join(fold(number).split()).upper()
    return (key.lstrip("0") or "0") if key.isdigit() else key


def without_prefix(part_number: str) -> str:
    """752003-7 for P/N 752003-7, folded."""
    return _PREFIX.sub("", fold(part_number).strip())


def part_key(part_number: str) -> str:
    """Also punctuation and a prefix such as P/N aside, so that AC529F-221 is P/N AC-529F-221."""
    return number_key(squash(without_prefix(part_number)) or part_number)


def digit_breaks(part_number: str) -> frozenset[int]:
    """Where punctuation parts two digits, counted from the end. It tells 1234-11 from 12341-1."""
    text = "".join(without_prefix(part_number).split())
    return frozenset(len(squash(text[found.end() :])) for found in _BREAK.finditer(text))


def stem_key(part_number: str) -> str:
    """The part number without its last dash number: 733872 for 733872-2."""
    key = number_key(part_number)
    return number_key(key.rpartition("-")[0]) or key


def bare_stem_key(part_number: str) -> str:
    """The stem, punctuation and a prefix aside."""
    return part_key(stem_key(without_prefix(part_number)))


def name_key(name: str) -> str:
    """Position, case, punctuation and the order of words aside."""
    words = words_of(split_position(name)[0])
    return " ".join(sorted(_SAME_WORD.get(word, word) for word in words))


def joined_name_key(name: str) -> str:
    """Position, case, punctuation and spaces aside, so that O-RING is ORING."""
    return "".join(_SAME_WORD.get(word, word) for word in words_of(split_position(name)[0]))


def position_key(position: str) -> str:
    return re.sub(r"^(?:no|nr|pos)(?=\d)", "", squash(position))


def squadron_key(squadron: str) -> str:
    """The number, so that "601", "601 SQN" and "ฝูงบิน ๖๐๑" are one squadron."""
    found = re.search(r"(?<!\d)\d{3}(?!\d)", plain(squadron))
    return found[0] if found else squash(squadron)
