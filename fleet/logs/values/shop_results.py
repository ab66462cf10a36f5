"""What the shop found in a removed unit."""

import re

from fleet.logs.values.cells import Cell, fold, text_of

_RESULTS = {
    "no-fault-found": re.compile(
        r"\b(?:n[fte]f|cnd|rtok|no[- ](?:fault|defect|trouble|failure)s?|(?:could|can) ?not duplicate"
        r"|not confirmed|unconfirmed|(?:re)?test(?:ed)? ok)\b|^serviceable$|ไม่พบ|ไม่ชำรุด|^ปกติ$"
    ),
    "pending": re.compile(
        r"\b(?:pending|awaiting|waiting|in (?:work|shop|progress))\b|รอผล|รอตรวจ|รอซ่อม|อยู่ระหว่าง"
    ),
    "confirmed": re.compile(
        r"\b(?:confirmed|(?:fault|defect) found|failed|unserviceable|repaired|scrap(?:ped)?|ber)\b"
        r"|ยืนยัน|พบข้อขัดข้อง|ชำรุด"
    ),
}
SHOP_RESULTS = tuple(_RESULTS)


def shop_result(cell: Cell) -> str:
    """One of SHOP_RESULTS, or "" where the cell does not say."""
    text = fold(text_of(cell))
    return next((result for result, words in _RESULTS.items() if words.search(text)), "")
