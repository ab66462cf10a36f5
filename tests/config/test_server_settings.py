import re
import runpy

import pytest
import yaml
from django.core.checks import run_checks
from django.core.exceptions import ImproperlyConfigured
from django.test import override_settings

from tests.operations.installs import STRONG_KEY, environment, fleetlife
from tests.support import ROOT

SERVER = {"DATABASE_URL": "postgres://fleetlife@127.0.0.1/fleetlife", "SECRET_KEY": STRONG_KEY}


@pytest.fixture
def settings_from(monkeypatch, tmp_path):
    def load(**variables):
        for name, value in ({"DATA_DIR": tmp_path, "DATABASE_URL": "", "SECRET_KEY": ""} | variables).items():
            monkeypatch.setenv(f"FLEETLIFE_{name}", str(value))
        return runpy.run_path(str(ROOT / "fleet" / "config" / "settings.py"))

    return load


@pytest.fixture
def behind_a_proxy(settings_from):
    loaded = settings_from(**SERVER, PUBLIC_URL="https://FleetLife.example.org/")
    starts = ("SEC", "SESSION_", "CSRF_", "ALLOWED_HOSTS", "DEBUG", "MIDDLEWARE", "SILENCED", "X_FRAME")
    with override_settings(**{name: value for name, value in loaded.items() if name.startswith(starts)}):
        yield


def test_the_deployment_check_is_clean_behind_a_tls_proxy(behind_a_proxy):
    assert [fault for fault in run_checks(include_deployment_checks=True) if not fault.is_silenced()] == []


def test_behind_a_tls_proxy_only_the_health_check_is_served_in_the_clear(behind_a_proxy, client, db):
    host = {"Host": "fleetlife.example.org"}
    assert client.get("/sign-in/", headers=host)["Location"] == "https://fleetlife.example.org/sign-in/"
    page = client.get("/sign-in/", headers=host | {"X-Forwarded-Proto": "https"})
    assert page.cookies["csrftoken"]["secure"]
    assert "max-age" in page["Strict-Transport-Security"]
    assert client.get("/health/web/", headers={"Host": "127.0.0.1:8000"}).status_code == 200


def test_a_laptop_keeps_its_key_and_answers_only_to_itself_with_debug_off(settings_from):
    first, second = settings_from(), settings_from()
    assert first["SECRET_KEY"] == second["SECRET_KEY"]
    assert (first["DEBUG"], first["ALLOWED_HOSTS"]) == (False, ["localhost", "127.0.0.1", "[::1]"])


@pytest.mark.parametrize("key", ["", "secret", "ab" * 40, "django-insecure-" + STRONG_KEY])
def test_a_server_refuses_a_missing_or_weak_secret(settings_from, key):
    with pytest.raises(ImproperlyConfigured, match="FLEETLIFE_SECRET_KEY"):
        settings_from(**SERVER | {"SECRET_KEY": key})


@pytest.mark.processes
def test_the_refusal_to_start_is_one_sentence(tmp_path):
    refused = fleetlife(environment(tmp_path, DATABASE_URL=SERVER["DATABASE_URL"]), "serve", "--prepare")
    assert refused.returncode == 1
    assert refused.stderr.startswith("fleetlife: FLEETLIFE_SECRET_KEY is missing")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://user:hidden@127.0.0.1/name"),
        ("DATABASE_URL", "postgres://user:hidden@127.0.0.1:port/name"),
        ("BROKER_URL", "localhost"),
        ("PUBLIC_URL", "fleetlife.example.org"),
        ("PUBLIC_URL", "https://example.org/fleetlife"),
        ("TIME_ZONE", "Bangkok"),
        ("API_RATE", "fast"),
        ("LOG_LEVEL", "loud"),
        ("JOB_LEASE_SECONDS", "0"),
    ],
)
def test_a_wrong_setting_is_named_and_its_value_is_not_repeated(settings_from, name, value):
    with pytest.raises(ImproperlyConfigured, match=f"FLEETLIFE_{name} cannot be read") as caught:
        settings_from(**SERVER | {name: value})
    assert "hidden" not in str(caught.value)


def test_compose_checks_every_service_shares_the_files_and_has_no_default_secret():
    text = (ROOT / "docker-compose.yml").read_text()
    services = yaml.safe_load(text)["services"]
    assert set(services) == {"web", "worker", "postgres", "redis"}
    assert all(service["healthcheck"]["test"] and service["volumes"] for service in services.values())
    assert services["web"]["volumes"] == services["worker"]["volumes"]
    assert [name for name, service in services.items() if "ports" in service] == ["web"]
    assert set(re.findall(r"\$\{\w*(?:SECRET_KEY|PASSWORD)(..)", text)) == {":?"}
    assert re.findall(r"(?m)^\w+=(.*)$", (ROOT / ".env.example").read_text()) == ["", ""]


def test_the_manual_lists_every_setting():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "fleet" / "config").glob("*.py"))
    names = set(re.findall(r'(?:text|parsed)\(\s*"([A-Z_]+)"', source))
    manual = (ROOT / "docs" / "operators.md").read_text(encoding="utf-8")
    assert "SECRET_KEY" in names
    assert {name for name in names if f"| `FLEETLIFE_{name}`" not in manual} == set()
