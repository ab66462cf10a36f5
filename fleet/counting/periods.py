"""The time that a squadron's logs watched."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta

from analysis import MINIMUM_FAILURES_TO_RANK
from fleet.logs import Log, Period, Row
from fleet.logs.parts import pool_rows

DAY = timedelta(days=1)


def joined(periods: Iterable[Period]) -> list[Period]:
    """In order, with those that touch or overlap made one. A gap stays a gap."""
    whole: list[Period] = []
    for period in sorted(periods):
        if whole and period.start - DAY <= whole[-1].end:
            whole[-1] = Period(whole[-1].start, max(whole[-1].end, period.end))
        else:
            whole.append(period)
    return whole


def overlap(first: Period, second: Period) -> Period | None:
    start, end = max(first.start, second.start), min(first.end, second.end)
    return Period(start, end) if start <= end else None


def watched_period(log: Log, today: date) -> Period | None:
    """The time in which this log would hold every failure.

    A list of survivors may have a period too, but it does not say that failures were being logged.
    """
    if log.period is None or not any(row.failed for row in log.rows):
        return None
    return overlap(log.period, Period(date.min, today))


def parts_covered(rows: Sequence[Row]) -> list[str]:
    """The P/Ns, or the name, of the one part that a log is about; empty for a log of all its type's parts.

    Several removals, all of one part, are that part's own log. They do not say that no other part failed.
    """
    parts = pool_rows([row for row in rows if not row.installed])
    if len(parts) != 1 or len(parts[0].rows) < MINIMUM_FAILURES_TO_RANK:
        return []
    return parts[0].part_numbers or [parts[0].name]
