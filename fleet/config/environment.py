"""Reading FLEETLIFE_ variables so that a wrong one stops the start, with its name and its remedy."""

import logging
import math
import os
import re
from collections.abc import Callable
from datetime import time
from typing import Any, TypeVar
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import environ
from django.core.exceptions import ImproperlyConfigured

Value = TypeVar("Value")
# Those of fleet.accounts.models.Role, which cannot be loaded before the settings are.
ROLES = ("viewer", "engineer", "headquarters", "facilitator", "administrator")


def text(name: str, default: str = "") -> str:
    """Empty counts as unset, because Compose passes on an unset variable as empty."""
    return os.environ.get(f"FLEETLIFE_{name}", "").strip() or default


def parsed(name: str, default: str, parse: Callable[[str], Value], example: str) -> Value:
    try:
        return parse(text(name, default))
    except (ValueError, KeyError, OSError) as error:
        # The value may hold a password, so it is not repeated.
        raise ImproperlyConfigured(f"FLEETLIFE_{name} cannot be read. Write it like {example}") from error


def postgresql(url: str) -> dict[str, Any]:
    parts = urlsplit(url)
    if parts.scheme not in ("postgres", "postgresql") or not parts.path.strip("/"):
        raise ValueError
    database = environ.Env.db_url_config(url)
    database["OPTIONS"] = {"connect_timeout": 10} | database.get("OPTIONS", {})
    return database | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}


def redis_url(url: str) -> str:
    if url and urlsplit(url).scheme not in ("redis", "rediss", "redis+socket"):
        raise ValueError
    return url


def origin(url: str) -> str:
    """A scheme and a host, with no slash at the end: FleetLife is served from the root of its host."""
    if not url:
        return ""
    parts = urlsplit(url.rstrip("/"))
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0 or any(parts[2:]):
        raise ValueError
    return f"{parts.scheme}://{parts.netloc.lower()}"


def time_zone(name: str) -> str:
    return ZoneInfo(name).key


def rate(value: str) -> str:
    if not re.fullmatch(r"[1-9][0-9]*/(second|minute|hour|day)", value):
        raise ValueError
    return value


def positive(value: str) -> float:
    if not 0 < float(value) < math.inf:
        raise ValueError
    return float(value)


def log_level(name: str) -> int:
    return logging.getLevelNamesMapping()[name.upper()]


def whole_number(value: str) -> int:
    if not 0 <= int(value) <= 10**9:
        raise ValueError
    return int(value)


def marking_setting() -> str:
    """Also for the commands that load no settings."""
    return parsed("MARKING", "", _marking, "Official use (one line, at most 60 characters)")


def _marking(value: str) -> str:
    """Excel's page header holds 255 characters, and a file's name must have room beside it."""
    if len(value) > 60 or not value.isprintable():
        raise ValueError
    return value


def switch(name: str) -> bool:
    return text(name).lower() in ("1", "true", "yes", "on")


def roles(value: str) -> set[str]:
    named = set(value.lower().replace(",", " ").split())
    if named - {*ROLES, "all"}:
        raise ValueError
    return set(ROLES) if "all" in named else named


def times_of_day(value: str) -> list[time]:
    pairs = (each.split(":") for each in value.replace(",", " ").split())
    return sorted(time(int(hour), int(minute)) for hour, minute in pairs)


def ldap_urls(value: str) -> list[str]:
    urls = value.replace(",", " ").split()
    for parts in map(urlsplit, urls):
        if (
            parts.scheme not in ("ldap", "ldaps")
            or not parts.hostname
            or parts.port == 0
            or parts.path.strip("/")
        ):
            raise ValueError
    return urls


def ldap_attribute(value: str) -> str:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9-]*", value):
        raise ValueError
    return value


def age_recipients(value: str) -> list[str]:
    keys = value.replace(",", " ").split()
    if keys:
        require_extra("pyrage", "FLEETLIFE_BACKUP_PUBLIC_KEY")
        import pyrage

        try:
            for key in keys:
                pyrage.x25519.Recipient.from_str(key)
        except pyrage.RecipientError as error:
            raise ValueError from error
    return keys


def require_extra(module: str, setting: str) -> None:
    from fleet.operations import errors, extras

    try:
        extras.require_extra(module, setting)
    except errors.OperatorError as error:
        raise ImproperlyConfigured(str(error)) from None
