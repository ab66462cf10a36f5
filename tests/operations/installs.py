"""FleetLife in real processes, each on a data folder of its own."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import uuid
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import requests

from tests.support import ROOT, require

STRONG_KEY = "for-tests-only-" + "9876543210" * 4


def setting_names():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "fleet" / "config").glob("*.py"))
    return set(re.findall(r'(?:text|parsed|switch)\(\s*"([A-Z_]+)"', source))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def environment(data, code=ROOT, **settings):
    """The caller's environment, less its own FleetLife and Django settings."""
    kept = {
        name: value for name, value in os.environ.items() if not name.startswith(("FLEETLIFE_", "DJANGO_"))
    }
    chosen = {f"FLEETLIFE_{name}": str(value) for name, value in {"DATA_DIR": data, **settings}.items()}
    return kept | chosen | {"PYTHONPATH": str(code)}


def python(env, *words):
    command = [sys.executable, "-P", *map(str, words)]
    return subprocess.run(command, env=env, capture_output=True, encoding="utf-8", timeout=300)


def fleetlife(env, *words):
    return python(env, "-m", "fleet", *words)


@dataclass
class Server:
    output: str

    @property
    def url(self):
        return re.search(r"FleetLife is at (\S+)", self.output)[1]

    @property
    def password(self):
        return re.search(r"Password: +(\S+)", self.output)[1]

    def visitor(self):
        session = requests.Session()
        session.trust_env = False
        return session

    def sign_in(self, password):
        session = self.visitor()
        token = session.get(f"{self.url}/sign-in/").cookies["csrftoken"]
        form = {"username": "admin", "password": password, "csrfmiddlewaretoken": token}
        assert session.post(f"{self.url}/sign-in/", form, allow_redirects=False).status_code == 302
        return session


@contextmanager
def serving(env, *options):
    command = [sys.executable, "-P", "-m", "fleet", "serve", "--port", "0", *options]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, env=env, encoding="utf-8", **pipes) as process:
        watchdog = threading.Timer(300, process.kill)
        watchdog.start()
        try:
            output = ""
            while "Ctrl+C" not in output:
                line = process.stdout.readline()
                assert line, output
                output += line
            yield Server(output)
        finally:
            process.terminate()
            process.communicate()
            watchdog.cancel()


@contextmanager
def postgresql_database(options=""):
    """The URL of an empty database, on the suite's PostgreSQL or else on this computer's."""
    server = urlsplit(os.environ.get("FLEETLIFE_DATABASE_URL") or "postgres://127.0.0.1")
    try:
        admin = psycopg.connect(
            server._replace(path="/postgres").geturl(), autocommit=True, connect_timeout=5
        )
    except psycopg.OperationalError:
        admin = None
    require(admin, "PostgreSQL")
    name = f"fleetlife_test_{uuid.uuid4().hex}"
    with admin:
        admin.execute(f"CREATE DATABASE {name} {options}")
        try:
            yield server._replace(path=f"/{name}").geturl()
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def own_postgresql(superuser, password):
    """The port of a new PostgreSQL on loopback that asks for passwords, for tests that need its superuser."""
    programs = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    require(programs, "Debian's PostgreSQL server")
    # It refuses to run as root.
    user, port = "postgres" if os.geteuid() == 0 else None, free_port()
    with tempfile.TemporaryDirectory() as folder:

        def run(program, *words):
            command = [programs.with_name(program), "-D", "data", *words]
            subprocess.run(command, cwd=folder, user=user, check=True, stdout=subprocess.DEVNULL)

        Path(folder, "password").write_text(password)
        if user:
            shutil.chown(folder, user)
        run(
            "initdb",
            "-N",
            "-U",
            superuser,
            "--pwfile=password",
            "--auth=scram-sha-256",
            "-E",
            "UTF8",
            "--no-locale",
        )
        run("pg_ctl", "start", "-l", "log", "-o", f"-F -h 127.0.0.1 -p {port} -k ''")
        try:
            yield port
        finally:
            run("pg_ctl", "stop", "-m", "immediate")
