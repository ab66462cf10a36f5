"""Inserting many rows, several times faster than building a model instance for each."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from django.db import connection, models

IDS_A_QUERY = 900
_ROWS_A_STATEMENT = 10_000


def insert_rows(model: type[models.Model], fields: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """`rows` hold None, bool, int, float, str or date, for every field that cannot be null.

    The rows that they refer to must be there already.
    """
    quote = connection.ops.quote_name
    column_of = {field.name: field.column for field in model._meta.concrete_fields}
    columns = ", ".join(quote(str(column_of[name])) for name in fields)
    table = quote(model._meta.db_table)
    remaining = iter(rows)
    with connection.cursor() as cursor, connection.wrap_database_errors:
        for first in remaining:
            share = chain([first], islice(remaining, _ROWS_A_STATEMENT - 1))
            if connection.vendor == "postgresql":
                with cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
                    for row in share:
                        copy.write_row(row)
                if cursor.rowcount == _ROWS_A_STATEMENT:
                    _check_foreign_keys()
            else:
                # Django keeps a copy of all that one call is given.
                places = ", ".join(["%s"] * len(fields))
                cursor.executemany(f"INSERT INTO {table} ({columns}) VALUES ({places})", list(share))


def _check_foreign_keys() -> None:
    """Now, while the rows are in memory and progress can be shown, and by index.

    PostgreSQL plans to scan a small table, such as the aircraft, and would then scan it for every row.
    """
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off; DISCARD PLANS")
        connection.check_constraints()
        cursor.execute("SET LOCAL enable_seqscan TO DEFAULT")


def chunks(ids: Iterable[int]) -> Iterator[list[int]]:
    """Ids in lists short enough for one query's parameters on any database."""
    remaining = iter(ids)
    while chunk := list(islice(remaining, IDS_A_QUERY)):
        yield chunk
