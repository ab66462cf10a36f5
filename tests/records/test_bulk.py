import random
from datetime import date

import pytest
from django.db import IntegrityError, connection, transaction

from fleet.jobs.models import Job
from fleet.records import bulk, ledger
from fleet.records.models import PartNumber, Record
from tests.factories import add_records, make_part

pytestmark = pytest.mark.django_db
_VALUES = {
    "age": [0.0, 1.0, 1e-7],
    "note": ["", "1", "%s ? 'ไทย'"],
    "removed_on": [None, date(2020, 2, 29)],
    "stated_survivor": [None, True, False],
}


@pytest.mark.parametrize("count", [0, 1, 3, 4, 6, 7])
def test_every_row_is_inserted_once_however_the_statements_divide_them(monkeypatch, count):
    monkeypatch.setattr(bulk, "_ROWS_A_STATEMENT", 3)
    part = make_part(number="")
    bulk.insert_rows(PartNumber, ["part", "number"], ((part.pk, str(each)) for each in range(count)))
    assert [each.number for each in part.numbers.all()] == list("0123456"[:count])


def test_rows_are_stored_as_given_whichever_columns_they_share(monkeypatch, squadron):
    monkeypatch.setattr(bulk, "_ROWS_A_STATEMENT", 3)
    record = add_records(make_part(), squadron, failures=[1])[0]
    names = [each.name for each in Record._meta.concrete_fields if each.name not in ("id", *_VALUES)]
    same, generator = Record.objects.values_list(*names).get(), random.Random(1)
    rows = [tuple(map(generator.choice, _VALUES.values())) for _ in range(200)]
    bulk.insert_rows(Record, [*_VALUES, *names], (row + same for row in rows))
    assert list(Record.objects.exclude(pk=record.pk).order_by("pk").values_list(*_VALUES)) == rows


def test_a_fault_in_making_a_later_row_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(bulk, "_ROWS_A_STATEMENT", 2)
    part = make_part(number="")
    with pytest.raises(ZeroDivisionError), transaction.atomic():
        bulk.insert_rows(PartNumber, ["part", "number"], ((part.pk, str(1 / each)) for each in (3, 2, 1, 0)))
    assert not PartNumber.objects.exists()


@pytest.mark.parametrize("rows_a_statement", [1, 2])
def test_a_row_that_refers_to_nothing_is_refused(monkeypatch, rows_a_statement):
    monkeypatch.setattr(bulk, "_ROWS_A_STATEMENT", rows_a_statement)

    def insert_and_commit():
        bulk.insert_rows(PartNumber, ["part", "number"], [(987654, "1")])
        connection.check_constraints()

    with pytest.raises(IntegrityError), transaction.atomic():
        insert_and_commit()
    assert not PartNumber.objects.exists()


def test_a_refit_is_shared_out_by_parts_and_by_records(monkeypatch, squadron):
    monkeypatch.setattr(ledger, "PARTS_A_JOB", 5)
    monkeypatch.setattr(ledger, "RECORDS_A_JOB", 5)
    parts = [make_part(number=str(place)) for place in range(6)]
    for part, size in zip(parts, [2, 3, 1, 9, 0, 1], strict=True):
        add_records(part, squadron, failures=range(1, size + 1))
    with ledger.changing_records(None) as entry:
        entry.touch(part.pk for part in parts)
    place_of = {part.pk: place for place, part in enumerate(parts)}
    shares = [[place_of[pk] for pk in job.arguments["part_ids"]] for job in Job.objects.unfinished()]
    # 2 + 3 fill a share; a part is never divided, so the 9 go alone; the sixth part is past the count.
    assert sorted(shares) == [[0, 1], [2], [3], [4], [5]]


@pytest.mark.postgresql
@pytest.mark.skipif(connection.vendor != "postgresql", reason="only PostgreSQL plans its checks")
def test_a_small_table_is_not_scanned_for_each_row_that_refers_to_it(monkeypatch):
    def scans():
        cursor.execute("SELECT seq_scan FROM pg_stat_xact_user_tables WHERE relname = 'records_part'")
        return cursor.fetchone()[0]

    monkeypatch.setattr(bulk, "_ROWS_A_STATEMENT", 20)
    part = make_part()
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE records_part")
        before = scans()
        bulk.insert_rows(PartNumber, ["part", "number"], ((part.pk, str(each)) for each in range(40)))
        connection.check_constraints()
        assert scans() == before
        cursor.execute("SHOW enable_seqscan")
        assert cursor.fetchone() == ("on",)


def test_shares_of_a_refit_are_alike_in_size(monkeypatch, squadron):
    monkeypatch.setattr(ledger, "RECORDS_A_JOB", 5)
    parts = [make_part(number=str(place)) for place in range(6)]
    for part in parts:
        add_records(part, squadron, failures=[1])
    assert list(map(len, ledger.batches(part.pk for part in parts))) == [3, 3]
