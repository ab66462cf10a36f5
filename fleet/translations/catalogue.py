"""Keeping the catalogue in step with the marked texts, and finding where it is not."""

import io
import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.pofile import read_po, write_po

from fleet.translations.compiling import CATALOGUE
from fleet.translations.extracting import marked_texts

HEADER = """\
# FleetLife in Thai.
# This Thai is model-translated, and no native speaker has reviewed it.
# docs/translation.md says how to correct it."""
# What a translation must carry over unchanged: %(name)s, %d, {name} and HTML tags.
PLACEHOLDER = re.compile(r"%\(\w+\)[-+#0]*\d*(?:\.\d+)?[a-z]|%[sd]|\{\w*\}|</?[a-z]+\b[^<>]*>")


def update_catalogue(root: Path) -> None:
    """Add the new texts, drop those no longer used, and keep the Thai of the rest."""
    stored, wanted = _stored(root), marked_texts(root)
    for text in _texts(wanted):
        if earlier := stored.get(_english(text)[0], text.context):
            text.string = _thai(earlier)[:1] if text.pluralizable else _thai(earlier)[0]
            text.user_comments = earlier.user_comments
            if earlier.fuzzy:
                text.flags.add("fuzzy")
    wanted.header_comment = HEADER
    wanted.creation_date = wanted.revision_date = stored.creation_date
    wanted.last_translator = wanted.language_team = "model-translated"
    wanted.version, wanted.msgid_bugs_address = "1", ""
    content = io.BytesIO()
    write_po(content, wanted, include_lineno=False, width=110)
    (root / CATALOGUE).parent.mkdir(parents=True, exist_ok=True)
    (root / CATALOGUE).write_bytes(content.getvalue())


def catalogue_faults(root: Path) -> Iterator[str]:
    stored, wanted = _stored(root), marked_texts(root)
    for text in _texts(wanted):
        if fault := _fault(text, stored.get(_english(text)[0], text.context)):
            yield f"{text.locations[0][0]}: {fault}: {_english(text)[0]!r}"
    for text in _texts(stored):
        if wanted.get(_english(text)[0], text.context) is None:
            yield f"{CATALOGUE.as_posix()}: stale, no longer used: {_english(text)[0]!r}"


def _fault(text: Message, entry: Message | None) -> str:
    if entry is None or not all(thai.strip() for thai in _thai(entry)):
        return "untranslated"
    if _english(entry) != _english(text):
        return "stale, its plural has changed"
    if entry.fuzzy:
        return "fuzzy"
    # Thai has one form for every number, so it follows the English plural.
    english = _english(text)[-1]
    for thai in _thai(entry):
        if _placeholders(thai) != _placeholders(english):
            return "placeholders differ"
        if _has_lone_percent(thai) and not _has_lone_percent(english):
            return "a % must be written %%"
    return ""


def _placeholders(text: str) -> list[str]:
    found = PLACEHOLDER.findall(text.replace("%%", ""))
    # A named place may be repeated; the others are filled by counting.
    named = {place for place in found if place.startswith("%(")}
    return sorted([*named, *(place for place in found if place not in named)])


def _has_lone_percent(text: str) -> bool:
    return "%" in PLACEHOLDER.sub("", text.replace("%%", ""))


def _stored(root: Path) -> Catalog:
    path = root / CATALOGUE
    return (
        read_po(io.BytesIO(path.read_bytes()), abort_invalid=True) if path.exists() else Catalog(locale="th")
    )


def _texts(catalog: Catalog) -> list[Message]:
    return [text for text in catalog if text.id]


def _english(text: Message) -> tuple[str, ...]:
    return (text.id,) if isinstance(text.id, str) else tuple(text.id)


def _thai(text: Message) -> tuple[str, ...]:
    return tuple(text.string) if isinstance(text.string, list | tuple) else (text.string or "",)
