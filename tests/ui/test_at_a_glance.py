"""The main pages in Chromium. `-s` prints the measures that docs/figures/pages.md gives."""

from urllib.parse import urljoin

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from fleet.records.models import Part
from tests.browser import wait_for_charts
from tests.pictures import scenes
from tests.ui import measures

LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 800}
SCROLLS_SIDEWAYS = """[...document.querySelectorAll(".actions, :is(.ranking, .brief) .table-responsive")]
    .some((box) => box.scrollWidth > box.clientWidth + 1)"""


@pytest.fixture
def logs(transactional_db, administrator):
    scenes.samples(administrator)
    scenes.logs(administrator)


@pytest.fixture
def force(transactional_db, administrator):
    scenes.force(administrator)


def speak(page, language):
    page.context.add_cookies([{"name": "django_language", "value": language, "url": urljoin(page.url, "/")}])


def test_the_ranking_and_a_part_answer_on_their_first_screen(administrator, logs, visit):
    page = visit(administrator, **LAPTOP)
    pump = f"/parts/{Part.objects.get(name__contains='PUMP HOUSING', origin='real').pk}/"
    for language in ("th", "en"):
        speak(page, language)
        page.goto("/")
        first_row, ranking_words = (
            measures.top(page, "#table-ranking tbody tr"),
            measures.words_of_prose(page),
        )
        page.goto(pump)
        wait_for_charts(page)
        plot, height, words = (
            measures.foot(page, "#chart-paper"),
            measures.height(page),
            measures.words_of_prose(page),
        )
        print(f"\n{language}: {first_row=} {ranking_words=} {plot=} {height=} {words=}")
        assert first_row <= 340
        assert max(plot, measures.foot(page, ".figures")) <= 768
        assert height <= 1800
    # Thai puts no spaces between words, so only the English is counted.
    assert ranking_words <= 80
    assert words <= 150

    page.get_by_role("button", name="TBO", exact=True).focus()
    expect(page.get_by_role("tooltip")).to_contain_text("Time between overhauls")
    page.keyboard.press("Escape")
    expect(page.get_by_role("tooltip")).to_have_count(0)
    page.goto(f"{pump}#records")
    expect(page.locator("#table-records")).to_be_visible()


def test_axe_finds_no_serious_fault_and_no_page_is_wider_than_a_phone(administrator, force, visit):
    part = f"/parts/{Part.objects.get(name__contains='igniter').pk}/"
    addresses = ["/", "/attention/", "/wings/", "/brief/", "/help/quick-start", part, f"{part}plan/"]
    page, faults = visit(administrator, **LAPTOP), []
    for address in addresses:
        page.set_viewport_size(LAPTOP)
        page.goto(address)
        page.wait_for_selector(".chart:not([data-drawn])", state="detached")
        # A chart is one labelled image to a screen reader, and its thousands of marks make axe slow.
        found = Axe().run(page, context={"exclude": [".chart-plot > *"]}).response["violations"]
        serious = [each for each in found if each["impact"] in ("serious", "critical")]
        faults += [f"{address}: {each['id']}: {each['nodes'][0]['html']}" for each in serious]
        page.set_viewport_size(PHONE)
        measures.wait_for_charts_to_shrink(page)
        if measures.overflow(page) or page.evaluate(SCROLLS_SIDEWAYS):
            faults.append(f"{address} is wider than a phone")
    speak(page, "th")
    for width in (1280, 1350):
        page.set_viewport_size(LAPTOP | {"width": width})
        page.goto("/")
        if page.evaluate(SCROLLS_SIDEWAYS):
            faults.append(f"the Thai ranking is wider than {width}")
    assert faults == []
