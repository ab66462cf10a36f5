from typing import Any

from django.utils import translation
from django.utils.translation import gettext_lazy as _

from fleet.jobs.kinds import Progress, job_kind
from fleet.ranking.selection import Selection
from fleet.reports.exports import EXPORT_JOB, Export, build_file


@job_kind(EXPORT_JOB, _("Build a workbook"))
def build_workbook(
    progress: Progress, filters: dict[str, Any], export: dict[str, Any], language: str, file: str
) -> str:
    with translation.override(language):
        return build_file(Export(**export).book(Selection.from_json(filters), progress), file)
