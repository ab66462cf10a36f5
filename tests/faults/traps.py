"""Making a fault land at an exact moment. A test sets a trap as a file; the rigged process springs it."""

import os
import re
import time
import traceback
import uuid
from contextlib import suppress
from pathlib import Path

import psutil

TAKING_A_LOCK = "^BEGIN|FOR UPDATE"
# At "sending", a job is committed and not yet in Redis.
# Any other moment is just before a statement like this, made from within a function of this name.
MOMENTS = {
    # The file has been read, and its preview is not yet saved.
    "reading": ('^UPDATE "imports_import"', "read_upload"),
    "before-accepting": (TAKING_A_LOCK, "accept"),
    # The upload has been found acceptable, and its job is not yet recorded.
    "accepting": ('^INSERT INTO "jobs_job"', "accept"),
    # The writer has seen that there is work to do, and has not yet taken its turn.
    "before-changing": (TAKING_A_LOCK, "changing_records"),
    # Every record is inserted, and none is committed.
    "storing": ('^UPDATE "imports_import"', "store_upload"),
    # The edit has passed its check, and is not yet saved.
    "editing": ('^UPDATE "records_record"', "edit_record"),
    # The fits are computed, and not yet stored.
    "fitting": ('^INSERT INTO "?ranking_partfit', "refit_standing"),
}


class Trap:
    """The action "hold" stops the first to arrive until released; "raise" and "die" strike all who arrive."""

    def __init__(self, folder, moment, action):
        self.path = folder / f"{moment}.{action}.{uuid.uuid4().hex}.set"
        self.path.touch()

    def caught(self):
        """The process that is held, if any is yet."""
        held = self.path.parent.glob(f"{self.path.stem}.*.held")
        return next((psutil.Process(int(path.name.split(".")[3])) for path in held), None)

    def release(self):
        self.path.unlink(missing_ok=True)
        for path in self.path.parent.glob(f"{self.path.stem}.*"):
            path.unlink()


def spring_traps(execute, sql, params, many, context):
    """A wrapper for Django's `execute_wrappers`."""
    for moment, (statement, function) in MOMENTS.items():
        if re.search(statement, sql) and _called_from(function):
            spring(moment)
    return execute(sql, params, many, context)


def _called_from(function):
    return any(frame.f_code.co_name == function for frame, _line in traceback.walk_stack(None))


def spring(moment):
    for trap in Path(os.environ["TRAPS"]).glob(f"{moment}.*.set"):
        action = trap.name.split(".")[1]
        if action == "raise":
            raise ArithmeticError("a trap")
        if action == "die":
            psutil.Process().kill()
        with suppress(FileNotFoundError):  # another has just taken it
            held = trap.rename(trap.with_suffix(f".{os.getpid()}.held"))
            while held.exists():
                time.sleep(0.02)
            return
