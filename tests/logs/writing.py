"""Writes tables in every format that the reader takes, with libraries other than the reader's."""

import csv
import io
from datetime import date, timedelta

import xlsxwriter
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P

from fleet.logs import ReadOptions, read_log
from tests.support import DATA, ROOT

TODAY = date(2026, 6, 1)
SAMPLES = ROOT / "fleet" / "samples"
SAMPLE_LOGS = [
    SAMPLES / "logs" / "c130h_601sqn.csv",
    SAMPLES / "logs" / "f16_102sqn.csv",
    DATA / "c130h_601sqn.xlsx",
    DATA / "f16_102sqn.xlsx",
]
HEADER = ["Part_Number", "Description", "Serial_Number", "Install Date", "Interval", "TSO"]
PUMPS = [
    ["733872-2", "PUMP", "A1", "14/2/2016", "5000 FH", 4780.3],
    ["733872-2", "PUMP", "A2", "25/9/2016", "5000 FH", 276.8],
    ["733872-5", "PUMP", "A3", "23/12/2010", "5000 FH", 1194.0],
]
PUMP_AGES = [4780.3, 276.8, 1194.0]


def as_csv(rows, delimiter=",", encoding="utf-8", line_end="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(sheets, merged=(), hidden=(), properties=None):
    """`merged` lists (column, first row, last row), counted from 0, on the first sheet."""
    content = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(content, options) as workbook:
        formats = {
            date: workbook.add_format({"num_format": "d-mmm-yy"}),
            timedelta: workbook.add_format({"num_format": "[h]:mm"}),
        }
        for name, value in (properties or {}).items():
            workbook.set_custom_property(name, value)
        for name, rows in _named(sheets).items():
            sheet = workbook.add_worksheet(name)
            if name in hidden:
                sheet.hide()
            for column, first, last in merged if sheet.index == 0 else ():
                sheet.merge_range(first, column, last, column, "")
            for number, row in enumerate(rows):
                for column, cell in enumerate(row):
                    sheet.write(number, column, cell, formats.get(type(cell)))
    return content.getvalue()


def as_xls(sheets, merged=()):
    workbook = xlwt.Workbook()
    day, duration = xlwt.easyxf(num_format_str="d-mmm-yy"), xlwt.easyxf(num_format_str="[h]:mm")
    for name, rows in _named(sheets).items():
        sheet = workbook.add_sheet(name, cell_overwrite_ok=True)
        for column, first, last in merged:
            sheet.merge(first, last, column, column)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if isinstance(cell, timedelta):
                    sheet.write(number, column, cell / timedelta(days=1), duration)
                elif cell != "":
                    sheet.write(number, column, cell, *([day] if isinstance(cell, date) else []))
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def as_ods(sheets, merged=()):
    document = OpenDocumentSpreadsheet()
    spans = {(first, column): last - first + 1 for column, first, last in merged}
    covered = {(row, column) for column, first, last in merged for row in range(first + 1, last + 1)}
    for name, rows in _named(sheets).items():
        table = Table(name=name)
        for number, row in enumerate(rows):
            element = TableRow()
            for column, cell in enumerate(row or [""]):
                place = (number, column)
                element.addElement(
                    CoveredTableCell() if place in covered else _ods_cell(cell, spans.get(place, 1))
                )
            table.addElement(element)
        document.spreadsheet.addElement(table)
    content = io.BytesIO()
    document.write(content)
    return content.getvalue()


def _ods_cell(value, span):
    if value == "":
        return TableCell(numberrowsspanned=span)
    if isinstance(value, date):
        return TableCell(valuetype="date", datevalue=value.isoformat(), numberrowsspanned=span)
    if isinstance(value, timedelta):
        hours, minutes = divmod(round(value.total_seconds() / 60), 60)
        return TableCell(valuetype="time", timevalue=f"PT{hours:02}H{minutes:02}M00S", numberrowsspanned=span)
    if not isinstance(value, str):
        return TableCell(valuetype="float", value=value, numberrowsspanned=span)
    cell = TableCell(valuetype="string", numberrowsspanned=span)
    cell.addElement(P(text=value))
    return cell


def _named(sheets):
    return sheets if isinstance(sheets, dict) else {"TCI": sheets}


def read(source, **options):
    """Reads rows (as CSV), content or a path, and checks that every row is accounted for."""
    log = read_log(
        as_csv(source) if isinstance(source, list) else source, ReadOptions(today=TODAY, **options)
    )
    kinds = log.rows, log.reported, log.flying, log.parts_list, log.duplicates, log.listed
    assert log.rows_read == sum(map(len, kinds))
    return log


def table(text):
    """Rows from lines of cells parted by bars."""
    return [line.split("|") for line in text.split("\n")]


def asked(log):
    return [question.key for question in log.questions if question.required]


def states(log):
    """A letter for each row: failed, suspended or installed."""
    return "".join("F" if row.failed else "I" if row.installed else "S" for row in log.rows)


def read_cells(writer=as_csv, **cells):
    """A log of one pump, with these cells under these headers."""
    cells = {"Part_Number": "733872-2", "Description": "PUMP", "Interval": "5000 FH", "TSO": "100"} | cells
    return read(writer([list(cells), list(cells.values())]))


def ages(log):
    return [row.age for row in log.rows]


def codes(log):
    return [problem.message.code for problem in log.problems]


def placeless(rows):
    return [row._replace(sheet="", row=0) for row in rows]
