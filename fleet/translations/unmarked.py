"""Finding words that a template shows without marking them for translation."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path

from django.template.base import Lexer, TokenType

# Names, symbols and the terms that the Thai sources keep in English.
SAME_IN_THAI = re.compile(
    r"\b(FleetLife|Weibull|Excel|ANOVA|API|CSV|PDF|CDF|TBO|TSO|TCI|MTT|DAE|QR|ln|log|exp|df|SS|MS)\b"
)
WORD = re.compile(r"[A-Za-z]{2,}|[ก-๛]+")
SHOWN_ATTRIBUTES = {"alt", "title", "placeholder", "aria-label", "data-confirm", "hx-confirm"}
UNSHOWN_ELEMENTS = {"script", "style", "code", "pre", "kbd", "math"}
VOID_ELEMENTS = {"br", "col", "hr", "img", "input", "link", "meta", "source", "wbr"}
HIDING_TAGS = {"blocktranslate", "blocktrans", "comment"}


def unmarked_texts(root: Path) -> Iterator[str]:
    """`translate="no"`, or a fixed `lang`, on an element exempts what it holds."""
    for path in sorted((root / "templates").rglob("*.html")):
        reader = _ShownText()
        reader.feed(_literal_html(path.read_text(encoding="utf-8")))
        reader.close()
        for line, text in reader.found:
            yield f"{path.relative_to(root).as_posix()}:{line}: not marked for translation: {text!r}"


def _literal_html(template: str) -> str:
    """The template without its tags, variables and marked blocks, but with all its lines."""
    pieces, closing_tag = [], ""
    for token in Lexer(template).tokenize():
        if token.token_type == TokenType.TEXT:
            pieces.append("\n" * token.contents.count("\n") if closing_tag else token.contents)
        elif token.token_type == TokenType.BLOCK:
            name = token.contents.partition(" ")[0]
            if name == closing_tag:
                closing_tag = ""
            elif (name in HIDING_TAGS or token.contents == "block help") and not closing_tag:
                closing_tag = f"end{name}"
            pieces.append(" ")
    return "".join(pieces)


class _ShownText(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[tuple[int, str]] = []
        # The exempt element that is open, once more for each of its kind inside it.
        self.exempt: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        values = dict(attrs)
        is_exempt = tag in UNSHOWN_ELEMENTS or values.get("translate") == "no" or values.get("lang")
        if tag not in VOID_ELEMENTS and (tag in self.exempt or (is_exempt and not self.exempt)):
            self.exempt.append(tag)
        if not is_exempt:
            is_button = tag == "input" and values.get("type") in ("submit", "button")
            for name, value in attrs:
                if name in SHOWN_ATTRIBUTES or (is_button and name == "value"):
                    self.handle_data(value or "")

    def handle_endtag(self, tag: str) -> None:
        if tag in self.exempt:
            self.exempt.pop()

    def handle_data(self, data: str) -> None:
        if not self.exempt and WORD.search(SAME_IN_THAI.sub("", data)):
            blank_lines = data[: len(data) - len(data.lstrip())].count("\n")
            self.found.append((self.getpos()[0] + blank_lines, " ".join(data.split())))
