"""One installation in real processes on loopback, with a database and a Redis of its own."""

import json
import os
import secrets
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import psutil
import psycopg

PATIENCE_SECONDS = 1800
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def wait_for(condition: Callable[[], Any], what: str) -> Any:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        if time.monotonic() > deadline:
            sys.exit(f"Gave up waiting for {what}.")
        time.sleep(0.2)
    return found


class Site(ExitStack):
    """`postgres` is the URL of a server on which to make a scratch database; None means embedded."""

    def __init__(self, postgres: str | None) -> None:
        super().__init__()
        self.is_embedded = postgres is None
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="fleetlife-scale-")))
        self.log = self.enter_context((self.folder / "processes.log").open("w"))
        own = {
            "DATA_DIR": str(self.folder),
            "SECRET_KEY": secrets.token_urlsafe(50),
            "API_RATE": "100000/minute",
            "LOG_LEVEL": "WARNING",
        }
        self.env = {name: value for name, value in os.environ.items() if not name.startswith("FLEETLIFE_")}
        if postgres:
            own |= {
                "DATABASE_URL": self.enter_context(_database(postgres)),
                "BROKER_URL": self._start_redis(),
            }
        self.env |= {f"FLEETLIFE_{name}": value for name, value in own.items()}
        self.env |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        self.port = _free_port()
        self.python("-m", "fleet", "serve", "--prepare")

    def python(self, *words: object) -> str:
        command = [sys.executable, *map(str, words)]
        return subprocess.run(command, env=self.env, check=True, stdout=subprocess.PIPE, text=True).stdout

    def inside(self, action: str, *arguments: object) -> Any:
        """Call a function of `inside.py` on this site's database."""
        return json.loads(self.python("-m", "benchmarks.scale.inside", action, json.dumps(arguments)))

    def start_web(self) -> psutil.Popen:
        self.people = self.inside("sign_in")
        gunicorn = [
            "gunicorn",
            "--config",
            "python:fleet.config.gunicorn",
            "--bind",
            f"127.0.0.1:{self.port}",
        ]
        embedded = ["fleet", "serve", "--port", str(self.port)]
        command = embedded if self.is_embedded else [*gunicorn, "fleet.config.wsgi"]
        web = self.enter_context(self._running(sys.executable, "-m", *command))

        def answers() -> bool:
            with suppress(OSError):
                return bool(self.request("/health/web/"))
            return False

        wait_for(answers, "the web server")
        return web

    @contextmanager
    def workers(self, count: int) -> Iterator[list[psutil.Popen]]:
        """Each a Celery worker of one process, ready and warm."""
        celery = [sys.executable, "-m", "celery", "-A", "fleet.config.celery", "worker", "--concurrency", "1"]
        with ExitStack() as stack:
            started = [
                stack.enter_context(self._running(*celery, "-n", f"{place}@scale")) for place in range(count)
            ]
            if count:
                self.inside("wait_for_workers", count)
            yield started

    def request(
        self, path: str, body: bytes | None = None, *, user: str = "administrator", **options: str
    ) -> bytes:
        """Raises on any status but success. `options` are `method` and `content_type`."""
        person = self.people[user]
        is_api = path.startswith("/api/")
        headers = {"Authorization": f"Bearer {person['token']}"} if is_api else {"Cookie": person["cookie"]}
        headers["Content-Type"] = options.get("content_type", "application/json")
        asked = urllib.request.Request(
            f"http://127.0.0.1:{self.port}{path}", body, headers, method=options.get("method")
        )
        with _DIRECT.open(asked, timeout=300) as response:
            if response.url != asked.full_url:
                raise OSError(f"{path} led to {response.url}")
            return response.read()

    def api(self, path: str, body: Any = None, **options: str) -> Any:
        return json.loads(
            self.request(f"/api/v1/{path}", None if body is None else json.dumps(body).encode(), **options)
        )

    def wait_until_idle(self) -> None:
        def idle() -> bool:
            jobs = (
                self.api("jobs/?page_size=1&state=queued")["count"]
                or self.api("jobs/?page_size=1&state=running")["count"]
            )
            return not jobs and not self.api("jobs/?page_size=1&state=queued")["count"]

        wait_for(idle, "the jobs")
        if failed := self.api("jobs/?state=failed")["results"]:
            sys.exit(f"A job failed: {failed[0]}")

    def _start_redis(self) -> str:
        port = _free_port()
        self.enter_context(
            self._running("redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", "")
        )
        return f"redis://127.0.0.1:{port}/0"

    @contextmanager
    def _running(self, *command: str) -> Iterator[psutil.Popen]:
        process = psutil.Popen(command, env=self.env, stdout=self.log, stderr=self.log)
        try:
            yield process
        finally:
            process.terminate()
            process.wait()


@contextmanager
def _database(server: str) -> Iterator[str]:
    name = f"fleetlife_scale_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(server)._replace(path=f"/{name}").geturl()
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]
