"""A study's data as stored: a list for each column, under the names that `analysis` takes.

Life data has `time` and `failed`, and where they are used `count`, `last_inspected`, `entry` and `mode`.
Warranty counts have `months`, `units` and `failures`, and the number `older_units`.
"""

import csv
import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from analysis import LifeData

Columns = dict[str, Any]
Row = dict[str, Any]


def life_columns(data: LifeData) -> Columns:
    optional = {
        "count": data.count.astype(np.int64) if data.units > len(data) else None,
        "last_inspected": data.last_inspected if data.has_intervals else None,
        "entry": data.entry if data.has_entry else None,
        "mode": data.mode if data.mode is not None and any(data.mode) else None,
    }
    columns = {"time": data.time, "failed": data.failed} | optional
    return {name: column.tolist() for name, column in columns.items() if column is not None}


def warranty_columns(months: list[float], units: list[int], failures: list[int], older_units: int) -> Columns:
    return {"months": months, "units": units, "failures": failures, "older_units": older_units}


def life_rows(columns: Columns) -> list[Row]:
    """Under the headers of a data sheet."""
    sheet = {"time": columns["time"], "state": ["F" if failed else "S" for failed in columns["failed"]]}
    sheet |= {name: columns[name] for name in ("count", "last_inspected", "entry", "mode") if name in columns}
    return [dict(zip(sheet, row, strict=True)) for row in zip(*sheet.values(), strict=True)]


def warranty_rows(columns: Columns) -> list[Row]:
    return [
        {"months_in_service": months, "units": units, "failures": failures}
        for months, units, failures in zip(
            columns["months"], columns["units"], columns["failures"], strict=True
        )
    ]


def as_text(columns: Columns) -> str:
    """Cells as Excel would paste them, which read back as the same columns."""
    rows = life_rows(columns) if "time" in columns else warranty_rows(columns)
    if "months" in columns:
        rows.sort(key=lambda row: row["months_in_service"])
    if columns.get("older_units"):
        beyond = f">{_cell(max(columns['months']))}"
        rows.append({"months_in_service": beyond, "units": columns["older_units"], "failures": 0})
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(rows[0])
    writer.writerows(map(_cell, row.values()) for row in rows)
    return text.getvalue()


def _cell(value: Any) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


class RowLabels(Sequence[str]):
    """Hover text that leads from a point to its line in the table of data. Made only for points drawn."""

    def __init__(self, data: LifeData) -> None:
        self.data = data

    def __len__(self) -> int:
        return len(self.data)

    def __getitem__(self, row: Any) -> Any:
        place = _("Line %(line)s of the data") % {"line": range(1, len(self) + 1)[row]}
        return place if self.data.mode is None else f"{place}\n{self.data.mode[row]}"
