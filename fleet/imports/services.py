"""What a user can do with an upload. Pages, the API and the samples all come here."""

import hashlib
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from datetime import date
from functools import partial

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext

from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts.models import Squadron, User, Wing
from fleet.accounts.scope import require
from fleet.audit.trail import Action, record
from fleet.imports.choices import Choices
from fleet.imports.disk_use import check_quota, preview_life
from fleet.imports.models import DECIDED, Import, ImportState
from fleet.imports.ownership import stored_type_name
from fleet.jobs.queue import enqueue
from fleet.logs import Correction, ReadOptions, limits
from fleet.logs.values.cells import text_of
from fleet.records.models import Origin, Source

READ_JOB, STORE_JOB, UNDO_JOB, PURGE_JOB = "read-upload", "store-upload", "undo-upload", "purge-upload"
MAX_CORRECTIONS = 5000
_NAME_LENGTH = 255


class WrongState(InputError):
    """The upload has moved on, or is not ready for this."""


def receive(
    file: File, user: User, squadron: Squadron | None, aircraft_type: str = "", origin: str = Origin.REAL
) -> Import:
    """Keep the file, unread. With no squadron, an administrator's is guessed when it is read."""
    limits.check_file_size(file.size)
    squadron = squadron or (None if user.reads_all_wings else user.squadron)
    if origin == Origin.REAL:
        check_quota(squadron, file.size)
    stand_in = squadron or Squadron.objects.visible_to(user).first()
    if stand_in is None:
        template = gettext_noop("There is no squadron yet. Add the one that this file belongs to.")
        raise InputError(Message("no-squadrons", template))
    upload = Import(
        squadron=squadron,
        aircraft_type=aircraft_type and stored_type_name(aircraft_type),
        size=file.size,
        options=ReadOptions(today=timezone.localdate()).to_json(),
    )
    upload.folder.mkdir(parents=True)
    digest = hashlib.sha256()
    with upload.original.open("wb") as original:
        for chunk in file.chunks():
            original.write(chunk)
            digest.update(chunk)
    upload.checksum = digest.hexdigest()
    name = text_of(file.name or "")
    if len(name) > _NAME_LENGTH:
        name = f"…{name[1 - _NAME_LENGTH :]}"
    upload.source = Source.objects.create(squadron=stand_in, name=name, origin=origin, added_by=user)
    upload.save(force_insert=True)
    return upload


def start(
    file: File, user: User, squadron: Squadron | None = None, aircraft_type: str = "", survivors: bool = False
) -> Import:
    """Keep the file, and queue its reading. `survivors` says that it is of units that did not fail."""
    with transaction.atomic():
        upload = receive(file, user, squadron, aircraft_type)
        upload.options = replace(upload.read_options, survivors=survivors).to_json()
        record(Action.UPLOAD, upload, str(upload.squadron or ""), user=user)
        _queue(upload, READ_JOB, ImportState.READING, user)
    return upload


def revise(
    upload: Import,
    user: User,
    change: Callable[[ReadOptions], ReadOptions] | None = None,
    squadron: Squadron | None = None,
    aircraft_type: str = "",
    choose: Callable[[Choices], Choices] | None = None,
    *,
    for_all_wings: bool = False,
    then_accept: bool = False,
    version: int | None = None,
) -> None:
    """Read the file again, with the options as `change` leaves them and the choices as `choose` does.

    With `then_accept` it is then stored, unless that brings something that the user has not seen in the
    preview of this `version`.
    """
    with _locked(upload):
        _require_open(upload)
        options = change(upload.read_options) if change else upload.read_options
        if len(options.corrections) > MAX_CORRECTIONS:
            template = gettext_noop(
                "An upload takes at most %(limit)s corrections. Correct the file itself, and upload it again."
            )
            raise InputError(Message("too-many-corrections", template, {"limit": f"{MAX_CORRECTIONS:,}"}))
        upload.options = options.to_json()
        upload.choices = asdict(choose(upload.chosen)) if choose else upload.choices
        upload.squadron = None if for_all_wings and user.reads_all_wings else squadron or upload.squadron
        upload.aircraft_type = stored_type_name(aircraft_type) if aircraft_type else upload.aircraft_type
        seen = upload.state == ImportState.PREVIEW and version == upload.version
        upload.version += 1
        upload.refusal = None
        _queue(
            upload,
            READ_JOB,
            ImportState.READING,
            user,
            **({"then_accept": True} if then_accept and seen else {}),
        )


def with_corrections(options: ReadOptions, corrections: Iterable[Correction]) -> ReadOptions:
    """A cell's later correction replaces its earlier one."""
    by_cell = {(each.sheet, each.row, each.field): each for each in (*options.corrections, *corrections)}
    return replace(options, corrections=tuple(by_cell.values()))


