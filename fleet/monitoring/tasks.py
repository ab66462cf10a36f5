from typing import Any

from django.utils.translation import gettext_lazy as _

from fleet.jobs.kinds import Progress, job_kind
from fleet.monitoring import storing
from fleet.monitoring.subject import Subject


@job_kind(storing.SURVEY_JOB, _("Work out rates and alerts"))
def survey(progress: Progress, subject: dict[str, Any], edition: str) -> None:
    """`edition` only keeps a page from queueing the same work twice."""
    storing.refresh(Subject.from_json(subject), progress)
