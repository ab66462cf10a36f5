import pytest

from fleet.jobs import queue
from fleet.jobs.kinds import KINDS, Kind
from fleet.jobs.limits import TIME_LIMIT


@pytest.fixture
def job_doing(monkeypatch):
    def make(work, time_limit=TIME_LIMIT, **options):
        monkeypatch.setitem(KINDS, "trial", Kind("Trial", lambda progress: work(), time_limit))
        return queue.enqueue("trial", **options)

    return make
