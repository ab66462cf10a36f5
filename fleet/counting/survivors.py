"""Which units show that a squadron reports the units that did not fail."""

from datetime import date

from fleet.logs.results import Row
from fleet.logs.values.states import says_time_expired, suggests_no_failure

# Scheduled changes are brought forward a little, to fall in with other work.
REACHED_SHARE = 0.9


def is_survivor(
    failed: bool,
    installed: bool,
    age: float,
    interval: float | None,
    removed_on: date | None,
    note: str,
    stated: bool | None,
) -> bool:
    """A unit that came off early without failing, say cannibalised, is a suspension but no survivor.

    Were it taken for one, a log of early removals would be judged as a whole population, and would pass
    for wear-out. `stated` is what a person or an export said. The answer depends on the TBO, which may be
    corrected, so it is never stored.
    """
    if failed or installed:
        return not failed
    if stated is not None:
        return stated
    if has_reached(failed, age, interval or None):
        return True
    if note and suggests_no_failure(note):
        return bool(interval and age >= REACHED_SHARE * interval and says_time_expired(note))
    return not (interval and removed_on and age < REACHED_SHARE * interval)


def shows_survivors(row: Row, interval: float | None) -> bool:
    return is_survivor(row.failed, row.installed, row.age, interval, row.removal_date, row.note, row.survivor)


def has_reached(failed: bool, age: float, interval: float | None) -> bool:
    """Whether a removed unit ran its whole TBO."""
    return not failed and interval is not None and age >= interval
