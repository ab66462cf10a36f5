"""The DAE workbook: the ten items of a workshop, with live formulas and native charts."""

from fleet.reports.workbook.book import Book, BookPart
from fleet.reports.workbook.logged import logged_workbook
from fleet.reports.workbook.writing import MOST_PART_SHEETS, MOST_RECORDS, require_room_for, write_workbook

__all__ = [
    "MOST_PART_SHEETS",
    "MOST_RECORDS",
    "Book",
    "BookPart",
    "logged_workbook",
    "require_room_for",
    "write_workbook",
]
