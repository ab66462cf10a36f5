"""Join codes and resume codes."""

import secrets

# No 0, 1, I, L, O or U, which are misread from the back of a room.
ALPHABET = "23456789ABCDEFGHJKMNPQRSTVWXYZ"
LONG, SHORT = 12, 8
_THAI_DIGITS = str.maketrans("๐๑๒๓๔๕๖๗๘๙", "0123456789")


def new_code() -> str:
    return "".join(secrets.choice(ALPHABET) for _ in range(LONG))


def new_secret() -> str:
    return secrets.token_hex(32)


def as_stored(typed: str) -> str:
    return "".join(letter for letter in typed.translate(_THAI_DIGITS).upper() if letter.isalnum())


def in_groups(code: str) -> str:
    return "-".join(code[start : start + 4] for start in range(0, len(code), 4))
