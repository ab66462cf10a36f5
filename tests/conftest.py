import pytest
from django.utils import translation
from hypothesis import settings

from tests.browser import browser, live_jobs, visit  # noqa: F401
from tests.people import *  # noqa: F403

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _forget_the_language():
    """A request leaves its language active in the thread."""
    yield
    translation.deactivate()
