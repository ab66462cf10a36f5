"""Whether a row is a failure, a suspension or a unit still installed."""

import re
from enum import Enum

from fleet.logs.values.cells import Cell, fold, squash, text_of, words_of


class State(Enum):
    FAILED = "failed"
    SUSPENDED = "suspended"
    REACHED_INTERVAL = "reached interval"
    INSTALLED = "installed"
    REMOVED = "removed"  # says nothing about failure
    IN_STORE = "in store"


_SPELLINGS = {
    State.FAILED: "f fail failed failure failures unscheduled unsched unsch unscheduledremoval unplanned "
    "earlyremoval premature broken defect defective event ชำรุด การชำรุด เสีย ขัดข้อง ล้มเหลว เสียหาย "
    "ก่อนกำหนด ถอดก่อนกำหนด ก่อนครบอายุ ถอดก่อนครบอายุ การถอดก่อนครบอายุ นอกแผน ไม่ครบอายุ ไม่ตามกำหนด",
    State.SUSPENDED: "s susp suspend suspended suspension suspensions c censored rightcensored "
    "survived survivor notfailed nofailure unfailed scheduled sched sch scheduledremoval planned serviceable "
    "ไม่ชำรุด ยังไม่ชำรุด ไม่เสีย ยังไม่เสีย ไม่ขัดข้อง ระงับ ปกติ ใช้ได้ ใช้งานได้ ยังใช้งานได้ ตามกำหนด "
    "ถอดตามกำหนด ตามแผน",
    State.REACHED_INTERVAL: "reachedinterval reachedtbo tbo timeexpired timechange timex "
    "ครบอายุ ครบกำหนด ถอดครบอายุ ถอดเมื่อครบอายุ ถอดตามอายุ ครบอายุใช้งาน ครบอายุการใช้งาน ครบtbo",
    State.INSTALLED: "installed installedunit stillinstalled onaircraft onwing inservice inuse running "
    "stillrunning fitted ติดตั้งอยู่ ยังติดตั้งอยู่ ติดตั้ง ใช้งานอยู่ ยังใช้งานอยู่",
    State.REMOVED: "removal removed การถอด ถอด ถอดแล้ว",
    State.IN_STORE: "stored instore instoreus instock stock spare inshop inrepair คงคลัง ในคลัง",
}
_BY_SPELLING = {squash(word): state for state, words in _SPELLINGS.items() for word in words.split()}
_YES = {"1", "y", "yes", "true", "ใช่"}
_NO = {"0", "n", "no", "false", "ไม่", "ไม่ใช่"}
_ASKS_IF_SUSPENDED = re.compile(r"censor|suspen|(?<!un)sched|surviv|ไม่ชำรุด")
_ASKS_IF_FAILED = re.compile(r"fail|event|unsched|(?<!ไม่)ชำรุด")

_ODD_REMOVAL = (
    r"cann(?:ed|'d)? (?:from|to|for)\b|\bcann\b|\bcann?ibali[sz]|\brobbed\b|\bn[ft]f\b"
    r"|\bno (?:fault|defect|trouble|failure)s?\b|\bcould not duplicate\b|\bfor (?:access|convenience)\b"
    r"|ไม่พบ(?:ข้อขัดข้อง|ข้อบกพร่อง|การชำรุด|ความผิดปกติ|อาการ)|ถอดสับ|ถอดยืม|ถอดไปใช้"
)
_TIME_EXPIRED = re.compile(
    r"\btime (?:expired|change)\b|\breached (?:tbo|interval)\b|\btbo (?:due|reached|expired)\b|^scheduled\b"
    r"|^(?:ถอด)?ครบ(?:อายุ|กำหนด)"
)
_NO_FAILURE = re.compile(f"{_ODD_REMOVAL}|{_TIME_EXPIRED.pattern}")


def _key(cell: Cell) -> str:
    return squash(re.sub(r"[.,]0+$", "", text_of(cell)))


def is_yes_or_no(cell: Cell) -> bool:
    return _key(cell) in _YES | _NO


def is_yes(cell: Cell) -> bool:
    return _key(cell) in _YES


def parse_state(cell: Cell, header: str = "") -> State | None:
    """None where the cell cannot be read. The header says what a yes or a 1 means."""
    text = text_of(cell)
    if text.startswith("-"):
        return None
    key = _key(cell)
    if is_yes_or_no(cell):
        asks = fold(header)
        inverted = _ASKS_IF_SUSPENDED.search(asks) and not _ASKS_IF_FAILED.search(asks)
        return State.FAILED if (key in _YES) != bool(inverted) else State.SUSPENDED
    if key in _BY_SPELLING:
        return _BY_SPELLING[key]
    # A remark may follow, as in "S (loose)" or "F - leak".
    head = re.split(r"[(:,;]| - ", text)[0]
    if squash(head) in _BY_SPELLING:
        return _BY_SPELLING[squash(head)]
    return _state_in_two_languages(text)


def _state_in_two_languages(text: str) -> State | None:
    states = {_BY_SPELLING.get(word) for word in words_of(text)}
    return states.pop() if len(states) == 1 else None


def suggests_no_failure(note: str) -> str | None:
    """The words of a note that suggest a serviceable unit was removed."""
    found = _NO_FAILURE.search(fold(note))
    return found[0].upper() if found else None


def says_time_expired(note: str) -> bool:
    return _TIME_EXPIRED.search(fold(note)) is not None
