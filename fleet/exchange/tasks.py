from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import User
from fleet.exchange.receiving import WORK_JOB, discard_abandoned, work_on
from fleet.jobs.chores import chore
from fleet.jobs.kinds import Progress, job_kind


@job_kind(WORK_JOB, _("Read, store or undo a parcel"))
def work(progress: Progress, parcel_id: int, user_id: int) -> None:
    work_on(parcel_id, User.objects.get(pk=user_id))


@chore()
def expire_parcel_previews() -> None:
    discard_abandoned()
