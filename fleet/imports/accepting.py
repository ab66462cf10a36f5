"""Storing an accepted upload: all of it in one transaction, or none of it."""

import uuid
from collections import defaultdict

from django.utils import timezone

from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts.models import Squadron, User
from fleet.flying.writing import Writer
from fleet.imports import preview_contents
from fleet.imports.comparing import compare
from fleet.imports.flying_rows import compare_flying, store_flying
from fleet.imports.log_period import Watched, store_period
from fleet.imports.models import Import, ImportState, MendedRow, RememberedLayout
from fleet.imports.preview_lists import PreviewList, delete_files, lists_path, rows_path, write_lists
from fleet.imports.record_writer import RecordWriter
from fleet.imports.staleness import note_change
from fleet.imports.usable_rows import UsableRows
from fleet.jobs.kinds import Progress
from fleet.logs import SheetKind
from fleet.records.ledger import Entry, changing_records

_OUT_OF_DATE = Message(
    "preview-out-of-date",
    gettext_noop("The preview is out of date. Read the file again, and then accept it."),
)


def store_upload(upload_id: int, version: int, user: User, progress: Progress) -> None:
    """Does nothing if the upload is stored already, so it is safe to run again or twice at once."""
    waiting = Import.objects.filter(pk=upload_id, version=version, state=ImportState.STORING)
    upload = waiting.first()
    if upload is None:
        return
    try:
        usable = UsableRows.load(rows_path(upload, upload.contents_name))
    except FileNotFoundError:
        usable = None
    if usable is None or usable.squadrons - set(Squadron.objects.values_list("pk", flat=True)):
        if waiting.update(state=ImportState.PREVIEW, refusal=_OUT_OF_DATE.to_json()):
            raise InputError(_OUT_OF_DATE)
        return
    progress(0.15)
    with changing_records(user) as entry:
        if waiting.select_for_update().first() is None:
            return
        _store(upload, usable, entry, user, progress)
        _remember_layouts(upload)
        MendedRow.objects.bulk_create(
            MendedRow(upload=upload, digest=digest, values=values) for digest, values in usable.mended
        )
        note_change(upload, entry)
        upload.summary["superseded"] = upload.source.records.filter(superseded=True).count()
        upload.state, upload.accepted_by, upload.accepted_at = ImportState.ACCEPTED, user, timezone.now()
        upload.save()
    needed = {
        upload.original,
        lists_path(upload, upload.contents_name),
        lists_path(upload, upload.comparison_name),
    }
    delete_files(set(upload.folder.iterdir()) - needed)


def _store(upload: Import, usable: UsableRows, entry: Entry, user: User, progress: Progress) -> None:
    # Records may have changed since the preview, and only under the lock do they stay still.
    plan, flying = compare(usable, upload.source.origin), compare_flying(usable, upload)
    progress(0.35)
    upload.summary |= preview_contents.account(upload.summary, usable, plan, flying)
    upload.comparison_name = uuid.uuid4().hex
    write_lists(lists_path(upload, upload.comparison_name), preview_contents.comparison_lists(plan, flying))
    records = RecordWriter(upload, usable, plan, entry, user)
    records.write(progress)
    writer = Writer(entry, user, upload.source)
    store_flying(usable, upload, writer, records.type_id)
    failing = {(usable.squadron_of(row), row.aircraft_type) for row in usable.rows if row.failed}
    store_period(Watched.of(upload), {(pk, records.type_id(name)) for pk, name in failing}, writer)


def _remember_layouts(upload: Import) -> None:
    """Keep the columns chosen and the answers given, for the squadron's next file with the same headers."""
    chosen = upload.read_options.mappings
    by_signature = defaultdict(list)
    for sheet in PreviewList(upload, "sheets") if upload.squadron else ():
        mapping = chosen.get(sheet["name"])
        settled = (mapping and mapping.columns) or sheet.get("answered")
        if settled and sheet["signature"] and sheet["kind"] != SheetKind.SKIPPED:
            by_signature[sheet["signature"]].append(sheet["mapping"])
    for signature, mappings in by_signature.items():
        one_kind = len({mapping["kind"] for mapping in mappings}) == 1
        RememberedLayout.objects.update_or_create(
            squadron=upload.squadron,
            signature=signature,
            defaults={"mapping": mappings[0] | ({} if one_kind else {"kind": None})},
        )
