"""Whether a row is a failure, a suspension or a unit still installed."""

import re
from enum import Enum
from functools import lru_cache

from fleet.logs.values.cells import Cell, fold, is_blank, squash, text_of, words_of


class State(Enum):
    FAILED = "failed"
    SUSPENDED = "suspended"
    REACHED_INTERVAL = "reached interval"
    INSTALLED = "installed"
    REMOVED = "removed"  # says nothing about failure
    IN_STORE = "in store"
    LEFT_OUT = "left-out"  # by the user


def _by_spelling(spellings: dict[State, str]) -> dict[str, State]:
    return {squash(word): state for state, words in spellings.items() for word in words.split()}


_CERTAIN = _by_spelling(
    {
        State.FAILED: "f fail failed failure failures unscheduled unsched unsch unscheduledremoval unplanned "
        "earlyremoval premature prematureremoval broken defect defective event u us "
        "unserviceable unserv unsvc "
        "notserviceable nonscheduled notscheduled corrective faulty fault inop "
        "inoperative malfunction breakdown "
        "damaged uncensored ชำรุด การชำรุด เสีย ขัดข้อง ล้มเหลว เสียหาย ก่อนกำหนด ถอดก่อนกำหนด ก่อนครบอายุ "
        "ถอดก่อนครบอายุ การถอดก่อนครบอายุ นอกแผน ไม่ครบอายุ ไม่ตามกำหนด ใช้ไม่ได้ ใช้งานไม่ได้ ใช้การไม่ได้ "
        "ใช้ราชการไม่ได้ ก่อนอายุ นอกกำหนด",
        State.SUSPENDED: "s susp suspend suspended suspension suspensions c censored rightcensored "
        "survived survivor notfailed nofailure unfailed scheduled sched sch "
        "scheduledremoval planned serviceable "
        "svc preventive preventative runout ไม่ชำรุด ยังไม่ชำรุด ไม่เสีย ยังไม่เสีย ไม่ขัดข้อง ระงับ ปกติ ใช้ได้ "
        "ใช้งานได้ ยังใช้งานได้ ใช้การได้ ใช้ราชการได้ ตามกำหนด ถอดตามกำหนด ตามแผน",
        State.REACHED_INTERVAL: "reachedinterval reachedtbo tbo timeexpired timechange timex lifeexpired "
        "tboreached tboexpired tbodue ครบอายุ ครบกำหนด ถอดครบอายุ ถอดเมื่อครบอายุ ถอดตามอายุ ครบอายุใช้งาน "
        "ครบอายุการใช้งาน ครบtbo หมดอายุ ครบชั่วโมง ครบวาระ ตามอายุ",
        State.INSTALLED: "installed installedunit stillinstalled onaircraft onwing inservice inuse running "
        "stillrunning fitted onac stillinservice stillinuse stillfitted "
        "stillonaircraft notremoved inoperation "
        "ติดตั้งอยู่ ยังติดตั้งอยู่ ติดตั้ง ใช้งานอยู่ ยังใช้งานอยู่ ยังไม่ถอด กำลังใช้งาน",
        State.REMOVED: "removal removed การถอด ถอด ถอดแล้ว ถอดออก",
        State.IN_STORE: "stored instore instoreus instock stock spare inshop inrepair คงคลัง ในคลัง",
    }
)
# Suggested when the user is asked. "Active" may as well be said of a part number, and "OK" of a repair.
_LIKELY = _by_spelling(
    {
        State.FAILED: "bad dead ng nok notok rejected scrapped worn cm unsat early พัง",
        State.SUSPENDED: "ok good pass passed sat survive surviving expired due routine pm "
        "hardtime ดี สภาพดี ผ่าน",
        State.INSTALLED: "i active alive live current operating operational working flying onboard mounted "
        "duesoon overdue ใช้งาน ใช้งานปกติ ประจำการ ใกล้ครบอายุ ใกล้ครบกำหนด บนเครื่อง อยู่บนเครื่อง",
    }
)
_YES = {"1", "y", "yes", "true", "t", "ใช่"}
_NO = {"0", "n", "no", "false", "ไม่", "ไม่ใช่"}
_TICKS = {
    "x",
    "/",
    "✓",
    "✔",
    "✔️",
    "√",
    "☑",
    "☒",
    "✅",
    "●",
    "•",
    "*",
    "ü",
    "✗",
    "✘",
    "×",
}  # ü is Wingdings' tick
_NEGATION = re.compile(r"\b(?:not|no|non|never|without)\b(?!\.|\W*$)|ไม่(?!ใช่)")
_ANSWER_HINT = re.compile(
    r"\b(?:y(?:es)? ?(?:/|or) ?no?|[01] ?/ ?[01]|true ?/ ?false)\b|ใช่ ?/ ?ไม่(?:ใช่)?|หรือไม่"
)
_ASKS = {
    State.FAILED: re.compile(
        r"fail|\bevent\b|unsched|un-sched|unplanned|unserv|uncensor|defect|broken|prematur|\bearly\b|\bfault|^f/?s$"
        r"|\bf or s\b|^(?:f|u|u/s|unsch)$|ชำรุด|เสีย|ขัดข้อง|ก่อน(?:กำหนด|ครบ|อายุ)|นอกแผน"
    ),
    State.SUSPENDED: re.compile(
        r"(?<!un)censor(?:ed|ing)|suspen|(?<!un)(?<!un-)sched|surviv|\bplanned|\bserviceable|reached|expired|^s(?:ch)?$"
        r"|\btime change|(?<!ก่อน)ครบ(?:อายุ|กำหนด)|ตาม(?:กำหนด|แผน|อายุ)|หมดอายุ|ใช้(?:งาน|การ)?ได้"
    ),
    State.INSTALLED: re.compile(
        r"\b(?:installed|fitted|on[- ](?:wing|aircraft|a/c)|in[- ](?:service|use)|running)\b|ติดตั้ง|ใช้งานอยู่"
    ),
    State.REMOVED: re.compile(r"\bremov(?:ed|al)\W*$|ถอด(?:แล้ว|ออก)?\W*$"),
}
_OPPOSITE = {
    State.FAILED: State.SUSPENDED,
    State.SUSPENDED: State.FAILED,
    State.INSTALLED: State.REMOVED,
    State.REMOVED: State.INSTALLED,
}
_LEGEND = re.compile(r"(?<![^\s(\[,;/:])(\w{1,3}) ?= ?(.+?)(?=[,;/)\]]|$|\s\w{1,3} ?=)")
_THAI_FAILURE = re.compile(r"(?:ถอด(?:เพราะ|เนื่องจาก)?)?(?:ชำรุด|เสีย|ขัดข้อง)(?:ก่อน\S+|ระหว่าง\S+|ใช้\S*ไม่ได้)?")

