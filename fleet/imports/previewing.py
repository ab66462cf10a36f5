"""Reading an upload into its preview."""

import uuid
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.db import transaction
from django.db.models import Sum

from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts.models import User
from fleet.imports import ownership, preview_contents, services
from fleet.imports.cautions import cautions_of
from fleet.imports.comparing import compare
from fleet.imports.flying_rows import compare_flying
from fleet.imports.log_period import PERIOD, watched_by
from fleet.imports.mended_rows import earlier_corrections, mendings
from fleet.imports.models import Import, ImportState
from fleet.imports.plan import Plan
from fleet.imports.preview_lists import delete_files, lists_path, rows_path, write_lists
from fleet.imports.rejecting import reject_unstorable
from fleet.imports.staleness import REVISION
from fleet.imports.usable_rows import NO_SQUADRON, UsableRows
from fleet.jobs.kinds import Progress
from fleet.logs import Log, ReadOptions, ask_if_installed, read_log
from fleet.logs.matching import fingerprint
from fleet.logs.values.cells import squash
from fleet.records.ledger import current_revision
from fleet.records.models import Record, RecordKind, Source

_READER_SHARE = 0.7  # of the time, for the progress bar
_MOST_SUGGESTIONS = 50
_NO_SQUADRON = Message("no-squadron", gettext_noop("Choose the squadron that this file belongs to."))
_NO_TYPE = Message("no-aircraft-type", gettext_noop("Enter the aircraft type that this file is about."))


def read_upload(
    upload_id: int, version: int, user: User, progress: Progress, then_accept: bool = False
) -> None:
    """Does nothing if the upload has been read, changed or discarded meanwhile."""
    waiting = Import.objects.filter(
        pk=upload_id, version=version, state__in=[ImportState.READING, ImportState.REFUSED]
    )
    upload = waiting.first()
    if upload is None:
        return
    outdated, seen = _files_of(upload), upload.summary
    try:
        squadron_ids = _prepare(upload, user, progress)
    except InputError as error:
        waiting.update(state=ImportState.REFUSED, refusal=error.message.to_json())
        raise
    held = then_accept and (upload.refusal is not None or _has_news(upload.summary, seen))
    upload.summary["held"] = held
    with transaction.atomic():
        names = ("squadron", "aircraft_type", "contents_name", "comparison_name", "summary", "refusal")
        if waiting.update(state=ImportState.PREVIEW, **{name: getattr(upload, name) for name in names}):
            upload.other_squadrons.set(squadron_ids - {NO_SQUADRON, upload.squadron_id})
            if upload.squadron:
                Source.objects.filter(pk=upload_id).update(squadron=upload.squadron)
            if then_accept and not held:
                services.accept(upload, user, version)
        else:
            outdated = _files_of(upload)
    delete_files(outdated)


def _has_news(summary: dict[str, Any], seen: dict[str, Any]) -> bool:
    """Whether a correction did not work, or the changes bring something to check that was not there."""

    def to_check(each: dict[str, Any]) -> Counter[str]:
        counts = Counter({kind["code"]: kind["count"] for kind in each["remarks"]})
        counts.update(caution["code"] for caution in each["cautions"])
        counts.update(asked["key"] for asked in (*each["questions"], *each.get("same_parts", ())))
        return counts + Counter(listed=each["listed"], changed=each["changed"])

    return bool(summary["failed_corrections"] or to_check(summary) - to_check(seen))


def _files_of(upload: Import) -> list[Path]:
    contents, comparison = upload.contents_name, upload.comparison_name
    return [lists_path(upload, contents), rows_path(upload, contents), lists_path(upload, comparison)]


