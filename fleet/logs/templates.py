"""Blank workbooks for squadrons to fill in. The log's first twelve columns are the DAE's own."""

import io
from typing import NamedTuple

import xlsxwriter

_PREPARED_ROWS = 5000
_FIRST_DATA_ROW = 3


class _Column(NamedTuple):
    english: str
    thai: str
    width: int
    holds: str = "text"  # text keeps Excel from turning the aircraft 5/31 into a date


_UNIT_ON_AIRCRAFT = (
    _Column("ID.", "ลำดับ", 7, "number"),
    _Column("Part_Number", "หมายเลขพัสดุ", 18),
    _Column("Description", "ชื่อพัสดุ", 34),
    _Column("Serial_Number", "หมายเลขลำดับ (S/N)", 17),
    _Column("Position", "ตำแหน่งที่ติดตั้ง", 14),
    _Column("RTAF Number", "หมายเลข อ. (หมายเลข ทอ.)", 16),
    _Column("Install Date", "วันที่ติดตั้ง", 14, "date"),
    _Column("Interval", "TBO (FH, MO, YR, etc.)", 15),
    _Column("Quantity", "จำนวนของ TCI", 11, "number"),
    _Column("UNIT COUNT", "หน่วยนับ", 13),
)
_LOG = (
    *_UNIT_ON_AIRCRAFT,
    _Column("TSO", "ระยะเวลาที่ใช้งานจนถึงวันที่ถอดออก (FH, MO, YR etc.)", 24, "number"),
    _Column("Note", "บันทึกข้อขัดข้อง/สาเหตุของการถอดออก", 42),
    _Column("Removal Date", "วันที่ถอด", 15, "date"),
    _Column("F/S", "F = ชำรุด, S = ยังไม่ชำรุด", 14, "state"),
    _Column("Failure Mode", "ลักษณะการชำรุด", 20),
    _Column("Shop Result", "ผลการตรวจซ่อม", 18, "shop result"),
)
_INSTALLED = (
    *_UNIT_ON_AIRCRAFT,
    _Column("Current TSO", "อายุใช้งาน (FH, MO, YR etc.)", 20, "number"),
    _Column("As-of Date", "ข้อมูล ณ วันที่", 15, "date"),
    _Column("Note", "หมายเหตุ", 36),
)
_FLYING = (
    _Column("Aircraft", "หมายเลขอากาศยาน", 18),
    _Column("Number of Aircraft", "จำนวนอากาศยาน (กรณีรวมทั้งแบบ)", 18, "number"),
    _Column("Year", "ปี", 10, "number"),
    _Column("Month", "เดือน (เว้นว่างถ้าเป็นทั้งปี)", 16),
    _Column("Flying Hours", "ชั่วโมงบิน", 14, "number"),
    _Column("Airframe Hours", "ชั่วโมงบินสะสม (เมื่อสิ้นช่วง)", 18, "number"),
    _Column("Landings", "จำนวนการลงจอด", 14, "number"),
    _Column("Cycles", "วงรอบ", 12, "number"),
    _Column("Starts", "จำนวนการติดเครื่อง", 16, "number"),
    _Column("APU Hours", "ชั่วโมง APU", 14, "number"),
)
_PARTS_LIST = (
    _Column("Part_Number", "หมายเลขพัสดุ", 18),
    _Column("Description", "ชื่อพัสดุ", 34),
    _Column("Interval", "TBO (FH, MO, YR, etc.)", 15),
    _Column("Quantity per Aircraft", "จำนวนต่อเครื่อง", 16, "number"),
    _Column("ATA Chapter", "หมวด ATA หรือ WUC", 14),
    _Column("Cost", "ราคาต่อหน่วย", 14, "number"),
)
_CHOICES = {"state": ["F", "S"], "shop result": ["Confirmed", "No fault found", "Pending"]}


def log_template(subtitle: str = "") -> bytes:
    """An xlsx removal log. A subtitle such as "C-130H 601SQDN" names the squadron on upload."""
    return _workbook("TCI", f"TCI UNSCHEDULED {subtitle}".strip(), _LOG)


def installed_template(subtitle: str = "") -> bytes:
    """An xlsx list of the units that are still installed."""
    return _workbook("Installed", f"TCI INSTALLED UNITS {subtitle}".strip(), _INSTALLED)


def flying_template(subtitle: str = "") -> bytes:
    """An xlsx sheet of flying hours: a row for each aircraft, or the whole type, and each year or month."""
    return _workbook("Flying hours", f"FLYING HOURS {subtitle}".strip(), _FLYING)


def parts_list_template(subtitle: str = "") -> bytes:
    """An xlsx list of an aircraft type's parts. A subtitle such as "C-130H" names the type on upload."""
    return _workbook("Parts list", f"TCI PARTS LIST {subtitle}".strip(), _PARTS_LIST)


def _workbook(sheet_name: str, title: str, columns: tuple[_Column, ...]) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet(sheet_name)
        header = {
            "border": 1,
            "align": "center",
            "valign": "vcenter",
            "text_wrap": True,
            "bg_color": "#DDE6F0",
        }
        english, thai = workbook.add_format(header | {"bold": True}), workbook.add_format(header)
        number_formats = {"date": "d-mmm-yyyy", "number": "General"}
        sheet.write_string(0, 0, title, workbook.add_format({"bold": True, "font_size": 14}))
        for index, column in enumerate(columns):
            sheet.set_column(
                index,
                index,
                column.width,
                workbook.add_format({"num_format": number_formats.get(column.holds, "@")}),
            )
            sheet.write_string(1, index, column.english, english)
            sheet.write_string(2, index, column.thai, thai)
            if column.holds in _CHOICES:
                choices = {"validate": "list", "source": _CHOICES[column.holds]}
                sheet.data_validation(_FIRST_DATA_ROW, index, _PREPARED_ROWS, index, choices)
        sheet.set_row(2, 48)
        sheet.freeze_panes(_FIRST_DATA_ROW, 0)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0, 2)
    return content.getvalue()
