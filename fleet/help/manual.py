"""The manual's pages as HTML. NAME.th.md is the Thai of NAME.md, with the same headings in the same order."""

import posixpath
import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urlsplit

from django.urls import reverse
from django.utils.safestring import SafeString
from markdown_it import MarkdownIt
from markdown_it.token import Token

from fleet.config.paths import ASSETS

FOLDER = ASSETS / "docs"
CONTENTS, GLOSSARY = "README", "glossary"

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
# A box that scrolls must be within the keyboard's reach.
_SCROLLING = {
    "<table>": '<div class="table-responsive" tabindex="0"><table class="table table-sm">',
    "</table>": "</table></div>",
    "<pre>": '<pre tabindex="0">',
}


@dataclass(frozen=True)
class Section:
    level: int
    anchor: str
    """Of the English heading, in either language, so that one address serves both."""
    title: str
    paragraphs: list[str]


@dataclass(frozen=True)
class Page:
    name: str
    language: str
    html: SafeString
    sections: list[Section]
    links: list[tuple[str, str]]
    """Each link to a page of the manual: the anchor of the section that holds it, and the page's name."""

    @property
    def title(self) -> str:
        return self.sections[0].title if self.sections else self.name

    @property
    def url(self) -> str:
        return address(self.name)


@cache
def files() -> dict[str, Path]:
    """Every file that is served, by its name in the folder. No other path is ever opened."""
    found = (path for path in sorted(FOLDER.rglob("*")) if path.suffix in (".md", ".png"))
    return {path.relative_to(FOLDER).as_posix(): path for path in found}


def page_names() -> list[str]:
    return [
        name.removesuffix(".md") for name in files() if name.endswith(".md") and not name.endswith(".th.md")
    ]


def address(name: str) -> str:
    return reverse("help:contents") if name == CONTENTS else reverse("help:page", args=[name])


@lru_cache(maxsize=256)
def read_page(name: str, language: str) -> Page:
    """In English where it has no translation. `name` is one of `page_names()`."""
    is_translated = f"{name}.{language}.md" in files()
    path = files()[f"{name}.{language}.md" if is_translated else f"{name}.md"]
    tokens = _MARKDOWN.parse(path.read_text(encoding="utf-8"))
    sections = _sections(tokens)
    own_anchors = [section.anchor for section in sections]
    if is_translated and len(english := read_page(name, "en").sections) == len(sections):
        sections = [
            replace(ours, anchor=theirs.anchor) for ours, theirs in zip(sections, english, strict=True)
        ]
    links, place = [], -1
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            place += 1
            token.attrSet("id", sections[place].anchor)
            if own_anchors[place] != sections[place].anchor and following.children:
                # Links between Thai pages name the Thai headings. A slug needs no escaping.
                following.children.insert(0, _html(f'<span id="{own_anchors[place]}"></span>'))
        if following.children:
            linked = _relink(following.children, posixpath.dirname(name))
            links += [(sections[place].anchor if place >= 0 else "", target) for target in linked]
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    for plain, scrolling in _SCROLLING.items():
        html = html.replace(plain, scrolling)
    return Page(name, language if is_translated else "en", SafeString(html), sections, links)


def slug(title: str) -> str:
    """As GitHub makes it, so that the same links work there. Thai's vowel marks are not in \\w."""
    return re.sub(r"[^\w\u0e00-\u0e7f\- ]", "", title.lower()).replace(" ", "-")


def _sections(tokens: list[Token]) -> list[Section]:
    sections: list[Section] = []
    seen: Counter[str] = Counter()
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            title = _text(following)
            repeat = seen[slug(title)]
            seen[slug(title)] += 1
            sections.append(
                Section(int(token.tag[1]), slug(title) + (f"-{repeat}" if repeat else ""), title, [])
            )
        elif following.type == "inline" and sections and (text := _text(following)):
            sections[-1].paragraphs.append(text)
    return sections


def _text(inline: Token) -> str:
    shown = (child for child in inline.children or () if child.type != "image")
    return "".join(" " if child.type == "softbreak" else child.content for child in shown).strip()


def _html(content: str) -> Token:
    return Token("html_inline", "", 0, content=content)


def _relink(children: list[Token], folder: str) -> list[str]:
    """Point links and pictures at the product's addresses, and give the names of the pages linked to.

    A link to a file that is not in the manual, such as the source, is left as its words.
    """
    linked, is_dead = [], False
    for child in children:
        if child.type == "link_close":
            child.hidden = is_dead
        if child.type not in ("link_open", "image"):
            continue
        attribute = "src" if child.type == "image" else "href"
        target = urlsplit(str(child.attrGet(attribute)))
        file = posixpath.normpath(posixpath.join(folder, unquote(target.path)))
        is_elsewhere = bool(target.scheme) or not target.path
        if child.type == "link_open":
            child.hidden = is_dead = not is_elsewhere and file not in files()
        if is_elsewhere or file not in files():
            continue
        name = re.sub(r"(\.th)?\.md$", "", file)
        child.attrSet(attribute, address(name) + (f"#{target.fragment}" if target.fragment else ""))
        linked += [name] if file.endswith(".md") else []
    return linked
