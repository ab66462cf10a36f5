"""Finding one's way in the manual: its contents, a search, and where each page's Help leads."""

from typing import NamedTuple

from fleet.help.manual import CONTENTS, Page, Section, page_names, read_page

MOST_FOUND = 30
_EXCERPT = 220

# By a view's name or its package. A template says better with {% block help %}PAGE#SECTION{% endblock %}.
USUAL_PAGES = {
    "accounts": "operators",
    "imports": "uploading",
    "jobs": "jobs",
    "planning": "planning",
    "ranking": "headquarters",
    "records": "records",
    "reports": "reports",
    "studies": "studies",
    "workshops": "facilitators",
    "api": "api",
}


class Chapter(NamedTuple):
    title: str
    pages: list[Page]


class Found(NamedTuple):
    page: Page
    section: Section
    excerpt: str


def chapters(language: str) -> list[Chapter]:
    """The pages that docs/README.md lists, under its headings."""
    contents = read_page(CONTENTS, language)
    return [
        Chapter(
            section.title,
            [read_page(name, language) for anchor, name in contents.links if anchor == section.anchor],
        )
        for section in contents.sections
        if section.level == 2
    ]


def search(asked: str, language: str) -> list[Found]:
    """Sections that hold every word: first by the words in their heading, then in the contents' order."""
    words = asked.casefold().split()
    listed = [name for _anchor, name in read_page(CONTENTS, language).links]
    found = []
    for name in dict.fromkeys([*listed, *page_names()]) if words else ():
        page = read_page(name, language)
        for section in page.sections:
            text = " ".join(section.paragraphs)
            if all(word in f"{section.title} {text}".casefold() for word in words):
                start = max(0, text.casefold().find(words[0]) - _EXCERPT // 3)
                excerpt = (
                    "…" * (start > 0) + text[start : start + _EXCERPT] + "…" * (len(text) > start + _EXCERPT)
                )
                found.append(Found(page, section, excerpt))
    found.sort(key=lambda each: -sum(word in each.section.title.casefold() for word in words))
    return found[:MOST_FOUND]
