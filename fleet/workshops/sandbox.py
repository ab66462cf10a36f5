"""A trainee's own log. Its rows live in the trainee's sheet, and never reach the fleet's records."""

from datetime import date
from functools import lru_cache
from typing import Any

from django.db import transaction

from analysis import MINIMUM_FAILURES_TO_RANK
from analysis.messages import InputError, Message, gettext_noop
from fleet.counting.from_logs import rank_rows
from fleet.jobs.queue import enqueue
from fleet.logs import Log, ReadOptions, Row, Severity, read_log
from fleet.samples import LOGS
from fleet.workshops.catalogue import FINAL
from fleet.workshops.deliverables import RankedLog
from fleet.workshops.models import Sheet, Trainee, Upload

READ_JOB = "trainee-log"
MOST_MEGABYTES, MOST_UNITS = 1, 2000
MOST_BYTES = MOST_MEGABYTES * 2**20
_MOST_PROBLEMS = 50
_SAMPLE = LOGS / "f16_102sqn.csv"

TOO_LARGE = Message(
    "sandbox-too-large",
    gettext_noop(
        "A log for this exercise may be at most %(megabytes)s MB and hold %(units)s units. "
        "Save a shorter copy, or take the F-16's log."
    ),
    {"megabytes": MOST_MEGABYTES, "units": f"{MOST_UNITS:,}"},
)
NOTHING_TO_FIT = Message(
    "sandbox-no-fit",
    gettext_noop(
        "No part in this log has %(count)s failures at differing ages, so there is nothing to fit. "
        "Use a longer log, or take the F-16's."
    ),
    {"count": MINIMUM_FAILURES_TO_RANK},
)
UNKNOWN_COLUMNS = Message(
    "sandbox-columns",
    gettext_noop(
        "The columns of this log were not recognised. Head them Part_Number, Description, Interval and TSO, "
        "as in the DAE template, and upload it again."
    ),
)
NO_FILE = Message("sandbox-no-file", gettext_noop("Choose the file that holds your log."))
STILL_READING = Message("sandbox-busy", gettext_noop("Your last file is still being read. Wait for it."))


def upload_of(trainee: Trainee) -> Upload | None:
    return Upload.objects.filter(trainee=trainee).select_related("job").defer("content").first()


@transaction.atomic
def submit(trainee: Trainee, file_name: str, content: bytes, options: ReadOptions | None = None) -> None:
    if len(content) > MOST_BYTES:
        raise InputError(TOO_LARGE)
    Trainee.objects.select_for_update().get(pk=trainee.pk)
    if earlier := upload_of(trainee):
        if earlier.is_being_read:
            raise InputError(STILL_READING)
        earlier.delete()
    upload = Upload(
        trainee=trainee, file_name=file_name, content=content, options=(options or ReadOptions()).to_json()
    )
    upload.job = enqueue(READ_JOB, {"upload_id": str(upload.pk)})
    upload.save()


def submit_sample(trainee: Trainee) -> None:
    submit(trainee, _SAMPLE.name, _SAMPLE.read_bytes())


def answer_question(upload: Upload, value: str) -> None:
    options = ReadOptions.from_json(upload.options).answered(upload.question["key"], value)
    submit(upload.trainee, upload.file_name, bytes(upload.content), options)


def read(upload_id: str) -> None:
    """Begin the final exercise anew on this file. One that cannot be used leaves the earlier work alone."""
    waiting = Upload.objects.filter(pk=upload_id)
    if not (upload := waiting.first()):
        return
    try:
        log = read_log(bytes(upload.content), ReadOptions.from_json(upload.options))
        if asked := next((each for each in log.questions if each.required and each.choices), None):
            choices = [{"value": choice.value, "label": choice.label.to_json()} for choice in asked.choices]
            waiting.update(refusal=asked.message.to_json(), question={"key": asked.key, "choices": choices})
            return
        step_count = len(_usable(log).steps)
    except InputError as error:
        waiting.update(refusal=error.message.to_json(), content=b"")
        return
    with transaction.atomic():
        if waiting.delete()[0]:
            upload.trainee.sheets.filter(key=FINAL).delete()
            problem = _stored(upload.file_name, log)
            upload.trainee.sheets.create(key=FINAL, problem=problem, step_count=step_count)


def _usable(log: Log) -> RankedLog:
    if any(question.required for question in log.questions):
        raise InputError(UNKNOWN_COLUMNS)
    if log.refusal:
        raise InputError(log.refusal)
    if sum(row.quantity for row in log.rows) > MOST_UNITS:
        raise InputError(TOO_LARGE)
    ranked = RankedLog(rank_rows(log.rows))
    if not ranked.fitted:
        raise InputError(NOTHING_TO_FIT)
    return ranked


def _stored(file_name: str, log: Log) -> dict[str, Any]:
    def plain(row: Row) -> dict[str, Any]:
        cells = row._asdict().items()
        return {name: cell.isoformat() if isinstance(cell, date) else cell for name, cell in cells}

    gravest_first = sorted(log.problems, key=lambda problem: list(Severity).index(problem.severity))
    return {
        "file_name": file_name,
        "rows": [plain(row) for row in log.rows],
        "rows_left_out": len(log.listed),
        "problem_count": len(log.problems),
        "problems": [
            {"row": problem.row, "message": problem.message.to_json()}
            for problem in gravest_first[:_MOST_PROBLEMS]
        ],
    }


@lru_cache(maxsize=64)
def ranked_log(sheet: Sheet) -> RankedLog:
    """Remembered by the sheet's id, which a new log replaces."""
    rows = []
    for stored in sheet.problem["rows"]:
        days = (name for name in ("install_date", "removal_date", "as_of") if stored[name])
        rows.append(Row(**stored | {name: date.fromisoformat(stored[name]) for name in days}))
    return RankedLog(rank_rows(rows))
