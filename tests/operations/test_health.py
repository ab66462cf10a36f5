import shutil
import socket
import subprocess
import sys
import time

import pytest
from django.core.cache import cache
from django.db import OperationalError

from fleet.jobs.broker import celery_app
from fleet.operations import health
from tests.operations.installs import environment
from tests.support import require


@pytest.fixture(autouse=True)
def fresh_answers():
    cache.delete("health")


@pytest.fixture
def broker_port(settings):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    settings.JOB_RUNNER, settings.CELERY_BROKER_URL = "celery", f"redis://127.0.0.1:{port}/0"
    celery_app.cache_clear()
    yield port
    celery_app.cache_clear()


def test_a_failure_is_a_503_whose_cause_is_logged_and_not_shown(client, monkeypatch, caplog):
    def refuse():
        raise OperationalError("password authentication failed for user fleetlife")

    monkeypatch.setattr(health, "_database_answers", refuse)
    answer = client.get("/health/web/")
    assert answer.status_code == 503
    assert answer.json() == {"status": "failing", "checks": {"database": "failing"}}
    assert "password authentication failed" in caplog.text


def test_pages_count_as_healthy_while_the_broker_is_down(client, db, broker_port):
    assert client.get("/health/web/").status_code == 200
    answer = client.get("/health/")
    assert answer.status_code == 503
    assert answer.json()["checks"] == {"database": "ok", "broker": "failing", "workers": "failing"}


def test_a_broker_that_never_answers_does_not_hang_the_check(db, broker_port):
    with socket.create_server(("127.0.0.1", broker_port)):
        assert health.every_check()["broker"] == "failing"


@pytest.mark.processes
def test_a_real_broker_and_worker_are_found(db, broker_port, settings, tmp_path):
    require(shutil.which("redis-server"), "Redis")
    started = []

    def start_and_await(check, command, **options):
        started.append(subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL, **options))
        for _ in range(120):
            if (checks := health.every_check())[check] == "ok":
                break
            time.sleep(0.25)
        return checks

    try:
        redis = ["redis-server", "--bind", "127.0.0.1", "--port", str(broker_port), "--save", ""]
        assert start_and_await("broker", redis) == {"database": "ok", "broker": "ok", "workers": "failing"}
        worker = [sys.executable, "-m", "celery", "-A", "fleet.config.celery", "worker", "--pool", "solo"]
        env = environment(tmp_path, BROKER_URL=settings.CELERY_BROKER_URL)
        assert start_and_await("workers", worker, env=env, stderr=subprocess.DEVNULL)["workers"] == "ok"
    finally:
        for process in started:
            process.kill()
            process.wait()
