"""Rows that were rejected until they were corrected in a preview. Next year's file has them again."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator, Sequence

from fleet.imports.models import Import, ImportState, MendedRow
from fleet.logs import Correction, Field, ListedRow, Log

# What is known of a row's cells, and the value typed for each field.
Mending = tuple[str, dict[str, str]]


def mendings(uncorrected: Log, corrections: Sequence[Correction]) -> list[Mending]:
    typed: dict[tuple[str, int], dict[str, str]] = defaultdict(dict)
    for each in corrections:
        typed[each.sheet, each.row][each.field] = each.value
    return [
        (digest, typed[row.sheet, row.row])
        for row, digest in _digests(uncorrected)
        if (row.sheet, row.row) in typed
    ]


def earlier_corrections(upload: Import, uncorrected: Log) -> list[Correction]:
    """For this file's rejected rows, what the squadron's accepted files say that they should be.

    Rows that look alike each take their own, in the order of the file.
    """
    if not uncorrected.listed:
        return []
    earlier = MendedRow.objects.filter(
        upload__squadron=upload.squadron,
        upload__state=ImportState.ACCEPTED,
        upload__source__origin=upload.source.origin,
    )
    by_upload: dict[str, dict[int, list[dict[str, str]]]] = defaultdict(lambda: defaultdict(list))
    for upload_id, digest, values in earlier.order_by("pk").values_list("upload", "digest", "values"):
        by_upload[digest][upload_id].append(values)
    latest = {digest: iter([*typed.values()][-1]) for digest, typed in by_upload.items()}
    return [
        Correction(row.sheet, row.row, Field(name), value)
        for row, digest in (_digests(uncorrected) if latest else ())
        if digest in latest
        for name, value in next(latest[digest], {}).items()
    ]


def _digests(log: Log) -> Iterator[tuple[ListedRow, str]]:
    """Of the cells that are read, since a running number may change from one file to the next."""
    columns = {
        sheet.name: sorted(
            (str(name), at) for name, at in sheet.mapping.columns.items() if isinstance(at, int)
        )
        for sheet in log.sheets
    }
    for row in log.listed:
        cells = [(name, row.cells[at]) for name, at in columns[row.sheet] if at < len(row.cells)]
        yield row, hashlib.blake2b(json.dumps(cells).encode(), digest_size=16).hexdigest()