_ODD_REMOVAL = (
    r"cann(?:ed|'d)? (?:from|to|for)\b|\bcann\b|\bcann?ibali[sz]|\brobbed\b|\bn[ft]f\b"
    r"|\bno (?:fault|defect|trouble|failure)s?\b|\bcould not duplicate\b|\bfor (?:access|convenience)\b"
    r"|ไม่พบ(?:ข้อขัดข้อง|ข้อบกพร่อง|การชำรุด|ความผิดปกติ|อาการ)|ถอดสับ|ถอดยืม|ถอดไปใช้"
)
_TIME_EXPIRED = re.compile(
    r"\btime (?:expired|change)\b|\breached (?:tbo|interval)\b|\btbo (?:due|reached|expired)\b|^scheduled\b"
    r"|^(?:ถอด)?ครบ(?:อายุ|กำหนด)"
)
_PLANNED = (
    r"\b(?:mod(?:ification)?|upgrade|retrofit|tcto|service bulletin|(?:sb"
    r"|ad) compliance|convenience|preventive"
    r"|(?<!not )(?<!un-)(?<!non-)(?:planned|scheduled)|hard time|high time|time[- ]?ex"
    r"|life (?:limit(?:ed)?|expired)"
    r"|(?:tci|tbo|overhaul|o/h|inspection|calendar|life|time) (?:due(?! to)|expir\w+)"
    r"|due (?:for )?(?:tci|tbo|overhaul|o/h|inspection|change|replacement))\b"
    r"|(?<!ก่อน)(?<!ไม่)(?<!ใกล้)(?:ครบ(?:อายุ|กำหนด|ชั่วโมง|วาระ|รอบ)|ตาม(?:แผน|กำหนด|วาระ|อายุ|ระยะ))|หมดอายุ|ดัดแปลง"
)
_STILL_ON = (
    r"\bstill (?:installed|fitted|running|in (?:service|use)|on (?:wing|a/c|aircraft))"
    r"|\bnot removed|ยัง(?:ติดตั้ง|ใช้งาน)อยู่|ยังไม่ถอด"
)
_NO_FAILURE = re.compile(f"{_ODD_REMOVAL}|{_TIME_EXPIRED.pattern}")
_MAYBE_NO_FAILURE = re.compile(f"{_NO_FAILURE.pattern}|{_PLANNED}|{_STILL_ON}")
_AT_A_WORD = re.compile(
    rf"(?<![a-z])(?=[a-z])(?:{_MAYBE_NO_FAILURE.pattern})"
)  # quicker, where there is no Thai
_NOT_FOR_AGE = re.compile(r"mod|upgrade|retrofit|tcto|bulletin|compliance|convenience|ดัดแปลง")
_AROUND_A_PLAN = re.compile(
    r"\b(?:remov\w+|replace\w*|change|maint\w*|for|due|reached|tci|item)\b|ถอด|เปลี่ยน|ใช้งาน|การ|เพื่อ"
)
_NEVER_OVERHAULED = re.compile(
    r"(?:brand)?new(?:part|unit)?|(?:sameas)?tsn|never\w*|not?(?:overhauled|oh)|(?:ของ)?ใหม่|(?:ยัง)?ไม่เคย\S*"
)
_FAULT = re.compile(
    r"\b(?:fail|leak|crack|broke|break|worn|wear|corro|inop|defect|fault|damag|jam|stuck|seiz|nois|vibrat|burn"
    r"|overheat|short|erratic|intermittent|malfunc|loose|bent|chaf|clog|block|contamin"
    r"|fod\b|low\b|high (?!time)|slow"
    r"|no (?:output|power|signal|indication)|not (?:work|operat)|out of|unserv|unsched|u/s"
    r"|error|drift|fluctuat|sheared)"
    r"|ชำรุด|เสีย|ขัดข้อง|รั่ว|ซึม|ร้าว|แตก|หัก|สึก|ไหม้|ติดขัด|ไม่ทำงาน|สั่น|ผุ|สนิม|ตัน|หลวม|ขาด|ผิดปกติ"
)


