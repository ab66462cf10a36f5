"""Reading what the product answers."""

import html
import io
import re
import zipfile


def content_of(answer):
    return b"".join(answer.streaming_content) if answer.streaming else answer.content


def parts_of(content):
    """The files inside a workbook; anything else is one file."""
    if not content.startswith(b"PK"):
        return {"": content}
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        return {name: book.read(name) for name in book.namelist()}


def is_page(answer):
    return answer.get("Content-Type", "").startswith("text/html") and bool(answer.content)


def table_downloads(page, extensions="csv|xlsx"):
    links = re.findall(rf'href="([^"]*download=[\w-]+\.(?:{extensions})[^"]*)"', page)
    return sorted(set(map(html.unescape, links)))
