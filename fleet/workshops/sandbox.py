"""A trainee's own log. Its rows live in the trainee's sheet, and never reach the fleet's records."""

from datetime import date
from functools import lru_cache
from typing import Any

from analysis import MINIMUM_FAILURES_TO_RANK
from analysis.messages import InputError, Message, gettext_noop
from fleet.counting.from_logs import rank_rows
from fleet.logs import Log, Row, Severity
from fleet.workshops.catalogue import FINAL
from fleet.workshops.deliverables import RankedLog
from fleet.workshops.models import Sheet, Trainee

MOST_MEGABYTES, MOST_UNITS = 1, 2000
_MOST_PROBLEMS = 50

TOO_LARGE = Message(
    "sandbox-too-large",
    gettext_noop(
        "A log for this exercise may be at most %(megabytes)s MB and hold %(units)s units. "
        "Save a shorter copy, or take the F-16's log."
    ),
    {"megabytes": MOST_MEGABYTES, "units": f"{MOST_UNITS:,}"},
)
NOTHING_TO_FIT = Message(
    "sandbox-no-fit",
    gettext_noop(
        "No part in this log has %(count)s failures at differing ages, so there is nothing to fit. "
        "Use a longer log, or take the F-16's."
    ),
    {"count": MINIMUM_FAILURES_TO_RANK},
)


def start_anew(trainee: Trainee, file_name: str, log: Log) -> None:
    """Begin the final exercise on this log. One that cannot be used leaves the earlier work alone."""
    step_count = len(_usable(log).steps)
    trainee.sheets.filter(key=FINAL).delete()
    trainee.sheets.create(key=FINAL, problem=_stored(file_name, log), step_count=step_count)


def _usable(log: Log) -> RankedLog:
    if log.refusal:
        raise InputError(log.refusal)
    if sum(row.quantity for row in log.rows) > MOST_UNITS:
        raise InputError(TOO_LARGE)
    ranked = RankedLog(rank_rows(log.rows))
    if not ranked.fitted:
        raise InputError(NOTHING_TO_FIT)
    return ranked


def _stored(file_name: str, log: Log) -> dict[str, Any]:
    def plain(row: Row) -> dict[str, Any]:
        cells = row._asdict().items()
        return {name: cell.isoformat() if isinstance(cell, date) else cell for name, cell in cells}

    gravest_first = sorted(log.problems, key=lambda problem: list(Severity).index(problem.severity))
    return {
        "file_name": file_name,
        "rows": [plain(row) for row in log.rows],
        "rows_left_out": len(log.listed),
        "problem_count": len(log.problems),
        "problems": [
            {"row": problem.row, "message": problem.message.to_json()}
            for problem in gravest_first[:_MOST_PROBLEMS]
        ],
    }


@lru_cache(maxsize=64)
def ranked_log(sheet: Sheet) -> RankedLog:
    """Remembered by the sheet's id, which a new log replaces."""
    rows = []
    for stored in sheet.problem["rows"]:
        days = (name for name in ("install_date", "removal_date", "as_of") if stored[name])
        rows.append(Row(**stored | {name: date.fromisoformat(stored[name]) for name in days}))
    return RankedLog(rank_rows(rows))
