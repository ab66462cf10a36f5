from django.utils.translation import gettext_lazy as _

from fleet.jobs.kinds import Progress, job_kind
from fleet.ranking import fit_sets, reviews
from fleet.ranking.models import FitSet, Review
from fleet.records.ledger import REFIT_JOB


@job_kind(REFIT_JOB, _("Refit changed parts"))
def refit(progress: Progress, part_ids: list[int]) -> None:
    fit_sets.refit_standing(part_ids)


@job_kind(fit_sets.CATCH_UP_JOB, _("Fit a ranking"))
def catch_up(progress: Progress, fit_set_id: int, revision: int) -> None:
    """`revision` only keeps a page from queueing the same work twice."""
    if fit_set := FitSet.objects.filter(pk=fit_set_id).first():
        fit_sets.catch_up(fit_set, progress)


@job_kind(reviews.FREEZE_JOB, _("Freeze a review"))
def freeze_review(progress: Progress, review_id: int) -> None:
    reviews.freeze(Review.objects.get(pk=review_id), progress)