def value_key(cell: Cell) -> str:
    """Equal for the spellings of one value: 1 and 1.0, or U/S and u/s."""
    text = re.sub(r"(?<=\d)[.,]0+$", "", text_of(cell))
    sign = "-" if re.match(r"-\d", text) else ""
    return sign + squash(text) or text or "blank"


def is_yes_or_no(cell: Cell) -> bool:
    return value_key(cell) in _YES or value_key(cell) in _NO


def is_yes(cell: Cell) -> bool:
    return value_key(cell) in _YES


def is_mark(cell: Cell) -> bool:
    """A yes, a no or a tick: only its header can say what it means."""
    return is_yes_or_no(cell) or value_key(cell) in _TICKS


def says_nothing(cell: Cell) -> bool:
    return is_blank(cell) and not is_mark(cell)


def is_denial(cell: Cell) -> bool:
    return value_key(cell) in _NO


@lru_cache(maxsize=1024)
def asked_by(header: str) -> State | None:
    """What a yes means under this header, if it leaves no doubt."""
    text = _ANSWER_HINT.sub(" ", fold(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header))).strip(" ()[]?")
    if re.search(
        r"\b(?:confirm|verif|repeat|mode|code|count|number|qty|in[- ]?flight|report)|จำนวน|ซ้ำ", text
    ):
        return None
    asked = [state for state, words in _ASKS.items() if words.search(text)]
    if {State.FAILED, State.SUSPENDED} <= set(asked) and not re.search(r"fail\w* ?(?:/|or) ?susp", text):
        return None
    state = next(iter(asked), None)
    return _OPPOSITE[state] if state and _NEGATION.search(text) else state


