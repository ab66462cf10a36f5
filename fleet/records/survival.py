"""Asking the counting rule which of many stored records are survivors."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.db.models import QuerySet

from fleet.records.models import SURVIVOR_FIELDS, survives
from fleet.records.wing_parts import wing_intervals

_ROWS_A_READ = 5000


def with_survival(records: QuerySet[Any], *columns: str) -> Iterator[tuple[Any, ...]]:
    """For each record: whether it is a survivor, its wing's TBO of the part, and then these columns."""
    read = ("part", "squadron__wing", "part__interval", *SURVIVOR_FIELDS)
    names = list(dict.fromkeys([*read, *columns]))
    places = [names.index(name) for name in columns]
    rows = records.values_list(*names).iterator(chunk_size=_ROWS_A_READ)
    own: dict[tuple[int, int], float | None] = {}
    seen: set[int] = set()
    while some := list(islice(rows, _ROWS_A_READ)):
        own |= wing_intervals(new := {row[0] for row in some} - seen)
        seen |= new
        for row in some:
            interval = own.get(row[:2], row[2])
            yield survives(interval, *row[3 : len(read)]), interval, *(row[at] for at in places)
