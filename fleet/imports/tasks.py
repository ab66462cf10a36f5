from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import User
from fleet.imports.accepting import store_upload
from fleet.imports.clearing import CLEAR_JOB, clear_origin
from fleet.imports.old_periods import PERIOD_JOB, find_period
from fleet.imports.previewing import read_upload
from fleet.imports.purging import purge_upload
from fleet.imports.services import PURGE_JOB, READ_JOB, STORE_JOB, UNDO_JOB, discard_abandoned
from fleet.imports.undoing import undo_upload
from fleet.jobs.chores import chore
from fleet.jobs.kinds import Progress, job_kind
from fleet.logs.memory import without_cycle_collection


@job_kind(READ_JOB, _("Read an upload"))
@without_cycle_collection()
def read(progress: Progress, upload_id: int, version: int, user_id: int, then_accept: bool = False) -> None:
    read_upload(upload_id, version, User.objects.get(pk=user_id), progress, then_accept)


@job_kind(STORE_JOB, _("Store an upload"))
@without_cycle_collection()
def store(progress: Progress, upload_id: int, version: int, user_id: int) -> None:
    store_upload(upload_id, version, User.objects.get(pk=user_id), progress)


@job_kind(UNDO_JOB, _("Undo an upload"))
def undo(progress: Progress, upload_id: int, version: int, user_id: int) -> None:
    undo_upload(upload_id, User.objects.get(pk=user_id))


@job_kind(PURGE_JOB, _("Purge an upload"))
def purge(progress: Progress, upload_id: int, version: int, user_id: int) -> None:
    purge_upload(upload_id, User.objects.get(pk=user_id))


@job_kind(PERIOD_JOB, _("Find the period of an earlier upload"))
@without_cycle_collection()
def find_old_period(progress: Progress, upload_id: int) -> None:
    find_period(upload_id)


@chore()
def expire_previews() -> None:
    discard_abandoned()


@job_kind(CLEAR_JOB, _("Remove sample or simulated data"))
def clear(progress: Progress, origin: str, user_id: int) -> None:
    clear_origin(origin, User.objects.get(pk=user_id))