def checked_as_of(day: date | None) -> date | None:
    """A list dated in the future would outrank every real list until that day."""
    if day and day > timezone.localdate():
        raise ValidationError(gettext("The date is in the future. Give the day on which the ages were read."))
    return day


def accept(upload: Import, user: User, version: int | None = None) -> None:
    """Queue the storing. `version` is that of the preview that the user saw.

    A second call does nothing, unless the storing has failed.
    """
    with _locked(upload):
        if upload.state in (ImportState.STORING, ImportState.ACCEPTED) and not upload.has_stopped:
            return
        _require_open(upload)
        if upload.refusal:
            raise WrongState(Message.from_json(upload.refusal))
        previewed = upload.state in (ImportState.PREVIEW, ImportState.STORING)
        if not previewed or version not in (None, upload.version):
            template = gettext_noop(
                "The preview is being made, or has changed. Look at it again, then accept."
            )
            raise WrongState(Message("preview-changed", template))
        record(Action.ACCEPT, upload, str(upload.squadron or ""), user=user)
        _queue(upload, STORE_JOB, ImportState.STORING, user)


def undo(upload: Import, user: User) -> None:
    """Queue the undoing. A second call does nothing, unless the undoing has failed."""
    with _locked(upload):
        if upload.state not in DECIDED:
            template = gettext_noop("This upload has not been accepted, so there is nothing to undo.")
            raise WrongState(Message("not-accepted", template))
        if upload.state == ImportState.ACCEPTED or (
            upload.state == ImportState.UNDOING and upload.has_stopped
        ):
            record(Action.UNDO, upload, str(upload.squadron or ""), user=user)
            _queue(upload, UNDO_JOB, ImportState.UNDOING, user)


def purge(upload: Import, user: User, note: str) -> None:
    """Queue the removal of the file and its rows. A second call does nothing, unless the purge has failed."""
    require(user, "is_administrator")
    with _locked(upload):
        if upload.state not in DECIDED:
            template = gettext_noop("This upload has not been accepted. Discard it instead.")
            raise WrongState(Message("not-accepted", template))
        if upload.state == ImportState.PURGED or (
            upload.state == ImportState.PURGING and not upload.has_stopped
        ):
            return
        upload.purged_by, upload.purge_note = user, note
        record(Action.PURGE, upload, note, user=user)
        _queue(upload, PURGE_JOB, ImportState.PURGING, user)


def discard(upload: Import) -> None:
    with _locked(upload):
        _require_open(upload)
        forget(upload)


def discard_abandoned() -> None:
    """Previews that nobody has changed or accepted for a long time."""
    abandoned = Import.objects.exclude(state__in=DECIDED).filter(
        changed_at__lt=timezone.now() - preview_life()
    )
    for pk in list(abandoned.values_list("pk", flat=True)):
        with transaction.atomic():
            upload = abandoned.select_for_update().filter(pk=pk).first()
            if upload and upload.is_open:
                forget(upload)


def forget(upload: Import) -> None:
    """Delete an upload that holds no record, with its files."""
    transaction.on_commit(partial(shutil.rmtree, upload.folder, ignore_errors=True))
    upload.source.delete()


def find_or_add_squadron(name: str, wing_name: str) -> Squadron:
    """For an administrator. A squadron that exists stays in its wing."""
    with transaction.atomic():
        if squadron := Squadron.objects.filter(name__iexact=name).first():
            return squadron
        wing = Wing.objects.filter(name__iexact=wing_name).first()
        wing = wing or Wing.objects.get_or_create(name=wing_name)[0]
        return Squadron.objects.get_or_create(name=name, defaults={"wing": wing})[0]


@contextmanager
def _locked(upload: Import) -> Iterator[None]:
    with transaction.atomic():
        try:
            upload.refresh_from_db(from_queryset=Import.objects.select_for_update())
        except Import.DoesNotExist:
            raise Http404 from None
        yield


def _require_open(upload: Import) -> None:
    if not upload.is_open:
        template = gettext_noop(
            "This upload has been accepted, so its preview is closed. To change it, undo it and upload "
            "the file again."
        )
        raise WrongState(Message("already-accepted", template))


def _queue(upload: Import, kind: str, state: ImportState, user: User, **more: bool) -> None:
    arguments = {"upload_id": upload.pk, "version": upload.version, "user_id": user.pk, **more}
    upload.changed_at = timezone.now()
    upload.state, upload.job = state, enqueue(kind, arguments, owner=user, squadron=upload.squadron)
    upload.save()
