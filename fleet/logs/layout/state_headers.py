"""Whether a column tells failures from survivors, judged by its header and its cells together."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum

from fleet.logs.layout.headers import SURE, Match, spaced
from fleet.logs.layout.totals import is_total_label
from fleet.logs.values.cells import Cell, squash, text_of
from fleet.logs.values.states import (
    State,
    asked_by,
    describes_a_fault,
    is_mark,
    legend_in,
    likely_state,
    says_nothing,
    state_named,
    value_key,
)

_FEW_VALUES, _MOST_VALUES = 8, 30
_OF_STATE = re.compile(
    r"\b(?:stat(?:e|us)|stat|cond(?:ition)?|outcome|disposition|serviceability|fate|situation|cens\w*|u/s|s/u)\b"
    r"|(?:remov|maint|event|fail|sched|replace|change)\w* (?:type|code|cat|class|kind|flag|ind)"
    r"|(?:type|kind|nature|category) of (?:remov|maint|event|replace)"
    r"|สถานะ|สถานภาพ|สภาพ|(?:ประเภท|ลักษณะ|ชนิด|แบบ)(?:ของ)?(?:การ)?(?:ถอด|ซ่อม|เปลี่ยน)"
)
# About the paperwork, the shop, the stores or the kind of fault, which change nothing.
_OF_OTHER_THINGS = re.compile(
    r"nature of cond|"
    r"\b(?:w/?o|work ?order|job|ticket|order|po|warrant\w*|claim\w*|shop|repair\w*"
    r"|approv\w*|verif\w*|check\w*"
    r"|inspect\w*|review\w*|sign\w*|report\w*|record\w*|doc\w*|photo\w*|attach\w*|tag\w*|paid|invoice\w*|priority"
    r"|urgent|aog|mel|critical\w*|safety|stock|supply|spare|ship\w*|sent|return\w*|receiv\w*|enter\w*|clos\w*|qa|qc"
    r"|delay\w*|abort\w*|cancel\w*|mission|a/c|aircraft (?:stat|cond)\w*|weather"
    r"|seriali[sz]ed|rotable|hazmat|oem|pma"
    r"|by|crew|shift|sheet|page|engine|side|position|base|wing$|overhauled|new|tci$"
    r"|audit\w*|log ?book|card)\b"
    r"|ใบงาน|ใบสั่ง|เอกสาร|ประกัน|เคลม|อนุมัติ|ตรวจ|ส่งซ่อม|การซ่อม$|หลังซ่อม|เบิก|จัดหา|รายงาน|ด่วน|รูป(?!แบบ)|ภาพถ่าย|ผู้|ลงชื่อ|คลัง|แนบ"
)
_PAPERWORK = re.compile(
    r"open|closed?|completed?|done|finished|pending|approved|draft|submitted|verified|inprogress|inwork|wip"
    r"|awaiting\w*|waiting\w*|new|used|overhauled|oh|repair(?:ed|able)?|scrap(?:ped)?|ber|returned|sent\w*|shipped"
    r"|เปิด(?:งาน)?|ปิด(?:งาน)?(?:แล้ว)?|(?:แล้ว)?เสร็จ\S*|เรียบร้อย|รอ\S+|\S*ดำเนินการ\S*|อนุมัติ\S*|ส่งซ่อม\S*|ซ่อมแล้ว|จำหน่าย|ใหม่"
)
_REASON = re.compile(
    r"\b(?:reason|cause|why|rfr|how mal\w*|defect|discrepancy|fault)\b|สาเหตุ|เหตุผล|ข้อขัดข้อง|อาการ"
)
_AFTERWARDS = re.compile(r"repair|shop|after|stock|supply|ซ่อม|หลัง|คลัง")
_LETTERS = set("fsucir")


class Telling(Enum):
    NO = 0
    PERHAPS = 1  # it must be asked about before it is read
    SURELY = 2


def names_a_reason(header: str) -> bool:
    return _REASON.search(spaced(header)) is not None


def tells_state(
    header: str, cells: Sequence[Cell], match: Match | None = None, is_free: bool = True
) -> Telling:
    """`match` is the header's, as a state's. A column that is not free has a use unless its cells deny it."""
    if (match and match.rank == SURE) or legend_in(header):
        return Telling.SURELY
    words = spaced(header)
    is_of_state = _OF_STATE.search(words) is not None
    asks = asked_by(header)
    distinct = Counter(cells)
    if len(distinct) <= _MOST_VALUES:
        distinct = Counter({cell: count for cell, count in distinct.items() if not is_total_label(cell)})
    values = Counter({cell: count for cell, count in distinct.items() if not says_nothing(cell)})
    if _OF_OTHER_THINGS.search(words) and not match and asks is not State.INSTALLED:
        return _told_despite_its_header(values, words) if is_free else Telling.NO
    if not values:
        return Telling.SURELY if is_free and (match or is_of_state) else Telling.NO
    if len(values) > (10 if is_of_state else 1) * _MOST_VALUES:
        return Telling.NO
    if sum(count for cell, count in values.items() if is_mark(cell)) >= 0.9 * values.total():
        if asks or is_of_state or match:
            return Telling.SURELY
        keys = set(map(value_key, values))
        varies = len(keys) > 1 or (len(distinct) > 1 and not keys & {"0", "1"})
        return Telling.PERHAPS if varies and is_free else Telling.NO
    if names_a_reason(header) and not is_of_state:
        return Telling.NO
    return _told_by_words(values, is_of_state, bool(match or asks), is_free)


def _told_despite_its_header(values: Counter[Cell], header: str) -> Telling:
    """A unit may be serviceable because it was repaired, but not installed or at its TBO."""
    words = [cell for cell in values if len(value_key(cell)) > 1] if len(values) <= _FEW_VALUES else []
    known = set(map(state_named, words))
    passed = {State.SUSPENDED, State.INSTALLED}.intersection(map(likely_state, words))
    is_mixed = State.FAILED in known and passed and not _AFTERWARDS.search(header)
    return Telling.PERHAPS if is_mixed or known & {State.INSTALLED, State.REACHED_INTERVAL} else Telling.NO


def _told_by_words(values: Counter[Cell], is_of_state: bool, is_hinted: bool, is_free: bool) -> Telling:
    keys = set(map(value_key, values))
    are_letters = sum(values[cell] for cell in values if len(value_key(cell)) == 1) >= values.total() / 2
    states = {cell: state_named(cell) if are_letters or len(value_key(cell)) > 1 else None for cell in values}
    if are_letters and not is_of_state and not (keys <= _LETTERS and keys & set("fs") and len(keys) > 1):
        readable = sum(values[cell] for cell in values if value_key(cell) in "fs")
        if not (keys >= set("fs") and readable >= 0.9 * values.total()) and not (
            is_hinted and keys <= set("fs")
        ):
            return Telling.NO
    known = set(states.values()) - {None}
    share = sum(values[cell] for cell, state in states.items() if state) / values.total()
    is_mixed = len(known) > 1 and bool(known & {State.FAILED, State.REMOVED})
    if not is_free:
        if is_mixed and share >= 0.9:
            return Telling.SURELY
        return Telling.PERHAPS if State.INSTALLED in known and 1 < len(values) <= _FEW_VALUES else Telling.NO
    if is_of_state:
        return _told_under_a_state_header(values, states, share)
    if (
        (is_hinted and share >= 0.5)
        or (is_mixed and share >= 0.9)
        or (known == {State.FAILED} and share == 1)
    ):
        return Telling.SURELY
    likely = {likely_state(cell) for cell in values if len(squash(text_of(cell))) > 1}
    has_survivors = (known | likely) & {State.SUSPENDED, State.REACHED_INTERVAL, State.INSTALLED}
    is_few = len(values) <= _FEW_VALUES and (len(values) > 1 or State.INSTALLED in known)
    return (
        Telling.PERHAPS if is_few and (has_survivors or are_letters or State.FAILED in known) else Telling.NO
    )


def _told_under_a_state_header(
    values: Counter[Cell], states: dict[Cell, State | None], share: float
) -> Telling:
    """ "Condition" may as well name the fault, in words or in a code."""
    others = sum(values[cell] for cell, state in states.items() if state not in (None, State.FAILED))
    is_free_text = len(values) > 2 * _FEW_VALUES and others < 0.02 * values.total()
    if is_free_text or all(_PAPERWORK.fullmatch(value_key(cell)) for cell in values):
        return Telling.NO
    if share >= 0.5 or ("f" in map(value_key, values) and len(values) <= _FEW_VALUES):
        return Telling.SURELY
    likely = {likely_state(cell) for cell in values if len(value_key(cell)) > 1}
    faults = sum(count for cell, count in values.items() if describes_a_fault(text_of(cell)))
    names_faults = faults > values.total() / 2 or len(values) > _FEW_VALUES
    if names_faults and likely <= {None, State.FAILED}:
        return Telling.NO
    return (
        Telling.SURELY
        if any(state and len(value_key(cell)) > 1 for cell, state in states.items())
        else Telling.PERHAPS
    )
