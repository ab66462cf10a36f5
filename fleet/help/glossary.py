"""The terms of docs/glossary.md. Each heading is a term, and its first paragraph explains it on a page."""

from functools import cache
from typing import NamedTuple

from fleet.help.manual import GLOSSARY, read_page, slug


class Term(NamedTuple):
    name: str
    meaning: str


@cache
def terms(language: str) -> dict[str, Term]:
    """By key: the English heading up to any bracket, as a slug. "Beta (β)" is `beta`."""
    pairs = zip(read_page(GLOSSARY, "en").sections, read_page(GLOSSARY, language).sections, strict=True)
    return {
        slug(english.title.partition(" (")[0]): Term(section.title, section.paragraphs[0])
        for english, section in pairs
        if section.level == 3
    }
