"""Finding a text file's encoding. Statistical detectors do not recognise short cp874 logs."""

import codecs
import re

from analysis.messages import InputError, Message, gettext_noop

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western accents stand alone among ASCII letters. Thai comes in runs, or as a month such as ม.ค.
_THAI = re.compile(rb"[\xa1-\xfb]{3}|[\xa1-\xda]\.[\xa1-\xce]|\d ?(?:\xaa\xc1|\xbb\xd5)|[\xf0-\xf9]{2}")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")


def decode(content: bytes, chosen: str | None) -> tuple[bytes, str]:
    """The content in UTF-8, which is the most compact way to hold it, and the encoding that it had."""
    encoding = chosen or _detect(content)
    try:
        text = content.decode(encoding, "replace" if encoding == "utf-8" and not chosen else "strict")
    except LookupError as error:
        template = gettext_noop("“%(encoding)s” is not a known encoding. Try utf-8, utf-16, cp874 or cp1252.")
        raise InputError(Message("unknown-encoding", template, {"encoding": encoding})) from error
    except UnicodeError as error:
        template = gettext_noop(
            "The file is not text in the %(encoding)s encoding. Choose its encoding, or save it again "
            "as an Excel workbook (.xlsx) or as CSV UTF-8."
        )
        raise InputError(Message("wrong-encoding", template, {"encoding": encoding})) from error
    utf8 = text.encode(errors="replace").removeprefix(codecs.BOM_UTF8).rstrip(b"\x00\x1a")
    opening = utf8[:4096]
    if len(_CONTROL.findall(opening)) > len(opening) / 50:
        template = gettext_noop(
            "The file is neither a workbook nor text. Use an Excel workbook or a CSV file."
        )
        raise InputError(Message("not-text", template))
    return utf8, encoding


def _detect(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    opening = content[:4096]
    even, odd = opening[0::2].count(0), opening[1::2].count(0)
    if max(even, odd) > len(opening) / 10 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    if _is_utf8(content):
        return "utf-8"
    if _THAI.search(content) and "\ufffd" not in content.decode("cp874", "replace"):
        return "cp874"
    return "cp1252" if not _CONTROL.search(opening) else "latin-1"  # binary content is named as such later


def _is_utf8(content: bytes) -> bool:
    """A stray byte does not turn a file of good UTF-8 into another encoding."""
    text = content.decode(errors="ignore")
    stray = len(content) - len(text.encode())
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return beyond_ascii >= 3 * stray
