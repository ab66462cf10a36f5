from hypothesis import settings

from tests.browser import browser, live_jobs, visit  # noqa: F401
from tests.people import *  # noqa: F403

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
