from django.utils.translation import gettext_lazy as _

from fleet.jobs.kinds import Progress, job_kind
from fleet.workshops import sandbox


@job_kind(sandbox.READ_JOB, _("Read a trainee's log"))
def read_trainee_log(progress: Progress, upload_id: str) -> None:
    sandbox.read(upload_id)
