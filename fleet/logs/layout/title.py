"""What a title, or a sheet's name, says about the log."""

import re
from datetime import date

from fleet.logs.fields import SheetKind
from fleet.logs.values.cells import fold
from fleet.logs.values.periods import Period, periods_in, unbroken

_SQUADRON = re.compile(
    r"(?<![\d-])(\d{3})(?:st|nd|rd|th)? ?(?:sqd?n|sqd|squadron|sq\b)"
    r"|(?:sqd?n|sqd|squadron|ฝูงบิน|ฝูง)[ .:]*(?:ที่ ?)?(\d{3})(?!\d)"
)
_WING = re.compile(r"(?:\bwing|กองบิน|บน\.)[ .:]*(\d{1,2})(?!\d)")
_AIRCRAFT_TYPE = re.compile(
    r"(?<![a-z0-9-])(jas|atr|saab|ssj|erj|uh|au|bt|ct|pc|da|ec|at|[abcfhlst])[- ]?(\d{1,3})"
    r"(?:-?([a-z]{1,2}(?:/[a-z])?))?(?![a-z0-9])"
)
_SQUADRON_APART = re.compile(rf"(?<![/.])(?:{_SQUADRON.pattern})")
_TYPE_APART = re.compile(rf"(?!at ){_AIRCRAFT_TYPE.pattern}")  # not "as at 31 March"
_PARTS_LIST = re.compile(r"parts? (?:list|catalog|master)|master (?:parts?|list)|รายการพัสดุประจำแบบ|บัญชีพัสดุ")
_AS_OF = re.compile(
    r"(?:\bas (?:of|at)|ณ(?: ?วันที่)?)[ :]*(\d{1,4}(?:\D{1,14}|[-/.]\d\d?[-/.])\d{2,4})(?![\d/-])"
)
_SUMMARY = re.compile(r"summar|pivot|ranking|statistic|overview|สรุป|จัดอันดับ|สถิติ")
_FAILURES = re.compile(r"unsched|un sched|early|before|premature|(?<!not )fail|ก่อน|ไม่ครบ|(?<!ไม่)ชำรุด")
_REMOVED = re.compile(r"remov|ถอด")
_INSTALLED = re.compile(r"\binstalled\b|\bon (?:wing|aircraft)\b(?! \d)|ติดตั้งอยู่|ใช้งานอยู่|พัสดุที่ติดตั้ง|ใกล้ครบ")
_STATUS = re.compile(r"\bstatus\b|\bdue\b|forecast|inventory|in service|\bfitted\b|สถานภาพ|สถานะ|คงเหลือ")
_ON_A_DAY = re.compile(r"\bas (?:of|at|on)\b|(?<![ก-๙])ณ(?: ?วันที่| \d)")
_HISTORY = re.compile(
    r"instal|history|\bfit|(?<!un)(?<!un )scheduled|surviv|suspen|ติดตั้ง|ประวัติ|และ(?:ถอด)?ครบ"
)
_SUSPENSIONS = re.compile(
    r"\bscheduled\b|\breached\b|\bsurvivors?\b|\bsuspen|\bnot failed|ครบอายุ|(?<!อายุ)ครบกำหนด|ไม่ชำรุด"
)


def _words(title: str) -> str:
    return fold(title).replace("_", " ")


def squadron_in(title: str) -> str:
    found = _SQUADRON.search(_words(title))
    return (found[1] or found[2]) if found else ""


def wing_in(title: str) -> str:
    """As named; failing that, from the squadron, whose number is its wing's followed by two digits."""
    if found := _WING.search(_words(title)):
        return found[1]
    squadron = squadron_in(title)
    if not squadron:
        return ""
    # Wings 21, 23, 41, 46 and 56 have squadrons such as 211; Wings 1 to 7, such as 102.
    return squadron[0] if squadron[1] == "0" else squadron[:2]


def aircraft_type_in(title: str) -> str:
    """ "F16-A(ADF)" gives "F-16A"."""
    found = _AIRCRAFT_TYPE.search(_SQUADRON.sub(" ", _words(title)))
    return f"{found[1]}-{found[2]}{found[3] or ''}".upper() if found else ""


def date_text_in(title: str) -> str:
    """The date after "as of", as written."""
    found = _AS_OF.search(_words(title))
    return found[1] if found else ""


def period_in(title: str, today: date, fiscal: bool = False) -> Period | None:
    """The one unbroken period that the title names, as far as today."""
    text = _words(title)
    for other_numbers in (_SQUADRON_APART, _WING, _TYPE_APART):
        text = other_numbers.sub(" ; ", text)
    period = unbroken(periods_in(f"fiscal ; {text}" if fiscal else text, today))
    return period and Period(period.start, min(period.end, today))


def names_a_parts_list(title: str) -> bool:
    return _PARTS_LIST.search(_words(title)) is not None


def names_a_summary(title: str) -> bool:
    return _SUMMARY.search(_words(title)) is not None


def status_words_in(title: str) -> list[str]:
    """Those that mark a list of how things stand on one day."""
    return [found[0] for words in (_STATUS, _ON_A_DAY) if (found := words.search(_words(title)))]


def says_all_failed(title: str) -> bool:
    text = _words(title).replace("-", " ")
    return _FAILURES.search(text) is not None and not _HISTORY.search(text)


def says_all_removed(title: str) -> bool:
    text = _words(title).replace("-", " ")
    is_history = re.search("instal|history|ติดตั้ง|ประวัติ", text)
    return says_all_failed(title) or (_REMOVED.search(text) is not None and not is_history)


def kind_named_by(title: str) -> SheetKind | None:
    """Any word for failure wins, so "Scheduled and unscheduled" does not make suspensions of all."""
    text = _words(title).replace("-", " ")
    if _FAILURES.search(text):
        return SheetKind.REMOVALS
    if _INSTALLED.search(text) and not _REMOVED.search(text):
        return SheetKind.INSTALLED
    if _SUSPENSIONS.search(text):
        return SheetKind.SUSPENSIONS
    return SheetKind.REMOVALS if _REMOVED.search(text) else None
