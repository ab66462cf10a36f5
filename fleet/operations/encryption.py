"""Backups in the age format. FleetLife holds only public keys, so it cannot read what it has written."""

import os
from pathlib import Path
from types import ModuleType
from typing import IO

from fleet.operations.errors import OperatorError
from fleet.operations.extras import require_extra

HEADER = b"age-encryption.org/"
SECRET_KEY_PREFIX = "AGE-SECRET-KEY-"


def make_key(path: Path) -> str:
    """Write a new secret key as age-keygen does, and return its public key."""
    identity = _pyrage().x25519.Identity.generate()
    try:
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    except FileExistsError as error:
        raise OperatorError(
            "key-exists", f"{path} exists, and backups may need it. Choose another name."
        ) from error
    with os.fdopen(descriptor, "w") as file:
        file.write(f"# public key: {identity.to_public()}\n{identity}\n")
    return str(identity.to_public())


def encrypt(source: Path, target: IO[bytes], public_keys: list[str]) -> None:
    pyrage = _pyrage()
    with source.open("rb") as plain:
        try:
            pyrage.encrypt_io(plain, target, [pyrage.x25519.Recipient.from_str(key) for key in public_keys])
        except pyrage.EncryptError as error:
            raise OSError(str(error)) from error


def is_encrypted(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(HEADER)) == HEADER


def decrypt(source: Path, target: Path, key_file: Path | None) -> None:
    if key_file is None:
        raise OperatorError("key-needed", f"{source} is encrypted. Name its secret key's file with --key.")
    pyrage = _pyrage()
    words = key_file.read_text(encoding="utf-8-sig", errors="replace").split()
    try:
        keys = [pyrage.x25519.Identity.from_str(word) for word in words if word.startswith(SECRET_KEY_PREFIX)]
    except pyrage.IdentityError:
        keys = []
    if not keys:
        raise OperatorError("not-a-key", f"{key_file} holds no secret key. Use the file from backup-key.")
    try:
        with source.open("rb") as sealed, target.open("wb") as plain:
            pyrage.decrypt_io(sealed, plain, keys)
    except (pyrage.DecryptError, OSError) as error:
        raise OperatorError(
            "cannot-decrypt",
            f"{source} cannot be opened with {key_file} ({error}). "
            "It was made for another key, or it is damaged. Nothing was restored.",
        ) from error


def _pyrage() -> ModuleType:
    require_extra("pyrage", "An encrypted backup")
    import pyrage

    return pyrage
