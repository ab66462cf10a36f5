"""The review of a part's interval."""

from analysis.decisions import IntervalReview, review_interval
from fleet.ranking.part import FittedPart


def advise(
    fitted: FittedPart,
    b_percent: float = 10.0,
    planned_cost: float | None = None,
    failure_cost: float | None = None,
) -> IntervalReview:
    """Raises InputError, saying what is missing, where the records cannot support advice."""
    return review_interval(
        fitted.subject.data,
        interval=fitted.part.interval,
        complete=not fitted.subject.survivors_missing,
        b_percent=b_percent,
        planned_cost=planned_cost,
        failure_cost=failure_cost,
    )
