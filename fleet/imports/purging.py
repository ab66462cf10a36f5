"""Removing an accepted file for good. Its line in the list of uploads stays, with a note."""

import shutil
from collections.abc import Iterable
from functools import partial
from typing import Any, NamedTuple

from django.apps import apps
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from fleet.accounts.models import User
from fleet.audit.backups import backups_since
from fleet.flying.models import STATEMENTS
from fleet.imports.models import Import, ImportQuerySet, ImportState, RememberedLayout
from fleet.imports.preview_lists import PreviewList
from fleet.imports.services import PURGE_JOB
from fleet.imports.undoing import sharing_rows, take_back
from fleet.jobs.models import Job
from fleet.logs import ReadOptions
from fleet.records.ledger import changing_records
from fleet.records.models import Change, ChangeAction

_KEPT = ("revision", "undo", "shared_with")
_OF_A_PART = ("name", "interval", "part")


class Remains(NamedTuple):
    """Where the file, or its rows, are still to be found after a purge."""

    uploads: ImportQuerySet
    reviews: Iterable[Any]
    backups: Iterable[Any]


def remains_of(upload: Import) -> Remains:
    # Reviews belong to a package above this one.
    reviews = apps.get_model("ranking", "Review").objects.filter(
        frozen_at__gte=upload.accepted_at, created_at__lte=upload.undone_at or timezone.now()
    )
    backups = backups_since(upload.source.added_at).filter(at__lte=upload.purged_at or timezone.now())
    sharing = Q(checksum=upload.checksum) | Q(pk__in=sharing_rows(upload))
    uploads = Import.objects.filter(sharing).exclude(pk=upload.pk).exclude(state=ImportState.PURGED)
    return Remains(uploads.select_related("source").order_by("pk"), reviews, backups)


def purge_upload(upload_id: int, user: User) -> None:
    """Does nothing if the upload is purged already."""
    with changing_records(user) as entry:
        upload = Import.objects.select_for_update().filter(pk=upload_id, state=ImportState.PURGING).first()
        if upload is None:
            return
        if upload.undone_at is None:
            take_back(upload, entry, user)
        _erase_traces(upload)
        upload.summary = {name: upload.summary[name] for name in _KEPT if name in upload.summary}
        upload.options, upload.choices, upload.refusal = ReadOptions().to_json(), {}, None
        upload.state, upload.purged_at = ImportState.PURGED, timezone.now()
        upload.save()
        transaction.on_commit(partial(shutil.rmtree, upload.folder, ignore_errors=True))


def _erase_traces(upload: Import) -> None:
    """All else in the database that quotes the file."""
    for statements in STATEMENTS:
        statements.objects.filter(source=upload.pk).delete()
    upload.mended_rows.all().delete()
    signatures = [sheet["signature"] for sheet in PreviewList(upload, "sheets")]
    RememberedLayout.objects.filter(squadron=upload.squadron, signature__in=signatures).delete()
    # The history of a removed record no longer says which record it was of, only when it was written.
    of_removed_records = Q(
        ~Q(field__in=_OF_A_PART),
        record=None,
        action=ChangeAction.EDITED,
        squadron__in=[upload.source.squadron, *upload.other_squadrons.all()],
        made_at__range=(upload.accepted_at, upload.undone_at),
    )
    Change.objects.filter(Q(source=upload.pk) | of_removed_records).delete()
    Job.objects.filter(arguments__upload_id=upload.pk).exclude(kind=PURGE_JOB).delete()
