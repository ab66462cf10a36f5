"""The Compose file is read, and its commands are run without Docker."""

import os
import re
import shutil
import subprocess
import time

import psycopg
import pytest
import redis
import yaml

from tests.compatibility.released import load_postgresql_dump
from tests.operations.installs import (
    STRONG_KEY,
    environment,
    fleetlife,
    free_port,
    own_postgresql,
    setting_names,
)
from tests.support import ROOT, require

TEXT = (ROOT / "docker-compose.yml").read_text()
SECRETS = {
    "FLEETLIFE_SECRET_KEY": STRONG_KEY,
    "POSTGRES_PASSWORD": "super",
    "APP_DATABASE_PASSWORD": "app's",
    "REDIS_PASSWORD": "0123abcd",
}
SERVICES = yaml.safe_load(re.sub(r"\$\{(\w+):\?.*?\}", lambda found: SECRETS[found[1]], TEXT))["services"]


def test_every_lasting_service_is_checked_and_only_the_web_is_published():
    lasting = {name: service for name, service in SERVICES.items() if service["restart"] != "no"}
    assert set(lasting) == {"web", "worker", "postgres", "redis"}
    assert all(service["healthcheck"]["test"] and service["volumes"] for service in lasting.values())
    assert SERVICES["web"]["volumes"] == SERVICES["worker"]["volumes"] == SERVICES["prepare"]["volumes"]
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["web"]


def test_no_secret_has_a_default():
    assert set(re.findall(rf"\$\{{(?:{'|'.join(SECRETS)})(..)", TEXT)) == {":?"}
    assert dict(re.findall(r"(?m)^(\w+)=(.*)$", (ROOT / ".env.example").read_text())) == dict.fromkeys(
        SECRETS, ""
    )


def test_every_setting_reaches_the_containers():
    for service in ("prepare", "web", "worker"):
        passed = {name.removeprefix("FLEETLIFE_") for name in SERVICES[service]["environment"]}
        assert setting_names() - passed == {"DEBUG"}


def test_a_failing_upgrade_is_not_started_again_and_again():
    assert [name for name, each in SERVICES.items() if "--prepare" in each.get("command", "")] == ["prepare"]
    assert SERVICES["prepare"]["restart"] == "no"
    for service in ("web", "worker"):
        assert SERVICES[service]["command"]  # the image's own would upgrade
        assert SERVICES[service]["depends_on"]["prepare"] == {"condition": "service_completed_successfully"}


@pytest.mark.processes
def test_redis_asks_for_the_password_that_fleetlife_is_given(tmp_path):
    require(shutil.which("redis-server"), "Redis")
    port = free_port()
    url = SERVICES["web"]["environment"]["FLEETLIFE_BROKER_URL"].replace("redis:6379", f"127.0.0.1:{port}")
    command = [*SERVICES["redis"]["command"], "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    check = SERVICES["redis"]["healthcheck"]["test"][1].replace("redis-cli", f"redis-cli -p {port}")
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as server:
        try:
            for _ in range(100):
                if not subprocess.call(check, shell=True, env=os.environ | SERVICES["redis"]["environment"]):
                    break
                time.sleep(0.1)
            assert redis.from_url(url).ping()
            assert subprocess.call(check, shell=True) != 0
        finally:
            server.kill()


@pytest.mark.processes
def test_a_released_volume_is_handed_to_a_role_that_is_no_superuser_and_can_do_all_that_is_needed(tmp_path):
    made, web = SERVICES["postgres"]["environment"], SERVICES["web"]["environment"]
    with own_postgresql(made["POSTGRES_USER"], made["POSTGRES_PASSWORD"]) as port:
        server = f"postgres://{made['POSTGRES_USER']}:{made['POSTGRES_PASSWORD']}@127.0.0.1:{port}"
        with psycopg.connect(f"{server}/postgres", autocommit=True) as superuser:
            superuser.execute(f"CREATE DATABASE {made['POSTGRES_DB']}")
        load_postgresql_dump(f"{server}/{made['POSTGRES_DB']}")

        script, mounted_as, _mode = SERVICES["role"]["volumes"][0].split(":")
        here = {"postgres": "127.0.0.1", mounted_as: script}
        command = [here.get(word, word) for word in SERVICES["role"]["command"]]
        for _ in range(2):
            env = os.environ | SERVICES["role"]["environment"] | {"PGPORT": str(port)}
            subprocess.run(command, cwd=ROOT, env=env, check=True, stdout=subprocess.DEVNULL)

        url = web["FLEETLIFE_DATABASE_URL"].replace("@postgres/", f"@127.0.0.1:{port}/")
        env = environment(tmp_path, DATABASE_URL=url, SECRET_KEY=STRONG_KEY) | {
            "PGPASSWORD": web["PGPASSWORD"]
        }
        backup = tmp_path / "backup.zip"
        for words in (["serve", "--prepare"], ["backup", backup], ["restore", backup, "--overwrite"]):
            done = fleetlife(env, *words)
            assert done.returncode == 0, done.stderr
        with psycopg.connect(url, password=web["PGPASSWORD"]) as app:
            assert app.execute("SHOW is_superuser").fetchone() == ("off",)
            assert app.execute("SELECT count(*) FROM records_record").fetchone() == (87,)
