"""The words around a header that change its meaning: TSO at installation, the aircraft's hours."""

import re
from collections.abc import Sequence
from functools import lru_cache

from fleet.logs.fields import Field
from fleet.logs.layout.headers import (
    ANY_HOURS,
    CUT_SHORT,
    LOG_VOCABULARY,
    SINCE_INSTALL,
    SURE,
    UNSURE_HOURS,
    Match,
    is_derived,
    spaced,
)
from fleet.logs.values.amounts import HOURS_DOT_MINUTES, says_hours_and_minutes
from fleet.logs.values.cells import fold, squash
from fleet.logs.values.units import unit_named

# Understood, but not read: when a unit falls due, and figures that are no age.
DUE, NO_AGE = "due", "no age"
FITTED = 10  # added to the rank of the part that went on, so that the one that came off wins

_SINCE_INSTALL = re.compile(
    r"(?:since|from|after) (?:last )?(?:instal\w*|fit\w*)|on[- ](?:wing|aircraft|a/c)\b"
    r"|(?:ตั้งแต่|หลัง)(?:การ)?ติดตั้ง"
)
_ON = re.compile(
    r"\b(?:instal\w*|inst|fit(?:ted|ment|ting)?|initial|previous|prior|at start)\b|\b(?:on|in)\W*$"
    r"|^on\b|ติดตั้ง|ใส่|ยกมา|เริ่มต้น|เดิม"
)
_OFF = re.compile(r"\b(?:remov\w*|rmvd?|off|out|fail(?:ed|ure))\b|ถอด|ชำรุด")
_NEW = re.compile(r"\b(?:new|replacement|replaced (?:by|with)|issued|incoming)\b|ใหม่|ทดแทน")
_OLD = re.compile(r"\b(?:old|defective|faulty|outgoing|previous)\b|เก่า|เดิม")
_NOW = re.compile(r"\b(?:current(?:ly)?|present|now|today|latest)\b|ปัจจุบัน")
_DATE = re.compile(r"\b(?:date|dt)\b|วันที่|วัน(?=ถอด|ติดตั้ง|ครบ)|ว\.?/?ด\.?/?ป|วัน ?/?เดือน ?/?ปี")
_OWN_AGE = re.compile(r"\b(?:[tcl]so|tsoh|tsmoh|age|since (?:overhaul|o/?h))\b|อายุ|ใช้งาน|ซ่อมใหญ่")
_SINCE_NEW = re.compile(r"\b(?:[tcl]sn|since new)\b")
_MEASURE = re.compile(
    r"\b(?:[tcl]s[oni]|tsoh|hours?|hrs?|fh|time|age|life|cycles?|cyc|fc|landings?|ldgs?|starts|days|months"
    r"|tat|ttaf|tt|afh)\b|ชั่วโมง|ชม\b|ชม\.|อายุ|รอบ|ลงจอด|ระยะเวลา"
)
_AIRCRAFT = re.compile(
    r"\b(?:a/?c|aircraft|airframe|airplane|acft|a/?f|ship|helicopter|ttaf|afh)\b|อากาศยาน|เครื่องบิน|ลำตัว"
    r"|(?<![ก-๙])[บอฮ]\.(?![ก-๙])|(?<=ชั่วโมง)[บอฮ]\.|(?<=บิน)[บอฮ]\.|(?<=ของ)เครื่อง"
)
_AS_UNIT = re.compile(r"\((?:in )?(?:(?:a/?c|aircraft|airframe) (?:hours|hrs|cycles|landings)|ชม\. ?บ\.)\)")
_PART = re.compile(r"\b(?:parts?|components?|comp|items?|units?|tci)\b|ของ|พัสดุ|ชิ้นส่วน|อุปกรณ์|อะไหล่")
_REMAINING = re.compile(
    r"remain|\b(?:left|to go|to run|ttg|balance|residual|rem)\b|\b(?:to|until|till|before) (?:next )?"
    r"(?:overhaul|o/?h|tbo|due|change|expiry)|เหลือ"
)
_DUE = re.compile(
    r"\bdue\b(?! to)|\bnext\b|\bexpir|\b(?:planned|forecast|projected|estimated|scheduled) (?:removal )?date"
    r"|วัน(?:ที่)?(?:ครบ|หมด)|ครบ(?:กำหนด|อายุ) ?(?:ที่|เมื่อ|วันที่)|กำหนด(?:ถอด|เปลี่ยน)|ครั้ง(?:ต่อไป|ถัดไป)"
)
_COUNT = re.compile(r"\b(?:qty|quantity|quant|count|number|no|units)\b|จำนวน")
_QUANTITY = re.compile(r"\b(?:qty|quantity)\b|จำนวน")
_PER_AIRCRAFT = re.compile(
    r"(?:\bper|/|\beach) ?(?:a/?c|aircraft|acft|ship(?:set)?|engine|assy|assembly)\b|\b(?:qpa|qpei|upa)\b"
    r"|(?:ต่อ|/) ?(?:เครื่อง|ลำ|อากาศยาน|[บอ]\.)"
)
_NOT_A_COUNT = re.compile(r"stock|on hand|order|requi|spare|instal|fitted|คลัง|เบิก|ติดตั้ง")
_IDLE = re.compile(
    r"\b(?:at|of|the|when|on|in|data|details?|info\w*|reading)\b|ขณะ|ตอน|เมื่อ|ที่|ออก|ข้อมูล|การ|ณ|[()\[\]@:]"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_IDENTITY = (Field.PART_NUMBER, Field.NAME, Field.SERIAL)
_TOPIC = re.compile(
    r"\b(?:type|status|reason|condition|since|new|overhaul|limit|interval|tbo)\b|ประเภท|สถานะ|สาเหตุ|สภาพ|บิน"
)


def _without(text: str, *patterns: re.Pattern[str]) -> str:
    for pattern in patterns:
        text = pattern.sub(" ", text)
    return " ".join(text.split())


def speaks_of_installing(text: str) -> bool:
    return bool(_ON.search(spaced(text)) or _NEW.search(spaced(text)))


def speaks_of_removing(text: str) -> bool:
    return _OFF.search(spaced(text)) is not None


def speaks_of_now(text: str) -> bool:
    return _NOW.search(spaced(text)) is not None


def speaks_of_usage(text: str) -> bool:
    return _MEASURE.search(spaced(text)) is not None


def is_heading(text: str) -> bool:
    """Whether it can stand over several headers, as "Part removed" or "Remaining" can."""
    words = re.sub(r"remain\w*|คงเหลือ", "left", spaced(text))
    if not words or len(words) > 60 or (_DATE.search(words) and (_ON.search(words) or _OFF.search(words))):
        return False
    known = (
        _DATE,
        _REMAINING,
        _DUE,
        _OWN_AGE,
        _MEASURE,
        _AIRCRAFT,
        _ON,
        _OFF,
        _NEW,
        _OLD,
        _NOW,
        _PART,
        _TOPIC,
        _IDLE,
    )
    return not squash(_without(words, *known))


@lru_cache(maxsize=4096)
def match_header(*stack: str) -> Match | None:
    """What a column is, by all the rows of its header from the top down."""
    stack = tuple(
        HOURS_DOT_MINUTES.sub(" hours ", fold(text)) if says_hours_and_minutes(text) else text
        for text in stack
    )
    whole = " ".join(stack)
    if not whole or len(whole) > 400:
        return None
    if exact := LOG_VOCABULARY.exact(whole):
        return exact
    plain = _best(*stack, whole)
    if plain and plain.name == Field.AGE and is_derived(whole):
        plain = None
    text = _BRACKETS.sub(lambda found: " " if unit_named(found[1]) else found[0], spaced(whole))
    text = _SINCE_INSTALL.sub(
        " tsi ", _AS_UNIT.sub(" hours ", text) if _OWN_AGE.search(text) else text
    ).strip()
    is_age = plain is not None and plain.name == Field.AGE
    measures = is_age or speaks_of_usage(whole)
    if _PER_AIRCRAFT.search(text) and _COUNT.search(text) and not measures:
        return Match(1, Field.PER_AIRCRAFT)
    if (plain and plain.name == Field.QUANTITY) or (
        _QUANTITY.search(text) and _NOT_A_COUNT.search(text) and not measures
    ):
        return Match(SURE, NO_AGE) if _NOT_A_COUNT.search(text) else plain
    if plain and plain.name in (Field.NOTE, Field.MODE, Field.STATE, Field.BETA, Field.ALPHA, Field.SURVIVOR):
        return plain
    if _REMAINING.search(text) and (measures or re.search("remain|to go|ttg|เหลือ", text)):
        is_other = re.search(r"%|percent|ร้อยละ|warranty", text) or (_COUNT.search(text) and not measures)
        return Match(SURE, NO_AGE if is_other else Field.REMAINING)
    if _DUE.search(text):
        return Match(SURE, DUE)
    if plain and plain.name in (Field.INTERVAL, Field.UNIT, Field.AS_OF):
        return plain
    if _DATE.search(text) and not is_age and not _OWN_AGE.search(text):
        return _date_column(text, plain)
    return _usage_column(text, whole, plain) if measures else _part_column(text, stack, plain)


def _best(*texts: str) -> Match | None:
    return min(filter(None, map(LOG_VOCABULARY.match, texts)), key=lambda match: match.rank, default=None)


def _date_column(text: str, plain: Match | None) -> Match | None:
    if plain and plain.rank < 1:
        return plain
    rest = squash(_without(text, _DATE, _ON, _OFF, _PART, _IDLE))
    if not rest and bool(_ON.search(text)) != bool(_OFF.search(text)):
        return Match(SURE, Field.INSTALL_DATE if _ON.search(text) else Field.REMOVAL_DATE)
    return plain


def _part_column(text: str, stack: Sequence[str], plain: Match | None) -> Match | None:
    went_on, came_off = _ON.search(text) or _NEW.search(text), _OFF.search(text) or _OLD.search(text)
    if not went_on and not came_off:
        return plain
    bare = _without(text, _ON, _NEW, _OFF, _OLD, _IDLE)
    found = plain if plain and plain.name in _IDENTITY else _best(bare, _without(bare, _PART))
    if found and found.name in _IDENTITY:
        return Match(found.rank + (-0.25 if came_off else FITTED), found.name)
    return Match(1, Field.QUANTITY) if came_off and found and found.name == Field.QUANTITY else plain


def _usage_column(text: str, whole: str, plain: Match | None) -> Match | None:
    is_own, is_off = _OWN_AGE.search(text), _OFF.search(text)
    is_on = _ON.search(text) and not is_off
    if _AIRCRAFT.search(text) and "tsi" not in text.split():
        if is_own and re.search(r"[tcl]so", text):
            return Match(SURE, NO_AGE)
        if is_on:
            return Match(SURE, Field.USAGE_AT_INSTALL)
        return Match(SURE if is_off or _NOW.search(text) else 1, Field.USAGE_AT_REMOVAL)
    if is_on:
        if _SINCE_NEW.search(text):
            return Match(SURE, NO_AGE)
        has_run = (
            is_own
            or re.search(r"previous|prior|เดิม|ยกมา", text)
            or re.match(r"(?:part|component) (?:hours|time)", text)
        )
        return Match(SURE, Field.AGE_AT_INSTALL) if has_run else Match(1, Field.USAGE_AT_INSTALL)
    found = plain if plain and plain.name == Field.AGE else _best(_without(text, _OFF, _NOW, _PART, _IDLE))
    if "tsi" in text.split() and not squash(_without(text, _MEASURE, _OFF, _NOW, _PART, _IDLE)):
        # Days on the wing are kept beside hours, and are the age only of a calendar item.
        return Match(ANY_HOURS + 0.5 if re.search(r"\b(?:days|months)\b", text) else SINCE_INSTALL, Field.AGE)
    if found and found.name == Field.AGE and (found is plain or found.rank != CUT_SHORT):
        # "Hours at removal" are as often the aircraft's as the part's.
        is_unsure = found.rank >= ANY_HOURS and is_off and not _PART.search(text)
        return Match(UNSURE_HOURS, Field.AGE) if is_unsure else found
    return plain if plain and plain.name not in (*_IDENTITY, Field.AIRCRAFT) else None
