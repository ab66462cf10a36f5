"""The headers that people write, in English and Thai, whole or cut short."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

from fleet.logs.export_layout import COLUMNS
from fleet.logs.fields import Field
from fleet.logs.values.cells import fold, squash, words_of
from fleet.logs.values.units import unit_named

Name = TypeVar("Name", bound=str)

SURE = 0
# The ranks of the age's headers below TSO.
SINCE_INSTALL, SINCE_NEW, ANY_HOURS, UNSURE_HOURS = 2, 3, 4, 5
CUT_SHORT = 0.5
_BRACKETS = re.compile(r"[(\[][^()\[\]]*(?:[)\]]|$)")
_THAI = re.compile("[\u0e01-\u0e5b]+")
# "TSO (average)" and "Hours remaining" are not ages.
_DERIVED = re.compile(r"\b(?:avg|average|mean|median|total|sum|min|max|remaining|left)\b|เฉลี่ย|รวม|เหลือ")
_FILLER = {"in", "at", "of", "the", "flight", "flying", "apu"}


class Match(NamedTuple):
    rank: float  # of two columns for one field, the lower rank wins
    name: str


class Vocabulary(Generic[Name]):
    """For each field, lists of headers parted by commas: the surest list first."""

    def __init__(self, headers: Mapping[Name, tuple[str, ...]]) -> None:
        self._exact: dict[str, Match] = {}
        self._starts: dict[str, Match | None] = {}
        self.match = lru_cache(maxsize=4096)(self._match)
        for name, lists in headers.items():
            for rank, phrases in enumerate(lists):
                for phrase in filter(None, map(squash, phrases.split(","))):
                    self._exact.setdefault(phrase, Match(rank, name))
        for phrase, match in self._exact.items():
            if match.rank == SURE:
                self._add_starts(phrase, Match(CUT_SHORT, match.name))

    def _add_starts(self, phrase: str, match: Match) -> None:
        """A start that two fields share means neither. "Interv" is "Interval", not "Interval unit"."""
        for length in range(len(phrase) - 1, 3 if phrase.isascii() else 6, -1):
            start = phrase[:length]
            if start in self._exact and self._exact[start].rank == SURE:
                return
            if self._starts.setdefault(start, match) != match:
                self._starts[start] = None

    def exact(self, header: str) -> Match | None:
        return self._exact.get(squash(header))

    def _match(self, header: str) -> Match | None:
        if not header or len(header) > 200:
            return None
        whole = squash(header)
        if whole in self._exact:
            return self._exact[whole]
        if is_derived(header):
            return None
        matches = [self._exact[form] for form in _forms(fold(header)) if form in self._exact]
        return min(matches, key=lambda match: match.rank) if matches else self._starts.get(whole)


def is_derived(header: str) -> bool:
    return _DERIVED.search(fold(header)) is not None


def spaced(header: str) -> str:
    """Folded, with the words of PartTimeSince and TSI_HOURS parted."""
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header))


def _forms(header: str) -> list[str]:
    """The header without its brackets, its unit, or one of its two languages."""
    bare = _BRACKETS.sub(" ", header)
    forms = [bare, "".join(_THAI.findall(bare)), _THAI.sub(" ", bare)]
    if _THAI.search(header):
        forms += [_THAI.sub(" ", header), *_BRACKETS.findall(header)]
    without_unit = [
        "".join(word for word in words_of(form) if word not in _FILLER and not unit_named(word))
        for form in forms
    ]
    return [*map(squash, forms), *without_unit]


_LOG_HEADERS: dict[Field, tuple[str, ...]] = {
    Field.PART_NUMBER: (
        "part number, part no, part num, part nr, part nbr, P/N, part numbers, หมายเลขชิ้นส่วน, เลขพัสดุ, "
        "รหัสพัสดุ, หมายเลขอะไหล่, รหัสอะไหล่, รหัสชิ้นส่วน",
        "item number, part code, part id, mfr P/N",
    ),
    Field.NAME: (
        "part name, part description, nomenclature, item name, item description, component name, desc, "
        "ชื่อชิ้นส่วน, ชื่ออะไหล่, ชื่ออุปกรณ์, ชื่อรายการ, รายการพัสดุ",
        "name, component, noun, TCI, รายการ, ชื่อ, คำอธิบาย, พัสดุ, ชิ้นส่วน",
        "part, รายละเอียด",
    ),
    Field.AGE: (
        "time since overhaul, hours since overhaul, cycles since overhaul, CSO, TSO at removal, TSO removal, "
        "age at removal, age at failure, time to failure, current TSO, current age, "
        "ระยะเวลาที่ใช้งานจนถึงวันที่ถอดออก, ระยะเวลาที่ใช้งาน, ระยะเวลาใช้งาน, อายุการใช้งาน, ชั่วโมงใช้งาน, "
        "ชั่วโมงการใช้งาน, ชม.ใช้งาน, อายุเมื่อถอด, อายุใช้งาน, since overhaul, since last overhaul, since OH, "
        "TSOH, TSMOH, LSO, landings since overhaul, อายุหลังซ่อมใหญ่, อายุตั้งแต่ซ่อมใหญ่, ชั่วโมงหลังซ่อมใหญ่",
        "age, time in service, อายุ, life used, time used, hours used, hours to failure, อายุที่ใช้ไป",
        "TSI, CSI, TSI at removal, TSI removal, time since installation, time since install, "
        "hours since installation, since installation, ageing since installation, time on wing",
        "TSN, CSN, TSN at removal, TSN removal, time since new, since new, ageing since new, LSN, อายุตั้งแต่ใหม่",
        "time, hours, hrs, FH, flight hours, operating hours, cycles, ชั่วโมง, ชั่วโมงบิน, running hours, "
        "run hours, hours run, run time, running time, operating time, service hours, "
        "landings, LDG, starts, FC, ชม., "
        "ชม.บิน, รอบ, จำนวนรอบ, จำนวนการลงจอด",
    ),
    Field.INTERVAL: (
        "interval, TBO, time between overhaul, time between overhauls, TCI interval, TBO interval, "
        "overhaul interval, replacement interval, life limit, อายุครบกำหนด, กำหนดอายุ, เกณฑ์อายุ, อายุกำหนด, "
        "รอบการเปลี่ยน, รอบการซ่อมใหญ่, เกณฑ์การเปลี่ยน, ระยะเวลาที่กำหนด",
    ),
    Field.UNIT: (
        "units, age unit, time unit, interval unit, TBO unit, TSO unit, unit of age, หน่วย",
        "unit count, UOM, unit of measure, หน่วยนับ",
    ),
    Field.STATE: (
        "F or S, S/F, failed/suspended, failure/suspension, failed or suspended, failure or suspension, "
        "state F or S, removal type, type of removal, maintenance type, scheduled/unscheduled, "
        "unscheduled/scheduled, ชำรุด/ไม่ชำรุด, ประเภทการถอด",
        "state, status, failed, failure, censored, censoring, suspended, event, scheduled, unscheduled, "
        "type, result, condition, current status, current SN status description, สถานะ, "
        "สถานภาพ, สภาพ, ชำรุด, ประเภท",
    ),
    Field.QUANTITY: (
        "qty, จำนวนของ TCI, จำนวนพัสดุ, จำนวนชิ้น",
        "count, number of units, no of units, จำนวนที่ถอด",
    ),
    Field.SERIAL: (
        "serial, serial no, serial nr, ser no, S/N, part serial number, หมายเลขลำดับ, หมายเลขซีเรียล, ซีเรียล, "
        "หมายเลขประจำพัสดุ, หมายเลขประจำตัว, หมายเลขเครื่อง",
    ),
    Field.POSITION: ("pos, ตำแหน่ง, ตำแหน่งติดตั้ง", "location"),
    Field.AIRCRAFT: (
        "RTAF number, RTAF no, aircraft number, aircraft no, A/C, A/C no, A/C number, "
        "tail number, tail no, tail, "
        "registration, หมายเลข อ., หมายเลข ทอ., หมายเลข บ., หมายเลขเครื่องบิน, เลข ทอ., อากาศยาน",
    ),
    Field.INSTALL_DATE: (
        "installation date, installed date, date installed, date of installation, inst date, installed on, "
        "date fitted, วันติดตั้ง",
    ),
    Field.REMOVAL_DATE: (
        "remove date, removed date, date removed, date of removal, removed on, failure date, "
        "date of failure, "
        "วันที่ถอดออก, วันถอด, วันที่ถอดเปลี่ยน, วันที่ชำรุด",
        "date, วันที่",
    ),
    Field.AS_OF: ("as of, as at, ณ วันที่", "status date"),
    Field.MODE: ("mode of failure, mode, รูปแบบการชำรุด, โหมดการชำรุด",),
    Field.NOTE: (
        "notes, remark, remarks, บันทึกข้อขัดข้อง/สาเหตุของการถอดออก, บันทึกข้อขัดข้อง",
        "comment, comments, reason, reason for removal, removal reason, discrepancy, defect, cause, "
        "ข้อขัดข้อง, สาเหตุ, สาเหตุการถอด, สาเหตุของการถอดออก, บันทึก, อาการ",
    ),
    Field.KIND: ("kind of record, record kind",),
    Field.SQUADRON: ("sqn, sqdn, ฝูง",),
    Field.AIRCRAFT_TYPE: ("A/C type, aircraft model, แบบ บ., แบบ อ.",),
    Field.SURVIVOR: ("is survivor",),
    Field.SHOP_RESULT: (
        "shop result, shop finding, shop findings, shop report, repair finding, ผลการตรวจซ่อม, ผลการซ่อม, "
        "ผลการตรวจจากโรงซ่อม",
    ),
    Field.PER_AIRCRAFT: (
        "quantity per aircraft, qty per aircraft, qty per A/C, quantity per A/C, qty/A/C, qty/aircraft, QPA, "
        "units per aircraft, per aircraft, จำนวนต่อเครื่อง, จำนวนต่ออากาศยาน, จำนวนต่อลำ, จำนวนติดตั้งต่อเครื่อง",
    ),
    Field.CHAPTER: (
        "ATA, ATA chapter, chapter, ATA code, WUC, work unit code, ATA chapter or work unit code, ATA/WUC, "
        "JASC code, บท ATA, หมวด ATA, รหัสระบบ",
    ),
    Field.COST: ("cost, unit cost, price, unit price, replacement cost, ราคา, ราคาต่อหน่วย, ค่าใช้จ่าย",),
    Field.BETA: ("shape parameter, β, beta, shape, ค่า β, พารามิเตอร์รูปร่าง",),
    Field.ALPHA: ("characteristic life, α, alpha, η, eta, scale parameter, ค่า α, อายุลักษณะเฉพาะ",),
    Field.DELTA: ("delta, Δ, delta Δ, ค่า Δ, เดลตา, เดลต้า",),
}

LOG_VOCABULARY = Vocabulary(
    {
        name: (",".join([*COLUMNS.get(name, ()), surest]), *others)
        for name, (surest, *others) in _LOG_HEADERS.items()
    }
)
