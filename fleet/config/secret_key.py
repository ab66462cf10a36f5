"""The key that signs sessions: made on a laptop's first start, and given to a server by its operator."""

import os
import secrets
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

# The bar of Django's own deployment check.
LEAST_LENGTH = 50
LEAST_DISTINCT_CHARACTERS = 5


def stored_secret_key(folder: Path) -> str:
    """Read the key, making it on the first start so that only its owner can read it."""
    path = folder / "secret.key"
    if not path.exists() or not path.read_text().strip():
        with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w") as file:
            file.write(secrets.token_urlsafe(50))
    return path.read_text().strip()


def strong_secret_key(key: str) -> str:
    if (
        len(key) < LEAST_LENGTH
        or len(set(key)) < LEAST_DISTINCT_CHARACTERS
        or key.startswith("django-insecure")
    ):
        raise ImproperlyConfigured(
            f"FLEETLIFE_SECRET_KEY is {'too weak' if key else 'missing'}. "
            f"It needs at least {LEAST_LENGTH} random characters. "
            'Make one with: python3 -c "import secrets; print(secrets.token_hex(32))"'
        )
    return key
