from django.utils.translation import gettext_lazy as _

from fleet.jobs.kinds import Progress, job_kind
from fleet.workshops import uploads


@job_kind(uploads.READ_JOB, _("Read a trainee's log"))
def read_trainee_log(progress: Progress, upload_id: str, columns_first: bool = False) -> None:
    uploads.read(upload_id, columns_first)
