import runpy

import pytest
from django.core.checks import run_checks
from django.core.exceptions import ImproperlyConfigured
from django.test import override_settings

from tests.operations.installs import STRONG_KEY, environment, fleetlife, setting_names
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
        ("PROXIES", "127.0.0.1"),
        ("IDLE_MINUTES", "-1"),
        ("CODES_REQUIRED_FOR", "admin"),
        ("BACKUP_AT", "25:00"),
        ("BACKUP_AT", "daily"),
        ("BACKUP_KEEP_DAYS", "0"),
        ("BACKUP_PUBLIC_KEY", "AGE-SECRET-KEY-hidden"),
        ("LDAP_URL", "directory.example.org"),
        ("LDAP_NAME_ATTRIBUTE", "(uid=*)"),
        ("MARKING", "two\nlines"),
    ],
)
def test_a_wrong_setting_is_named_and_its_value_is_not_repeated(settings_from, name, value):
    with pytest.raises(ImproperlyConfigured, match=f"FLEETLIFE_{name} cannot be read") as caught:
        settings_from(**SERVER | {name: value})
    assert "hidden" not in str(caught.value)


def test_the_operators_features_are_off_on_a_laptop_and_a_server_ends_idle_sessions(settings_from):
    laptop = settings_from()
    names = "IDLE_MINUTES CODES_REQUIRED_FOR LDAP_URLS BACKUP_AT BACKUP_PUBLIC_KEYS MARKING PROXIES"
    assert not any(laptop[name] for name in names.split())
    assert settings_from(**SERVER)["IDLE_MINUTES"] == 60


def test_a_setting_that_needs_the_extra_says_how_to_get_it(settings_from, monkeypatch):
    monkeypatch.setattr("fleet.operations.extras.find_spec", lambda _module: None)
    with pytest.raises(ImproperlyConfigured, match=r"FLEETLIFE_LDAP_URL needs .* run\.py extras"):
        settings_from(LDAP_URL="ldaps://localhost", LDAP_BASE="dc=example")


def test_the_manual_lists_every_setting():
    manual = (ROOT / "docs" / "reference" / "settings.md").read_text(encoding="utf-8")
    assert {"SECRET_KEY", "DEBUG", "MARKING"} <= setting_names()
    assert {name for name in setting_names() if f"| `FLEETLIFE_{name}`" not in manual} == set()
