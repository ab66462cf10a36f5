"""The key that signs sessions on an embedded set-up."""

import os
import secrets
from pathlib import Path


def stored_secret_key(folder: Path) -> str:
    """Read the key, making it on the first start so that only its owner can read it."""
    path = folder / "secret.key"
    if not path.exists() or not path.read_text().strip():
        with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w") as file:
            file.write(secrets.token_urlsafe(50))
    return path.read_text().strip()
