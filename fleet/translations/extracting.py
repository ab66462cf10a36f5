"""Finding every text that is marked for translation."""

import io
import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from django.utils.translation import templatize

KEYWORDS = DEFAULT_KEYWORDS | {
    "gettext_noop": None,
    "gettext_lazy": None,
    "ngettext_lazy": (1, 2),
    "pgettext_lazy": ((1, "c"), 2),
}


def marked_texts(root: Path) -> Catalog:
    catalog = Catalog(locale="th", project="FleetLife", fuzzy=False)
    for path, code in _sources(root):
        for _line, text, _comments, context in extract("python", io.BytesIO(code.encode()), KEYWORDS):
            catalog.add(text, locations=[(path.relative_to(root).as_posix(), 0)], context=context)
    return catalog


def _sources(root: Path) -> Iterator[tuple[Path, str]]:
    for package in ("analysis", "fleet"):
        for path in sorted((root / package).rglob("*.py")):
            yield path, path.read_text(encoding="utf-8")
    for path in sorted((root / "templates").rglob("*.html")):
        # Django turns a template into gettext calls amid filler; its indentation is not Python's.
        calls = templatize(path.read_text(encoding="utf-8"), origin=str(path))
        yield path, re.sub(r"(?m)^\s+", "", calls)
