"""The tests share one server and one embedded site. Each test finds all the processes running."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

pytest.register_assert_rewrite("tests.faults.engineers")

from tests.faults.engineers import Engineer, SimulatedLog  # noqa: E402
from tests.faults.sites import EmbeddedSite, ServerSite  # noqa: E402
from tests.operations.installs import postgresql_database  # noqa: E402
from tests.support import require  # noqa: E402


@contextmanager
def _running(site):
    try:
        site.web.start()  # first, as it makes the tables
        yield site
    finally:
        site.stop()


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    require(shutil.which("redis-server"), "Redis")
    with postgresql_database() as url, _running(ServerSite(tmp_path_factory.mktemp("server"), url)) as site:
        yield site


@pytest.fixture(scope="package")
def embedded(tmp_path_factory):
    with _running(EmbeddedSite(tmp_path_factory.mktemp("embedded"))) as site:
        yield site


@pytest.fixture
def site(request):
    """The server, unless the test is parametrized with others."""
    site = request.getfixturevalue(getattr(request, "param", "server"))
    site.start()
    site.write_off_failures()
    log_starts = {service: service.log_end() for service in site.services}
    yield site
    site.release_traps()
    for service, start in log_starts.items():
        print(f"--- {service.name}\n{service.log(start)}")  # pytest shows it if the test failed


@pytest.fixture
def engineer(site):
    return Engineer(site, "engineer")


@pytest.fixture
def colleague(site):
    return Engineer(site, "colleague")


@pytest.fixture
def log():
    return SimulatedLog()


@pytest.fixture
def in_background(site):
    """`in_background(function, *arguments)` gives a future."""
    with ThreadPoolExecutor(4) as threads:
        yield threads.submit
        site.release_traps()
