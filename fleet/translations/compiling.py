"""Compiling the catalogue. The wheel's build hook loads this file too, so it needs only Babel."""

import io
import os
from pathlib import Path

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

CATALOGUE = Path("locale") / "th" / "LC_MESSAGES" / "django.po"


def compile_if_stale(assets: Path) -> None:
    source = assets / CATALOGUE
    compiled = source.with_suffix(".mo")
    if not source.exists() or (compiled.exists() and compiled.stat().st_mtime >= source.stat().st_mtime):
        return
    content = io.BytesIO()
    write_mo(content, read_po(io.BytesIO(source.read_bytes())))
    # Several processes may start at once; none must read half a file.
    draft = compiled.with_suffix(f".{os.getpid()}.mo")
    draft.write_bytes(content.getvalue())
    draft.replace(compiled)
