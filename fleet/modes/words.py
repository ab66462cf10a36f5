"""The words by which a note names a failure mode, in English and Thai."""

import re
import unicodedata
from typing import NamedTuple

from analysis.messages import gettext_noop


class Mode(NamedTuple):
    name: str
    """As stored, so that squadrons who read different languages pool their failures."""
    words: re.Pattern[str]


def _mode(name: str, english: str, thai: str) -> Mode:
    # Thai is written without spaces, so only English words need their edges.
    return Mode(name, re.compile(rf"(?<![a-z])(?:{english})(?![a-z])|{thai}"))


MODES = (
    _mode(gettext_noop("Leak"), r"leak\w*|leek(?:ing|age)?|seep\w*|weeping", "รั่ว|ซึม"),
    _mode(gettext_noop("Crack"), r"crack\w*|fatigue", "แตกร้าว|ร้าว"),
    _mode(
        gettext_noop("Broken"),
        r"broken?|breakage|fractur\w*|shear(?:ed)?|ruptur\w*|torn",
        "แตก(?!ร้าว|ต่าง)|หัก(?!ล้าง|ลบ)|ฉีก",
    ),
    _mode(gettext_noop("Wear"), r"worn|wear(?:ing)?|chaf(?:e|ed|ing)|ero(?:ded|sion)", "สึก"),
    _mode(gettext_noop("Corrosion"), r"corro\w*|rust(?:y|ed)?|pitt(?:ed|ing)", "สนิม|ผุ|กัดกร่อน"),
    _mode(gettext_noop("Vibration"), r"vibrat\w*|vib", "สั่น"),
    _mode(gettext_noop("Noise"), r"nois[ey]", "เสียงดัง|เสียงผิดปกติ"),
    _mode(
        gettext_noop("Stuck"),
        r"stuck|stick(?:s|ing|y)|seiz(?:ed|ure)|jam(?:med|ming)?|binding",
        "ติดขัด|ค้าง|ฝืด",
    ),
    _mode(gettext_noop("Blocked"), r"clog\w*|block(?:ed|age)|contaminat\w*|dirty", "อุดตัน|สกปรก|ปนเปื้อน"),
    _mode(
        gettext_noop("Overheat"), r"over ?heat\w*|over ?temp\w*|burn(?:t|ed)", "ร้อนจัด|ร้อนเกิน|ความร้อนสูง|ไหม้"
    ),
    _mode(
        gettext_noop("Electrical fault"), r"short(?:ed| circuit)|open circuit|arcing", "ลัดวงจร|ช็อต|ช๊อต|ไฟรั่ว"
    ),
    _mode(
        gettext_noop("Low pressure"),
        r"low (?:oil |fuel |hyd\w* )?press\w*|press\w* (?:low|drop\w*)",
        "(?:แรง|ความ)ดัน(?:ต่ำ|ตก)",
    ),
    _mode(
        gettext_noop("Unsteady output"),
        r"fluctuat\w*|erratic|intermittent\w*|surg(?:e|ing)",
        "แกว่ง|ไม่นิ่ง|ไม่คงที่",
    ),
    _mode(gettext_noop("Foreign object damage"), r"fod|bird ?strike|foreign object", "นกชน|ชนนก|วัตถุแปลกปลอม"),
    _mode(gettext_noop("Loose"), r"loose\w*", "หลวม"),
    _mode(
        gettext_noop("Inoperative"),
        r"inop|inoperative|no output|not (?:work|operat|start)\w*",
        "ไม่ทำงาน|สตาร์ทไม่ติด",
    ),
)
# It says that the unit stopped, not why, so any other mode in the note is the better one.
_SYMPTOM = "Inoperative"
# "No leak", "leak check" and ไม่พบการรั่ว name a mode that was not found.
_DENIED = re.compile(
    r"(?:(?<![a-z])(?:no|not|nil|without|(?:check|inspect|test)\w* for)"
    r"(?: (?:signs?|evidence) of)?(?: [a-z]+)? "
    r"|(?:ไม่|ไม่พบ|ไม่มี|ตรวจ|ตรวจสอบ|ทดสอบ) ?(?:การ|รอย|อาการ)?)$"
)
_ONLY_TESTED = re.compile(r" (?:check|test|inspection)\w*(?! fail)(?![a-z])")
_STILL_DENIED = re.compile(r" ?(?:or|nor|/|หรือ)? ?")


def modes_in(note: str) -> dict[str, str]:
    """Each mode that the note names, with its word."""
    # NFKC splits the Thai vowel ำ in two, which is also how some people type it.
    text = " ".join(unicodedata.normalize("NFKC", note).replace("\u0e4d\u0e32", "\u0e33").casefold().split())
    matches = [(match, mode.name) for mode in MODES for match in mode.words.finditer(text)]
    found: dict[str, str] = {}
    end, denied = 0, False
    for match, name in sorted(matches, key=lambda each: (each[0].start(), -each[0].end())):
        if match.start() < end:
            continue
        follows_denied = denied and bool(_STILL_DENIED.fullmatch(text, end, match.start()))
        end = match.end()
        denied = follows_denied or bool(_DENIED.search(text[max(match.start() - 40, 0) : match.start()]))
        if not denied and not _ONLY_TESTED.match(text, end):
            found.setdefault(name, match[0])
    return {name: word for name, word in found.items() if name != _SYMPTOM} or found
