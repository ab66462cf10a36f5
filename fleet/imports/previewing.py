"""Reading an upload into its preview."""

import uuid
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from django.db import transaction
from django.db.models import Sum
from django.utils import timezone

from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts.models import User
from fleet.counting.installed_lists import ONE_SURVEY
from fleet.imports import ownership, preview_contents
from fleet.imports.comparing import compare
from fleet.imports.models import Import, ImportState
from fleet.imports.plan import Plan
from fleet.imports.preview_lists import delete_files, lists_path, rows_path, write_lists
from fleet.imports.rejecting import reject_unstorable
from fleet.imports.staleness import REVISION
from fleet.imports.usable_rows import NO_SQUADRON, UsableRows
from fleet.jobs.kinds import Progress
from fleet.logs import Log, ReadOptions, SheetKind, read_log
from fleet.logs.matching import fingerprint
from fleet.logs.values.cells import squash
from fleet.logs.values.identifiers import squadron_key
from fleet.records.ledger import current_revision
from fleet.records.models import Record, RecordKind, Source

_READER_SHARE = 0.7  # of the time, for the progress bar
_MOST_SUGGESTIONS = 50
_NO_SQUADRON = Message("no-squadron", gettext_noop("Choose the squadron that this file belongs to."))
_NO_TYPE = Message("no-aircraft-type", gettext_noop("Enter the aircraft type that this file is about."))


def read_upload(upload_id: int, version: int, user: User, progress: Progress) -> None:
    """Does nothing if the upload has been read, changed or discarded meanwhile."""
    waiting = Import.objects.filter(
        pk=upload_id, version=version, state__in=[ImportState.READING, ImportState.REFUSED]
    )
    upload = waiting.first()
    if upload is None:
        return
    outdated = _files_of(upload)
    try:
        squadron_ids = _prepare(upload, user, progress)
    except InputError as error:
        waiting.update(state=ImportState.REFUSED, refusal=error.message.to_json())
        raise
    with transaction.atomic():
        names = ("squadron", "aircraft_type", "contents_name", "comparison_name", "summary", "refusal")
        if waiting.update(state=ImportState.PREVIEW, **{name: getattr(upload, name) for name in names}):
            upload.other_squadrons.set(squadron_ids - {NO_SQUADRON, upload.squadron_id})
            if upload.squadron:
                Source.objects.filter(pk=upload_id).update(squadron=upload.squadron)
        else:
            outdated = _files_of(upload)
    delete_files(outdated)


def _files_of(upload: Import) -> list[Path]:
    contents, comparison = upload.contents_name, upload.comparison_name
    return [lists_path(upload, contents), rows_path(upload, contents), lists_path(upload, comparison)]


def _prepare(upload: Import, user: User, progress: Progress) -> set[int]:
    """Write the preview's files and fill in the upload, unsaved. Gives the squadrons of its rows."""
    uncorrected = _uncorrected_fingerprints(upload)
    log, options = _read(upload, user, lambda fraction: progress(_READER_SHARE * fraction))
    upload.aircraft_type = upload.aircraft_type or ownership.guess_aircraft_type(log, upload.squadron)
    usable, unknown = reject_unstorable(log, upload.squadron, user)
    usable.uncorrected = uncorrected
    progress(0.8)
    revision = current_revision()
    plan = compare(usable, upload.source.origin)
    progress(0.9)
    preview_contents.add_flags(log, plan)
    upload.contents_name, upload.comparison_name = uuid.uuid4().hex, uuid.uuid4().hex
    usable.save(rows_path(upload, upload.contents_name))
    write_lists(lists_path(upload, upload.contents_name), preview_contents.file_lists(log, options))
    write_lists(lists_path(upload, upload.comparison_name), preview_contents.comparison_lists(plan))

    suggestions = [ownership.suggestion_for(name) for name in unknown[:_MOST_SUGGESTIONS]]
    summary = preview_contents.file_summary(log, usable)
    upload.summary = summary | preview_contents.account(summary, usable, plan)
    upload.summary |= {
        REVISION: revision,
        "cautions": [each.to_json() for each in _cautions(upload, log, options, usable, plan)],
        "installed_before": _installed_before(usable, plan),
        "is_mixed": _is_mixed(upload, usable),
        "unknown_squadrons": [each._asdict() for each in suggestions],
        "titled_squadron": ownership.suggestion_for(log.squadron, log.wing)._asdict(),
    }
    refusal = log.refusal or (_NO_SQUADRON if not upload.squadron else None)
    refusal = refusal or (None if upload.aircraft_type else _NO_TYPE)
    upload.refusal = refusal.to_json() if refusal else None
    return usable.squadrons