@lru_cache(maxsize=1024)
def legend_in(header: str) -> dict[str, State]:
    """As in "Status (1 = failed, 0 = running)"."""
    pairs = [(value_key(value), state_named(words)) for value, words in _LEGEND.findall(fold(header))]
    return {value: state for value, state in pairs if state}


def state_named(cell: Cell) -> State | None:
    """What the cell says for certain, whatever its header."""
    text = text_of(cell)
    if text.startswith("-") or len(text) > 100:
        return None
    # A remark may follow, as in "S (loose)" or "F - leak".
    for words in (text, re.split(r"[(:,;]| - ", text)[0]):
        key = squash(words)
        state = _CERTAIN.get(key) or (State.FAILED if _THAI_FAILURE.fullmatch(key) else None)
        if state and (state is not State.REMOVED or words == text):
            return state
    states = {_CERTAIN.get(word) for word in words_of(text)}  # two languages, or "Removed, scheduled"
    states -= {State.REMOVED} if len(states) > 1 else set()
    return states.pop() if len(states) == 1 else None


def likely_state(cell: Cell) -> State | None:
    text = text_of(cell)
    if state := state_named(cell) or _LIKELY.get(squash(text)):
        return state
    if doubts_failure(text):
        return State.INSTALLED if re.search(_STILL_ON, fold(text)) else State.SUSPENDED
    return State.FAILED if describes_a_fault(text) else None


def parse_state(cell: Cell, header: str = "") -> State | None:
    """None where the cell is not certain. The header says what a yes, a 1 or a tick means."""
    legend = legend_in(header)
    if stated := legend.get(value_key(cell)):
        return stated
    if not is_mark(cell):
        return state_named(cell)
    others = [
        state for value, state in legend.items() if is_mark(value) and is_denial(value) != is_denial(cell)
    ]
    if others:
        return _OPPOSITE.get(others[0])
    asked = asked_by(header)
    return _OPPOSITE[asked] if asked and is_denial(cell) else asked


def planned_reason(cell: Cell) -> State | None:
    """The state of a unit whose whole reason for removal is a plan, as "TCI DUE" or "MODIFICATION"."""
    text = fold(text_of(cell))
    state = state_named(cell) if len(text) > 2 else None
    if state in (State.SUSPENDED, State.REACHED_INTERVAL, State.INSTALLED) and not describes_a_fault(text):
        return state
    rest = re.sub(_PLANNED, " ", text)
    return State.SUSPENDED if rest != text and not squash(_AROUND_A_PLAN.sub(" ", rest)) else None


def describes_a_fault(text: str) -> bool:
    return _FAULT.search(re.sub(r"not? fail\w*|ไม่(?:ชำรุด|เสีย|ขัดข้อง)", " ", fold(text))) is not None


def suggests_no_failure(note: str) -> str | None:
    """The words of a note that suggest a serviceable unit was removed."""
    found = _NO_FAILURE.search(fold(note))
    return found[0].upper() if found else None


def doubts_failure(note: str) -> str | None:
    """Those words, or others that speak of a plan or of a unit that is still installed."""
    if found := (_AT_A_WORD if note.isascii() else _MAYBE_NO_FAILURE).search(fold(note)):
        return found[0].upper()
    key = squash(note) if 2 < len(note) < 20 else ""
    is_survivor = _CERTAIN.get(key) not in (None, State.FAILED, State.REMOVED, State.IN_STORE)
    return note.upper() if is_survivor or _LIKELY.get(key) is State.INSTALLED else None


def is_cut_short(reason: Cell) -> bool:
    """Whether a planned removal had nothing to do with the unit's age, as for a modification."""
    return _NOT_FOR_AGE.search(fold(text_of(reason))) is not None


def says_time_expired(note: str) -> bool:
    return _TIME_EXPIRED.search(fold(note)) is not None


def says_never_overhauled(cell: Cell) -> bool:
    """Written in place of a TSO."""
    return isinstance(cell, str) and _NEVER_OVERHAULED.fullmatch(squash(cell)) is not None
