"""Spreadsheets to typed rows and problems. No database and no Django; see docs/logs.md."""

from fleet.logs.fields import FIELD_LABELS, KIND_LABELS, Field, SheetKind
from fleet.logs.options import EVERY_SHEET, Correction, ReadOptions, SheetMapping
from fleet.logs.reader import read_log
from fleet.logs.results import (
    Choice,
    FlyingRow,
    ListedPart,
    ListedRow,
    Log,
    Period,
    Problem,
    Question,
    ReportedResult,
    Row,
    Severity,
    Sheet,
)
from fleet.logs.values.units import UNIT_LABELS

__all__ = [
    "EVERY_SHEET",
    "FIELD_LABELS",
    "KIND_LABELS",
    "UNIT_LABELS",
    "Choice",
    "Correction",
    "Field",
    "FlyingRow",
    "ListedPart",
    "ListedRow",
    "Log",
    "Period",
    "Problem",
    "Question",
    "ReadOptions",
    "ReportedResult",
    "Row",
    "Severity",
    "Sheet",
    "SheetKind",
    "SheetMapping",
    "read_log",
]
