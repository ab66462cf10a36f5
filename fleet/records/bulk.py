"""Inserting many rows, several times faster than building a model instance for each."""

import sqlite3
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import chain, compress, count, islice
from typing import Any

from django.db import connection, models

IDS_A_QUERY = 900
_ROWS_A_STATEMENT = 10_000
_ROWS_A_SQLITE_STATEMENT = 2000
Rows = list[Sequence[Any]]


def insert_rows(model: type[models.Model], fields: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """`rows` hold None, bool, int, float, str or date, for every field that cannot be null.

    The rows that they refer to must be there already. Making a row after the first must need no query.
    """
    quote = connection.ops.quote_name
    column_of = {field.name: field.column for field in model._meta.concrete_fields}
    columns = ", ".join(quote(str(column_of[name])) for name in fields)
    target = f"{quote(model._meta.db_table)} ({columns})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            insert, size = _copy, _ROWS_A_STATEMENT
        else:
            most_values = connection.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER)
            insert, size = _insert_values, min(_ROWS_A_SQLITE_STATEMENT, most_values // len(fields))
        with closing(_made_ahead(iter(rows), min(size, _ROWS_A_STATEMENT))) as shares:
            for share in shares:
                insert(cursor, target, share)


def _made_ahead(rows: Iterator[Sequence[Any]], size: int) -> Generator[Rows, None, None]:
    """The next share is made on one core while the database stores this one on another."""
    share = list(islice(rows, size))
    with ThreadPoolExecutor(1) as maker:
        while len(share) == size:
            coming = maker.submit(list, islice(rows, size))
            yield share
            share = coming.result()
    if share:
        yield share


def _insert_values(cursor: Any, target: str, rows: Rows) -> None:
    """Passing a value costs more than storing it, so one that every row shares is passed once."""
    first, *others = zip(*rows, strict=True)
    varies = [column[0] != column[-1] or column.count(column[0]) < len(rows) for column in others]
    shared = [column[0] for column, own in zip(others, varies, strict=True) if not own]
    numbers = count(2)
    chosen = "".join(f", column{next(numbers)}" if own else ", ?" for own in varies)
    places = ", ".join([f"(?{', ?' * sum(varies)})"] * len(rows))
    values = chain.from_iterable(zip(first, *compress(others, varies), strict=True))
    # Not `execute`, for which Django would want its own slower placeholders.
    cursor.executemany(
        f"INSERT INTO {target} SELECT column1{chosen} FROM (VALUES {places})", [[*shared, *values]]
    )


def _copy(cursor: Any, target: str, rows: Rows) -> None:
    with cursor.copy(f"COPY {target} FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)
    if len(rows) == _ROWS_A_STATEMENT:
        _check_foreign_keys()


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