def _prepare(upload: Import, user: User, progress: Progress) -> set[int]:
    """Write the preview's files and fill in the upload, unsaved. Gives the squadrons of its rows."""
    log, options, as_written = _read(upload, user, lambda fraction: progress(_READER_SHARE * fraction))
    upload.aircraft_type = upload.aircraft_type or ownership.guess_aircraft_type(log, upload.squadron)
    _ask_if_installed(log, upload)
    if upload.chosen.no_period:
        log.period = None
        log.problems = [each for each in log.problems if each.message.code != "outside-period"]
    usable, unknown = reject_unstorable(log, upload.squadron, user)
    usable = replace(usable, **as_written)
    progress(0.8)
    revision = current_revision()
    plan, flying = compare(usable, upload.source.origin), compare_flying(usable, upload)
    progress(0.9)
    preview_contents.settle_problems(log, [*plan.flags, *flying.flags], plan.corrected)
    upload.contents_name, upload.comparison_name = uuid.uuid4().hex, uuid.uuid4().hex
    usable.save(rows_path(upload, upload.contents_name))
    write_lists(lists_path(upload, upload.contents_name), preview_contents.file_lists(log, options))
    write_lists(lists_path(upload, upload.comparison_name), preview_contents.comparison_lists(plan, flying))

    watched = watched_by(log, upload, plan)
    suggestions = [ownership.suggestion_for(name) for name in unknown[:_MOST_SUGGESTIONS]]
    summary = preview_contents.file_summary(log, usable, options)
    upload.summary = summary | preview_contents.account(summary, usable, plan, flying)
    upload.summary |= {
        REVISION: revision,
        PERIOD: watched and watched.to_json(),
        "cautions": [each.to_json() for each in cautions_of(upload, log, options, usable, plan, watched)],
        "same_parts": preview_contents.same_part_questions(plan),
        "installed_before": _installed_before(usable, plan),
        "is_mixed": _is_mixed(upload, usable),
        "unknown_squadrons": [each._asdict() for each in suggestions],
        "titled_squadron": ownership.suggestion_for(log.squadron, log.wing)._asdict(),
    }
    placed = upload.squadron or ownership.holds_only_a_parts_list(summary)
    refusal = (
        log.refusal or (None if placed else _NO_SQUADRON) or (None if upload.aircraft_type else _NO_TYPE)
    )
    upload.refusal = refusal.to_json() if refusal else None
    return usable.squadrons


def _read(upload: Import, user: User, progress: Progress) -> tuple[Log, ReadOptions, dict[str, Any]]:
    """The corrected log, its options, and what UsableRows keeps of the corrected rows as they are written.

    Each log goes before the next is read, since two large ones would not fit.
    """
    options = replace(_options(upload), corrections=())
    log = read_log(upload.original, options, progress)
    if upload.squadron is None:
        upload.squadron = ownership.guess_squadron(log, user)
        options = replace(_options(upload), corrections=())
        if any(sheet.signature in options.remembered for sheet in log.sheets):
            del log
            log = read_log(upload.original, options, progress)
    earlier = earlier_corrections(upload, log)
    options = services.with_corrections(options, [*earlier, *upload.read_options.corrections])
    if not options.corrections:
        return log, options, {}
    corrected = {(each.sheet, each.row) for each in options.corrections}
    as_written = {
        "uncorrected": [
            (row.sheet, row.row, fingerprint(row)) for row in log.rows if (row.sheet, row.row) in corrected
        ],
        "mended_before": sorted({(each.sheet, each.row) for each in earlier}),
        "mended": mendings(log, options.corrections),
    }
    del log
    return read_log(upload.original, options, progress), options, as_written


def _options(upload: Import) -> ReadOptions:
    return replace(upload.read_options, remembered=ownership.remembered_layouts(upload.squadron))


def _ask_if_installed(log: Log, upload: Import) -> None:
    units = Record.objects.counted().filter(
        squadron=upload.squadron, part__origin=upload.source.origin, kind=RecordKind.INSTALLED
    )
    ask_if_installed(log, units.exclude(serial="").values_list("part_number", "serial"))


def _is_mixed(upload: Import, usable: UsableRows) -> bool:
    """Whether some rows name a squadron or an aircraft type other than the file's."""
    kinds: list[list[Any]] = [usable.rows, usable.flying, usable.parts_list]
    types = {squash(name) for name in {row.aircraft_type for rows in kinds for row in rows}}
    return bool(usable.squadrons - {usable.squadron_id} or types - {"", squash(upload.aircraft_type)})


def _installed_before(usable: UsableRows, plan: Plan) -> int:
    """How many units count now, of the parts for which the file brings a new list."""
    listed = {
        (usable.squadron_of(row), each.part.pk)
        for each in plan.parts
        if each.part
        for row in each.new
        if row.installed
    }
    if not listed:
        return 0
    units = Record.objects.counted().filter(kind=RecordKind.INSTALLED, squadron__in=usable.squadrons)
    counts = units.values_list("squadron", "part").annotate(Sum("count"))
    return sum(count for squadron_id, part_id, count in counts if (squadron_id, part_id) in listed)
