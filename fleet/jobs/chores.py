"""Short pieces of housekeeping that come round by themselves. A package declares its own in its `tasks`."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta

Work = Callable[[], None]


@dataclass
class Chore:
    work: Work
    every: timedelta
    # By the monotonic clock of this process.
    due_at: float = 0.0


CHORES: list[Chore] = []


def chore(every: timedelta = timedelta(hours=1)) -> Callable[[Work], Work]:
    """Run `work()` at the start and then this often, in each web process and worker, perhaps at once.

    It holds up the sweep, so slow work only queues a job.
    """

    def register(work: Work) -> Work:
        CHORES.append(Chore(work, every))
        return work

    return register
