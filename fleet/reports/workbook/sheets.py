"""Cells, styles and print set-up that all the sheets share."""

import math
import re
import unicodedata
from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from fleet.ui.downloads import write_text

_A4 = 9
_LONGEST_NAME = 31
_LINE_HEIGHT = 15
_STYLES: dict[str, dict[str, Any]] = {
    "": {},
    "title": {"bold": True, "font_size": 15, "font_color": "#14304F"},
    "heading": {"bold": True, "font_size": 12, "font_color": "#14304F"},
    "header": {
        "bold": True,
        "bg_color": "#DCE6F1",
        "bottom": 1,
        "text_wrap": True,
        "valign": "vcenter",
        "align": "center",
        "indent": 0,
    },
    "label": {"bold": True},
    "prose": {"text_wrap": True},
    "link": {"font_color": "#1F5FA8", "underline": 1},
    "input": {"font_color": "#0000FF"},
    "result": {"bold": True, "bg_color": "#E2F0D9"},
    "centred": {"align": "center", "indent": 0},
    "date": {"num_format": "yyyy-mm-dd"},
    "whole": {"num_format": "#,##0"},
    "share": {"num_format": "0.0%"},
    "two": {"num_format": "#,##0.00"},
    "four": {"num_format": "#,##0.0000"},
    "five": {"num_format": "0.00000"},
    "six": {"num_format": "0.000000"},
}
# The Thai locale with its Buddhist calendar; the cell still holds an ordinary date.
_THAI_DATE = "[$-107041E]d mmm yyyy"


class Formula(NamedTuple):
    """With the product's own value, for a viewer that does not calculate."""

    text: str
    value: Any


class Styled(NamedTuple):
    content: Any
    style: str


class Link(NamedTuple):
    text: str
    sheet: str
    row: int = 0


class Worksheets:
    def __init__(self, workbook: Workbook, language: str) -> None:
        self.workbook, self.language = workbook, language
        styles = _STYLES | ({"date": {"num_format": _THAI_DATE}} if language == "th" else {})
        # Indented, so that a number never runs into the text beside it.
        self.formats = {
            (name, side): workbook.add_format({"valign": "top", "align": side, "indent": 1} | options)
            for name, options in styles.items()
            for side in ("left", "right")
        }
        self._taken = {"history"}  # Excel keeps this name for itself

    def add(self, wanted_name: str, widths: Sequence[float], *, landscape: bool = True) -> "Worksheet":
        return Worksheet(self, self._valid_name(wanted_name), widths, landscape)

    def _valid_name(self, wanted: str) -> str:
        # Excel counts a name's length in UTF-16, so letters beyond that plane go too.
        kept = "".join(each if each.isprintable() and ord(each) <= 0xFFFF else " " for each in wanted)
        base = " ".join(re.sub(r"""[\[\]:*?/\\'"!<>&]""", " ", kept).split()) or "_"
        # XlsxWriter takes FILTER( and the like for new functions, even inside a sheet's name in a formula.
        base = re.sub(r"(?<=\S)\(", " (", base)
        name, copy = base[:_LONGEST_NAME].rstrip(), 1
        while name.lower() in self._taken:
            copy += 1
            name = f"{base[: _LONGEST_NAME - len(str(copy)) - 1]} {copy}"
        self._taken.add(name.lower())
        return name


class Worksheet:
    """Written from top to bottom, so that a million rows need no memory. Rows and columns count from 0."""

    def __init__(self, sheets: Worksheets, name: str, widths: Sequence[float], landscape: bool) -> None:
        self.name, self.widths, self.next_row = name, widths, 0
        self.workbook, self._formats = sheets.workbook, sheets.formats
        self.native = sheets.workbook.add_worksheet(name)
        for column, width in enumerate(widths):
            self.native.set_column(column, column, width)
        self.native.set_paper(_A4)
        self.native.fit_to_pages(1, 0)
        self.native.set_margins(0.5, 0.5, 0.6, 0.7)
        self.native.set_footer("&LFleetLife&C&A&R&P / &N")
        if landscape:
            self.native.set_landscape()

    def address(self, row: int, column: int) -> str:
        """For a formula on another sheet."""
        return f"{quote_sheetname(self.name)}!{xl_rowcol_to_cell(row, column, row_abs=True, col_abs=True)}"

    def line(self, *cells: Any, style: str = "", height: float | None = None) -> int:
        """Write the next row, and return its index."""
        row = self.next_row
        if height:
            self.native.set_row(row, height)
        for column, cell in enumerate(cells):
            self._write(row, column, *(cell if isinstance(cell, Styled) else (cell, style)))
        self.next_row += 1
        return row

    def header(self, *names: str | None) -> int:
        lines = max(lines_of(name or "", width) for name, width in zip(names, self.widths, strict=False))
        return self.line(*names, style="header", height=_LINE_HEIGHT * lines + 4)

    def frozen_header(self, *names: str) -> None:
        row = self.header(*names)
        self.native.freeze_panes(row + 1, 0)
        self.native.repeat_rows(row)

    def wrapped(self, *cells: Any) -> None:
        """A row as tall as its longest text needs."""
        texts = [
            (cell, width) for cell, width in zip(cells, self.widths, strict=False) if isinstance(cell, str)
        ]
        lines = max((lines_of(text, width) for text, width in texts), default=1)
        self.line(*cells, style="prose", height=min(_LINE_HEIGHT * lines + 2, 400))

    def paragraph(self, text: str, columns: int) -> None:
        row = self.next_row
        self.native.merge_range(row, 0, row, columns - 1, "", self._formats["prose", "left"])
        self.line(
            text,
            style="prose",
            height=min(_LINE_HEIGHT * lines_of(text, sum(self.widths[:columns])) + 2, 400),
        )

    def _write(self, row: int, column: int, cell: Any, style: str) -> None:
        if cell is None or cell == "":
            return
        look = self._formats[style, "left" if isinstance(cell, str) else "right"]
        if isinstance(cell, str):
            write_text(self.native, row, column, cell, look)
        elif isinstance(cell, Formula):
            self.native.write_formula(row, column, cell.text, look, _stored(cell.value))
        elif isinstance(cell, Link):
            target = f"internal:{quote_sheetname(cell.sheet)}!A{cell.row + 1}"
            self.native.write_url(row, column, target, self._formats["link", "left"], " ")
            write_text(self.native, row, column, cell.text, self._formats["link", "left"])
        elif isinstance(cell, date):
            self.native.write_datetime(row, column, cell, self._formats["date", "right"])
        elif math.isfinite(cell):
            self.native.write_number(row, column, cell, look)


def lines_of(text: str, width: float) -> int:
    """About how many lines the text wraps to. Thai vowels and tone marks take no room."""
    letters = sum(unicodedata.category(letter) != "Mn" for letter in text)
    return max(math.ceil(letters / (width - 2)), 1)


def _stored(value: Any) -> Any:
    if isinstance(value, str):
        return value
    return float(value) if value is not None and math.isfinite(value) else "–"
