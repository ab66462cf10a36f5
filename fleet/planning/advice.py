"""The review of a part's interval."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from analysis.decisions import SURVIVORS_MISSING, IntervalReview, Watched, review_life
from analysis.messages import InputError, Message, gettext_noop
from fleet.ranking.evidence import Evidence
from fleet.ranking.part import FittedPart

_NO_RECORDS = Message("no-records", gettext_noop("This part has no records here. Upload its log first."))


def advise(
    fitted: FittedPart,
    b_percent: float = 10.0,
    planned_cost: float | None = None,
    failure_cost: float | None = None,
    assumed_beta: float | None = None,
) -> IntervalReview:
    """Raises InputError, saying what is missing, where the records cannot support advice."""
    with planning_from(fitted.evidence) as watched:
        costs = {"planned_cost": planned_cost, "failure_cost": failure_cost}
        return review_life(watched, b_percent=b_percent, assumed_beta=assumed_beta, **costs)


@contextmanager
def planning_from(evidence: Evidence) -> Iterator[Watched]:
    """What the logs watched of one part. Programs know a refusal of removals alone by its first code."""
    if not len(evidence.counting.holdings) or not len(evidence.counting.terms.holding):
        raise InputError(_NO_RECORDS)
    try:
        yield evidence.counting.terms.watched
    except InputError as error:
        if error.message.code != "needs-hours":
            raise
        raise InputError(replace(error.message, code=SURVIVORS_MISSING.code)) from error
