"""Rows as CSV or a workbook, in which users' text stays text."""

import csv
import io
import math
import re
import tempfile
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import IO, Any

import xlsxwriter
from django.conf import settings
from django.http import FileResponse
from django.utils import timezone

from fleet.logs.export_layout import protect_text
from fleet.ui.marking import mark_workbook, marked_name

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
TEXT_STAYS_TEXT = {"strings_to_formulas": False, "strings_to_urls": False}

Rows = Iterable[Sequence[Any]]


def attachment(content: bytes | IO[bytes], file_name: str, content_type: str) -> FileResponse:
    name = marked_name(file_name.strip(". ")[-150:] or "download")
    safe_name = re.sub(r'[\x00-\x1f\x7f\\/:*?"<>|]+', "_", name)
    stream = io.BytesIO(content) if isinstance(content, bytes) else content
    return FileResponse(stream, as_attachment=True, filename=safe_name, content_type=content_type)


def csv_download(name: str, rows: Rows) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    # The byte-order mark is what makes Excel read Thai.
    text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
    if settings.MARKING:
        csv.writer(text).writerow([_csv_cell(settings.MARKING)])
    csv.writer(text).writerows([_csv_cell(cell) for cell in row] for row in rows)
    text.detach()
    file.seek(0)
    return attachment(file, f"{name}.csv", "text/csv; charset=utf-8")


def xlsx_download(name: str, rows: Rows) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    options = TEXT_STAYS_TEXT | {"constant_memory": True, "default_date_format": "yyyy-mm-dd"}
    with xlsxwriter.Workbook(file, options) as workbook:
        sheet = workbook.add_worksheet()
        bold = workbook.add_format({"bold": True})
        with_time = workbook.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        widths: dict[int, int] = {}
        for row_index, row in enumerate(rows):
            for column, cell in enumerate(map(_plain, row)):
                if isinstance(cell, str):
                    write_text(sheet, row_index, column, cell, None if row_index else bold)
                else:
                    sheet.write(row_index, column, cell, with_time if isinstance(cell, datetime) else None)
                if row_index < 200:
                    widths[column] = max(widths.get(column, 10), len(str(cell)))
        for column, width in widths.items():
            sheet.set_column(column, column, min(width + 2, 60))
        sheet.freeze_panes(1, 0)
        mark_workbook(workbook)
    file.seek(0)
    return attachment(file, f"{name}.xlsx", XLSX)


def write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    """XlsxWriter's write() would take "{=…}" for a formula, and any of its writers "<r>…</r>" for raw XML."""
    sheet.write_string(row, column, f"{text} " if text.endswith("</r>") else text, style)


def _plain(cell: Any) -> Any:
    if isinstance(cell, datetime):
        return (timezone.make_naive(cell) if timezone.is_aware(cell) else cell).replace(microsecond=0)
    if isinstance(cell, float):
        return float(cell) if math.isfinite(cell) else None
    if hasattr(cell, "item"):
        return _plain(cell.item())
    return cell if cell is None or isinstance(cell, int | date) else str(cell)


def _csv_cell(cell: Any) -> Any:
    cell = _plain(cell)
    return protect_text(cell) if isinstance(cell, str) else cell
