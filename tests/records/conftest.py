import pytest

from fleet.jobs.models import Job
from tests.factories import add_records, make_part


@pytest.fixture(autouse=True)
def without_fits(monkeypatch):
    """Few of these tests read a fit, and fitting would be most of their time."""
    monkeypatch.setattr("tests.factories.run_waiting_jobs", lambda: Job.objects.all().delete())


@pytest.fixture
def part(db):
    return make_part()


@pytest.fixture
def record(part, squadron):
    return add_records(part, squadron, [100.5], serial="A1")[0]
