import re
from urllib.parse import unquote, urlsplit

import pytest

from fleet.help import manual
from fleet.help.contents import USUAL_PAGES
from fleet.help.glossary import terms
from tests.people import client_of
from tests.support import ROOT

TEMPLATES = [path.read_text(encoding="utf-8") for path in (ROOT / "templates").rglob("*.html")]
TRANSLATED = [name for name in manual.page_names() if f"{name}.th.md" in manual.files()]


def exists(target, language="en"):
    name, _, anchor = target.partition("#")
    name = name or manual.CONTENTS
    if name not in manual.page_names():
        return False
    return not anchor or f'id="{unquote(anchor)}"' in manual.read_page(name, language).html


def test_each_pages_help_opens_a_section_that_exists_in_both_languages():
    blocks = [re.findall(r"{% block help %}(.*?){% endblock %}", text, re.S) for text in TEMPLATES]
    targets = [word for found in blocks for block in found for word in re.split(r"{%.*?%}|\s", block) if word]
    targets += USUAL_PAGES.values()
    assert [each for each in targets if not (exists(each) and exists(each, "th"))] == []


def test_a_page_links_to_its_help(engineer):
    assert 'id="help" href="/help/uploading' in client_of(engineer).get("/uploads/").text


@pytest.mark.parametrize("language", ["en", "th"])
def test_every_link_and_picture_in_the_manual_leads_somewhere(language):
    broken = []
    for name in manual.page_names():
        page = manual.read_page(name, language)
        for link in re.findall(r'(?:href|src)="([^"]+)"', page.html):
            target = (page.url + link if link.startswith("#") else link).removeprefix("/help/")
            if not urlsplit(link).scheme and target not in manual.files() and not exists(target, language):
                broken.append(f"{name}: {unquote(link)}")
    assert broken == []


def test_every_page_is_reached_from_the_contents_and_links_to_no_missing_file():
    reached = [manual.CONTENTS]
    for name in reached:
        reached += sorted({linked for _, linked in manual.read_page(name, "en").links} - set(reached))
    assert set(manual.page_names()) - set(reached) == set()
    missing = [
        f"{name}: {link}"
        for name, path in manual.files().items()
        if name.endswith(".md")
        for link in re.findall(r"\]\(([\w./-]+)[)#]", path.read_text(encoding="utf-8"))
        if not (path.parent / link).exists()
    ]
    assert missing == []


@pytest.mark.parametrize("name", TRANSLATED)
def test_a_thai_page_has_the_sections_of_its_english(name):
    english, thai = (_outline(name, language) for language in ("en", "th"))
    assert thai == english


def _outline(name, language):
    return [(section.level, section.anchor) for section in manual.read_page(name, language).sections]


def test_every_term_that_a_template_explains_is_in_the_glossary():
    used = {
        key for text in TEMPLATES for key in re.findall(r'(?:{% term |{% explains | term=)"([^"]+)"', text)
    }
    assert used <= terms("en").keys() == terms("th").keys()
    assert terms("en")["tbo"].meaning.startswith("Time between overhauls")


def test_the_manual_is_served_in_the_readers_language_with_english_where_there_is_no_thai(viewer):
    client = client_of(viewer)
    assert '<h3 id="early-removal">Early removal' in client.get("/help/glossary").text
    client.cookies["django_language"] = "th"
    assert re.search('<h3 id="early-removal">.*การถอดก่อนครบอายุ', client.get("/help/glossary").text)
    assert '<div lang="en"><h1 id="architecture">' in client.get("/help/architecture").text


def test_a_search_puts_the_section_of_that_name_first(viewer):
    found = client_of(viewer).get("/help/", {"q": "ROGUE serial"}).context["found"]
    assert "rogue serial" in found[0].section.title.lower()


@pytest.mark.parametrize("name", ["nothing", "../README", "glossary.md", "../static/icon.png"])
def test_only_the_manuals_own_pages_are_served(viewer, name):
    assert client_of(viewer).get(f"/help/{name}").status_code == 404
