"""The records behind a review's row, as zlib-compressed JSON: {"fields": [...], "rows": [[...], ...]}."""

import json
import zlib
from collections import defaultdict
from typing import Any

import numpy as np

from fleet.ranking.evidence import Evidence

# Loaded beside the columns of Units. Enough to refit the part, and to name a record that has since gone.
DESCRIBING_FIELDS = (
    "id", "kind", "serial", "position", "aircraft__number", "squadron__name", "aircraft_type__name",
    "installed_on", "removed_on", "observed_on", "failure_mode", "note", "source__name", "sheet", "row",
    "shop_result",
)  # fmt: skip

Snapshot = list[dict[str, Any]]


def snapshots(evidence: Evidence) -> dict[int, Snapshot]:
    """By part. The evidence must have been loaded with DESCRIBING_FIELDS. Dates are ISO text."""
    units = evidence.units
    columns: dict[str, Any] = {
        "age": units.age,
        "failed": units.failed,
        "count": units.count.astype(np.int64),
        "interval": np.where(np.isnan(units.interval), np.array(None), units.interval),
        "is_survivor": units.survivor,
    }
    values = {name: column.tolist() for name, column in (columns | evidence.columns).items()}
    for name in ("installed_on", "removed_on", "observed_on"):
        values[name] = [day and day.isoformat() for day in values[name]]
    by_part = defaultdict(list)
    for part_id, *row in zip(units.part.tolist(), *values.values(), strict=True):
        by_part[part_id].append(dict(zip(values, row, strict=True)))
    return dict(by_part)


def pack(records: Snapshot) -> bytes:
    table = {"fields": list(records[0]) if records else [], "rows": [list(each.values()) for each in records]}
    return zlib.compress(json.dumps(table).encode())


def unpack(packed: bytes | memoryview) -> Snapshot:
    table = json.loads(zlib.decompress(packed))
    return [dict(zip(table["fields"], row, strict=True)) for row in table["rows"]]


def record_count(packed: bytes | memoryview) -> int:
    return len(json.loads(zlib.decompress(packed))["rows"])
