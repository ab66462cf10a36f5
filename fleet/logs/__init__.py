"""Spreadsheets to typed rows and problems. No database and no Django; see docs/logs.md."""

from fleet.logs._moved import forward_old_names
from fleet.logs.fields import (
    AGE_SUM_FIELDS,
    AGE_SUM_LABELS,
    FIELD_LABELS,
    FIELDS_OF_KIND,
    KIND_LABELS,
    RECORD_KINDS,
    AgeSum,
    Field,
    SheetKind,
)
from fleet.logs.flying_checks import FlyingFault, check_flying
from fleet.logs.kind_questions import ask_if_installed
from fleet.logs.options import EVERY_SHEET, Correction, ReadOptions, SheetMapping
from fleet.logs.reader import read_log
from fleet.logs.results import (
    STATE_CHOICES,
    AskedValue,
    Choice,
    FlyingRow,
    ListedPart,
    ListedRow,
    Log,
    OpenQuestion,
    Period,
    Problem,
    Question,
    ReportedResult,
    Row,
    Severity,
    Sheet,
)
from fleet.logs.values.periods import parse_period
from fleet.logs.values.units import UNIT_LABELS

__all__ = [
    "AGE_SUM_FIELDS",
    "AGE_SUM_LABELS",
    "EVERY_SHEET",
    "FIELDS_OF_KIND",
    "FIELD_LABELS",
    "KIND_LABELS",
    "RECORD_KINDS",
    "STATE_CHOICES",
    "UNIT_LABELS",
    "AgeSum",
    "AskedValue",
    "Choice",
    "Correction",
    "Field",
    "FlyingFault",
    "FlyingRow",
    "ListedPart",
    "ListedRow",
    "Log",
    "OpenQuestion",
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
    "ask_if_installed",
    "check_flying",
    "parse_period",
    "read_log",
]

forward_old_names()
