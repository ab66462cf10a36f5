"""The installation's marking, such as "Official use", on the files that leave it."""

from django.conf import settings
from xlsxwriter import Workbook


def marked_name(file_name: str) -> str:
    """Excel shows the name above every sheet, and a kept original can carry the marking nowhere else."""
    prefix = f"[{settings.MARKING}] " if settings.MARKING else ""
    return prefix + file_name.removeprefix(prefix)


def mark_workbook(workbook: Workbook) -> None:
    """Call it once every sheet is added. It moves no cell, so formulas and programs find theirs."""
    if settings.MARKING:
        workbook.set_custom_property("Marking", settings.MARKING, "text")
        for sheet in workbook.worksheets():
            # In a page header, & begins a code.
            sheet.set_header("&C&B" + settings.MARKING.replace("&", "&&"))
