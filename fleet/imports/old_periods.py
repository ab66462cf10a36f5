"""Giving uploads that were accepted before periods were kept the period that their files name.

A migration queues this as a job: a restore migrates the tables before the files are in place.
"""

from dataclasses import replace

from django.db.models import Q, QuerySet
from django.utils import timezone

from analysis.messages import InputError
from fleet.flying.models import LogPeriod
from fleet.flying.writing import Writer
from fleet.imports.log_period import PERIOD, store_period, watched_by
from fleet.imports.models import Import, ImportState
from fleet.imports.ownership import remembered_layouts
from fleet.logs import Log, Period, Row, read_log
from fleet.logs.layout.title import period_in
from fleet.records.ledger import changing_records
from fleet.records.models import Record, RecordKind

PERIOD_JOB = "find-period"


def find_period(upload_id: int) -> None:
    """Does nothing if the upload has been undone, or given a period, meanwhile."""
    waiting = Import.objects.filter(pk=upload_id, state=ImportState.ACCEPTED).exclude(summary__has_key=PERIOD)
    upload = waiting.first()
    if upload is None:
        return
    # As they were stored, since today's reader might ask about the file's rows.
    records = Record.objects.filter(Q(source=upload_id) | Q(pk__in=upload.sightings.values("record")))
    log = Log("", None, period=_titled_period(upload), rows=_rows_of(records))
    watched = watched_by(log, upload)
    with changing_records(None) as entry:
        upload = waiting.select_for_update().first()
        if upload is None or LogPeriod.objects.filter(source=upload_id).exists():
            return
        fleets = set(records.filter(failed=True).values_list("squadron", "aircraft_type").distinct())
        store_period(watched, fleets, Writer(entry, None, upload.source))
        upload.summary[PERIOD] = watched and watched.to_json()
        upload.save(update_fields=["summary"])


def _titled_period(upload: Import) -> Period | None:
    """If the file is lost, or can no longer be read, its first title is still in the summary."""
    uploaded = timezone.localdate(upload.source.added_at)
    options = replace(upload.read_options, remembered=remembered_layouts(upload.squadron), today=uploaded)
    try:
        log = read_log(upload.original, options)
    except (InputError, OSError):
        log = None
    return log.period if log and log.rows else period_in(upload.summary.get("title", ""), uploaded)


def _rows_of(records: QuerySet[Record]) -> list[Row]:
    removed = records.exclude(kind=RecordKind.INSTALLED)
    return [
        Row(part_number=number, name=name, age=0, unit=unit, failed=failed)
        for number, name, unit, failed in removed.values_list(
            "part_number", "part__name", "part__unit", "failed"
        )
    ]
