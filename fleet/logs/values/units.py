"""Units of age, and the words that squadrons write for them."""

import re
from typing import NamedTuple

from analysis.messages import Message, gettext_noop
from fleet.logs.values.cells import fold, squash, words_of

UNIT_LABELS = {
    "hours": gettext_noop("hours"),
    "apu-hours": gettext_noop("APU hours"),
    "cycles": gettext_noop("cycles"),
    "starts": gettext_noop("starts"),
    "landings": gettext_noop("landings"),
    "days": gettext_noop("days"),
    "months": gettext_noop("months"),
}
UNITS = tuple(UNIT_LABELS)
CALENDAR_UNITS = ("days", "months")
COUNTED_UNITS = ("cycles", "starts", "landings")


class Unit(NamedTuple):
    name: str
    factor: float = 1
    any_hours: bool = False  # plain "hours" are APU hours where the interval is


CLOCK_HOURS = Unit("hours", any_hours=True)

_SPELLINGS = {
    CLOCK_HOURS: "h hr hrs hour hours ชม ชั่วโมง",
    Unit("hours"): "fh fhs fhr fhrs flighthour flighthours flighthrs flyinghours flthr flthrs flthours "
    "efh eh oh enginehours operatinghours ชั่วโมงบิน ชมบิน ชบ",
    Unit("apu-hours"): "aph apuh apuhr apuhrs apuhour apuhours ชั่วโมงapu ชมapu",
    Unit("cycles"): "cy cyc cycs ccy ccys cycle cycles fc flightcycle flightcycles tac tacs รอบ วงรอบ ไซเคิล",
    Unit("starts"): "start starts ครั้ง สตาร์ท สตาร์ต ครั้งสตาร์ท ครั้งการสตาร์ท ติดเครื่อง ครั้งติดเครื่อง "
    "ครั้งที่ติดเครื่อง ครั้งการติดเครื่อง การติดเครื่อง",
    Unit("landings"): "ld ldg ldgs lndg landing landings ลงจอด การลงจอด ครั้งลงจอด ครั้งการลงจอด เที่ยวลง "
    "ลงสนาม ครั้งลงสนาม",
    Unit("days"): "d dy day days วัน",
    Unit("days", 7): "wk wks week weeks สัปดาห์",
    Unit("months"): "m mo mos mon mth mths month months เดือน ด",
    Unit("months", 12): "y yr yrs year years ปี",
}
_BY_SPELLING = {squash(word): unit for unit, words in _SPELLINGS.items() for word in words.split()}


def are_alike(one: Unit, other: Unit) -> bool:
    return one.name == other.name or (
        (one.any_hours or other.any_hours) and {one.name, other.name} == {"hours", "apu-hours"}
    )


def unit_named(text: str) -> Unit | None:
    return _BY_SPELLING.get(squash(text))


def unit_in_header(header: str) -> Unit | None:
    """The unit in "TSO (FH)". A header that offers several, as the template's does, names none."""
    # "ระยะเวลา…วันที่ถอด" is not in days: Thai has no spaces, so only whole words count.
    words = words_of(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", header))
    if "apu" in words and any(unit_named(word) == CLOCK_HOURS for word in words):
        return Unit("apu-hours")
    # Outside brackets, a single letter or "OH" is more likely to be something else.
    bracketed = words_of(" ".join(re.findall(r"[(\[].*", header)))
    plausible = [
        word for word in words if word in bracketed or (len(word) > 1 and word not in ("oh", "start"))
    ]
    found = {_BY_SPELLING[word] for word in plausible if word in _BY_SPELLING}
    if re.search(r"\b(?:csn|cso|csi)\b", fold(header)):
        found.add(Unit("cycles"))
    if re.search(r"\bls[noi]\b|ลงจอด", fold(header)):
        found.add(Unit("landings"))
    if not found and re.search(r"^ชั่วโมง|^ชม\.|\bhh[.:]mm\b", fold(header)):
        found.add(CLOCK_HOURS)
    if Unit("hours") in found:
        found.discard(CLOCK_HOURS)
    return found.pop() if len(found) == 1 else None


def unit_label(name: str) -> Message:
    return Message(name, gettext_noop("years") if name == "years" else UNIT_LABELS[name])
