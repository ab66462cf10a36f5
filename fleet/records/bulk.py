"""Inserting many rows, several times faster than building a model instance for each."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from django.db import connection, models

IDS_A_QUERY = 900
_ROWS_A_STATEMENT = 10_000


def insert_rows(model: type[models.Model], fields: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """`rows` hold None, bool, int, float, str or date, for every field that cannot be null."""
    quote = connection.ops.quote_name
    column_of = {field.name: field.column for field in model._meta.concrete_fields}
    columns = ", ".join(quote(str(column_of[name])) for name in fields)
    table = quote(model._meta.db_table)
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            places = ", ".join(["%s"] * len(fields))
            # Django keeps a copy of all that one call is given.
            remaining = iter(rows)
            while batch := list(islice(remaining, _ROWS_A_STATEMENT)):
                cursor.executemany(f"INSERT INTO {table} ({columns}) VALUES ({places})", batch)


def chunks(ids: Iterable[int]) -> Iterator[list[int]]:
    """Ids in lists short enough for one query's parameters on any database."""
    remaining = iter(ids)
    while chunk := list(islice(remaining, IDS_A_QUERY)):
        yield chunk
