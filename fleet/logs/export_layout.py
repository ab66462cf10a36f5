"""What an exporter writes, so that its records read back unchanged.

Write `headers(language)` as one row, with `cells(row, language)` under it, on a sheet of its own. Write
text as text and dates as dates. Name that sheet in the workbook's custom property, and every other
sheet is left unread:

    workbook.set_custom_property(SHEETS_PROPERTY, sheets_property_value(["Records"]))

In CSV, pass each text through `protect_text`, and write dates as year-month-day.
"""

import re
from collections.abc import Iterable
from datetime import date

from fleet.logs.fields import Field
from fleet.logs.results import Row

SHEETS_PROPERTY = "FleetLife data sheets"
_SEPARATOR = "/"  # no sheet's name can hold it

# Fixed here, not in the translations: a workbook must read back whatever becomes of those.
COLUMNS: dict[Field, tuple[str, str]] = {
    Field.PART_NUMBER: ("Part number", "หมายเลขพัสดุ"),
    Field.NAME: ("Description", "ชื่อพัสดุ"),
    Field.SERIAL: ("Serial number", "หมายเลขลำดับ (S/N)"),
    Field.POSITION: ("Position", "ตำแหน่งที่ติดตั้ง"),
    Field.AIRCRAFT: ("Aircraft", "หมายเลขอากาศยาน"),
    Field.INSTALL_DATE: ("Install date", "วันที่ติดตั้ง"),
    Field.REMOVAL_DATE: ("Removal date", "วันที่ถอด"),
    Field.INTERVAL: ("Interval (TBO)", "อายุครบกำหนด (TBO)"),
    Field.AGE: ("TSO", "อายุใช้งาน (TSO)"),
    Field.UNIT: ("Unit", "หน่วยอายุ"),
    Field.STATE: ("F/S", "สถานะ (F/S)"),
    Field.QUANTITY: ("Quantity", "จำนวน"),
    Field.KIND: ("Kind", "ประเภทระเบียน"),
    Field.AS_OF: ("As-of date", "ข้อมูล ณ วันที่"),
    Field.MODE: ("Failure mode", "ลักษณะการชำรุด"),
    Field.NOTE: ("Note", "หมายเหตุ"),
    Field.SQUADRON: ("Squadron", "ฝูงบิน"),
    Field.AIRCRAFT_TYPE: ("Aircraft type", "แบบอากาศยาน"),
    Field.SURVIVOR: ("Is a survivor", "นับเป็นพัสดุที่ยังไม่ชำรุด"),
    Field.SHOP_RESULT: ("Shop result", "ผลการตรวจซ่อม"),
}
_ADDED_LATER = {Field.SURVIVOR, Field.SHOP_RESULT}  # earlier exports lack these
KINDS = {
    "removal": ("removal", "การถอด"),
    "reached": ("reached interval", "ครบอายุ"),
    "installed": ("installed", "ติดตั้งอยู่"),
}
_ANSWERS = {True: ("yes", "ใช่"), False: ("no", "ไม่ใช่")}
_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")


def headers(language: str = "en") -> list[str]:
    return [names[language == "th"] for names in COLUMNS.values()]


def heads_an_export(found: Iterable[str]) -> bool:
    """Whether these are the headers of an export, of this release or an earlier one."""
    lasting = [names for name, names in COLUMNS.items() if name not in _ADDED_LATER]
    return any(map(set(found).issuperset, zip(*lasting, strict=True)))


def survivor_cell(failed: bool, survivor: bool | None, language: str = "en") -> str:
    """Nothing else in a row tells an S that was marked by hand from one that was logged."""
    return "" if failed or survivor is None else _ANSWERS[survivor][language == "th"]


def cells(row: Row, language: str = "en") -> list[str | float | date | None]:
    """The row's cells under `headers`. None and "" are blank cells."""
    reached = not row.failed and row.interval is not None and row.age >= row.interval
    kind = "installed" if row.installed else "reached" if reached else "removal"
    derived = {
        Field.STATE: "F" if row.failed else "S",
        Field.KIND: KINDS[kind][language == "th"],
        Field.SURVIVOR: survivor_cell(row.failed, row.survivor, language),
    }
    return [derived[name] if name in derived else getattr(row, name) for name in COLUMNS]


def sheets_property_value(sheet_names: Iterable[str]) -> str:
    return _SEPARATOR.join(sheet_names)


def sheets_named_by(property_value: str) -> list[str]:
    return property_value.split(_SEPARATOR) if property_value else []


def protect_text(text: str) -> str:
    """Keep a spreadsheet from running a CSV cell as a formula."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def unprotect_text(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text) else text
