"""The translation command, on scratch trees."""

import gettext
import io
from pathlib import Path

import django
import pytest
import rest_framework
from babel.messages.pofile import read_po, write_po

from fleet.translations.command import main, translation_faults
from fleet.translations.compiling import CATALOGUE, compile_if_stale
from fleet.translations.extracting import marked_texts
from fleet.translations.unmarked import unmarked_texts
from tests.support import ROOT

CODE = """
_("%(count)s parts, 90%% sure")
ngettext("One row", "%(count)s rows", 2)
pgettext("verb", "Fit")
"""
THAI = {
    "%(count)s parts, 90%% sure": "พัสดุ %(count)s รายการ มั่นใจ 90%%",
    "One row": ("%(count)s แถว",),
    "Fit": "คำนวณ",
    "<b>Take care</b>": "<b>ระวัง</b>",
}


def write(root, name, text):
    (root / name).parent.mkdir(parents=True, exist_ok=True)
    (root / name).write_text(text, encoding="utf-8")


def translate(root, thai, fuzzy=False):
    catalog = read_po(io.BytesIO((root / CATALOGUE).read_bytes()))
    for english, text in thai.items():
        entry = catalog.get(english) or catalog.get(english, "verb")
        entry.string = text
        entry.flags |= {"fuzzy"} if fuzzy else set()
    with (root / CATALOGUE).open("wb") as file:
        write_po(file, catalog)


@pytest.fixture
def tree(tmp_path):
    write(tmp_path, "fleet/texts.py", CODE)
    write(tmp_path, "templates/page.html", "{% blocktranslate %}<b>Take care</b>{% endblocktranslate %}")
    main(["--root", str(tmp_path)])
    translate(tmp_path, THAI)
    return tmp_path


def check(tree):
    return main(["--check", "--root", str(tree)])


def test_a_whole_catalogue_passes_and_compiles(tree):
    assert check(tree) == 0
    compile_if_stale(tree)
    thai = gettext.translation("django", tree / "locale", ["th"])
    assert thai.pgettext("verb", "Fit") == "คำนวณ"
    assert thai.ngettext("One row", "%(count)s rows", 1) == "%(count)s แถว"


def test_an_update_keeps_the_thai_adds_the_new_and_drops_the_stale(tree):
    write(tree, "fleet/texts.py", CODE.replace('pgettext("verb", "Fit")', '_("Upload")'))
    assert check(tree) == 1
    assert [fault.split(": ")[1] for fault in translation_faults(tree)] == [
        "untranslated",
        "stale, no longer used",
    ]

    main(["--root", str(tree)])
    assert translation_faults(tree) == ["fleet/texts.py: untranslated: 'Upload'"]
    written = (tree / CATALOGUE).read_text(encoding="utf-8")
    assert "model-translated" in written
    main(["--root", str(tree)])
    assert (tree / CATALOGUE).read_text(encoding="utf-8") == written


def test_a_fuzzy_text_fails_even_after_an_update(tree):
    translate(tree, {"Fit": "คำนวณ"}, fuzzy=True)
    main(["--root", str(tree)])
    assert translation_faults(tree) == ["fleet/texts.py: fuzzy: 'Fit'"]


@pytest.mark.parametrize(
    ("english", "thai", "fault"),
    [
        ("%(count)s parts, 90%% sure", "พัสดุ 90%%", "placeholders differ"),
        ("%(count)s parts, 90%% sure", "พัสดุ %(number)s 90%%", "placeholders differ"),
        ("%(count)s parts, 90%% sure", "พัสดุ %(count)d 90%%", "placeholders differ"),
        ("%(count)s parts, 90%% sure", "พัสดุ %(count)s 90%", "must be written %%"),
        ("One row", ("หนึ่งแถว",), "placeholders differ"),
        ("<b>Take care</b>", "<b>ระวัง", "placeholders differ"),
        ("Fit", " ", "untranslated"),
    ],
)
def test_thai_that_would_break_a_page_fails(tree, english, thai, fault):
    translate(tree, {english: thai})
    (found,) = translation_faults(tree)
    assert fault in found


def test_a_catalogue_that_cannot_be_read_is_not_overwritten(tree, capsys):
    write(tree, CATALOGUE, 'msgid "Fit"\nmistyped "คำนวณ"\n')
    assert main(["--root", str(tree)]) == 1
    assert "cannot be read" in capsys.readouterr().out
    assert "mistyped" in (tree / CATALOGUE).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("template", "shown"),
    [
        ("<p>\n  Save {{ name }}</p>", "2: not marked for translation: 'Save'"),
        ('<input placeholder="Search">', "'Search'"),
        ('<input type="submit" value="Send">', "'Send'"),
        ("{% if ready %}พร้อม{% endif %}", "'พร้อม'"),
        ('<div translate="no"><div>a name</div> more</div> after', "'after'"),
        (
            "{% blocktranslate %}one\ntwo{% endblocktranslate %}three",
            "2: not marked for translation: 'three'",
        ),
    ],
)
def test_a_word_that_a_template_does_not_mark_is_found(tmp_path, template, shown):
    write(tmp_path, "templates/page.html", template)
    (found,) = unmarked_texts(tmp_path)
    assert found.endswith(shown)


def test_marked_text_symbols_and_code_are_let_be(tmp_path):
    template = """<a class="btn {% if on %}active{% endif %}" title="{% translate 'Open' %}">{{ part }}</a>
    β&nbsp;/ TBO, P/N, B10, R² <code>run this</code> <i lang="en">Output</i>
    {# a note #} {% comment %}old{% endcomment %}"""
    write(tmp_path, "templates/page.html", template)
    assert list(unmarked_texts(tmp_path)) == []


def test_every_borrowed_text_is_still_one_of_the_libraries_own(tmp_path):
    write(tmp_path, "fleet/texts.py", (ROOT / "fleet/translations/borrowed.py").read_text(encoding="utf-8"))
    theirs = set()
    for package in (django, rest_framework):
        for compiled in Path(package.__file__).parent.glob("**/locale/de/LC_MESSAGES/django.mo"):
            keys = gettext.GNUTranslations(io.BytesIO(compiled.read_bytes()))._catalog
            theirs |= {key if isinstance(key, str) else key[0] for key in keys}
    borrowed = {text.id[0] if text.pluralizable else text.id for text in marked_texts(tmp_path)}
    assert len(borrowed) > 20
    assert borrowed - theirs == set()
