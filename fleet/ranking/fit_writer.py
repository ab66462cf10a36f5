"""Writing fits, in any order: a slow job must not undo a quicker one that read newer records."""

import json

from django.db import connection, transaction

from fleet.ranking.models import FitSet, PartFit
from fleet.ranking.rows import RowValues
from fleet.records.models import Part

_TABLE = PartFit._meta.db_table
_JSON_COLUMNS = ("reason", "cells", "stored_life", "stored_needs", "stored_contradiction")


def store_fits(rows: list[RowValues]) -> None:
    """Each row holds every column of PartFit. Django's own upsert cannot take a condition."""
    if not rows:
        return
    columns = [connection.ops.quote_name(name) for name in rows[0]]
    names = ", ".join(columns)
    updates = ", ".join(f"{column} = excluded.{column}" for column in columns)
    unless_older = (
        f"ON CONFLICT (fit_set_id, part_id) DO UPDATE SET {updates} "
        f"WHERE excluded.revision >= {_TABLE}.revision"
    )
    with transaction.atomic(), connection.cursor() as cursor:
        wanted = _still_wanted(rows)
        if connection.vendor == "postgresql":
            # One statement is several times faster than one for each row.
            source = f"SELECT {names} FROM json_populate_recordset(NULL::{_TABLE}, %s)"
            cursor.execute(f"INSERT INTO {_TABLE} ({names}) {source} {unless_older}", [json.dumps(wanted)])
        else:
            places = ", ".join(["%s"] * len(columns))
            values = [
                [*(row | {name: row[name] and json.dumps(row[name]) for name in _JSON_COLUMNS}).values()]
                for row in wanted
            ]
            cursor.executemany(f"INSERT INTO {_TABLE} ({names}) VALUES ({places}) {unless_older}", values)


def _still_wanted(rows: list[RowValues]) -> list[RowValues]:
    """A part may have been undone, or a filtered set dropped, since its records were read."""
    parts = set(Part.objects.filter(pk__in={row["part_id"] for row in rows}).values_list("pk", flat=True))
    fit_sets = set(FitSet.objects.values_list("pk", flat=True))
    wanted = [row for row in rows if row["part_id"] in parts and row["fit_set_id"] in fit_sets]
    # In one order, so that two writers cannot wait for each other.
    return sorted(wanted, key=lambda row: (row["fit_set_id"], row["part_id"]))
