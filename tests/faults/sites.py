"""FleetLife in real processes, as a server or embedded, and a look into its database."""

import socket
import sqlite3
import sys
from contextlib import closing, contextmanager
from urllib.parse import urlsplit

import psycopg
import pytest
import redis

from tests.faults.processes import PATIENCE_SECONDS, Service, wait_for
from tests.faults.traps import Trap
from tests.operations.installs import STRONG_KEY, Server, environment

PYTHON = [sys.executable, "-P", "-m"]

on_both_set_ups = pytest.mark.parametrize("site", ["server", "embedded"], indirect=True)
when_embedded = pytest.mark.parametrize("site", ["embedded"], indirect=True)


class Site:
    def __init__(self, folder, **settings):
        self.folder, self.traps = folder, []
        (folder / "traps").mkdir()
        self.env = environment(folder / "data", API_RATE="100000/minute", **settings)
        self.env["TRAPS"] = str(folder / "traps")
        if self.env.pop("PYTHONDONTWRITEBYTECODE", None):
            # Otherwise each of the many starts compiles every library anew.
            self.env["PYTHONPYCACHEPREFIX"] = str(folder.parent / "bytecode")
        self.web = self.service("web", [*PYTHON, "tests.faults.rigging", "serve", "--port", "0"], "Ctrl+C")
        self.services = [self.web]
        self.tokens = {}

    def service(self, name, command, ready):
        return Service(name, command, ready, self.folder, self.env)

    def start(self):
        """Whatever is not running."""
        for service in self.services:
            service.launch()
        for service in self.services:
            service.start()

    def stop(self):
        for service in self.services:
            service.kill()

    def trap(self, moment, action="hold"):
        self.traps.append(Trap(self.folder / "traps", moment, action))
        return self.traps[-1]

    def release_traps(self):
        while self.traps:
            self.traps.pop().release()

    def request(self, method, path, token=None, timeout=PATIENCE_SECONDS, **content):
        server = Server(self.web.log())
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        with server.visitor() as session:
            return session.request(method, server.url + path, headers=headers, timeout=timeout, **content)

    def token_of(self, name):
        if name not in self.tokens:
            self.tokens[name] = self.request("GET", f"/trial/engineers/{name}/").json()["token"]
        return self.tokens[name]

    def queue_jobs(self, kind, count=1, **options):
        self.token_of("engineer")
        return self.request("GET", f"/trial/jobs/{kind}/{count}/", **options).json()

    def settle(self):
        """Wait until no job waits or runs."""
        unfinished = "SELECT kind FROM jobs_job WHERE state IN ('queued', 'running')"
        wait_for(lambda: not self.rows(unfinished), "every job to finish")

    def write_off_failures(self):
        """So that one test's failed job does not fail the next test."""
        self.settle()
        self.rows("UPDATE jobs_job SET state = 'done' WHERE state = 'failed' RETURNING id")


class EmbeddedSite(Site):
    def __init__(self, folder):
        # Far beyond the tests' patience: here, nothing may wait for a lease to run out.
        super().__init__(folder, JOB_LEASE_SECONDS=3600)

    def rows(self, query):
        path = self.folder / "data" / "fleetlife.sqlite3"
        with closing(sqlite3.connect(path, timeout=PATIENCE_SECONDS, isolation_level=None)) as database:
            return database.execute(query).fetchall()

    def wait_for_a_blocked_writer(self):
        """SQLite does not show them, and lets no two transactions overlap anyway."""


class ServerSite(Site):
    def __init__(self, folder, database_url):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        self.broker_url, self.database_url = f"redis://127.0.0.1:{port}/0", database_url
        settings = {"DATABASE_URL": database_url, "BROKER_URL": self.broker_url, "SECRET_KEY": STRONG_KEY}
        super().__init__(folder, JOB_LEASE_SECONDS=4, **settings)
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
        self.redis = self.service("redis", command, "Ready to accept")
        self.worker = self.worker_of("worker", "tests.faults.rigged_worker")
        self.services += [self.redis, self.worker]
        self.broker = redis.Redis("127.0.0.1", port, socket_timeout=PATIENCE_SECONDS)
        self.database = psycopg.connect(database_url, autocommit=True)

    def worker_of(self, name, application):
        options = ["--concurrency", "2", "--hostname", name, "--without-mingle"]
        return self.service(name, [*PYTHON, "celery", "-A", application, "worker", *options], " ready.")

    def stop(self):
        super().stop()
        self.broker.close()
        self.database.close()

    def rows(self, query):
        return self.database.execute(query).fetchall()

    def wait_for_a_blocked_writer(self):
        blocked = (
            "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
        )
        wait_for(lambda: self.rows(blocked), "the second writer to wait for the first")

    def drop_connections(self):
        """Those to this site's scratch database, and no others."""
        self.rows(
            "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity "
            "WHERE datname = current_database() AND backend_type = 'client backend' "
            "AND pid <> pg_backend_pid()"
        )

    @contextmanager
    def database_away(self):
        address = urlsplit(self.database_url)
        allow = f"ALTER DATABASE {address.path[1:]} ALLOW_CONNECTIONS"
        with psycopg.connect(address._replace(path="/postgres").geturl(), autocommit=True) as admin:
            admin.execute(f"{allow} false")
            try:
                self.drop_connections()
                yield
            finally:
                admin.execute(f"{allow} true")
