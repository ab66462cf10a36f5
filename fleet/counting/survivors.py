"""Which rows show that a log holds the units that did not fail."""

from fleet.logs.results import Row
from fleet.logs.values.states import says_time_expired, suggests_no_failure

# Scheduled changes are brought forward a little, to fall in with other work.
REACHED_SHARE = 0.9


def shows_survivors(row: Row, interval: float | None) -> bool:
    """A unit that came off early without failing, say cannibalised, is a suspension but shows nothing.

    Were it taken for a sign of survivors, a log of early removals would be judged as a whole population,
    and would pass for wear-out.
    """
    if row.survivor is not None:
        return row.survivor and not row.failed
    if row.failed or row.installed:
        return row.installed
    if row.note and suggests_no_failure(row.note):
        return bool(interval and row.age >= REACHED_SHARE * interval and says_time_expired(row.note))
    return not (interval and row.removal_date and row.age < REACHED_SHARE * interval)