def _options(upload: Import) -> ReadOptions:
    return replace(upload.read_options, remembered=ownership.remembered_layouts(upload.squadron))


def _uncorrected_fingerprints(upload: Import) -> list[tuple[str, int, str]]:
    options = _options(upload)
    corrected = {(each.sheet, each.row) for each in options.corrections}
    rows = read_log(upload.original, replace(options, corrections=())).rows if corrected else []
    return [(row.sheet, row.row, fingerprint(row)) for row in rows if (row.sheet, row.row) in corrected]


def _read(upload: Import, user: User, progress: Progress) -> tuple[Log, ReadOptions]:
    options = _options(upload)
    log = read_log(upload.original, options, progress)
    if upload.squadron is None:
        upload.squadron = ownership.guess_squadron(log, user)
        options = _options(upload)
        if any(sheet.signature in options.remembered for sheet in log.sheets):
            del log  # two large logs at once would not fit
            log = read_log(upload.original, options, progress)
    return log, options


def _is_mixed(upload: Import, usable: UsableRows) -> bool:
    """Whether some rows name a squadron or an aircraft type other than the file's."""
    types = {squash(name) for name in {row.aircraft_type for row in usable.rows}}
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


def _cautions(
    upload: Import, log: Log, options: ReadOptions, usable: UsableRows, plan: Plan
) -> Iterator[Message]:
    squadron = upload.squadron
    by_title = any("" in texts for texts in usable.squadron_ids.values()) or bool(usable.reported)
    by_title = by_title and not ownership.squadrons_of_sheets(log)
    if squadron and by_title and log.squadron not in ("", squadron_key(squadron.name)):
        template = gettext_noop(
            "The file's title names squadron %(titled)s, but its rows would be stored under %(squadron)s. "
            "Accept it only if they are really %(squadron)s's."
        )
        yield Message("other-title", template, {"titled": log.squadron, "squadron": squadron.name})
    same_file = Import.objects.filter(
        checksum=upload.checksum,
        squadron=squadron,
        state=ImportState.ACCEPTED,
        source__origin=upload.source.origin,
    )
    if earlier := same_file.first():
        template = gettext_noop("This very file has been accepted before, as “%(file)s”.")
        yield Message("same-file", template, {"file": earlier.source.name})
    for part in plan.parts:
        days = defaultdict(list)
        for row in part.new:
            if row.installed:
                days[usable.squadron_of(row), row.aircraft_type].append(row.as_of or timezone.localdate())
        if any(max(each) - min(each) > ONE_SURVEY for each in days.values()):
            template = gettext_noop(
                "The installed units of %(part)s have as-of dates more than a month apart, so the earlier "
                "ones would not count. If they are one list, give them one date."
            )
            yield Message("several-list-dates", template, {"part": part.pooled.name})
            break
    read = [sheet for sheet in log.sheets if sheet.kind != SheetKind.SKIPPED]
    if any(sheet.signature in options.remembered and sheet.name not in options.mappings for sheet in read):
        template = gettext_noop(
            "The columns, and what the sheet holds, are taken as your squadron chose for an earlier file "
            "with the same headers. Check them under “How the file was read”."
        )
        yield Message("remembered-layout", template)
