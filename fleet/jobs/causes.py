"""What a user is told of a job that failed, or that nothing is working on."""

from uuid import UUID

from analysis.messages import Message, gettext_noop
from fleet.jobs.kinds import time_limit_of

WORKER_LOST = Message(
    "worker-lost",
    gettext_noop(
        "The worker stopped each time it ran this job. Try again; if it stops again, tell the administrator."
    ),
)
DATABASE_UNAVAILABLE = Message(
    "database-unavailable",
    gettext_noop(
        "The database was busy, full or out of reach each time this job ran. Try again; if it fails again, "
        "tell the administrator."
    ),
)
WAITING_FOR_DATABASE = Message(
    "waiting-for-database",
    gettext_noop("The database was busy or out of reach. This job will start again by itself."),
)
WAITING_FOR_WORKER = Message(
    "waiting-for-worker",
    gettext_noop(
        "No worker is answering: the workers or their broker may be down. This job will start by itself "
        "when they are back. If this lasts, tell the administrator."
    ),
)


def crashed(job_id: UUID, error: Exception) -> Message:
    template = gettext_noop(
        "The job stopped on an internal error (%(error)s). Try again; if it fails again, "
        "ask the administrator to look for job %(job)s in the server's log."
    )
    return Message("crashed", template, {"error": type(error).__name__, "job": str(job_id)})


def out_of_time(kind: str) -> Message:
    template = gettext_noop(
        "The job was stopped at its time limit of %(minutes)s minutes. Try again; if it is stopped again, "
        "use a smaller file or selection, or tell the administrator."
    )
    return Message("out-of-time", template, {"minutes": f"{time_limit_of(kind).total_seconds() / 60:g}"})
