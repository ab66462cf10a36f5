"""Numbers as trainees type them, and as their pages print them."""

import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d*)?") for mark in ",."}
_MINUS_SIGNS = str.maketrans("−–—", "---")


class TypedNumber(NamedTuple):
    value: float
    rounding: float
    """Half a unit of the last digit that counts. The zeros that end a whole number do not."""


def readings(text: str, *, is_share: bool = False) -> list[TypedNumber]:
    """Whatever the text can mean: "1,929" is 1.929 or 1929, and a share of "9.8" may be 9.8%."""
    text = "".join(unicodedata.normalize("NFKC", text).translate(_MINUS_SIGNS).lower().split())
    text = re.sub(r"\d", lambda digit: str(int(digit[0])), text).removeprefix("=")
    is_percent = is_share and text.endswith("%")
    text = text[:-1] if is_percent else text

    spellings = [text.replace(",", ".")]
    if _GROUPED[","].fullmatch(text):
        spellings.append(text.replace(",", ""))
    if _GROUPED["."].fullmatch(text) and "," in text:
        spellings.append(text.replace(".", "").replace(",", "."))
    found = [_reading(spelling) for spelling in spellings if _PLAIN.fullmatch(spelling)]
    hundredths = [TypedNumber(value / 100, rounding / 100) for value, rounding in found]
    if is_percent:
        return hundredths
    return found + [each for each in hundredths if is_share and each.value > 0.01]


def _reading(spelling: str) -> TypedNumber:
    number = Decimal(spelling)
    counted = number if "." in spelling else number.normalize()
    return TypedNumber(float(number), 0.5 * 10.0 ** int(counted.as_tuple().exponent))


def written(value: float) -> str:
    """With digits enough to work on from, and no separators, so that it can be typed back."""
    text = f"{value:.4g}" if abs(value) < 0.01 else f"{value:.{4 if abs(value) < 100 else 2}f}"
    return (text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text).replace("-", "−")


def as_written(value: float) -> float:
    """What a trainee takes it for, having read it from the page."""
    return float(written(value).translate(_MINUS_SIGNS))
