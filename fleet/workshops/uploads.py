"""A trainee's file: it waits for a job to read it, and for the answers to the reader's questions."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from analysis.messages import InputError, Message, gettext_noop
from fleet.imports.preview_contents import sheet_entry
from fleet.jobs.queue import enqueue
from fleet.logs import Log, ReadOptions, read_log
from fleet.samples import LOGS
from fleet.workshops import answering, sandbox
from fleet.workshops.catalogue import EXCEL, FINAL
from fleet.workshops.models import Trainee, Upload

READ_JOB = "trainee-log"
MOST_BYTES = sandbox.MOST_MEGABYTES * 2**20
_SAMPLE = LOGS / "f16_102sqn.csv"

NO_FILE = Message("sandbox-no-file", gettext_noop("Choose a file first."))
STILL_READING = Message("sandbox-busy", gettext_noop("Your last file is still being read. Wait for it."))
UNANSWERED = Message("sandbox-unanswered", gettext_noop("Say what each value means."))
_SHEET_TOO_LARGE = Message(
    "sheet-too-large", gettext_noop("This file is too large to be the exercise's sheet. Download it again.")
)


def upload_of(trainee: Trainee, exercise: str) -> Upload | None:
    return (
        Upload.objects.filter(trainee=trainee, exercise=exercise)
        .select_related("job")
        .defer("content")
        .first()
    )


@transaction.atomic
def submit(
    trainee: Trainee,
    file_name: str,
    content: bytes,
    options: ReadOptions | None = None,
    *,
    exercise: str = FINAL,
    columns_first: bool = False,
) -> None:
    """With `columns_first`, a log that could be used as it is waits for its columns to be chosen."""
    if len(content) > MOST_BYTES:
        raise InputError(_SHEET_TOO_LARGE if exercise == EXCEL else sandbox.TOO_LARGE)
    Trainee.objects.select_for_update().get(pk=trainee.pk)
    if earlier := Upload.objects.filter(trainee=trainee).select_related("job").defer("content").first():
        if earlier.is_being_read:
            raise InputError(STILL_READING)
        earlier.delete()
    stored = (options or ReadOptions()).to_json()
    upload = Upload(trainee=trainee, exercise=exercise, file_name=file_name, content=content, options=stored)
    upload.job = enqueue(READ_JOB, {"upload_id": str(upload.pk), "columns_first": columns_first})
    upload.save()


def submit_sample(trainee: Trainee) -> None:
    submit(trainee, _SAMPLE.name, _SAMPLE.read_bytes())


def read_again(upload: Upload, options: ReadOptions) -> None:
    submit(upload.trainee, upload.file_name, bytes(upload.content), options)


def answer_question(upload: Upload, posted: Mapping[str, Any]) -> None:
    """By one of its choices, as "answer"; or else by a meaning for each of its values, under their keys."""
    options, question = ReadOptions.from_json(upload.options), upload.question
    values = [each["key"] for each in question.get("values", ())]
    answers = (
        {question["key"]: posted["answer"]}
        if posted["answer"]
        else {key: posted.get(key, "") for key in values}
    )
    if not answers or not all(answers.values()):
        raise InputError(UNANSWERED)
    for key, value in answers.items():
        options = options.answered(key, value)
    read_again(upload, options)


def read(upload_id: str, columns_first: bool = False) -> None:
    waiting = Upload.objects.filter(pk=upload_id)
    if not (upload := waiting.first()):
        return
    try:
        if upload.exercise == EXCEL:
            answering.mark_excel_sheet(upload.trainee, bytes(upload.content))
            waiting.delete()
        else:
            _read_log(upload, columns_first)
    except InputError as error:
        waiting.update(refusal=error.message.to_json(), content=b"")


def _read_log(upload: Upload, columns_first: bool) -> None:
    """A log that cannot be used yet is kept, since an answer or other columns may mend it."""
    waiting, options = Upload.objects.filter(pk=upload.pk), ReadOptions.from_json(upload.options)
    log, refusal = read_log(bytes(upload.content), options), None
    if not columns_first:
        try:
            with transaction.atomic():
                if waiting.delete()[0]:
                    sandbox.start_anew(upload.trainee, upload.file_name, log)
            return
        except InputError as error:
            refusal = error.message.to_json()
    sheets = [sheet_entry(index, sheet, options) for index, sheet in enumerate(log.sheets)]
    waiting.update(refusal=refusal, question=None if columns_first else _question_in(log), sheets=sheets)


def _question_in(log: Log) -> dict[str, Any] | None:
    asked = next((each for each in log.questions if each.required), None)
    if not (asked and (asked.choices or asked.values)):
        return None
    return {
        "key": asked.key,
        "choices": [{"value": each.value, "label": each.label.to_json()} for each in asked.choices],
        "values": [each._asdict() | {"label": each.label.to_json()} for each in asked.values],
    }
