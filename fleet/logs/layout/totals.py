"""The labels of rows that sum up others."""

import re

from fleet.logs.values.cells import Cell, fold, text_of

_TOTAL_WORD = (
    r"(?:(?:grand|sub)[- ]?)?totals?|sum|average|avg|mean|median|count|max(?:imum)?|min(?:imum)?"
    r"|mtb(?:f|ur|r)|(?:number|no\.?) of|(?:ยอด|ผล)?รวม(?:ทั้งสิ้น|ทั้งหมด)?|(?:ค่า)?เฉลี่ย|จำนวน(?:ทั้งหมด|รวม)?"
)
_TOTALLED = (
    r"tso|ages?|hours|hrs|fh|time|removals|failures|items|rows|records|parts|units|qty|all|ea|รายการ|ชั่วโมง|ชิ้น"
)
# "TOTAL AIR TEMPERATURE PROBE" is a part, so a name must be a total's label from end to end.
_TOTAL = re.compile(
    rf"(?:{_TOTAL_WORD})(?:[ :=.()\d]|{_TOTALLED})*|\S*\d\S* (?:total|count|average|ผลรวม|รวม)"
)
TOTAL_START = re.compile(rf"(?:{_TOTAL_WORD})(?![a-z\d-])")


def is_total_label(cell: Cell) -> bool:
    return isinstance(cell, str) and _TOTAL.fullmatch(fold(text_of(cell[:80]))) is not None
